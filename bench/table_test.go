package main

import (
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/bench/internal/machine"
	"github.com/lariat-stats/lariat/bench/internal/markdown"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// sample is a result in which Lariat is accurate and 25 times faster than glmnet.
func sample() *result {
	solved := func(solver string, seconds, excess float64) run {
		return run{Solver: solver, Seconds: seconds, Objective: []float64{2, 1 + 2*excess}}
	}
	return &result{
		Spec:      workload.Spec{Name: "w", N: 100, P: 1000},
		Bytes:     8e5,
		Reference: reference{Lambda: []float64{2, 1}, Objective: []float64{2, 1}, KKT: new(5e-8)},
		OneCore:   solved(lariat, 0.06, 0),
		AllCores:  solved(lariat, 0.04, 2e-8),
		Peers:     []run{solved("glmnet", 1, 3e-5), solved("biglasso", 0.5, 0), solved("adelie", 0.1, 0.2)},
		Memory:    2e6,
	}
}

func render(tables func(*report) []markdown.Table, results ...*result) string {
	rep := &report{Machine: machine.Machine{BytesPerSecond: 1e9, FlopsPerSecond: 1e10}, Results: results}
	for _, r := range results {
		r.score()
	}
	return rep.markdown(tables(rep))
}

func wantText(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestMainTables(t *testing.T) {
	text := render(mainTables, sample())
	wantText(t, text,
		"| Workload | Lariat | On one core | glmnet | biglasso | adelie | × glmnet | × fastest peer |\n| --- | --: |",
		"| w | 40.0 | 60.0 | 1000† | 500 | wrong | 25.0 | 12.5 |",
		"| w | 2.0e-8 | 3.0e-5 | 0.8 | 2.0 | 50.0 |")
	if strings.Contains(text, "earlier") {
		t.Error("a fresh run is marked as reused")
	}
}

func TestTablesShowWhatWentWrong(t *testing.T) {
	for want, spoil := range map[string]func(*result){
		"| 40.0 | 60.0† | 1000† | 500 | wrong | – | – |": func(r *result) { r.OneCore.Objective[1] += 4e-7 },

		"count**: inaccurate":       func(r *result) { r.Peers[1].Objective[1] -= 4e-7 },
		"count**: no reference":     func(r *result) { r.Reference.KKT = new(1e-5) },
		"count**: CV curve differs": func(r *result) { r.AllCores.Curve, r.Peers[0].Curve = []float64{1, 0.9}, []float64{1, 1} },
		"count**: failed":           func(r *result) { r.AllCores = run{Solver: lariat, Failure: "no"} },
		"- w, glmnet: it crashed.":  func(r *result) { r.Peers[0] = run{Solver: "glmnet", Failure: "it crashed"} },
		"| 60.0 | – | – |":          func(r *result) { r.Peers = nil },
		"| 2.0 | 39.6 |":            func(r *result) { r.N, r.P = 1000, 100 },
		"from an earlier run":       func(r *result) { r.Peers[0].Reused = true },
	} {
		r := sample()
		spoil(r)
		wantText(t, render(mainTables, r), want)
	}
}

func TestTightCurveSettlesADisagreement(t *testing.T) {
	r := sample()
	r.AllCores.Curve, r.Peers[0].Curve, r.TightCurve = []float64{1.001}, []float64{1.05}, []float64{1}
	wantText(t, render(mainTables, r), "| 25.0 | 12.5 |", "tighter, untimed")
}

func TestGlmnetIsOnlyAYardstickForGroups(t *testing.T) {
	r := sample()
	r.GroupSize, r.Ungrouped = 10, reference{Lambda: []float64{4, 3}, Objective: []float64{2, 0.5}}
	r.Peers[0].Objective, r.Peers[1].Seconds = []float64{2, 0.5}, 2
	wantText(t, render(mainTables, r), "| w | 40.0 | 60.0 | 1000 | 2000 | wrong | 25.0 | 50.0 |", "plain lasso")
}

func TestScalingTable(t *testing.T) {
	full, rows, columns := sample(), sample(), sample()
	rows.Name, rows.AllCores.Seconds = "w"+workload.TenthOfN, 0.005
	columns.Name, columns.AllCores.Seconds = "w"+workload.TenthOfP, 0.002
	wantText(t, render(scalingTables, full, rows, columns), "--: |\n| w | 8.00 | 20.0 |\n")
	wantText(t, render(scalingTables, full, columns), "| w | – | 20.0 |")
}

func TestCliffsTable(t *testing.T) {
	fast, slow, other := sample(), sample(), sample()
	fast.Name, slow.Name, slow.AllCores.Seconds = "ridge-tall", "ridge-wide", 2
	wantText(t, render(cliffsTables, fast, slow, other),
		"| ridge | 2 | 0.500 | 25.0 | ridge-wide |\n| w | 1 | 25.0 | 25.0 | w |")
}
