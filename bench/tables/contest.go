package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/bench/internal/markdown"
	"github.com/lariat-stats/lariat/bench/internal/peer"
)

// A quantity is something measured on each model that answered.
type quantity struct {
	caption string
	of      func(timing) float64
	format  func(float64) string
}

// contest has a table for each quantity, in which Lariat's models stand beside the peers.
func (rep *report) contest() (tables []markdown.Table) {
	for _, q := range []quantity{
		{"Mean deviance of the held-out rows, at the λ of least CV error.",
			func(t timing) float64 { return t.Errors[0] }, fourDigits},
		{"The same, at the λ of the one-standard-error rule. mgcv and sklearn have no such choice.",
			func(t timing) float64 { return t.Errors[len(t.Errors)-1] }, fourDigits},
		{"Time in seconds, with tuning.", func(t timing) float64 { return t.Seconds }, markdown.Figure},
		{"CPU time in seconds, over all cores.", func(t timing) float64 { return t.CPU }, markdown.Figure},
	} {
		tables = append(tables, rep.sideBySide(q))
	}
	return tables
}

// sideBySide has a column for each model, a row for each job, and a row of ratios for each peer.
func (rep *report) sideBySide(q quantity) markdown.Table {
	peers := rep.peersTried(peer.OnShapes())
	models, header := slices.Concat(shapes, peers), []string{"Table"}
	for _, terms := range shapes {
		header = append(header, "`"+terms+"`")
	}
	t := markdown.Table{Caption: q.caption + " A row with ÷ has geometric means of ratios."}
	t.Add(header, peers)
	for _, r := range rep.Results {
		t.Add([]string{r.Name}, cells(models, func(name string) string { return q.cell(r.timingOf(name)) }))
	}
	for _, base := range peers {
		t.Add([]string{"÷ " + base}, cells(models, func(name string) string { return rep.meanRatio(q, name, base) }))
	}
	return t
}

func (q quantity) cell(t timing) string {
	if !t.answered() {
		return markdown.Absent
	}
	return q.format(q.of(t))
}

// meanRatio gives the geometric mean of one model's quantity ÷ another's, and says so if it lacks some jobs.
func (rep *report) meanRatio(q quantity, name, base string) string {
	sum, count := 0.0, 0
	for _, r := range rep.Results {
		above, below := r.timingOf(name), r.timingOf(base)
		if above.answered() && below.answered() {
			sum += math.Log(q.of(above) / q.of(below))
			count++
		}
	}
	if count == 0 {
		return markdown.Absent
	}
	mean := q.format(math.Exp(sum / float64(count)))
	if count < len(rep.Results) {
		return fmt.Sprintf("%s (%d of %d)", mean, count, len(rep.Results))
	}
	return mean
}
