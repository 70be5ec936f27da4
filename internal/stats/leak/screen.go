package leak

import (
	"context"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// screen returns a quick test that clears most columns of being the centred target y, and
// never a leak. Where columns have gaps, one pass over the storage correlates them all.
func (s Search) screen(y, mask []float64, slack float64) (clears func(j int) bool) {
	n, p := s.X.Dims()
	total, dense := kernel.Dot(y, y), true
	for j := range p {
		dense = dense && s.X.Entries(j) == n
	}
	if dense {
		w := newWindow(y, mask, slack)
		return func(j int) bool { return w.residual(s.X, j) > slack*total }
	}
	const rounding = 1e-6
	rows, weights := kernel.Sum(mask), make([]float64, n)
	kernel.Axpy(1/rows, mask, weights)
	// A value that is not finite clears them all, since the fit will refuse it.
	products, err := columns.NewView(s.X, 1).Standardise(context.Background(), weights, y, true, true)
	return func(j int) bool { return err != nil || products[j]*products[j] < (1-slack-rounding)*rows*total }
}

// A window is a run of rows that clears most columns cheaply: a line fitted to some rows
// leaves no more residual there than a line fitted to all of them leaves in all.
type window struct {
	lo, first        int // its first row, and the first that counts
	y, mask, scratch []float64
	rows, scatter    float64 // of y, which is centred within the window
}

// newWindow returns one long enough to hold, on average, twice the share slack of y's scatter.
// The rows may be sorted by y, so it takes the run in which y varies most.
func newWindow(y, mask []float64, slack float64) (best window) {
	const shortest = 64
	length := min(len(y), max(shortest, int(2*slack*float64(len(y)))))
	for lo := 0; lo+length <= len(y); lo += length/2 + 1 {
		w := window{lo: lo, y: y[lo:][:length], mask: mask[lo:][:length]}
		sum := kernel.Sum(w.y)
		w.rows = kernel.Sum(w.mask)
		w.scatter = kernel.Dot(w.y, w.y) - sum*sum/w.rows
		if w.scatter > best.scatter {
			best = w
		}
	}
	best.first, best.scratch = best.lo+slices.Index(best.mask, 1), make([]float64, len(best.y))
	best.y = centred(best.y, best.mask)
	best.scatter = kernel.Dot(best.y, best.y)
	return best
}

// residual returns the sum of squares that a line in column j leaves of y within the window.
// It may be NaN, or 0 if there is no window, and so clears a column only by being large.
func (w window) residual(x columns.Store, j int) float64 {
	if w.scatter == 0 {
		return 0
	}
	x.Load(w.scratch, j, x.At(w.first, j), 1, w.mask, w.lo)
	sum, cross := kernel.Sum(w.scratch), kernel.Dot(w.scratch, w.y)
	scatter := kernel.Dot(w.scratch, w.scratch) - sum*sum/w.rows
	if scatter == 0 {
		return w.scatter
	}
	return w.scatter - cross/scatter*cross
}

// centred returns y less its mean over the rows whose mask is 1, and 0 in the others.
// A constant y gives exact zeros.
func centred(y, mask []float64) []float64 {
	out, first := make([]float64, len(y)), slices.Index(mask, 1)
	if first < 0 {
		return out
	}
	for i, m := range mask {
		if m > 0 {
			out[i] = y[i] - y[first]
		}
	}
	kernel.Centre(out, out, kernel.Sum(out)/kernel.Sum(mask), 1, mask)
	return out
}
