package objective

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

func Example() {
	weights := []float64{0.5, 0.5}
	rows, err := NewRows(context.Background(), Data{
		X: columns.NewDense(2, 1, 2, []float64{10, 14}), Y: family.Values([]float64{1, 5}),
		Family: family.Gaussian{}, LossWeights: weights, Weights: weights, Additive: true,
	}, 1)
	if err == nil {
		_, err = rows.Standardise(true, true)
	}
	if err != nil {
		panic(err)
	}
	rows.Select([]int32{columns.Intercept, 0}, []int32{0, 0})
	gradient := make([]float64, 2)
	fmt.Println(rows.Evaluate(gradient, []float64{3, 0}), gradient)
	// Output: 2 [0 -2]
}

// The rows fill more than one tile.
const testRows, testColumns = 1100, 6

func draw(n int, entry func() float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = entry()
	}
	return v
}

// eachLoss runs test on a weighted problem with all its columns selected, for
// each way in which a Hessian is formed.
func eachLoss(t *testing.T, test func(t *testing.T, l *Local, x []float64)) {
	random := rand.New(rand.NewPCG(1, 2))
	values := draw(testRows*testColumns, func() float64 { return max(0, random.NormFloat64()) })
	var cells columns.Triplets
	for at, v := range values {
		if v != 0 {
			cells.Add(at%testRows, at/testRows, v)
		}
	}
	weights := draw(testRows, random.Float64)
	floats.Scale(1/floats.Sum(weights), weights)
	counts := draw(testRows, func() float64 { return float64(1 + random.IntN(9)) })
	shares := draw(testRows, random.Float64)
	rest := floats.SubTo(make([]float64, testRows), slices.Repeat([]float64{1}, testRows), shares)
	for _, data := range []Data{
		{Family: family.Poisson{}, Y: family.Values(counts), Additive: true},
		{Family: family.Gaussian{}, Y: family.Columns(counts, shares)},
		{Family: family.Multinomial{}, Y: family.Columns(shares, rest)},
		{Family: family.Gaussian{}, Y: family.Columns(counts, shares, rest), Additive: true},
		{Family: family.Multinomial{}, Y: family.Columns(shares, rest, counts), Additive: true, Symmetric: true},
		{Family: family.Cox{}, Y: family.Survival(counts, slices.Repeat([]bool{true, false}, testRows/2))},
	} {
		data.Weights, data.LossWeights = weights, weights
		for _, data.X = range []columns.Store{columns.NewDense(testRows, testColumns, testRows, values), cells.Compress(testRows, testColumns)} {
			for _, grouped := range []bool{false, true} {
				t.Run(fmt.Sprintf("%v/sparse=%v/grouped=%v", data.Family, columns.IsSparse(data.X), grouped), func(t *testing.T) {
					l := selectAll(t, data, grouped)
					test(t, l, draw(l.set.Len(), func() float64 { return random.NormFloat64() / 5 }))
				})
			}
		}
	}
}

func selectAll(t *testing.T, data Data, grouped bool) *Local {
	rows, err := NewRows(t.Context(), data, 2)
	if err != nil {
		t.Fatal(err)
	}
	design, err := rows.Standardise(true, true)
	if err != nil {
		t.Fatal(err)
	}
	layout := blocks.NewLayout(design.Scaling, rows.Outputs(), 1)
	if grouped {
		layout.SetGroups([]int{0, 1, 0, 1, 0, 2})
	}
	for g := range layout.Grouped() {
		layout.Grouped()[g].Orthonormalise(t.Context(), design.Scaling, testRows, func(cols []int32) func(int) []float64 { return design.Covariances(cols, 0) })
	}
	set := blocks.NewSet(layout, rows.Outputs())
	for block := range int32(layout.Len()) {
		set.Add(block)
	}
	return NewLocal(rows, set, false)
}

// differences returns the central differences of the loss and its gradient along v.
func differences(l *Local, x, v []float64) (slope float64, bend []float64) {
	const h = 1e-5
	at, bend, behind := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
	slope = l.Evaluate(bend, floats.AddScaledTo(at, x, h, v)) - l.Evaluate(behind, floats.AddScaledTo(at, x, -h, v))
	floats.Sub(bend, behind)
	floats.Scale(0.5/h, bend)
	return slope * 0.5 / h, bend
}

func expect(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-7) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestGradientsEqualFiniteDifferences(t *testing.T) {
	eachLoss(t, func(t *testing.T, l *Local, x []float64) {
		want := make([]float64, len(x))
		for c := range x {
			unit := make([]float64, len(x))
			unit[c] = 1
			want[c], _ = differences(l, x, unit)
		}
		got := make([]float64, len(x))
		l.Evaluate(got, x)
		expect(t, "the gradient", got, want)
		clear(got)
		l.Extend(got, 0)
		expect(t, "the extended gradient", got, want)
	})
}

func TestBothHessiansEqualFiniteDifferences(t *testing.T) {
	eachLoss(t, func(t *testing.T, l *Local, x []float64) {
		v, all, got := slices.Clone(x), columns.Sequence(0, len(x)), make([]float64, len(x))
		slices.Reverse(v)
		_, want := differences(l, x, v)
		l.Evaluate(got, x)
		l.Anchor()
		for name, form := range map[string]curvature{"stored": l.held, "implied": l.implied} {
			l.curvature = form
			l.update(len(x), 0)
			l.Multiply(got, all, v)
			expect(t, "the "+name+" product", got, want)

			l.Begin()
			for _, term := range l.set.Terms {
				l.Shift(&term, v[term.Lo:term.Hi])
			}
			if l.SweepsExactly() {
				for _, term := range l.set.Terms {
					l.Change(got[term.Lo:term.Hi], &term)
				}
				expect(t, "the change within the "+name+" sweep", got, want)
			}
			l.Finish(got, all, v)
			expect(t, "the change after the "+name+" sweep", got, want)
		}
	})
}
