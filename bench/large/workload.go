package main

import (
	"context"
	"io"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/files/atomicfile"
	"github.com/lariat-stats/lariat/internal/files/npy"
)

// signals is the number of columns on which the response depends.
const signals = 20

// A workload is a Gaussian lasso on simulated, independent columns.
type workload struct {
	name   string
	n, p   int
	stored npy.Type
	draw   func(rng *rand.Rand, column []float64)
}

var workloads = []workload{
	{"genotypes", 313, 660_496, npy.Int8, drawGenotypes},
	{"float64", 1000, 500_000, npy.Float64, drawNormals},
}

// drawGenotypes counts the copies of an allele whose frequency is from 0.05 to 0.5.
func drawGenotypes(rng *rand.Rand, column []float64) {
	frequency := int64((0.05 + 0.45*rng.Float64()) * (1 << 32))
	copies := func(draw uint32) int64 { return -((int64(draw) - frequency) >> 63) }
	for i := range column {
		bits := rng.Uint64()
		column[i] = float64(copies(uint32(bits)) + copies(uint32(bits>>32)))
	}
}

func drawNormals(rng *rand.Rand, column []float64) {
	for i := range column {
		column[i] = rng.NormFloat64()
	}
}

// generate writes X to path and returns the response.
func (w workload) generate(ctx context.Context, path string) (y []float64, err error) {
	rng := rand.New(rand.NewPCG(1, 2))
	y = make([]float64, w.n)
	drawNormals(rng, y)
	return y, atomicfile.Write(path, func(out io.Writer) error {
		if err := npy.WriteHeader(out, w.stored, w.n, w.p); err != nil {
			return err
		}
		column, raw := make([]float64, w.n), make([]byte, w.n*w.stored.Size)
		for j := 0; j < w.p && ctx.Err() == nil; j++ {
			w.draw(rng, column)
			if j%(w.p/signals) == 0 {
				floats.AddScaled(y, 2*rng.Float64()-1, column)
			}
			npy.Encode(raw, w.stored, column) // Every draw fits its type.
			if _, err := out.Write(raw); err != nil {
				return err
			}
		}
		return ctx.Err()
	})
}
