package glmpath_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/matrix"
	"github.com/lariat-stats/lariat/screen"
)

// A draw makes random problems, and notes what it chose.
type draw struct {
	*rand.Rand
	notes  []string
	robust oracle.Family // if set, the family of an awkward problem
	// estimated says that the family has parameters of its own.
	estimated bool
}

func newDraw(seed uint64) *draw {
	return &draw{Rand: rand.New(rand.NewPCG(seed, 0x6c617269))}
}

// one is true once in so many times, and then notes the choice.
func (d *draw) one(in int, note string) bool {
	chosen := d.IntN(in) == 0
	if chosen {
		d.notes = append(d.notes, note)
	}
	return chosen
}

func pick[T any](d *draw, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *draw) vector(n int, entry func(i int) float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = entry(i)
	}
	return v
}

// scale is spread evenly over the decades from 1e-8 to 1e8.
func (d *draw) scale() float64 { return math.Pow(10, 16*d.Float64()-8) }

// normal returns standard normal columns with pairwise correlation rho.
func (d *draw) normal(n, p int, rho float64) [][]float64 {
	shared := d.vector(n, func(int) float64 { return d.NormFloat64() })
	cols := make([][]float64, p)
	for j := range cols {
		cols[j] = d.vector(n, func(i int) float64 { return math.Sqrt(rho)*shared[i] + math.Sqrt(1-rho)*d.NormFloat64() })
	}
	return cols
}

// signal combines a few of the columns.
func (d *draw) signal(cols [][]float64, strength float64) []float64 {
	eta := make([]float64, len(cols[0]))
	for range 4 {
		column, slope := pick(d, cols...), strength*d.NormFloat64()/2
		for i := range eta {
			eta[i] += slope * column[i]
		}
	}
	return eta
}

func dense(cols [][]float64) mat.Matrix {
	x, err := matrix.ColMajor(len(cols[0]), len(cols), slices.Concat(cols...))
	if err != nil {
		panic(err)
	}
	return x
}

func sparse(cols [][]float64) mat.Matrix {
	start, row, value := []int{0}, []int32{}, []float64{}
	for _, column := range cols {
		for i, v := range column {
			if v != 0 {
				row, value = append(row, int32(i)), append(value, v)
			}
		}
		start = append(start, len(row))
	}
	x, err := matrix.CSC(len(cols[0]), len(cols), start, row, value)
	if err != nil {
		panic(err)
	}
	return x
}

var allFamilies = []oracle.Family{
	oracle.Gaussian, oracle.Binomial, oracle.BinomialProbit, oracle.BinomialCLogLog, oracle.Multinomial,
	oracle.Poisson, oracle.Gamma, oracle.NegativeBinomial, oracle.Tweedie, oracle.Cox, oracle.CoxEfron,
}

// respond gives p a response of its family that depends on cols. Without noise,
// classes are separated and the rest are fitted perfectly.
func (d *draw) respond(p *oracle.Problem, cols [][]float64, outputs int, noise float64) {
	n := len(cols[0])
	latent := make([][]float64, outputs)
	for k := range latent {
		eta := d.signal(cols, 1)
		latent[k] = d.vector(n, func(i int) float64 { return eta[i] + noise*d.NormFloat64() })
	}
	if d.estimated {
		d.respondEstimated(p, latent[0], noise)
		return
	}
	each := func(f func(z float64) float64) [][]float64 {
		return [][]float64{d.vector(n, func(i int) float64 { return f(latent[0][i]) })}
	}
	switch p.Family {
	case oracle.Gaussian:
		p.Y = latent
	case oracle.Huber, oracle.Quantile:
		p.Y = latent[:1]
		d.contaminate(p, outputs)
	case oracle.Binomial, oracle.BinomialProbit, oracle.BinomialCLogLog:
		p.Y = each(func(z float64) float64 { return math.Max(0, math.Copysign(1, z)) })
		p.Y[0][0], p.Y[0][1] = 0, 1
	case oracle.Multinomial:
		labels := make([]int, n)
		for i := range labels {
			for k := range latent {
				if latent[k][i] > latent[labels[i]][i] {
					labels[i] = k
				}
			}
		}
		for k := range outputs {
			labels[k] = k
		}
		p.Y = oracle.Indicators(labels, outputs)
	case oracle.Poisson, oracle.NegativeBinomial, oracle.Tweedie:
		p.Y, p.Parameter = each(func(z float64) float64 { return math.Floor(2 * math.Exp(z/2)) }), 1.5
		p.Y[0][0]++
	case oracle.Gamma:
		p.Y = each(func(z float64) float64 { return math.Exp(z / 2) })
	default:
		p.Y, p.Event = each(func(z float64) float64 { return math.Ceil(10 * math.Exp(-z/2)) }), make([]bool, n)
		for i := range p.Event {
			p.Event[i] = i < 3 || d.IntN(4) > 0
		}
	}
}

// ordinary returns a well-behaved lasso problem, and its columns.
func (d *draw) ordinary(f oracle.Family, n, p int, rho float64) (oracle.Problem, [][]float64) {
	cols, outputs := d.normal(n, p, rho), 1
	if f == oracle.Multinomial {
		outputs = 3
	}
	prob := oracle.Problem{X: dense(cols), Family: f, Penalty: oracle.Penalty{Alpha: 1}}
	d.respond(&prob, cols, outputs, 1)
	return prob, cols
}

// awkward returns a problem with any mixture of features.
func (d *draw) awkward() (oracle.Problem, glmpath.Options) {
	n, p := pick(d, 8, 20, 40, 90, 200), pick(d, 1, 3, 8, 25, 60, 130)
	if d.one(40, "tall") {
		n, p = 1100, min(p, 25)
	}
	prob := oracle.Problem{Family: pick(d, allFamilies...)}
	prob.Family = cmp.Or(d.robust, prob.Family)
	outputs, noise := 1, 1.0
	if prob.Family == oracle.Multinomial || (prob.Family == oracle.Gaussian || prob.Family == oracle.Quantile) && d.one(3, "responses") {
		outputs = 2 + d.IntN(3)
	}
	if d.one(6, "noiseless") {
		noise = 0
	}
	cols, store := d.normal(n, p, pick(d, 0, 0.5, 0.95)), dense
	if d.one(3, "sparse") {
		store = sparse
		keep := pick(d, 0.015, 0.2, 0.9)
		for _, column := range cols {
			for i := range column {
				if d.Float64() > keep {
					column[i] = 0
				}
			}
		}
	}
	d.respond(&prob, cols, outputs, noise)
	d.spoilColumns(&prob, cols)
	prob.X = store(cols)
	d.rowFeatures(&prob, outputs)
	d.penalise(&prob, p)

	opts := glmpath.Options{NumLambda: pick(d, 5, 12, 30), Screen: pick(d, screen.Auto, screen.Auto, screen.Strong)}
	if d.one(8, "given grid") {
		opts.Lambda = []float64{d.scale(), d.scale(), 0}
	}
	d.bend(&prob.Penalty)
	d.notes = append(d.notes, fmt.Sprintf("family %d, %d×%d, %d outputs, α %g, τ %g, %d values, %v",
		prob.Family, n, p, outputs, prob.Penalty.Alpha, prob.Penalty.Sparsity, opts.NumLambda, opts.Screen))
	return prob, opts
}

func (d *draw) spoilColumns(prob *oracle.Problem, cols [][]float64) {
	if d.one(4, "duplicates") {
		for range 1 + len(cols)/5 {
			copy(pick(d, cols...), pick(d, cols...))
		}
	}
	if d.one(8, "constant column") {
		column := pick(d, cols...)
		copy(column, d.vector(len(column), func(int) float64 { return 0.1 }))
	}
	prob.NoIntercept, prob.NoStandardize = d.one(6, "no intercept"), d.one(6, "unstandardised")
	shifted, scaled, common := d.one(5, "shifted"), d.one(2, "scaled"), d.scale()
	for _, column := range cols {
		shift, scale := 0.0, 1.0
		if shifted {
			shift = 20 * d.NormFloat64()
		}
		if scaled {
			scale = d.scale()
			if prob.NoStandardize {
				scale = common * math.Exp(d.NormFloat64())
			}
		}
		for i := range column {
			column[i] = (column[i] + shift) * scale
		}
	}
}

func (d *draw) rowFeatures(prob *oracle.Problem, outputs int) {
	n, scale := len(prob.Y[0]), 1.0
	if scalable := []oracle.Family{oracle.Gaussian, oracle.Poisson, oracle.Gamma, oracle.Tweedie, oracle.Huber, oracle.Quantile}; slices.Contains(scalable, prob.Family) && d.one(2, "scaled response") {
		scale = d.scale()
		if prob.Family == oracle.Huber {
			prob.Parameter *= scale
		}
		for _, y := range prob.Y {
			for i := range y {
				y[i] *= scale
			}
		}
	}
	if d.one(3, "weights") {
		unit := d.scale()
		prob.Weights = d.vector(n, func(i int) float64 {
			if i > 4 && d.IntN(8) == 0 {
				return 0
			}
			return unit * d.ExpFloat64()
		})
	}
	if d.one(3, "offset") {
		if prob.Family != oracle.Gaussian && prob.Family != oracle.Huber && prob.Family != oracle.Quantile {
			scale = 1
		}
		prob.Offset = d.vector(n*outputs, func(int) float64 { return scale * d.NormFloat64() / 2 })
	}
	if prob.Event != nil && d.one(3, "intervals") {
		prob.Start = d.vector(n, func(i int) float64 { return prob.Y[0][i] * d.Float64() / 2 })
	}
	if prob.Event != nil && d.one(3, "strata") {
		for i := range n {
			prob.Stratum = append(prob.Stratum, i%2)
		}
	}
	prob.NoScaleResponse = d.one(5, "textbook")
}

func (d *draw) penalise(prob *oracle.Problem, p int) {
	shape := oracle.Penalty{Alpha: pick(d, 1, 1, 1, 0.5, 0.05, 0), GroupResponses: d.one(3, "grouped responses")}
	groupOf := func(j int) int { return j }
	if d.one(2, "groups") {
		count := 1 + p/pick(d, 2, 5, 20)
		for range p {
			shape.Groups = append(shape.Groups, d.IntN(count))
		}
		groupOf = func(j int) int { return shape.Groups[j] }
		if d.one(3, "sparse-group") {
			shape.Alpha, shape.Sparsity = 1, pick(d, 0.1, 0.5, 1)
		} else {
			shape.Orthonormal = d.one(2, "orthonormal")
		}
	}
	prob.Penalty = shape
	if d.one(3, "factors") {
		byGroup := d.vector(p+1, func(int) float64 { return pick(d, 0.3, 1, 1, 1, 1, 2, 5, math.Inf(1)) })
		if d.one(2, "unpenalised") {
			byGroup[d.IntN(p)] = 0
		}
		prob.Factors = d.vector(p, func(j int) float64 { return byGroup[groupOf(j)] })
	}
	if !shape.Orthonormal && d.one(4, "bounds") {
		bound := func(int) float64 { return pick(d, 0, 0.1, d.scale(), math.Inf(1)) }
		prob.Lower, prob.Upper = d.vector(p, func(j int) float64 { return -bound(j) }), d.vector(p, bound)
	}
}
