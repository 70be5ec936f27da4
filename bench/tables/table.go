package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/bench/internal/markdown"
	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// conditions names the machine and the versions, without which a time means little.
func (rep *report) conditions() string {
	software, reused := []string{rep.Go}, false
	for _, r := range rep.Results {
		for _, p := range r.Peers {
			reused = reused || p.Reused
			if name := p.Solver + " " + p.Version; p.Version != "" && !slices.Contains(software, name) {
				software = append(software, name)
			}
		}
	}
	text := fmt.Sprintf("%v. %s.", rep.Machine, strings.Join(software, ", "))
	if reused {
		text += " Peers' results come from an earlier run."
	}
	if rep.Scale < 1 {
		text += fmt.Sprintf(" **The tables are shrunk to %g of their rows.**", rep.Scale)
	}
	return text
}

// peersTried names those of the known peers that tried any job.
func (rep *report) peersTried(known []peer.Peer) (names []string) {
	for _, p := range known {
		if slices.ContainsFunc(rep.Results, func(r *result) bool { return r.timingOf(p.Name).Solver != "" }) {
			names = append(names, p.Name)
		}
	}
	return names
}

// cells returns a cell for each name.
func cells(names []string, cell func(name string) string) (row []string) {
	for _, name := range names {
		row = append(row, cell(name))
	}
	return row
}

// comparison has a row for each job, and three columns for each peer that tried any.
func (rep *report) comparison() []markdown.Table {
	peers := rep.peersTried(peer.OnTables())
	each := func(cell func(name string) string) []string { return cells(peers, cell) }
	t := markdown.Table{Caption: "Time in seconds, and the best CV score. † marks a score over 1% worse than Lariat's."}
	t.Add([]string{"Job", "Lariat", "On one core"}, peers, each(func(name string) string { return "× " + name }),
		[]string{"Score"}, each(func(name string) string { return name + "'s" }), healthHeader)
	for _, r := range rep.Results {
		t.Add([]string{r.Name, r.timeCell(r.AllCores), r.timeCell(r.OneCore)},
			each(func(name string) string { return r.timeCell(r.timingOf(name)) }),
			each(func(name string) string { return r.ratioCell(r.timingOf(name)) }),
			[]string{scoreCell(r.AllCores)},
			each(func(name string) string { return scoreCell(r.timingOf(name)) }), r.healthCells())
	}
	return []markdown.Table{t}
}

// growth pairs each job with its tenth.
func (rep *report) growth() []markdown.Table {
	t := markdown.Table{Caption: "Lariat's time in seconds, on a tenth of the rows and on them all."}
	t.Add([]string{"Job", "Rows", "Tenth", "Whole", "Growth"}, healthHeader)
	for _, whole := range rep.Results {
		if strings.HasSuffix(whole.Name, workload.Tenth) {
			continue
		}
		tenth, growth := new(result), markdown.Absent
		for _, r := range rep.Results {
			if r.Name == whole.Name+workload.Tenth {
				tenth = r
			}
		}
		if tenth.AllCores.answered() && whole.AllCores.answered() {
			growth = markdown.Figure(whole.AllCores.Seconds / tenth.AllCores.Seconds)
		}
		both := *whole
		both.Unconverged = whole.Unconverged || tenth.Unconverged
		t.Add([]string{whole.Name, strconv.Itoa(whole.Rows)},
			[]string{tenth.timeCell(tenth.AllCores), whole.timeCell(whole.AllCores), growth}, both.healthCells())
	}
	return []markdown.Table{t}
}

var healthHeader = []string{"Converged", "Peak, MB", "Frame, MB"}

func (r *result) healthCells() []string {
	converged, peak := "yes", markdown.Absent
	if r.Unconverged || !r.AllCores.answered() {
		converged = "**no**"
	}
	if r.PeakBytes > 0 {
		peak = markdown.Megabytes(r.PeakBytes)
	}
	return []string{converged, peak, markdown.Megabytes(r.FrameBytes)}
}

// timeCell gives no time for a wrong answer, and marks that of a poor one.
func (r *result) timeCell(t timing) string {
	switch {
	case t.Solver == "":
		return markdown.Absent
	case t.Stopped:
		return fmt.Sprintf("over %g s", t.Seconds)
	case t.Failure != "":
		return "no answer"
	case r.wrong(t):
		return "wrong"
	case t.Best > worse*r.AllCores.Best:
		return markdown.Figure(t.Seconds) + "†"
	}
	return markdown.Figure(t.Seconds)
}

// ratioCell says how many times faster than a peer Lariat is, if its own score lets its time count.
func (r *result) ratioCell(p timing) string {
	switch {
	case p.Stopped:
		return "over " + markdown.Figure(p.Seconds/r.AllCores.Seconds)
	case !p.answered() || r.wrong(p):
		return markdown.Absent
	case r.AllCores.Best > worse*p.Best:
		return "**worse score**"
	}
	return markdown.Figure(p.Seconds / r.AllCores.Seconds)
}

func scoreCell(t timing) string {
	if !t.answered() {
		return markdown.Absent
	}
	return fourDigits(t.Best)
}

func fourDigits(v float64) string { return fmt.Sprintf("%#.4g", v) }

// notes explains each gap in the table.
func (rep *report) notes() (notes []string) {
	for _, skipped := range rep.Skipped {
		notes = append(notes, "Skipped "+skipped)
	}
	for _, r := range rep.Results {
		for _, t := range slices.Concat([]timing{r.AllCores, r.OneCore}, r.Models, r.Peers) {
			switch {
			case t.Failure != "":
				notes = append(notes, fmt.Sprintf("%s, %s: %s", r.Name, t.Solver, t.Failure))
			case t.Unconverged:
				notes = append(notes, fmt.Sprintf("%s, %s: not every solution converged", r.Name, t.Solver))
			case t.Stopped && r.Models != nil:
				notes = append(notes, fmt.Sprintf("%s, %s: stopped after %g s", r.Name, t.Solver, t.Seconds))
			}
		}
	}
	return slices.Compact(notes)
}
