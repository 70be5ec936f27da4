package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/bench/internal/markdown"
	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// mainTables have a row for each workload.
func mainTables(rep *report) []markdown.Table {
	return []markdown.Table{speedTable(rep), accuracyTable(rep)}
}

func speedTable(rep *report) markdown.Table {
	t := markdown.Table{Caption: "Time in ms. † marks an answer that misses the accuracy bound."}
	t.Add([]string{"Workload", "Lariat", "On one core"}, rep.peerNames(), []string{"× glmnet", "× fastest peer"})
	for _, r := range rep.Results {
		times := []string{r.Name, timeCell(r.AllCores), timeCell(r.OneCore)}
		for _, name := range rep.peerNames() {
			times = append(times, timeCell(r.peer(name)))
		}
		t.Add(times, []string{ratioCell(r.lead(r.peer(peer.Glmnet))), ratioCell(r.lead(r.fastestPeer()))})
	}
	return t
}

func accuracyTable(rep *report) markdown.Table {
	t := markdown.Table{Caption: "Accuracy, and Lariat's peak memory and distance from the machine's floor."}
	t.Add([]string{"Workload", "Lariat's excess", "glmnet's excess", "X, MB", "Peak, MB", "× floor"})
	for _, r := range rep.Results {
		if r.AllCores.quotable() {
			t.Add([]string{
				r.Name, excessCell(r.AllCores), excessCell(r.peer(peer.Glmnet)), markdown.Megabytes(r.Bytes),
				markdown.Megabytes(r.Memory), markdown.Figure(r.AllCores.Seconds / r.floor(rep.Machine)),
			})
		}
	}
	return t
}

// cliffsTables give the range of Lariat's lead over each kind of problem, which the first word
// of a name tells.
func cliffsTables(rep *report) []markdown.Table {
	var kinds []string
	ofKind := map[string][]*result{}
	for _, r := range rep.Results {
		kind, _, _ := strings.Cut(r.Name, "-")
		if ofKind[kind] == nil {
			kinds = append(kinds, kind)
		}
		ofKind[kind] = append(ofKind[kind], r)
	}
	lead := func(r *result) float64 { return r.lead(r.peer(peer.Glmnet)) }
	byLead := func(a, b *result) int { return cmp.Compare(lead(a), lead(b)) }
	t := markdown.Table{Caption: "How many times faster than glmnet Lariat is on each kind of problem."}
	t.Add([]string{"Kind", "Problems", "Least", "Most", "Weakest"})
	for _, kind := range kinds {
		least, most := slices.MinFunc(ofKind[kind], byLead), slices.MaxFunc(ofKind[kind], byLead)
		count := strconv.Itoa(len(ofKind[kind]))
		t.Add([]string{kind, count, ratioCell(lead(least)), ratioCell(lead(most)), least.Name})
	}
	return []markdown.Table{t}
}

// scalingTables pair each workload with its tenths.
func scalingTables(rep *report) []markdown.Table {
	t := markdown.Table{Caption: "How many times longer Lariat takes on ten times the rows, or the columns."}
	t.Add([]string{"Workload", "Growth in n", "Growth in p"})
	for _, whole := range rep.Results {
		growth := []string{markdown.Absent, markdown.Absent}
		for _, tenth := range rep.Results {
			k := slices.Index([]string{whole.Name + workload.TenthOfN, whole.Name + workload.TenthOfP}, tenth.Name)
			if k >= 0 {
				growth[k] = ratioCell(tenth.lead(whole.AllCores))
			}
		}
		if !strings.HasSuffix(whole.Name, workload.TenthOfN) && !strings.HasSuffix(whole.Name, workload.TenthOfP) {
			t.Add([]string{whole.Name}, growth)
		}
	}
	return []markdown.Table{t}
}

// peerNames lists the peers that have a run anywhere in the report.
func (rep *report) peerNames() (names []string) {
	for _, p := range peer.All() {
		if slices.ContainsFunc(rep.Results, func(r *result) bool { return r.peer(p.Name).Solver != "" }) {
			names = append(names, p.Name)
		}
	}
	return names
}

// timeCell gives no time for a wrong answer, and marks that of an inaccurate one.
func timeCell(r run) string {
	switch {
	case r.Solver == "":
		return markdown.Absent
	case r.Failure != "":
		return "no answer"
	case !r.quotable():
		return "wrong"
	case r.Excess > accurate:
		return markdown.Figure(1000*r.Seconds) + "†"
	}
	return markdown.Figure(1000 * r.Seconds)
}

func excessCell(r run) string {
	if r.Objective == nil {
		return markdown.Absent
	}
	return scientific(r.Excess)
}

// lead is how many times faster than another run Lariat is, or 0 unless both times count.
func (r *result) lead(other run) float64 {
	if r.objection() != "" || !other.quotable() {
		return 0
	}
	return other.Seconds / r.AllCores.Seconds
}

func ratioCell(ratio float64) string {
	if ratio == 0 {
		return markdown.Absent
	}
	return markdown.Figure(ratio)
}

// scientific writes two significant digits, as in 1.2e-7.
func scientific(v float64) string {
	if v == 0 {
		return "0"
	}
	return strings.Replace(fmt.Sprintf("%.1e", v), "e-0", "e-", 1)
}
