package infer

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A correction removes the pilot's bias, for one column at a time.
// All its vectors have their rows scaled by the roots of the working weights.
type correction struct {
	pilot    *fit
	nodes    *nodewise
	working  []float64
	residual []float64 // Pearson's
	meat     *meat     // nil without a sandwich

	dispersion, df float64
	level          float64 // of the intervals
}

// newCorrection prepares the corrections of the pilot. A free dispersion is
// Pearson's for the strict pilot, and its degrees of freedom are those of the tests.
// A fixed one is 1 for single trials, and for other counts at least 1.
func (p *pilot) newCorrection(ctx context.Context, opts Options) (c *correction, err error) {
	c = &correction{pilot: p.fit, working: p.workingWeights(), dispersion: 1, df: math.Inf(1), level: opts.level()}
	c.residual = p.pearson(0, c.working)
	switch {
	case p.model.FreeDispersion:
		c.dispersion = p.strict.dispersion(p.strict.pearson(0, p.strict.workingWeights()))
		c.df = float64(p.n - p.strict.basis.rank())
	case p.quasi:
		c.dispersion, c.df = p.dispersion(c.residual), float64(p.n-p.basis.rank())
	case p.mayBeOverdispersed():
		// The effects that the pilot misses act as noise, so even true counts may vary more.
		c.dispersion = max(1, p.dispersion(c.residual))
	}
	if opts.Sandwich != None {
		c.meat, err = p.newMeat(opts.Sandwich, c.working)
		if err != nil {
			return nil, err
		}
		c.df = c.meat.mostDF
	}
	c.nodes, err = p.newNodewise(ctx, c.working)
	return c, err
}

// estimate corrects the pilot's coefficient b of column j. With the column's
// node-wise score z and the Pearson residuals r, one Newton step gives
//
//	β = b + zᵀr,  SE = √φ·‖z‖.
//
// That is all for a quadratic loss. Any other goes on by its likelihood.
func (c *correction) estimate(ctx context.Context, j int) (Estimate, error) {
	e := Estimate{Column: j, Value: math.NaN(), SE: math.NaN(), Status: Aliased}
	score, err := c.nodes.score(ctx, j)
	if score == nil {
		return e, err
	}
	e.Value, e.Status = c.pilot.coefficient(j), Estimated
	e.SE = math.Sqrt(c.dispersion * kernel.Dot(score, score))
	if c.meat != nil {
		products := make([]float64, len(score))
		kernel.Mul(products, score, c.residual)
		c.meat.variance(score, c.residual, products).apply(&e)
	}
	if c.pilot.model.Quadratic {
		e.Value += kernel.Dot(score, c.residual)
		return e, nil
	}
	return e, c.byLikelihood(ctx, &e, score)
}

// byLikelihood takes e from the pilot's coefficient to the minimum of the section
// along d = z/(‖z‖²·√h), whose first Newton step is the usual correction. The test and
// the interval come from the section too. For a column with few events one step
// overshoots by far, and the score's tail is many times the normal's.
func (c *correction) byLikelihood(ctx context.Context, e *Estimate, score []float64) error {
	f, unit := c.pilot, kernel.Dot(score, score)
	direction := make([]float64, f.n)
	for i, h := range c.working {
		if h > 0 {
			direction[i] = score[i] / (unit * math.Sqrt(h))
		}
	}
	side := f.separates(e.Column)
	// Only rows that the pilot has separated bear on this column, so the section is flat.
	if side == 0 && f.escape != nil && unit*kernel.Dot(direction, direction)*slices.Min(f.prior) > uninformed {
		e.SE, e.Status = math.NaN(), Separated
		return nil
	}
	loss, err := f.family.Loss(f.y, f.weights) // the pilot's own is not for concurrent use
	if err != nil {
		return err
	}
	m := newSection(loss, f.eta, direction, e.Value).minimise()
	// Whatever made the standard error differ from the model's scales the likelihood too.
	m.dispersion = e.SE * e.SE / unit
	e.Value = m.estimate
	// Under another link, the expected information at the pilot stays, as R's glm would have it.
	if f.model.Canonical {
		e.SE = math.Sqrt(m.dispersion / m.information)
	}
	if side != 0 {
		e.SE = math.NaN()
		if e.Status == Estimated {
			e.Status = Separated
		}
	}
	if e.Status == FewRows {
		return nil
	}
	df := c.df
	if c.meat != nil {
		// The residuals of rows without events are all small, however little they show.
		m.dispersion, df = max(1, m.dispersion), e.DF
	}
	atZero, err := c.lossWithout(ctx, e.Column, m.section)
	if err != nil {
		return err
	}
	test := Test{DF: df, Lower: math.Inf(-1), Upper: math.Inf(1)}
	test.Statistic = math.Copysign(m.deviate(0, atZero), e.Value)
	test.P = PValue(test.Statistic, df)
	if side >= 0 {
		test.Lower = m.limit(-1, Reach(c.level, df))
	}
	if side <= 0 {
		test.Upper = m.limit(1, Reach(c.level, df))
	}
	if test.P > 1-c.level { // as the refit may leave it, though the section alone would not
		test.Lower, test.Upper = min(test.Lower, 0), max(test.Upper, 0)
	}
	e.test = &test
	return nil
}

// lossWithout returns the loss where the section has a coefficient of 0 for column j.
// For a column of the pilot that is far from where the section's line was drawn, so
// the pilot's other columns are fitted again there.
func (c *correction) lossWithout(ctx context.Context, j int, s *section) (float64, error) {
	value := s.at(0)
	if !slices.Contains(c.pilot.support(), j) || math.IsInf(value, 1) {
		return value, nil
	}
	shifted := *c.pilot.sample
	shifted.loss, shifted.offset, shifted.scratch = s.loss, s.moved, make([]float64, len(shifted.scratch))
	others := slices.DeleteFunc(slices.Clone(c.pilot.basis.columns), func(k int) bool { return k == j })
	b, err := shifted.basis(ctx, others)
	if err != nil {
		return 0, err
	}
	refit, err := shifted.maximise(ctx, b, shifted.offset)
	if err != nil {
		return 0, err
	}
	return refit.value, nil
}
