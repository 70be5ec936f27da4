package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
	"github.com/lariat-stats/lariat/internal/stats/credibility"
)

// A RandomEffect describes one factor of [Problem.Random] in a solution. It is zero while that is out of the model.
type RandomEffect struct {
	// Variance is that of the levels' effects, on the scale of η.
	Variance float64
	// Freedom is their effective number of parameters.
	Freedom float64
}

// A randomTerm follows one factor of [Problem.Random] along a path.
//
// Its levels have the penalty b²/(2θ), where θ is learned from the rows and owes nothing to λ. All
// that λ decides is whether the term is in: it enters where a plain column with as much evidence would.
type randomTerm struct {
	columns []int32 // those that are neither constant nor excluded
	factor  float64 // of the penalty
	credibility.Estimate
	entry float64 // the λ at which it enters
	// ratio is the θ in force, and freedom the effective number of parameters there.
	ratio, freedom float64
}

// randomTerms are those of one fit.
type randomTerms struct {
	terms []randomTerm
	of    []*randomTerm // by column; nil for any other
	// Scratch: ∂²L/∂η², and the squares of one output's.
	curve, squares []float64
}

// fullyIn is the share of its λ of entry at which a term has the whole of its θ. Between the two, θ
// is linear in λ, so that the path has no jump. That is within a step of the default grid, since
// the rule of one standard error would otherwise stop short of the estimate.
const fullyIn = 0.92

// ratioAt returns the θ that the estimate calls for at lambda.
func (t *randomTerm) ratioAt(lambda float64) float64 {
	if lambda >= t.entry {
		return 0
	}
	return t.Ratio * min(1, (1-lambda/t.entry)/(1-fullyIn))
}

// checkRandom refuses random factors that are malformed, or that the fit has no method for.
func (f *fit) checkRandom() error {
	all := slices.Sorted(slices.Values(slices.Concat(f.prob.Random...)))
	switch {
	case len(all) == 0:
	case all[0] < 0 || all[len(all)-1] >= f.columns || len(all) > len(slices.Compact(all)):
		return badField("Random", "list columns of X, from 0 to %d, and none twice", f.columns-1)
	case f.prob.Adaptive:
		return badField("Adaptive", "levels that are shrunk learn their own penalty; leave it unset")
	case f.opts.Relax:
		return badField("Relax", "a refit without the penalty would undo the shrinking of levels; leave it unset")
	case f.held == nil && !f.family.Quadratic:
		return badField("Random", "only a Gaussian fit can shrink levels without its rows in memory; do not stream it")
	}
	return nil
}

// setRandomApart takes the columns of any random factors from the layout's penalty.
func (f *fit) setRandomApart() error {
	if err := f.checkRandom(); err != nil || len(f.prob.Random) == 0 {
		return err
	}
	l, factors := f.layout, slices.Repeat([]float64{1}, f.columns)
	copy(factors, f.prob.PenaltyFactor)
	l.Factor, l.Apart = factors, make([]bool, f.columns)
	f.random = &randomTerms{terms: make([]randomTerm, len(f.prob.Random)), of: make([]*randomTerm, f.columns)}
	for k, columns := range f.prob.Random {
		t := &f.random.terms[k]
		for _, j := range columns {
			if l.Scaling.Inverse[j] != 0 {
				t.columns, t.factor = append(t.columns, int32(j)), max(t.factor, factors[j])
			}
			factors[j], l.Apart[j], f.random.of[j] = 0, true, t
		}
		slices.Sort(t.columns)
	}
	return nil
}

// randomAlone returns the groups' labels with a new one for each level of a random factor.
func (f *fit) randomAlone(labels []int) []int {
	labels = slices.Clone(labels)
	for _, j := range slices.Concat(f.prob.Random...) {
		labels[j] = -1 - j
	}
	return labels
}

// startRandom weighs the evidence at the start of the path, and returns the largest λ of entry.
// A term whose penalty factor is 0 is always in, and is fitted here with the unpenalised columns,
// which renews the scores.
func (f *fit) startRandom(scores []float64) (top float64) {
	if f.random == nil {
		return 0
	}
	f.solver.Budget = f.opts.MaxIter
	f.settleRandom(math.MaxFloat64, func() {
		f.tuneRandom(f.leastLambda())
		f.solve(f.solver, f.leastLambda(), f.tolerance(0))
		f.scorer.all(scores)
	})
	for _, t := range f.random.terms {
		if t.factor > 0 {
			top = max(top, t.entry)
		}
	}
	return top
}

// leastLambda stands in for 0 if there are random terms, since the solver multiplies every penalty by λ.
func (f *fit) leastLambda() float64 {
	if f.random == nil {
		return 0
	}
	return 1e-12 * f.nullGradient
}

// settleRandom goes between the variances and the coefficients, which solve finds, until each suits the other.
func (f *fit) settleRandom(lambda float64, solve func()) {
	const mostRounds = 40
	near := 10 * f.opts.Tol
	if f.pinball != nil {
		near = 0.05 // since its subgradients move in jumps
	}
	count := len(f.random.terms)
	ratios, lastMove, gain := make([]float64, count), make([]float64, count), slices.Repeat([]float64{1}, count)
	for round := 0; round < mostRounds && f.solver.Budget > 0 && f.ctx.Err() == nil; round++ {
		settled := true
		for k, sample := range f.randomSamples() {
			t := &f.random.terms[k]
			f.estimate(t, sample)
			t.freedom = sample.Credibility(t.ratio)
			// Near its entry a term can swing in and out, so each swing that has not died down halves the steps.
			move := t.ratioAt(lambda) - t.ratio
			if move*lastMove[k] < -lastMove[k]*lastMove[k]/2 {
				gain[k] /= 2
			}
			ratios[k], lastMove[k] = t.ratio+gain[k]*move, move
			settled = settled && gain[k]*math.Abs(move) <= near*t.ratio
		}
		if settled {
			return
		}
		f.useRatios(ratios)
		solve()
	}
}

// resumeRandom takes up the terms of an earlier fit of the same columns, if it had any.
func (f *fit) resumeRandom(from *randomTerms) {
	if from == nil {
		return
	}
	ratios := make([]float64, len(from.terms))
	for k, t := range from.terms {
		ratios[k], f.random.terms[k].Estimate = t.ratio, t.Estimate
	}
	f.useRatios(ratios)
}

// descendRandom completes the solution at lambda, and returns the passes that it took.
func (f *fit) descendRandom(loop *sieve.Loop, lambda float64) (passes float64) {
	if f.random != nil {
		f.settleRandom(lambda, func() { passes += loop.Step(lambda).Passes })
	}
	return passes
}

// useRatios gives each term a new θ, and keeps in the working set the levels of those that are in.
func (f *fit) useRatios(ratios []float64) {
	entering, leaving := map[*randomTerm]bool{}, map[*randomTerm]bool{}
	for k, ratio := range ratios {
		t := &f.random.terms[k]
		entering[t], leaving[t], t.ratio = t.ratio == 0 && ratio > 0, t.ratio > 0 && ratio == 0, ratio
	}
	f.solver.Dismiss(func(b *blocks.Term) bool { return leaving[f.random.of[f.solver.Set.Column[b.Lo]]] })
	f.solver.Admit(f.layout.ApartWhere(func(column int32) bool { return entering[f.random.of[column]] }))
}

// tuneRandom gives the levels in the working set the weights at which λ times their penalty is b²/(2θ).
func (f *fit) tuneRandom(lambda float64) {
	if f.random == nil {
		return
	}
	set := f.solver.Set
	for i := len(f.null.intercepts); i < len(set.Terms); i++ {
		b := &set.Terms[i]
		if j := set.Column[b.Lo]; f.random.of[j] != nil {
			inverse := f.layout.Scaling.Inverse[j]
			b.Ridge = inverse * inverse / (f.random.of[j].ratio * lambda)
		}
	}
}

// randomIsPending reports whether some term has evidence that λ still holds back.
func (f *fit) randomIsPending(lambda float64) bool {
	return slices.ContainsFunc(f.random.terms, func(t randomTerm) bool { return t.ratioAt(lambda) < t.Ratio })
}

// randomEffects reports the terms as they are.
func (f *fit) randomEffects() (effects []RandomEffect) {
	if f.random == nil {
		return nil
	}
	for _, t := range f.random.terms {
		effects = append(effects, RandomEffect{t.ratio * t.Noise, t.freedom})
	}
	return effects
}
