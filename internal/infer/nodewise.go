package infer

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/matrix"
)

const (
	// settled is the least ratio of successive noise levels that ends the scaled lasso.
	settled = 0.8
	// leastNoise is the share of a column below which the others are taken to determine it.
	leastNoise = 1e-5
)

// A nodewise regresses each column of the weighted design on the others.
type nodewise struct {
	n       int
	columns []int     // the index in X of each column that is not aliased
	x       []float64 // those columns, weighted, centred and of mean square 1
	scale   []float64 // what each was divided by
	factor  []float64 // 0 for the pilot's columns, and otherwise 1

	// short has the same mean products as x, in as few rows as will do.
	short  []float64
	rows   int
	design *matrix.Matrix // over short
	level  float64        // λ per unit of noise

	unconverged atomic.Bool
}

func (f *fit) newNodewise(ctx context.Context, working []float64) (_ *nodewise, err error) {
	n, total := f.n, kernel.Sum(working)
	w := &nodewise{n: n, rows: n, x: make([]float64, 0, n*len(f.columns))}
	// With more rows than columns, the Gram matrix's root R can stand for the rows.
	// Finding it also shows which columns are aliased.
	var tall *basis
	if len(f.columns) < n-1 {
		tall = newBasis(slices.Repeat([]float64{1 / float64(n)}, n), len(f.columns))
	}
	root, x := make([]float64, n), make([]float64, n)
	for i, h := range working {
		root[i] = math.Sqrt(h * float64(n) / total)
	}
	for _, j := range f.pilotFirst() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		f.load(x, j)
		var mean float64
		if f.intercept {
			mean = kernel.Dot(x, working) / total
		}
		kernel.Centre(x, x, mean, 1, root)
		sd := math.Sqrt(kernel.Dot(x, x) / float64(n))
		if columns.IsConstant(mean, sd) {
			continue
		}
		kernel.Centre(x, x, 0, 1/sd, nil)
		if tall != nil {
			if tall.add(slices.Clone(x), j, leastNoise); tall.rank() == len(w.columns) {
				continue
			}
		}
		factor := 1.0
		if _, selected := slices.BinarySearch(f.basis.columns, j); selected {
			factor = 0
		}
		w.columns, w.x, w.factor = append(w.columns, j), append(w.x, x...), append(w.factor, factor)
		w.scale = append(w.scale, sd*math.Sqrt(total/float64(n)))
	}
	p := len(w.columns)
	if p == 0 {
		return w, nil
	}
	if w.short = w.x; tall != nil {
		// A last row of zeros keeps any column from being constant, which the solver would ignore.
		w.rows, w.short = p+1, make([]float64, (p+1)*p)
		for k, r := range tall.r {
			kernel.Centre(w.short[k*w.rows:][:len(r)], r, 0, math.Sqrt(float64(w.rows)), nil)
		}
	}
	w.level = math.Sqrt(math.Log(float64(p)) / float64(n))
	w.design, err = matrix.ColMajor(w.rows, p, w.short)
	return w, err
}

// pilotFirst orders the columns so that none of the pilot's is dropped as aliased.
func (f *fit) pilotFirst() []int {
	others := slices.DeleteFunc(slices.Clone(f.columns), func(j int) bool {
		_, selected := slices.BinarySearch(f.basis.columns, j)
		return selected
	})
	return slices.Concat(f.support(), others)
}

// score returns the vector whose product with the weighted design is 1 for column
// j, 0 for the pilot's other columns, and small for the rest. It is nil if the
// column is aliased.
func (w *nodewise) score(ctx context.Context, j int) ([]float64, error) {
	at := slices.Index(w.columns, j)
	if at < 0 {
		return nil, nil
	}
	solution, err := w.regress(ctx, at)
	if solution == nil {
		return nil, err
	}
	x := w.x[at*w.n:][:w.n]
	z := slices.Clone(x)
	for i, k := range solution.Support {
		kernel.Axpy(-solution.Slopes[0][i], w.x[k*w.n:][:w.n], z)
	}
	kernel.Centre(z, z, 0, 1/(kernel.Dot(z, x)*w.scale[at]), nil)
	return z, nil
}

// regress fits one column by the scaled lasso (Sun and Zhang 2012): λ follows the
// noise left, so it is small just where the neighbours could cause a large bias.
// The solution is nil if no noise is left.
func (w *nodewise) regress(ctx context.Context, at int) (*glmpath.Solution, error) {
	prob := glmpath.Problem{
		X: w.design, Y: family.Values(w.short[at*w.rows:][:w.rows]), Family: family.Gaussian{},
		PenaltyFactor: slices.Clone(w.factor), NoIntercept: true, NoStandardize: true,
	}
	prob.PenaltyFactor[at] = math.Inf(1)
	for noise := 1.0; ; {
		path, err := glmpath.Fit(ctx, prob, glmpath.Options{Lambda: []float64{w.level * noise}, Threads: 1})
		if err != nil {
			return nil, err
		}
		solution := &path.Solutions[0]
		left := math.Sqrt(solution.Deviance)
		if left <= leastNoise {
			return nil, nil
		}
		// With few rows, a smaller λ would end by interpolating the column.
		crowded := w.rows == w.n && len(solution.Support) > w.n/4
		if left > settled*noise || crowded {
			if !solution.Converged {
				w.unconverged.Store(true)
			}
			return solution, nil
		}
		noise = left
	}
}
