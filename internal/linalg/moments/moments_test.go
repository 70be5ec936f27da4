package moments_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
)

func byFold(x, y, weights []float64, foldOf []int, folds int) []*moments.Moments {
	n := len(y)
	data := moments.Data{X: columns.NewDense(n, len(x)/n, n, x), Y: [][]float64{y}, Weights: weights}
	parts, err := moments.ByFold(context.Background(), data, foldOf, folds, 1)
	if err != nil {
		panic(err)
	}
	return parts
}

func Example() {
	parts := byFold([]float64{1, 2, 3, 4}, []float64{2, 4, 6, 8}, nil, []int{0, 1, 0, 1}, 2)
	all := moments.Merge(parts...)
	fmt.Println(all.Rows(), all.Mean(0), all.Covariance(0, 1))
	// Output: 4 2.5 2.5
}

// Every draw has a column far from zero, a constant one, a copy and a rare indicator.
func TestMergedFoldsEqualTheDefinitionAndSurviveEncoding(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		n, folds := 2+r.IntN(300), 1+r.IntN(6)
		x, y, w, foldOf := make([]float64, 4*n), make([]float64, n), make([]float64, n), make([]int, n)
		for i := range n {
			y[i], w[i], foldOf[i] = r.NormFloat64(), math.Exp(4*r.NormFloat64()), r.IntN(folds)
			x[i], x[n+i], x[2*n+i], x[3*n+i] = 1e6+y[i]+r.NormFloat64(), 0.1, y[i], float64(r.IntN(40)/39)
		}
		parts := byFold(x, y, w, foldOf, folds)
		all := moments.Merge(parts...)
		mean, variance := stat.PopMeanVariance(x[:n], w)
		if math.Abs(all.Mean(0)-mean) > 1e-8 || math.Abs(all.Covariance(0, 0)-variance) > 1e-8 || all.Covariance(1, 1) != 0 {
			t.Errorf("seed %d: mean %v and variance %v, want %v and %v; the constant's is %v", seed, all.Mean(0), all.Covariance(0, 0), mean, variance, all.Covariance(1, 1))
		}
		for _, m := range append(parts, all) {
			if decoded, err := moments.Decode(m.Encode()); err != nil || !bytes.Equal(decoded.Encode(), m.Encode()) {
				t.Errorf("seed %d: decoding changed the moments, or gave %v", seed, err)
			}
		}
	}
}

func sealed(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.ChecksumIEEE(body))
}

func unsealed() []byte {
	data := byFold([]float64{1, 2, 4}, []float64{2, 1, 6}, nil, nil, 1)[0].Encode()
	return data[:len(data)-crc32.Size]
}

func TestImpossibleMomentsAreRefused(t *testing.T) {
	const version, shape, weight, mean, variance, product = 6, 8, 24, 32, 48, 56
	for name, c := range map[string]struct {
		at   int
		bits uint64
	}{
		"version": {version, 2}, "shape": {shape, math.MaxUint64}, "no weight": {weight, 0}, "NaN": {mean, math.Float64bits(math.NaN())},
		"variance": {variance, math.Float64bits(-1)}, "correlation": {product, math.Float64bits(100)},
	} {
		body := unsealed()
		binary.LittleEndian.PutUint64(body[c.at:], c.bits)
		if _, err := moments.Decode(sealed(body)); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(unsealed())
	f.Fuzz(func(t *testing.T, body []byte) {
		for _, data := range [][]byte{body, sealed(body)} {
			if m, err := moments.Decode(data); err == nil && !bytes.Equal(m.Encode(), data) {
				t.Error("encoding again gave other bytes")
			}
		}
	})
}

func TestATableHasTheMomentsOfItsDenseCopy(t *testing.T) {
	const n, p = 5000, 150
	r := rand.New(rand.NewPCG(1, 2))
	builder := columns.NewTableBuilder(n, p, 1)
	x, level, foldOf := builder.Dense(0, 1), make([]int32, n), make([]int, n)
	y, z, w := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		x[i], level[i], foldOf[i] = 1e4+r.NormFloat64(), int32(i%p), r.IntN(2)
		y[i], z[i], w[i] = x[i]+float64(level[i]), r.NormFloat64(), float64(r.IntN(3))
	}
	set := builder.Block(level, p, nil)
	for cell := 1; cell < p; cell++ {
		set(cell, cell, 1)
	}
	table, copied := builder.Store(), make([]float64, n*p)
	for j := range p {
		table.Load(copied[j*n:][:n], j, 0, 1, nil, 0)
	}
	var parts [2][]*moments.Moments
	for i, store := range []columns.Store{table, columns.NewDense(n, p, n, copied)} {
		var err error
		parts[i], err = moments.ByFold(t.Context(), moments.Data{X: store, Y: [][]float64{y, z}, Weights: w}, foldOf, 3, 2)
		if err != nil {
			t.Fatal(err)
		}
	}
	for fold, got := range parts[0][:2] {
		want, worst := parts[1][fold], 0.0
		for i := range p + 2 {
			worst = max(worst, math.Abs(got.Mean(i)-want.Mean(i)))
			for j := range i + 1 {
				worst = max(worst, math.Abs(got.Covariance(i, j)-want.Covariance(i, j)))
			}
		}
		// The two methods round differently, so no difference at all would mean that only one ran.
		if !(0 < worst && worst < 1e-9) || got.Rows() != want.Rows() || got.Weight() != want.Weight() {
			t.Errorf("fold %d: the moments differ by %g; %d rows, want %d", fold, worst, got.Rows(), want.Rows())
		}
	}
}
