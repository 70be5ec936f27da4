package cv

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/score"
	"github.com/lariat-stats/lariat/internal/storage"
	"github.com/lariat-stats/lariat/penalty"
)

// freedom computes the degrees of freedom of a path's solutions, as tr (H + C)⁻¹H
// over their nonzero coefficients, where H is the Hessian of the loss and C that
// of the penalty.
type freedom struct {
	prob   glmpath.Problem
	x      columns.Store
	weight []float64 // by row, summing to 1
	total  float64   // of the weights as given
	scale  []float64 // by column: its standard deviation
	centre bool

	norm, ridge float64 // the penalty's multiples of √size·‖b‖ and √size·‖b‖²/2
	groupOf     []int   // nil if each column is alone
	size        map[int]float64
	orthonormal bool
	joint       bool // a block spans all the outputs
}

func groupsOf(pen penalty.Penalty) []int {
	if grouped, ok := pen.(penalty.Grouped); ok {
		return grouped.Groups()
	}
	return nil
}

func newFreedom(ctx context.Context, prob glmpath.Problem, path *glmpath.Path) (_ *freedom, err error) {
	x := storage.Of(prob.X)
	prob.X = storage.Matrix(x)
	if prob.Adaptive {
		if prob.PenaltyFactor, err = glmpath.AdaptiveFactors(ctx, prob, glmpath.Options{}); err != nil {
			return nil, err
		}
	}
	_, cox := prob.Family.(family.Cox)
	_, gaussian := prob.Family.(family.Gaussian)
	outputs := len(path.Solutions[0].Slopes)
	f := &freedom{
		prob: prob, x: x, weight: score.Weights(prob.Family, prob.Y, prob.Weights), scale: path.Scale, centre: cox || !prob.NoIntercept,
		groupOf: groupsOf(prob.Penalty), size: map[int]float64{}, joint: outputs > 1 && (gaussian || prob.GroupResponses),
	}
	f.total = kernel.Sum(f.weight)
	kernel.Centre(f.weight, f.weight, 0, 1/f.total, nil)
	for _, g := range f.groupOf {
		f.size[g]++
	}
	if alpha, withAlpha := mixing(prob.Penalty); withAlpha != nil {
		f.norm, f.ridge = alpha, 1-alpha
		group, ok := withAlpha(alpha).(penalty.GroupElasticNet)
		f.orthonormal = ok && !group.NoOrthonormalize
	} else if sparse, ok := prob.Penalty.(penalty.SparseGroup); ok {
		f.norm = 1 - sparse.Sparsity
	}
	if gaussian && outputs == 1 && !prob.NoScaleResponse && path.NullDeviance > 0 {
		f.ridge /= math.Sqrt(path.NullDeviance)
	}
	return f, nil
}

func (f *freedom) of(s glmpath.Solution) (float64, error) {
	df := f.intercepts(len(s.Slopes))
	blocked := f.groupOf != nil || f.joint
	if len(s.Support) == 0 || s.Lambda == 0 || f.ridge == 0 && (f.norm == 0 || !blocked) {
		for k := range s.Slopes {
			df += float64(len(nonzero(s, k)))
		}
		return df, nil
	}
	hessian, err := f.hessian(s)
	if err != nil {
		return 0, err
	}
	if blocked {
		return min(df+f.ofBlocks(s, kernel.Sum(hessian)/float64(len(s.Slopes))), float64(len(hessian))), nil
	}
	for k := range s.Slopes {
		trace, err := f.hatTrace(nonzero(s, k), s.Lambda, hessian[k*len(f.weight):][:len(f.weight)])
		if err != nil {
			return 0, err
		}
		df += trace
	}
	return df, nil
}

func (f *freedom) intercepts(outputs int) float64 {
	switch _, cox := f.prob.Family.(family.Cox); {
	case cox || f.prob.NoIntercept:
		return 0
	case f.prob.Family == family.Multinomial{}:
		return float64(outputs - 1)
	}
	return float64(outputs)
}

// nonzero lists the columns that output k of s uses.
func nonzero(s glmpath.Solution, k int) (cols []int) {
	for at, j := range s.Support {
		if s.Slopes[k][at] != 0 {
			cols = append(cols, j)
		}
	}
	return cols
}

// hessian returns the diagonal of the loss's Hessian in η, under weights that sum to 1.
func (f *freedom) hessian(s glmpath.Solution) ([]float64, error) {
	loss, err := f.prob.Family.Loss(f.prob.Y, f.prob.Weights)
	if err != nil {
		return nil, err
	}
	eta, err := s.Link(f.prob.X)
	if err != nil {
		return nil, err
	}
	kernel.Axpy(1, f.prob.Offset, eta)
	diag := make([]float64, len(eta))
	loss.Hessian(diag, eta)
	kernel.Centre(diag, diag, 0, 1/f.total, nil)
	return diag, nil
}

func (f *freedom) factor(j int) float64 {
	if f.prob.PenaltyFactor == nil {
		return 1
	}
	return f.prob.PenaltyFactor[j]
}

// unit returns what the penalty multiplies column j's coefficient by.
func (f *freedom) unit(j int) float64 {
	if f.prob.NoStandardize && !f.prob.Adaptive {
		return 1
	}
	return f.scale[j]
}

// ofBlocks takes H to be curvature times the identity on standardised columns.
// The norm then shrinks every direction of a block but that of b itself.
func (f *freedom) ofBlocks(s glmpath.Solution, curvature float64) (df float64) {
	outputs := 1
	if f.joint {
		outputs = len(s.Slopes)
	}
	for _, block := range groupRows(sequence(len(s.Support)), pick(nil, f.groupOf, s.Columns, s.Support)) {
		j := s.Support[block[0]]
		strength := s.Lambda * f.factor(j)
		if f.groupOf != nil {
			strength *= math.Sqrt(f.size[f.groupOf[j]])
		}
		for slopes := range slices.Chunk(s.Slopes, outputs) {
			if count, norm, spread := f.measure(s.Support, slopes, block); count > 0 {
				h := curvature * spread
				df += h/(h+strength*f.ridge) + (count-1)*h/(h+strength*(f.ridge+f.norm/norm))
			}
		}
	}
	return df
}

// measure returns the number of a block's nonzero coefficients, their norm as
// the penalty sees it, and the mean variance of their columns on that scale.
func (f *freedom) measure(support []int, slopes [][]float64, block []int) (count, norm, spread float64) {
	for _, slopes := range slopes {
		var cols []int
		var coef []float64
		for _, at := range block {
			if j := support[at]; slopes[at] != 0 {
				cols, coef = append(cols, j), append(coef, slopes[at])
			}
		}
		count += float64(len(cols))
		if f.orthonormal {
			norm, spread = norm+f.variance(cols, coef), count
			continue
		}
		for at, j := range cols {
			norm += math.Pow(coef[at]*f.unit(j), 2)
			spread += math.Pow(f.scale[j]/f.unit(j), 2)
		}
	}
	return count, math.Sqrt(norm), spread / count
}

// variance returns that of a combination of columns.
func (f *freedom) variance(cols []int, coef []float64) float64 {
	part := make([]float64, len(f.weight))
	columns.Predict(part, f.x, 0, cols, coef)
	kernel.Centre(part, part, kernel.Dot(part, f.weight), 1, nil)
	kernel.Mul(part, part, part)
	return kernel.Dot(part, f.weight)
}

// hatTrace returns tr (H + C)⁻¹H for a diagonal C. With Z = √hessian·X·C^−½ that
// is tr (G + I)⁻¹G, where G is the smaller of ZᵀZ and ZZᵀ.
func (f *freedom) hatTrace(cols []int, lambda float64, hessian []float64) (float64, error) {
	if len(cols) == 0 || kernel.Sum(hessian) == 0 {
		return 0, nil
	}
	gram := f.gram(cols, lambda, hessian)
	order := gram.SymmetricDim()
	for i := range order {
		gram.SetSym(i, i, gram.At(i, i)+1)
	}
	var factor mat.Cholesky
	var inverse mat.SymDense
	if !factor.Factorize(gram) || factor.InverseTo(&inverse) != nil {
		return 0, errors.New("cv: the model's columns are too nearly collinear to count its degrees of freedom; leave out the smallest λ values, or cross-validate")
	}
	return float64(order) - inverse.Trace(), nil
}

// gram returns the G of hatTrace, taking Z a strip at a time.
func (f *freedom) gram(cols []int, lambda float64, hessian []float64) *mat.SymDense {
	const (
		depth      = 256
		leastRidge = 1e-9 // stands in for an unpenalised column's 0
	)
	n, total := len(hessian), kernel.Sum(hessian)
	root, column := make([]float64, n), make([]float64, n)
	for i, h := range hessian {
		root[i] = math.Sqrt(h)
	}
	mean, gain := make([]float64, len(cols)), make([]float64, len(cols))
	for at, j := range cols {
		if f.centre {
			f.x.Load(column, j, 0, 1, nil, 0)
			mean[at] = kernel.Dot(column, hessian) / total
		}
		gain[at] = 1 / max(math.Sqrt(lambda*f.ridge*f.factor(j))*f.unit(j), math.Sqrt(leastRidge*total)*f.scale[j])
	}
	order, length := min(n, len(cols)), max(n, len(cols))
	gram, tile := make([]float64, order*order), make([]float64, order*depth)
	for lo := 0; lo < length; lo += depth {
		width := min(depth, length-lo)
		if order == len(cols) {
			for at, j := range cols {
				f.x.Load(tile[at*depth:][:width], j, mean[at], gain[at], root[lo:], lo)
			}
		} else {
			for at := lo; at < lo+width; at++ {
				f.x.Load(column, cols[at], mean[at], gain[at], root, 0)
				for i, z := range column {
					tile[i*depth+at-lo] = z
				}
			}
		}
		kernel.Cross(gram, order, tile, depth, order, tile, depth, order, width, 1)
	}
	return mat.NewSymDense(order, gram)
}
