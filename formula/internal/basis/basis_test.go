package basis

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func learn(t *testing.T, b Basis, x []float64) (passes int) {
	t.Helper()
	for ; !b.Ready(); passes++ {
		for chunk := range slices.Chunk(x, 1000) {
			b.Observe(chunk)
		}
		if err := b.EndPass(); err != nil {
			t.Fatal(err)
		}
	}
	return passes
}

func sample(n int, draw func(*rand.Rand) float64) []float64 {
	rng := rand.New(rand.NewPCG(3, 4))
	x := make([]float64, n)
	for i := range x {
		x[i] = draw(rng)
	}
	return x
}

func TestKnotsAreExactQuantilesOfLongColumns(t *testing.T) {
	const n = 4*digits + 2
	for name, c := range map[string]struct {
		draw   func(*rand.Rand) float64
		passes int
	}{
		"normal": {(*rand.Rand).NormFloat64, 2},
		"narrow": {func(r *rand.Rand) float64 { return -1e9 + r.Float64() }, 4},
		"ties":   {func(r *rand.Rand) float64 { return []float64{-r.Float64(), 0, r.Float64()}[r.IntN(3)] }, 4},
	} {
		x := sample(n, c.draw)
		b, _ := NewSpline(SplineOptions{Degree: 1, DF: 4})
		if passes := learn(t, b, x); passes != c.passes {
			t.Errorf("%s: %d passes, want %d", name, passes, c.passes)
		}
		slices.Sort(x)
		for k, got := range b.State().Knots {
			i, share := (k+1)*(n-2)/4, float64(k+1)/4
			if want := min(max(float64((1-share)*x[i])+float64(share*x[i+1]), x[i]), x[i+1]); got != want {
				t.Errorf("%s: knot %d is %v, want %v", name, k, got, want)
			}
		}
	}
}

func TestPolynomialsAreOrthonormalFarFromZero(t *testing.T) {
	x := sample(5000, func(r *rand.Rand) float64 { return 1.7e9 + 1e3*r.ExpFloat64() })
	b := NewPoly(8, false)
	learn(t, b, x)
	columns := append(b.Apply(x), slices.Repeat([]float64{1 / math.Sqrt(5000)}, 5000))
	for j, u := range columns {
		for k, v := range columns[:j+1] {
			want := 0.0
			if j == k {
				want = 1
			}
			if got := floats.Dot(u, v); math.Abs(got-want) > 1e-11 {
				t.Errorf("columns %d and %d have the product %v", j, k, got)
			}
		}
	}
}

func TestSplinesSurviveKnotsOnTheBoundary(t *testing.T) {
	x := sample(100, func(r *rand.Rand) float64 { return min(max(3*r.NormFloat64(), -1), 1) })
	for _, natural := range []bool{false, true} {
		b, _ := NewSpline(SplineOptions{Natural: natural, Degree: 3, Knots: []float64{-1, -1, 0, 1, 1}, Intercept: true})
		learn(t, b, x)
		sums := make([]float64, 5)
		for _, column := range b.Apply([]float64{-2, -1, 0, 1, 2}) {
			floats.Add(sums, column)
		}
		if floats.HasNaN(sums) || !natural && !floats.EqualApprox(sums, []float64{1, 1, 1, 1, 1}, 1e-9) {
			t.Errorf("natural %v: the rows sum to %v", natural, sums)
		}
	}
}

func TestTiedKnotsOfALongColumnComeFromABoundedSample(t *testing.T) {
	x := sample(8*maxDistinct, func(r *rand.Rand) float64 { return max(0, 3*r.Float64()-2) })
	var knots [2][]float64
	for k := range knots {
		b, _ := NewSpline(SplineOptions{Degree: 1, DF: 4})
		learn(t, b, x)
		knots[k] = b.State().Knots
		slices.Sort(x)
	}
	if !slices.Equal(knots[0], knots[1]) || !floats.EqualApprox(knots[0], []float64{0.25, 0.5, 0.75}, 0.01) {
		t.Errorf("the knots are %v, and %v once the values are sorted", knots[0], knots[1])
	}
	distinct := newDistinctSample()
	for _, v := range x {
		distinct.add(v)
	}
	if n := len(distinct.values); n > maxDistinct || n < maxDistinct/3 {
		t.Errorf("the sample has %d values", n)
	}
}
