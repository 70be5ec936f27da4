package main

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

func small(t *testing.T, name string, n, p int) *workload.Data {
	t.Helper()
	s, err := workload.Named(name)
	if err != nil {
		t.Fatal(err)
	}
	s.N, s.P = n, p
	d, err := s.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestJudge(t *testing.T) {
	d := small(t, "gaussian-huge", 50, 30)
	j, err := newJudge(d, new(reference))
	if err != nil {
		t.Fatal(err)
	}
	mean, variance := stat.PopMeanVariance(d.Y, nil)
	null := func() *peer.Answer {
		return &peer.Answer{Lambda: slices.Clone(j.Lambda), Models: slices.Repeat([]peer.Model{{Intercept: []float64{mean}}}, 100)}
	}
	if r := j.judge("null", null(), nil); r.Failure != "" || math.Abs(r.Objective[99]-variance/2) > 1e-12 {
		t.Errorf("the null model got %+v; want an objective of %g", r, variance/2)
	}
	for name, spoil := range map[string]func(*peer.Answer){
		"short path":   func(a *peer.Answer) { a.Lambda, a.Models = a.Lambda[:99], a.Models[:99] },
		"another grid": func(a *peer.Answer) { a.Lambda[5] *= 1.001 },
		"NaN slope":    func(a *peer.Answer) { a.Models[5].Index, a.Models[5].Value = []int{0}, []float64{math.NaN()} },
		"NaN score":    func(a *peer.Answer) { a.Curve = []float64{math.NaN()} },
	} {
		a := null()
		spoil(a)
		if r := j.judge(name, a, nil); r.Failure == "" || r.quotable() {
			t.Errorf("%s: the answer was accepted", name)
		}
	}
}

func TestEarlierResultsNeedTheSameData(t *testing.T) {
	d := small(t, "gaussian-wide", 20, 30)
	r := &result{Spec: d.Spec, Checksum: checksum(d)}
	rep := &report{Results: []*result{r}}
	if rep.resultFor(d) != r {
		t.Error("the result for the same data was not found")
	}
	d.Y[3]++
	if rep.resultFor(d) == r {
		t.Error("a result for other data was found")
	}
}
