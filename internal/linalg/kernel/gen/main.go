// Gen writes the amd64 assembly of package kernel, and the files that choose a variant of each kernel.
// Each kernel is described once, over registers of any width. Run it with go generate in that package.
package main

import (
	"flag"
	"fmt"
	"os"

	. "github.com/mmcloughlin/avo/build"
)

// A kernel has a portable version, named with the suffix Go, and one for each instruction set.
type kernel struct {
	name, params, result string
	emit                 func()
	neon                 bool // whether a version for arm64 exists
}

const (
	columnParams = ", stride int, cols []int32, centre, v []float64"
	lossParams   = "grad, eta, y, w []float64"
	linkParams   = "dst, eta, y, w []float64"
	powerParams  = linkParams + ", up, down float64"
)

var kernels = []kernel{
	{name: "dot", params: "x, y []float64", result: "float64", emit: dot, neon: true},
	{
		name: "dotCentred", params: "x []float64, c float64, y []float64", result: "float64",
		emit: dotCentred, neon: true,
	},
	{name: "axpy", params: "a float64, x, y []float64", emit: axpy, neon: true},
	{name: "axpyCentred", params: "a float64, x []float64, c float64, w, y []float64", emit: axpyCentred, neon: true},
	{name: "centred", params: "dst, x []float64, c, a float64, w []float64", emit: centred},
	{name: "mul", params: "dst, x, y []float64", emit: product},
	{name: "total", params: "x []float64", result: "float64", emit: total},
	{name: "dist2", params: "x []float64, a float64, y []float64", result: "float64", emit: dist2},
	{name: "distMax", params: "x []float64, a float64, y []float64", result: "float64", emit: distMax},
	{name: "widen32", params: "dst []float64, src []float32", emit: widen(f32)},
	{name: "widen8", params: "dst []float64, src []int8", emit: widen(i8)},
	{name: "exp", params: "dst, x []float64", emit: exp},
	{name: "log", params: "dst, x []float64", emit: log},
	{name: "squares", params: lossParams, result: "float64", emit: squares},
	{name: "logistic", params: lossParams, result: "float64", emit: logistic},
	{name: "logisticCurvature", params: "diag, eta, w []float64", emit: logisticCurvature},
	{name: "probit", params: linkParams, result: "float64", emit: probit(false)},
	{name: "probitCurvature", params: linkParams, result: "float64", emit: probit(true)},
	{name: "cloglog", params: linkParams, result: "float64", emit: cloglog(false)},
	{name: "cloglogCurvature", params: linkParams, result: "float64", emit: cloglog(true)},
	{name: "poisson", params: powerParams, result: "float64", emit: poisson},
	{name: "gamma", params: powerParams, result: "float64", emit: gamma},
	{name: "tweedieHalf", params: powerParams, result: "float64", emit: tweedieHalf},
	{name: "tweedie", params: powerParams + ", a, overA, overB float64", result: "float64", emit: tweedie},
	{name: "risks", params: "risk, eta, observed, w []float64, limit float64", result: "float64", emit: risks},
	{name: "dots", params: "dst, data []float64" + columnParams, emit: dots(f64)},
	{name: "dots32", params: "dst []float64, data []float32" + columnParams, emit: dots(f32)},
	{name: "dots8", params: "dst []float64, data []int8" + columnParams, emit: dots(i8)},
	{name: "combine", params: "v, data []float64, stride int, cols []int32, centre, coef []float64", emit: combine},
	{name: "moments", params: "sum, square, cross, data []float64, stride int, centre, w, r []float64", emit: moments},
	{
		name:   "sparseDots",
		params: "dst []float64, start []int, row []int32, value []float64, cols []int32, v []float64",
		emit:   sparseDots,
	},
	{
		name:   "crossBlock",
		params: "c []float64, ldc int, a []float64, lda, m int, b []float64, ldb, n, k int, alpha float64",
		emit:   crossBlock,
	},
	{
		name:   "productBlock",
		params: "c []float64, ldc int, a []float64, lda, m int, b []float64, ldb, n, k int",
		emit:   productBlock,
	},
	{
		name: "exceeding",
		params: "dst []int32, base int32, score, reach []float32, slot []uint8, " +
			"gain, drift *[32]float32, limit float32",
		result: "int",
		emit:   exceeding,
	},
}

func (k kernel) signature() string { return "(" + k.params + ") " + k.result }

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run() error {
	if err := flag.Set("out", "../kernel_amd64.s"); err != nil {
		return err
	}
	ConstraintExpr("!purego")
	for _, target = range []*isa{avx512, avx2} {
		for _, k := range kernels {
			labels = 0
			TEXT(k.name+target.name, NOSPLIT, "func"+k.signature())
			k.emit()
			VZEROUPPER()
			RET()
		}
	}
	emitPool()
	Generate()
	return writeDispatch()
}
