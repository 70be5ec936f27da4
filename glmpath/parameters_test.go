package glmpath_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

// estimating are the families that have parameters of their own.
var estimating = map[string]oracle.Family{
	"ordinal": oracle.Ordinal, "ordinal:probit": oracle.OrdinalProbit,
	"negbin": oracle.NegativeBinomial, "tweedie": oracle.Tweedie,
}

// estimateIn has one awkward problem in eight estimate a family's own parameters, unless it is a robust one.
func (d *draw) estimateIn(seed uint64) {
	if d.robust == 0 && (seed%8 == 6 || *stressEstimated) {
		families := []oracle.Family{oracle.Ordinal, oracle.OrdinalProbit, oracle.NegativeBinomial, oracle.Tweedie}
		d.robust, d.estimated = families[(seed+seed/8)%4], true
	}
}

// respondEstimated gives p ordered classes, overdispersed counts or amounts, from a latent variable.
func (d *draw) respondEstimated(p *oracle.Problem, latent []float64, noise float64) {
	if p.Family == oracle.Ordinal || p.Family == oracle.OrdinalProbit {
		classes, labels := pick(d, 2, 3, 5, 8), make([]int, len(latent))
		for i, z := range latent {
			labels[i] = min(max(int(math.Floor(z+float64(classes)/2)), 0), classes-1)
		}
		labels[0], labels[1] = 0, classes-1
		p.Y = oracle.Indicators(labels, classes)
		if noise > 0 && d.one(4, "counts") {
			for i := range labels {
				pick(d, p.Y...)[i] += float64(d.IntN(3))
			}
		}
		return
	}
	p.Estimated = true
	p.Y = [][]float64{d.vector(len(latent), func(i int) (y float64) {
		for time := d.ExpFloat64(); time < 2*math.Exp(latent[i]/2); time += d.ExpFloat64() {
			y++
		}
		if p.Family == oracle.Tweedie {
			y *= math.Exp(d.NormFloat64() / 3)
		}
		return y
	})}
	p.Y[0][0]++
}

// nullParameter returns the θ or the power of the model without columns, from which the checker takes g₀.
func nullParameter(p oracle.Problem) (float64, error) {
	_, columns := p.X.Dims()
	p.Penalty, p.Factors = oracle.Penalty{Alpha: 1}, slices.Repeat([]float64{math.Inf(1)}, columns)
	path, err := glmpath.Fit(context.Background(), problemOf(p), glmpath.Options{NumLambda: 1})
	if err != nil {
		return 0, err
	}
	return path.Solutions[0].Parameters[0], nil
}

func estimatedProblem(seed uint64, f oracle.Family, n, p int) oracle.Problem {
	d := newDraw(seed)
	d.estimated = true
	prob, _ := d.ordinary(f, n, p, 0.3)
	return prob
}

func TestOwnParameters(t *testing.T) {
	for name, f := range estimating {
		t.Run(name, func(t *testing.T) {
			tall := estimatedProblem(1, f, 700, 8)
			mustBeOptimal(t, tall, glmpath.Options{NumLambda: 10, Tol: 1e-7})
			wide := estimatedProblem(2, f, 60, 150)
			mustBeOptimal(t, wide, glmpath.Options{NumLambda: 10})
			wide.Penalty.Alpha = 0.02
			mustBeOptimal(t, wide, glmpath.Options{NumLambda: 10})
		})
	}
}
