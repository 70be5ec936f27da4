package leak

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// counted counts the values that are loaded.
type counted struct {
	columns.Store
	loaded int
}

func (c *counted) Load(dst []float64, j int, centre, a float64, w []float64, lo int) {
	c.loaded += len(dst)
	c.Store.Load(dst, j, centre, a, w, lo)
}

func TestDenseColumnsAreClearedFromAFewRowsEvenIfSorted(t *testing.T) {
	const n, p = 2000, 100
	rng, data, y := rand.New(rand.NewPCG(1, 1)), make([]float64, n*p), make([]float64, n)
	for at := range data {
		data[at] = rng.NormFloat64()
	}
	for i := range y {
		y[i] = float64(2 * i / n)
		data[7*n+i] = 1e12 - y[i]
	}
	x := &counted{Store: columns.NewDense(n, p, n, data)}
	if found, _ := (Search{X: x}).Numbers(y, Relabelled); !slices.Equal(found, []int{7}) || x.loaded > n*p/8 {
		t.Errorf("found %v, from %d of %d values", found, x.loaded, n*p)
	}
}

func TestOneRareEventMatchesAColumnByChance(t *testing.T) {
	const n = 200
	start, rows := make([]int, n+1), columns.Sequence(0, n)
	for j := range start {
		start[j] = j
	}
	identity := Search{X: columns.NewSparse(n, n, start, rows, slices.Repeat([]float64{1}, n))}
	y, labels := make([]float64, n), make([]int, n)
	y[5], labels[5] = 1, 2
	numbers, _ := identity.Numbers(y, Relabelled)
	classes, _ := identity.Classes(labels, 3)
	if numbers != nil || classes != nil {
		t.Errorf("found %v and %v", numbers, classes)
	}
}

func TestASparseCopyIsFoundAmongRowsThatCount(t *testing.T) {
	const n = 40
	y, weights := make([]float64, n), slices.Repeat([]float64{3}, n)
	for i := range 10 {
		y[i] = float64(1 + i%3)
	}
	values := slices.Concat(slices.Repeat([]float64{1}, 10), y[:10])
	y[0], weights[0] = 99, 0
	x := columns.NewSparse(n, 2, []int{0, 10, 20}, slices.Repeat(columns.Sequence(0, 10), 2), values)
	if found, _ := (Search{x, weights}).Numbers(y, Exact); !slices.Equal(found, []int{1}) {
		t.Errorf("found %v", found)
	}
}
