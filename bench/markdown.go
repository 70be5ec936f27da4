package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/bench/internal/markdown"
)

func (rep *report) markdown(tables []markdown.Table) string {
	conditions := rep.conditions()
	if slices.ContainsFunc(rep.Results, (*result).reused) {
		conditions += " Peers' results or references come from an earlier run."
	}
	return markdown.Page(conditions, tables, rep.notes())
}

func (r *result) reused() bool {
	return r.Reference.Reused || slices.ContainsFunc(r.Peers, func(p run) bool { return p.Reused })
}

// conditions names the machine and the versions, without which a time means little.
func (rep *report) conditions() string {
	software := []string{rep.Go}
	for _, r := range rep.Results {
		for _, p := range r.Peers {
			if name := p.Solver + " " + p.Version; p.Version != "" && !slices.Contains(software, name) {
				software = append(software, name)
			}
		}
	}
	m := rep.Machine
	return fmt.Sprintf("%v: %.0f GB/s and %.0f GFLOP/s. %s. Best of %d.",
		m, m.BytesPerSecond/1e9, m.FlopsPerSecond/1e9, strings.Join(software, ", "), rep.Timing.Repeats)
}

// notes explains each gap or substitution in the tables.
func (rep *report) notes() (notes []string) {
	for _, skipped := range rep.Skipped {
		notes = append(notes, "Skipped "+skipped)
	}
	for _, r := range rep.Results {
		if objection := r.objection(); objection != "" {
			notes = append(notes, r.Name+": **Lariat's time does not count**: "+objection)
		}
		if r.Ungrouped.Lambda != nil {
			notes = append(notes, r.Name+": glmnet fits the plain lasso, and is judged on that")
		}
		if r.TightCurve != nil {
			notes = append(notes, r.Name+": the CV curve is compared with that of a tighter, untimed run of glmnet")
		}
		for _, one := range append([]run{r.OneCore, r.AllCores}, r.Peers...) {
			if one.Failure != "" {
				notes = append(notes, fmt.Sprintf("%s, %s: %s", r.Name, one.Solver, one.Failure))
			}
		}
	}
	return slices.Compact(notes)
}
