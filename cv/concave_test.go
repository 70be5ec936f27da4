package cv_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

func TestConcavitiesAreTunedWithAlpha(t *testing.T) {
	s := simulate(120, 6, 70)
	prob := s.gaussian()
	prob.Penalty = penalty.MCP{}
	opts := cv.Options{Folds: 3, Alphas: []float64{0.5, 1}, Concavities: []float64{1.5, 4, 20}, Path: tight()}
	res := run(t, prob, opts)
	if len(res.Curves) != 6 || res.Penalty != (penalty.MCP{Concavity: res.Min.Concavity, Alpha: res.Min.Alpha}) {
		t.Fatalf("%d curves, and the penalty %v at %+v", len(res.Curves), res.Penalty, res.Min)
	}
	for at, curve := range res.Curves {
		alone := prob
		alone.Penalty = penalty.MCP{Concavity: opts.Concavities[at%3], Alpha: opts.Alphas[at/3]}
		if want := run(t, alone, cv.Options{Folds: 3, Path: tight()}).Curves[0]; !reflect.DeepEqual(curve, want) {
			t.Errorf("curve %d is not that of %v", at, alone.Penalty)
		}
	}
	other := res.Min
	other.Concavity++
	if _, err := res.Solution(other); err == nil {
		t.Error("a point of another concavity was taken to lie on the path")
	}

	job := must(cv.NewJob(t.Context(), prob, opts))
	penalties, folds := job.Size()
	var parts []*cv.Part
	for at := range penalties {
		all := must(job.FitAll(t.Context(), at))
		parts = append(parts, all)
		for fold := range folds {
			parts = append(parts, must(job.FitFold(t.Context(), all, fold)))
		}
	}
	sameCurves(t, must(job.Assemble(parts)), res)

	opts.Rebuild = func(context.Context, []int) (mat.Matrix, error) { return s.x, nil } // which needs the rows
	sameCurves(t, run(t, prob, opts), res)
}

func TestBadConcavities(t *testing.T) {
	prob := simulate(30, 3, 71).gaussian()
	for _, c := range []struct {
		penalty penalty.Penalty
		values  []float64
	}{{nil, []float64{3}}, {penalty.MCP{}, []float64{3, 3}}, {penalty.MCP{}, []float64{0}}, {penalty.SCAD{}, []float64{math.NaN()}}} {
		prob.Penalty = c.penalty
		_, err := cv.Run(t.Context(), prob, cv.Options{Concavities: c.values})
		if bad, ok := errors.AsType[*cv.InputError](err); !ok || bad.Field != "Concavities" {
			t.Errorf("%v with %v gave %v", c.penalty, c.values, err)
		}
	}
}

// A group that its penalty no longer shrinks has all its degrees of freedom.
func TestFreedomOfConcaveGroups(t *testing.T) {
	prob := simulate(200, 6, 72).gaussian()
	prob.Penalty = penalty.GroupMCP{Of: cycle(6, 2)}
	opts := glmpath.Options{Lambda: []float64{0.002}}
	near(t, "MCP's", 1e-9, criterion(t, prob, opts, cv.BIC).DF, 7)
}
