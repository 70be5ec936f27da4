package pairs

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

func TestBoundSparesScansButNeverClearsWrongly(t *testing.T) {
	const n, p = 40, 6
	rng := rand.New(rand.NewPCG(1, 2))
	data := make([]float64, n*p)
	for at := range data {
		data[at] = rng.ExpFloat64()
	}
	var variables []columns.Variable
	var list []columns.Pair
	for a := range p {
		variables = append(variables, columns.Variable{Start: a, End: a + 1})
		for b := a + 1; b < p; b++ {
			list = append(list, columns.Pair{A: int32(a), B: int32(b), End: int32(p + len(list) + 1)})
		}
	}
	x := columns.NewPaired(columns.NewDense(n, p, n, data), variables, list)
	weights, none := slices.Repeat([]float64{1.0 / n}, n), func(int) bool { return false }
	bounded, exact := New(x, weights, none, 1), New(x, weights, none, 1)
	r := make([]float64, n)
	for step := range 50 {
		for i := range r {
			r[i] += rng.NormFloat64() / float64(1+100*step)
		}
		exact.Scan(r, 1)
		top, scans := exact.highest(nil), bounded.Scans
		if !bounded.Clears(r, 1, 1.5*top, nil) || step > 0 && bounded.Scans > scans {
			t.Errorf("step %d: a level far above every score failed, or took a scan", step)
		}
		if bounded.Clears(r, 1, 0.9999*top, nil) {
			t.Errorf("step %d: a level below the highest score cleared", step)
		}
	}
}
