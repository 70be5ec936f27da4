package glmpath_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/family"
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

// counted is a user's family that estimates θ, and counts the estimates and the losses that it makes.
type counted struct{ estimates, losses *int }

type countedEstimator struct {
	family.Estimator
	count *int
}

func (e countedEstimator) Estimate(eta, start []float64) ([]float64, float64) {
	*e.count++
	return e.Estimator.Estimate(eta, start)
}

func (counted) Mean(eta []float64) { family.Poisson{}.Mean(eta) }

func (c counted) Loss(y family.Response, weights []float64) (family.Loss, error) {
	loss, err := family.EstimatedNegativeBinomial{}.Loss(y, weights)
	if err != nil {
		return nil, err
	}
	return countedEstimator{loss.(family.Estimator), c.estimates}, nil
}

func (c counted) Describe() family.Description {
	at := func(values []float64) (family.Family, error) {
		*c.losses++
		return family.NegativeBinomial{Theta: values[0]}, nil
	}
	return family.Description{Of: c, Additive: true, Parameters: &family.Parameters{Names: []string{"size"}, At: at}}
}

// Extrapolating θ along the path leaves most values of λ with one estimate, and one new loss at most.
func TestWorkOfOwnParameters(t *testing.T) {
	prob := problemOf(estimatedProblem(3, oracle.NegativeBinomial, 3000, 20))
	want := mustFit(t, prob, glmpath.Options{})
	var estimates, losses int
	prob.Family = counted{&estimates, &losses}
	got := mustFit(t, prob, glmpath.Options{})
	count := len(want.Solutions)
	if last := want.Solutions[count-1]; !near(got.Solutions[count-1].Parameters, last.Parameters, 1e-9) {
		t.Errorf("a user's family ends at %v, and the built-in one at %v", got.Solutions[count-1].Parameters, last.Parameters)
	}
	if estimates > 2*count || losses > 2*count {
		t.Errorf("%d values of λ took %d estimates and %d losses", count, estimates, losses)
	}
}

// Each solution is that of the family with its parameters fixed, whose null model it is measured from.
func TestEstimatedIsFixedAtItsEstimate(t *testing.T) {
	for _, f := range []oracle.Family{oracle.NegativeBinomial, oracle.Tweedie} {
		p := estimatedProblem(4, f, 300, 6)
		p.Offset = newDraw(5).normal(300, 1, 0)[0]
		prob := problemOf(p)
		s := mustFit(t, prob, glmpath.Options{NumLambda: 6, MinRatio: 0.1, Tol: 1e-8, Relax: true}).Solutions[5]
		for _, s := range []glmpath.Solution{s, *s.Relaxed} {
			fixed := prob
			fixed.Family, _ = family.At(prob.Family, s.Parameters)
			fixed.PenaltyFactor = slices.Repeat([]float64{math.Inf(1)}, 6)
			for _, j := range s.Support {
				fixed.PenaltyFactor[j] = 1
			}
			want := mustFit(t, fixed, glmpath.Options{Lambda: []float64{s.Lambda}, Tol: 1e-8}).Solutions[0]
			if !near(append(s.Coef(0), s.Deviance, s.Explained), append(want.Coef(0), want.Deviance, want.Explained), 1e-6) {
				t.Errorf("%v gives\n%+v, but at its estimate\n%+v", prob.Family, s, want)
			}
		}
	}
}

func BenchmarkOwnParameters(b *testing.B) {
	for name, f := range estimating {
		prob := problemOf(estimatedProblem(1, f, 100_000, 20))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mustFit(b, prob, glmpath.Options{})
			}
		})
	}
}
