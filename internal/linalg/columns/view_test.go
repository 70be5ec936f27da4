package columns_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

func Example() {
	view := columns.NewView(columns.NewDense(2, 1, 2, []int8{10, 14}), 1)
	weights, residual := []float64{0.5, 0.5}, []float64{1, 4}
	gradient, err := view.Standardise(context.Background(), weights, residual, true, true)
	working := make([]float64, 2)
	view.Load(working, 0, nil, 0)
	fmt.Println(working, gradient, err)
	// Output: [-1 1] [3] <nil>
}

// rows is more than a narrow store widens at a time.
const rows = 2100

func vector(entry func() float64) []float64 {
	v := make([]float64, rows)
	for i := range v {
		v[i] = entry()
	}
	return v
}

// stores holds whole numbers in every kind of store.
func stores(cols [][]float64) map[string]columns.Store {
	data := slices.Concat(cols...)
	singles, bytes := make([]float32, len(data)), make([]int8, len(data))
	var cells columns.Triplets
	for at, v := range slices.Backward(data) {
		singles[at], bytes[at] = float32(v), int8(v)
		if v != 0 {
			cells.Add(at%rows, at/rows, v)
		}
	}
	// The first column is dense, and each distinct value of another is a cell.
	table := columns.NewTableBuilder(rows, len(cols), 1)
	copy(table.Dense(0, 1), cols[0])
	for j := 1; j < len(cols); j++ {
		values, cellOf := slices.Compact(slices.Sorted(slices.Values(cols[j]))), make([]int32, rows)
		for i, v := range cols[j] {
			cellOf[i] = int32(slices.Index(values, v))
		}
		set := table.Block(cellOf, len(values), nil)
		for cell, v := range values {
			if v != 0 {
				set(cell, j, v)
			}
		}
	}
	return map[string]columns.Store{
		"table":   table.Store(),
		"float64": columns.NewDense(rows, len(cols), rows, data),
		"float32": columns.NewDense(rows, len(cols), rows, singles),
		"int8":    columns.NewDense(rows, len(cols), rows, bytes),
		"sparse":  cells.Compress(rows, len(cols)),
	}
}

// standardised returns a working column explicitly. A constant one is all zero.
func standardised(column, weights []float64, centred, scaled bool) []float64 {
	if slices.Min(column) == slices.Max(column) {
		return make([]float64, rows)
	}
	working := slices.Clone(column)
	mean, sd := stat.PopMeanStdDev(column, weights)
	if centred {
		floats.AddConst(-mean, working)
	}
	if scaled {
		floats.Scale(1/sd, working)
	}
	return working
}

func expect(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("%s is off by %g", what, floats.Distance(got, want, math.Inf(1)))
	}
}

func TestViewsEqualAStandardisedMatrix(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	cols := [][]float64{
		vector(func() float64 { return float64(random.IntN(9) - 4) }),
		vector(func() float64 { return float64(random.IntN(20) / 19) }),
		vector(func() float64 { return float64(100 + random.IntN(3)) }),
		vector(func() float64 { return 0 }),
	}
	weights, residual := vector(func() float64 { return max(0, 1+random.NormFloat64()) }), vector(random.NormFloat64)
	floats.Scale(1/floats.Sum(weights), weights)
	for name, store := range stores(cols) {
		for _, how := range [][2]bool{{true, true}, {true, false}, {false, true}, {false, false}} {
			t.Run(fmt.Sprint(name, how), func(t *testing.T) {
				view := columns.NewView(store, 2)
				gradient, err := view.Standardise(t.Context(), weights, slices.Concat(residual, weights), how[0], how[1])
				if err != nil {
					t.Fatal(err)
				}
				list, want := []int32{columns.Intercept}, [][]float64{vector(func() float64 { return 1 })}
				for j, column := range cols {
					list, want = append(list, int32(j)), append(want, standardised(column, weights, how[0], how[1]))
				}
				expect(t, "the gradient", gradient, slices.Concat(dots(want[1:], residual), dots(want[1:], weights)))

				covariances := make([]float64, len(cols))
				view.Covariances(covariances, 1, list[1:], make([]float64, rows))
				expect(t, "Covariances", covariances, dots(want[1:], floats.MulTo(make([]float64, rows), want[2], weights)))
				checkProducts(t, view, list, want, residual)

				var pack columns.Pack
				for _, order := range [][]int{{0, 3}, {0, 3, 1}, {0, 2, 3}} {
					var some []int32
					var wanted [][]float64
					for _, at := range order {
						some, wanted = append(some, list[at]), append(wanted, want[at])
					}
					packed, index := pack.Follow(view, some)
					checkProducts(t, packed, index, wanted, residual)
				}
			})
		}
	}
}

func dots(cols [][]float64, v []float64) (products []float64) {
	for _, column := range cols {
		products = append(products, floats.Dot(column, v))
	}
	return products
}

// checkProducts compares every way of reading the listed columns with want.
func checkProducts(t *testing.T, view *columns.View, list []int32, want [][]float64, v []float64) {
	t.Helper()
	products := make([]float64, len(list))
	view.Dots(products, list, v, 0)
	expect(t, "Dots", products, dots(want, v))

	var combination columns.Combination
	got, sum := make([]float64, rows), slices.Clone(v)
	for i, j := range list {
		view.Load(got[5:], j, nil, 5)
		expect(t, "Load", got[5:], want[i][5:])
		// After a step along the column, Moved is its stored part.
		column, ones := view.Column(j), vector(func() float64 { return 1 })
		var sweep columns.Sweep
		sweep.Weigh(view, ones, got)
		total, square := sweep.Moments(&column, new([4]float64))
		sweep.Begin()
		sweep.Step(&column, 1)
		product, moved := sweep.Dot(&column), sweep.Moved()
		expect(t, "Moments", []float64{total, square, product}, dots([][]float64{ones, moved, moved}, moved))
		floats.AddConst(column.Constant, moved)
		expect(t, "Moved", moved, want[i])
		view.Include(&combination, j, v[i])
		floats.AddScaled(sum, v[i], want[i])
	}
	view.Ready(&combination)
	combination.Start(got, v)
	for run := range 3 {
		view.Add(got, &combination, run, 3, 0)
	}
	expect(t, "the combination", got, sum)
}

func TestStandardiseLocatesABadValue(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(-1), 1e200} {
		view := columns.NewView(columns.NewDense(2, 2, 2, []float64{1, 2, bad, 4}), 1)
		_, err := view.Standardise(t.Context(), []float64{0.5, 0.5}, []float64{1, -1}, true, true)
		if place, ok := errors.AsType[*columns.ValueError](err); !ok || place.Row != 0 || place.Column != 1 {
			t.Errorf("%g gives the error %v", bad, err)
		}
	}
}
