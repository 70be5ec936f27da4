package penalty_test

import (
	"math"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/penalty"
)

func TestDefaultConcavityFollowsTheCurvature(t *testing.T) {
	for _, c := range []struct {
		penalty   penalty.Penalty
		curvature float64
		want      string // the title, or a part of the error
	}{
		{penalty.MCP{}, 1, "MCP (concavity 3)"},
		{penalty.SCAD{Alpha: 0.5}, 1, "SCAD (α = 0.5, concavity 3.7)"},
		{penalty.GroupMCP{}, 0.2491, "group MCP (concavity 12)"},
		{penalty.GroupSCAD{}, 100, "group SCAD (concavity 1.027)"},
		{penalty.MCP{Concavity: 1.5}, 0.25, "MCP (concavity 1.5)"},
		{penalty.MCP{Concavity: 0.5}, 10, "MCP (concavity 0.5)"},
		{penalty.MCP{Concavity: 1}, 0.25, "give more than 1,"},
		{penalty.MCP{Concavity: 0.1}, 10, "give more than 0.1,"},
		{penalty.SCAD{Concavity: 2}, 1, "give more than 2,"},
	} {
		settled, err := penalty.Describe(c.penalty).ForCurvature(c.curvature)
		if err != nil && !strings.Contains(err.Error(), c.want) || err == nil && penalty.Describe(settled).Title != c.want {
			t.Errorf("%v at the curvature %g gives %v, %v; want %q", c.penalty, c.curvature, settled, err, c.want)
		}
	}
}

func TestBadParametersAndTapers(t *testing.T) {
	for _, p := range []penalty.Penalty{
		penalty.MCP{Concavity: -1}, penalty.MCP{Concavity: math.NaN()}, penalty.GroupMCP{Concavity: math.Inf(1)},
		penalty.SCAD{Concavity: 1}, penalty.SCAD{Alpha: 1.5}, penalty.GroupSCAD{Alpha: math.NaN()},
	} {
		if penalty.Describe(p).Err == nil {
			t.Errorf("%v is accepted", p)
		}
	}
	for _, form := range []penalty.Form{
		{Norm: 1, Taper: penalty.Taper{From: 2, To: 2}}, {Norm: 1, Taper: penalty.Taper{From: -1, To: 2}},
		{Norm: 1, Taper: penalty.Taper{To: math.Inf(1)}}, {L1: 1, Taper: penalty.Taper{To: 3}},
	} {
		if form.Err() == nil {
			t.Errorf("%+v is accepted", form)
		}
	}
}

// With a step over γ, MCP's proximal map is the hard threshold at √(γ·step).
func TestLongProximalSteps(t *testing.T) {
	for z, want := range map[float64]float64{5.9: 0, -6.1: -6.1} {
		b := []float64{z}
		penalty.MCP{}.Prox(b, 12)
		if b[0] != want {
			t.Errorf("%g goes to %g, want %g", z, b[0], want)
		}
	}
}
