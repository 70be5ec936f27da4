package main

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// markdown sets out the conditions of the run, its tables, and notes on whatever is missing from them.
func (rep *report) markdown(tables []table) string {
	var parts []string
	if slices.ContainsFunc(rep.Results, (*result).reused) {
		parts = append(parts, "**For tuning only: peers' results or references come from an earlier run.**\n")
	}
	parts = append(parts, rep.conditions())
	for _, t := range tables {
		parts = append(parts, t.String())
	}
	if notes := rep.notes(); notes != nil {
		parts = append(parts, "- "+strings.Join(notes, "\n- ")+"\n")
	}
	return strings.Join(parts, "\n")
}

func (r *result) reused() bool {
	return r.Reference.Reused || slices.ContainsFunc(r.Peers, func(p run) bool { return p.Reused })
}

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
	return fmt.Sprintf("%s, %d cores, %s kernels: %.0f GB/s and %.0f GFLOP/s. %s. Best of %d; the run took %v.\n",
		m.Processor, m.Cores, m.Kernel, m.BytesPerSecond/1e9, m.FlopsPerSecond/1e9,
		strings.Join(software, ", "), rep.Timing.Repeats, time.Duration(rep.Seconds)*time.Second)
}

func (rep *report) notes() (notes []string) {
	for _, skipped := range rep.Skipped {
		notes = append(notes, "Skipped "+skipped+".")
	}
	for _, r := range rep.Results {
		if r.Ungrouped.Lambda != nil {
			notes = append(notes, r.Name+": glmnet fits the plain lasso, and is judged on that.")
		}
		if r.TightCurve != nil {
			notes = append(notes, r.Name+": the CV curve is compared with that of a tighter, untimed run of glmnet.")
		}
		for _, one := range append([]run{r.OneCore, r.AllCores}, r.Peers...) {
			if one.Failure != "" {
				notes = append(notes, fmt.Sprintf("%s, %s: %s.", r.Name, one.Solver, one.Failure))
			}
		}
	}
	return slices.Compact(notes)
}
