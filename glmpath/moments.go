package glmpath

import (
	"context"
	"errors"
	"math"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// Moments are the weighted means and cross-products of some rows, which are all
// that a Gaussian fit needs of them. Their size does not grow with the rows.
// They come from [Chunk.Moments], and can be added together and encoded.
type Moments moments.Moments

// FitMoments is [Fit] for a Gaussian model of the rows that m describes. It
// ignores the problem's X, Y, Weights and Offset.
func FitMoments(ctx context.Context, m *Moments, prob Problem, opts Options) (*Path, error) {
	inner := (*moments.Moments)(m)
	if m == nil || !(inner.Weight() > 0) {
		return nil, badField("Moments", "they describe no rows; add at least one with a positive weight")
	}
	if err := checkMoments(inner); err != nil {
		return nil, err
	}
	prob.X, prob.Y, prob.Weights, prob.Offset = nil, family.Response{}, nil, nil
	p, _ := inner.Dims()
	f, err := newFit(ctx, prob, opts, p)
	switch {
	case err != nil:
		return nil, err
	case !f.family.Quadratic:
		return nil, badField("Family", "moments determine only a Gaussian model; fit the rows themselves")
	}
	f.rows = int(min(inner.Rows(), math.MaxInt32))
	f.openMoments(inner)
	return f.run()
}

// momentData checks the response, and takes the offset from it.
func (p *Problem) momentData(x columns.Store) (moments.Data, error) {
	_, weights, err := p.normalisedWeights(nil, nil)
	if err != nil {
		return moments.Data{}, err
	}
	if _, err := p.Family.Loss(p.Y, weights); err != nil {
		return moments.Data{}, err
	}
	if err := p.checkOffset(p.Y.Width()); err != nil {
		return moments.Data{}, err
	}
	return moments.Data{X: x, Y: lessOffset(p.Y, p.Offset), Weights: weights}, nil
}

// openAsMoments reads X once, for its moments.
func (f *fit) openAsMoments(x columns.Store) error {
	data, err := f.prob.momentData(x)
	if err != nil {
		return err
	}
	parts, err := moments.ByFold(f.ctx, data, nil, 1, f.opts.Threads)
	switch {
	case errors.Is(err, moments.ErrResponse):
		return badField("Y", "%v", err)
	case err != nil:
		return nameValue(err)
	}
	f.openMoments(parts[0])
	return nil
}

// openMoments sets up the source and the null model, whose loss is half the responses' variance.
func (f *fit) openMoments(m *moments.Moments) {
	p, outputs := m.Dims()
	f.source, f.design = objective.NewQuadratic(m, f.centred(), f.scaled(), f.opts.Threads)
	f.null = nullModel{outputs: outputs, implied: make([]float64, outputs), curvature: 1, perfect: true}
	for k := range outputs {
		mean, variance := m.Mean(p+k), max(0, m.Covariance(p+k, p+k))
		if f.centred() {
			f.null.implied[k] = mean
		} else {
			variance += mean * mean
		}
		f.null.loss += variance / 2
		f.null.perfect = f.null.perfect && columns.IsConstant(4*mean, math.Sqrt(variance))
	}
	f.null.residual = math.Sqrt(2 * f.null.loss)
}
