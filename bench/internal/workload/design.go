package workload

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A design fills in d's matrix.
type design func(d *Data, rng *rand.Rand)

// normal draws standard normal columns, correlated through one common factor z:
//
//	xⱼ = √ρ·z + √(1 − ρ)·εⱼ.
func normal(d *Data, rng *rand.Rand) {
	common := draw(d.N, rng.NormFloat64)
	floats.Scale(math.Sqrt(d.Rho), common)
	own := math.Sqrt(1 - d.Rho)
	d.X = make([]float64, d.N*d.P)
	for column := range slices.Chunk(d.X, d.N) {
		for i := range column {
			column[i] = common[i] + own*rng.NormFloat64()
		}
	}
}

// thinned is normal with 95% of the entries set to zero, stored sparsely.
func thinned(d *Data, rng *rand.Rand) {
	normal(d, rng)
	full := d.X
	d.X, d.Start = nil, []int{0}
	for column := range slices.Chunk(full, d.N) {
		for i, v := range column {
			if rng.Float64() < 0.05 {
				d.X, d.Row = append(d.X, v), append(d.Row, int32(i))
			}
		}
		d.Start = append(d.Start, len(d.X))
	}
}

// words imitates a document-term matrix: 0.05% as many ones as entries are
// dropped on uniform rows, and on column j, from 1, with weight (j + 50)^−0.7.
// The few that coincide count once.
func words(d *Data, rng *rand.Rand) {
	cumulative := make([]float64, d.P)
	for j := range cumulative {
		cumulative[j] = math.Pow(float64(j+1+50), -0.7)
	}
	floats.CumSum(cumulative, cumulative)
	ones := make([]int, d.P)
	for range int(0.0005 * float64(d.N) * float64(d.P)) {
		j, _ := slices.BinarySearch(cumulative, rng.Float64()*cumulative[d.P-1])
		ones[j]++
	}
	d.Start = []int{0}
	for _, count := range ones {
		rows := draw(count, func() int32 { return rng.Int32N(int32(d.N)) })
		slices.Sort(rows)
		d.Row = append(d.Row, slices.Compact(rows)...)
		d.Start = append(d.Start, len(d.Row))
	}
	d.X = slices.Repeat([]float64{1}, len(d.Row))
}

func draw[T any](n int, next func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = next()
	}
	return values
}
