package main

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/bench/internal/markdown"
)

// modelsTables have a row for each workload and peer.
func modelsTables(rep *report) []markdown.Table {
	t := markdown.Table{Caption: "Time in ms. † marks an answer that misses the accuracy bound. The objective is " +
		"the peer's less Lariat's, as a mean over λ; beside it are the counts of λ where that is above and below zero."}
	t.Add([]string{"Workload", "Lariat", "× the lasso", "Peer", "Its time", "× peer", "Objective"})
	for _, r := range rep.Results {
		own := []string{r.Name, timeCell(r.AllCores), markdown.Absent}
		if r.LassoSeconds > 0 {
			own[2] = ratioCell(r.AllCores.Seconds / r.LassoSeconds)
		}
		for _, p := range r.Peers {
			t.Add(own, []string{p.Solver, timeCell(p), ratioCell(r.lead(p)), objectiveCell(r.AllCores, p)})
		}
		if len(r.Peers) == 0 {
			t.Add(own, []string{markdown.Absent, markdown.Absent, markdown.Absent, markdown.Absent})
		}
	}
	return []markdown.Table{t}
}

// objectiveCell compares two runs' objectives, relative to that at the largest λ.
func objectiveCell(own, peer run) string {
	if own.Objective == nil || peer.Objective == nil {
		return markdown.Absent
	}
	excess := floats.SubTo(make([]float64, len(own.Objective)), peer.Objective, own.Objective)
	floats.Scale(1/own.Objective[0], excess)
	above := floats.Count(func(v float64) bool { return v > accurate }, excess)
	below := floats.Count(func(v float64) bool { return v < -accurate }, excess)
	return fmt.Sprintf("%s (%d, %d)", scientific(floats.Sum(excess)/float64(len(excess))), above, below)
}
