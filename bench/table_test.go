package main

import (
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/bench/internal/machine"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// sample is a result in which Lariat is accurate and 25 times faster than glmnet.
func sample() *result {
	solved := func(solver string, seconds, excess float64) run {
		return run{Solver: solver, Seconds: seconds, Objective: []float64{2, 1 + 2*excess}}
	}
	return &result{
		Spec:      workload.Spec{Name: "w", N: 100, P: 1000, Target: 20},
		Bytes:     8e5,
		Reference: reference{Lambda: []float64{2, 1}, Objective: []float64{2, 1}, KKT: new(5e-8)},
		OneCore:   solved(lariat, 0.06, 0),
		AllCores:  solved(lariat, 0.04, 2e-8),
		Peers:     []run{solved("glmnet", 1, 3e-5), solved("biglasso", 0.5, 0), solved("adelie", 0.1, 0.2)},
		Memory:    2e6,
		Allowance: 50e6,
	}
}

func render(tables func(*report) []table, results ...*result) string {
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
		"| Workload | Lariat, 1 core | Lariat, all cores | glmnet | biglasso | adelie | × glmnet | Target | Met | × fastest peer |\n| --- | --: |",
		"| w | 60.0 | 40.0 | 1000† | 500 | wrong | 25.0 | 20 | yes | 12.5 |",
		"| w | 0 | 2.0e-8 | 3.0e-5 | 0 | 2.0e-1 | 5.0e-8 | – |",
		"| w | 0.8 | 2.0 | 50.0 | yes | read | 0.800 | 50.0 |")
	if strings.Contains(text, "tuning") {
		t.Error("a fresh run is marked as reused")
	}
}

func TestTablesShowWhatWentWrong(t *testing.T) {
	for want, spoil := range map[string]func(*result){
		"| 25.0 | 26 | **no** |":   func(r *result) { r.Target = 26 },
		"| 60.0† | 40.0 |":         func(r *result) { r.OneCore.Objective[1] += 4e-7 },
		"**no**: inaccurate":       func(r *result) { r.Peers[1].Objective[1] -= 4e-7 },
		"**no**: no reference":     func(r *result) { r.Reference.KKT = new(1e-5) },
		"**no**: CV curve differs": func(r *result) { r.AllCores.Curve, r.Peers[0].Curve = []float64{1, 0.9}, []float64{1, 1} },
		"**no**: failed":           func(r *result) { r.AllCores = run{Solver: lariat, Failure: "no"} },
		"- w, glmnet: it crashed.": func(r *result) { r.Peers[0] = run{Solver: "glmnet", Failure: "it crashed"} },
		"| – | 20 | – | – |":       func(r *result) { r.Peers = nil },
		"| 51.0 | 50.0 | **no** |": func(r *result) { r.Memory = 51e6 },
		"| Gram | 1.01 | 39.6 |":   func(r *result) { r.N, r.P = 1000, 100 },
		"**For tuning only":        func(r *result) { r.Peers[0].Reused = true },
	} {
		r := sample()
		spoil(r)
		wantText(t, render(mainTables, r), want)
	}
}

func TestTightCurveSettlesADisagreement(t *testing.T) {
	r := sample()
	r.AllCores.Curve, r.Peers[0].Curve, r.TightCurve = []float64{1.001}, []float64{1.05}, []float64{1}
	wantText(t, render(mainTables, r), "| 20 | yes |", "| 5.0e-8 | 1.0e-3 |", "tighter, untimed")
}

func TestGlmnetIsOnlyAYardstickForGroups(t *testing.T) {
	r := sample()
	r.GroupSize, r.Ungrouped = 10, reference{Lambda: []float64{4, 3}, Objective: []float64{2, 0.5}}
	r.Peers[0].Objective, r.Peers[1].Seconds = []float64{2, 0.5}, 2
	wantText(t, render(mainTables, r), "| w | 60.0 | 40.0 | 1000 | 2000 | wrong | 25.0 | 20 | yes | 50.0 |", "plain lasso")
}

func TestScalingTable(t *testing.T) {
	full, rows, columns := sample(), sample(), sample()
	rows.Name, rows.AllCores.Seconds = "w"+workload.TenthOfN, 0.005
	columns.Name, columns.AllCores.Seconds = "w"+workload.TenthOfP, 0.002
	wantText(t, render(scalingTables, full, rows, columns),
		"| w | n | 2 | 2 | 5.00 | 40.0 | 8.00 | 10 | yes |", "| w | p | 2 | 2 | 2.00 | 40.0 | 20.0 | 10 | **no** |")
	full.N = 10_000
	wantText(t, render(scalingTables, full, columns), "| 20.0 | 100 | yes |")
}
