package infer

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/gram"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

const (
	// leastNoise is the share of a column below which the others are taken to determine it.
	leastNoise = 1e-5
	// With so many rows for each column, a node-wise regression needs no penalty:
	// leaving it out removes all the bias, for about a quarter more variance at most.
	ample = 5
	// The Gram matrix is shared if it has at most so many columns (512 MiB), and
	// at least one in gramGain of them will be regressed.
	gramColumns, gramGain = 1 << 13, 20
)

// A nodewise regresses each column of the weighted design on the others. What they
// leave of column j, scaled to have the product 1 with it, is the column's score.
// Its products with the other columns bound the bias of the debiased estimate.
type nodewise struct {
	n       int
	columns []int     // the index in X of each column that is not aliased
	x       []float64 // those columns, weighted, centred and of mean square 1
	scale   []float64 // what each was divided by
	fixed   int       // how many of the first are the pilot's, and so unpenalised

	// exact factorises x if the rows are ample. The fields below are then unused.
	exact *basis

	// short has the same mean products as x, in as few rows as will do.
	short []float64
	rows  int
	gram  []float64 // those mean products, or nil
	level float64   // λ per unit of noise

	unconverged atomic.Bool
}

// newNodewise weights, centres and scales the design at the pilot f, and chooses
// between exact regressions and lassos at the level √(log p / n).
func (f *fit) newNodewise(ctx context.Context, working []float64) (*nodewise, error) {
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
		// Centring under the working weights takes the place of a column for the intercept.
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
			tall.add(slices.Clone(x), j, leastNoise)
			// The rank did not grow, so the column is aliased.
			if tall.rank() == len(w.columns) {
				continue
			}
		}
		if _, selected := slices.BinarySearch(f.basis.columns, j); selected {
			w.fixed++
		}
		w.columns, w.x = append(w.columns, j), append(w.x, x...)
		w.scale = append(w.scale, sd*math.Sqrt(total/float64(n)))
	}
	p := len(w.columns)
	// Under uneven weights, as of a nearly separated fit, few of the rows count.
	// Their effective number is (Σh)²/Σh².
	effective := total * (total / kernel.Dot(working, working))
	if tall != nil && effective+0.5 >= float64(ample*p) {
		w.exact = tall
		return w, nil
	}
	w.short = w.x
	if tall != nil {
		// A last row of zeros keeps any column from being constant, which the solver would ignore.
		w.rows, w.short = p+1, make([]float64, (p+1)*p)
		for k, r := range tall.r {
			kernel.Centre(w.short[k*w.rows:][:len(r)], r, 0, math.Sqrt(float64(w.rows)), nil)
		}
	}
	w.level = math.Sqrt(math.Log(float64(p)) / float64(n))
	return w, nil
}

// column returns the kth column of x.
func (w *nodewise) column(k int) []float64 { return w.x[k*w.n:][:w.n] }

// shortColumn returns the kth column of short.
func (w *nodewise) shortColumn(k int) []float64 { return w.short[k*w.rows:][:w.rows] }

// shareGram computes the Gram matrix if that pays for so many regressions. Each
// then reads a few of its rows, in place of the whole design.
func (w *nodewise) shareGram(ctx context.Context, regressions, threads int) {
	const band = 64
	p := len(w.columns)
	if w.exact != nil || p == 0 || p > gramColumns || regressions*gramGain < p {
		return
	}
	w.gram = make([]float64, p*p)
	parallel.Ranges(parallel.Threads(threads), p, band, func(first, last, _ int) {
		for lo := 0; lo < w.rows && ctx.Err() == nil; lo += gram.Tile {
			kernel.Cross(w.gram[first*p:], p, w.short[first*w.rows+lo:], w.rows, last-first,
				w.short[lo:], w.rows, p, min(gram.Tile, w.rows-lo), 1/float64(w.rows))
		}
	})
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
	z, err := w.residual(ctx, at)
	if z != nil {
		kernel.Centre(z, z, 0, 1/(kernel.Dot(z, w.column(at))*w.scale[at]), nil)
	}
	return z, err
}

// residual returns a multiple of what the other columns leave of one, or nil if
// they leave nothing. If x = ZR exactly, that is Z times the column's row of R⁻¹.
func (w *nodewise) residual(ctx context.Context, at int) ([]float64, error) {
	if w.exact != nil {
		z, contrast := make([]float64, w.n), make([]float64, w.exact.rank())
		w.exact.contrast(contrast, at)
		w.exact.combine(z, contrast)
		return z, nil
	}
	r := w.newRegression(at)
	if err := r.scaledLasso(ctx); err != nil || r.noise <= leastNoise {
		return nil, err
	}
	z := slices.Clone(w.column(at))
	for i, k := range r.support {
		kernel.Axpy(-r.slopes[i], w.column(k), z)
	}
	return z, nil
}
