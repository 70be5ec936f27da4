package glmpath

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/internal/stats/credibility"
)

// This file sums up the rows by level at the solver's point, for package credibility.

// estimate renews a term's variance, and the λ at which it enters.
func (f *fit) estimate(t *randomTerm, s credibility.Sample) {
	t.Estimate, t.entry = s.Estimate(t.Ratio), 0
	if t.Ratio == 0 {
		return
	}
	// On noise, a standardised column's gradient has the variance φ·Σh, in each output of its block.
	var curvature float64
	for _, l := range slices.Concat(s.Levels...) {
		curvature += l.Curvature / float64(f.layout.Spans())
	}
	kink := 1.0 // of a plain column's penalty
	if form := f.penalty.Form; form.Proximal == nil {
		kink = max(form.L1+form.Norm, leastAlpha)
	}
	t.entry = t.Score * math.Sqrt(t.Noise*curvature) / (t.factor * kink)
}

// randomSamples returns what the rows say of each term, given all the others.
func (f *fit) randomSamples() []credibility.Sample {
	set, inverse := f.solver.Set, f.layout.Scaling.Inverse
	effects, others := make([]float64, f.null.outputs*f.columns), 0.0
	for c := len(f.null.intercepts); c < set.Len(); c++ {
		if j := set.Column[c]; f.random.of[j] != nil {
			effects[int(set.Output[c])*f.columns+int(j)] = f.solver.X[c] * inverse[j]
		} else if f.solver.X[c] != 0 {
			others++
		}
	}
	for _, t := range f.random.terms {
		others += t.freedom
	}
	f.findCurve()
	samples := make([]credibility.Sample, len(f.random.terms))
	for k, t := range f.random.terms {
		s := credibility.Sample{Centred: f.centred(), Freedom: math.Inf(1)}
		var between float64 // the part of Σ r² that lies between the levels, r being ∂L/∂η
		var spent float64   // and the part of Σ h
		for output := range f.null.outputs {
			gradient := make([]float64, len(t.columns))
			f.source.Gradient(gradient, t.columns, output)
			curvature, typical := f.levelCurvatures(t.columns, output)
			var levels []credibility.Level
			for i, j := range t.columns {
				if g, h := gradient[i]/inverse[j], curvature[i]; h > 0 {
					b := effects[output*f.columns+int(j)]
					levels = append(levels, credibility.Level{Pull: h*b - g, Curvature: h})
					between, spent = between+g*g/h*typical[i], spent+typical[i]
				}
			}
			s.Levels = append(s.Levels, levels)
		}
		s.Noise, s.Freedom = f.noiseWithin(between, spent, others-t.freedom)
		samples[k] = s
	}
	return samples
}

// findCurve sets curve to ∂²L/∂η² at the solver's point, unless the loss is quadratic. A robust loss
// curves in few rows or none, so each row is given its share of what is expected.
func (f *fit) findCurve() {
	if f.family.Quadratic {
		return
	}
	f.random.curve = objective.Resize(f.random.curve, f.rows*f.null.outputs)
	if f.pinball == nil {
		f.held.Curvatures(f.random.curve)
	}
	if !f.family.Robust {
		return
	}
	// A pinball loss curves as the residuals' density at the quantile. Were they normal, that would
	// be φ(z)/σ, and the loss σ·φ(z).
	var densities []float64
	for _, tau := range f.family.Quantiles {
		densities = append(densities, distuv.UnitNormal.Prob(distuv.UnitNormal.Quantile(tau)))
	}
	for k := range f.null.outputs {
		curve := f.random.curve[k*f.rows:][:f.rows]
		total := kernel.Sum(curve)
		if f.pinball != nil {
			total = densities[k] * kernel.Sum(densities) / max(f.solver.Loss, 1e-8*f.null.loss)
		}
		kernel.Centre(curve, f.held.Weights, 0, total, nil)
	}
}

// levelCurvatures returns Σh over the rows of each level, and Σh²/Σh. For a quadratic loss, whose
// rows may not be at hand, the second is 1: sums of squares are then those of r/√h.
func (f *fit) levelCurvatures(columns []int32, output int) (sums, typical []float64) {
	scaling := f.layout.Scaling
	if f.family.Quadratic {
		for _, j := range columns {
			sums = append(sums, scaling.Mean[j])
		}
		return sums, slices.Repeat([]float64{1}, len(sums))
	}
	byLevel := func(v []float64) []float64 {
		sums, total := make([]float64, len(columns)), kernel.Sum(v)
		f.held.View().Dots(sums, columns, v, 0)
		for i, j := range columns {
			sums[i] = sums[i]/scaling.Inverse[j] + scaling.Centre(int(j))*total
			if sums[i] < 1e-12*total {
				sums[i] = 0 // it is rounding
			}
		}
		return sums
	}
	curve := f.random.curve[output*f.rows:][:f.rows]
	f.random.squares = objective.Resize(f.random.squares, f.rows)
	kernel.Mul(f.random.squares, curve, curve)
	sums, typical = byLevel(curve), byLevel(f.random.squares)
	for i, sum := range sums {
		typical[i] /= sum
	}
	return sums, typical
}

// noiseWithin estimates φ, the variance of a row's gradient over its curvature, from what varies within
// a term's levels. It needs no assumption on what the weights stand for, and allows for overdispersion.
// Others counts the parameters of the other terms.
func (f *fit) noiseWithin(between, spent, others float64) (noise, freedom float64) {
	rows := float64(f.rows)
	if f.prob.Weights != nil {
		rows -= float64(countZeros(f.prob.Weights))
	}
	values := rows * float64(f.null.outputs)
	if f.family.Quadratic {
		freedom = max(0, values-spent-others)
		return max(2*f.solver.Loss-between, 1e-12*f.null.loss) / max(1, freedom), freedom
	}
	residual, curvature := f.held.Residual(), kernel.Sum(f.random.curve)
	square, left := kernel.Dot(residual, residual), max(0.1, 1-others/values)
	// Where few levels have two rows, the estimate leans on the family's own dispersion if the rows
	// have no weights, and otherwise on all their variation. That counts as two rows.
	prior, lean := square/(curvature*left), 2*curvature/values
	if f.prob.Weights == nil && !f.family.FreeDispersion && !f.family.Robust {
		prior = slices.Max(f.held.LossWeights)
	}
	return (max(0, square-between) + lean*prior) / (max(0, curvature-spent)*left + lean), math.Inf(1)
}

func countZeros(x []float64) (count int) {
	for _, v := range x {
		if v == 0 {
			count++
		}
	}
	return count
}
