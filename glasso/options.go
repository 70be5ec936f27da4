package glasso

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// Options control the grid and the solver. The zero value is a good default.
type Options struct {
	// Lambda is the grid, in any order. By default it has NumLambda log-spaced values from λmax,
	// the smallest λ that gives no edges, down to MinRatio·λmax.
	Lambda []float64
	// NumLambda is 50 by default.
	NumLambda int
	// MinRatio is by default 0.001 if there are known to be more rows than columns, else 0.05.
	MinRatio float64
	// Tol is the largest [Solution.KKT] that counts as converged; 1e-4 by default.
	Tol float64
	// MaxIter limits the sweeps over the variables at each λ; 10,000 by default.
	MaxIter int
	// Threads limits the goroutines at work; GOMAXPROCS by default.
	Threads int
	// Screen is the screening rule, which changes the time taken but not the solutions.
	Screen Rule
	// Progress, if set, is called after each λ; under [CV], after each λ of each fold too.
	// Calls never overlap.
	Progress func(done, total int)
}

// check validates the options and fills in the defaults that do not depend on the data.
func (o Options) check() (Options, error) {
	for k, lambda := range o.Lambda {
		if lambda < 0 || !numeric.Finite(lambda) {
			return o, fmt.Errorf("option Lambda[%d] is %g; λ must be finite and at least 0", k, lambda)
		}
	}
	switch {
	case o.NumLambda < 0 || o.NumLambda > maxNumLambda:
		return o, fmt.Errorf("option NumLambda is %d; it must be from 1 to %d", o.NumLambda, maxNumLambda)
	case !(o.MinRatio >= 0 && o.MinRatio < 1):
		return o, fmt.Errorf("option MinRatio is %g; it must be between 0 and 1", o.MinRatio)
	case o.Tol < 0 || !numeric.Finite(o.Tol):
		return o, fmt.Errorf("option Tol is %g; it must be positive and finite", o.Tol)
	case o.MaxIter < 0:
		return o, fmt.Errorf("option MaxIter is %d; it must be positive", o.MaxIter)
	case o.Threads < 0:
		return o, fmt.Errorf("option Threads is %d; it must be positive", o.Threads)
	case o.Screen < Auto || o.Screen > Elementwise:
		return o, fmt.Errorf("option Screen is %d; use Auto, Safe, Strong, Elementwise or None", o.Screen)
	}
	o.NumLambda = cmp.Or(o.NumLambda, 50)
	o.Tol = cmp.Or(o.Tol, 1e-4)
	o.MaxIter = cmp.Or(o.MaxIter, 10_000)
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	return o, nil
}

// maxNumLambda refuses a grid whose mere allocation could exhaust memory.
const maxNumLambda = 1_000_000

// counter returns a function that reports one more of total solutions to Progress.
func (o Options) counter(total int) func() {
	var mu sync.Mutex
	done := 0
	return func() {
		if o.Progress != nil {
			mu.Lock()
			defer mu.Unlock()
			done++
			o.Progress(done, total)
		}
	}
}

// grid returns the values of λ, largest first. Unless they are given, the kth of m is
//
//	λmax·ratio^(k/(m−1)),  k = 0, …, m−1.
func (o Options) grid(d *sample) []float64 {
	if len(o.Lambda) > 0 {
		grid := slices.Sorted(slices.Values(o.Lambda))
		slices.Reverse(grid)
		return grid
	}
	top := d.lambdaMax()
	if top == 0 {
		// Uncorrelated variables have the same empty graph at every λ.
		return []float64{0}
	}
	ratio := 0.05
	if d.Rows > d.s.n {
		ratio = 0.001
	}
	ratio = cmp.Or(o.MinRatio, ratio)
	grid := make([]float64, o.NumLambda)
	for k := range grid {
		grid[k] = top * math.Pow(ratio, float64(k)/float64(max(len(grid)-1, 1)))
	}
	return grid
}
