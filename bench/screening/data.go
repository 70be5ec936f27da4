package main

import (
	"context"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// A sample is simulated data, with its columns in groups of equal size.
type sample struct {
	n, p, size int
	x, y       []float64
	rng        *rand.Rand
}

// normal draws standard normal columns with pairwise correlation rho.
func normal(seed uint64, n, p int, rho float64) *sample {
	s := &sample{n: n, p: p, size: 1, rng: rand.New(rand.NewPCG(seed, uint64(p)))}
	shared := s.noise(n)
	s.x = s.noise(n * p)
	for j := range p {
		floats.Scale(math.Sqrt(1-rho), s.column(j))
		floats.AddScaled(s.column(j), math.Sqrt(rho), shared)
	}
	return s
}

func (s *sample) noise(count int) []float64 {
	v := make([]float64, count)
	for i := range v {
		v[i] = s.rng.NormFloat64()
	}
	return v
}

func (s *sample) column(j int) []float64 { return s.x[j*s.n:][:s.n] }

// opposePairs gives correlation −0.8 to a quarter of the adjacent pairs of independent columns.
func (s *sample) opposePairs() *sample {
	for j := 0; j+1 < s.p; j += 8 {
		floats.Scale(0.6, s.column(j+1))
		floats.AddScaled(s.column(j+1), -0.8, s.column(j))
	}
	return s
}

// signal sets y to a combination of the first count columns.
func (s *sample) signal(count int, coef func(j int) float64) *sample {
	s.y = make([]float64, s.n)
	for j := range count {
		floats.AddScaled(s.y, coef(j), s.column(j))
	}
	return s
}

// signs is a signal with coefficients of ±2.
func (s *sample) signs(count int) *sample {
	return s.signal(count, func(int) float64 { return math.Copysign(2, s.rng.NormFloat64()) })
}

// addNoise adds noise to y.
func (s *sample) addNoise(sd float64) *sample {
	floats.AddScaled(s.y, sd, s.noise(s.n))
	return s
}

// noisy adds noise with a third of the signal's standard deviation.
func (s *sample) noisy() *sample { return s.addNoise(stat.StdDev(s.y, nil) / 3) }

// standardise centres y and the columns, gives each a length of 1, and makes the
// columns of each group orthogonal, as the papers assume.
func (s *sample) standardise(size int) *sample {
	unit := func(v []float64) {
		floats.AddConst(-stat.Mean(v, nil), v)
		floats.Scale(1/floats.Norm(v, 2), v)
	}
	s.size = size
	unit(s.y)
	for j := range s.p {
		for earlier := j - j%size; earlier < j; earlier++ {
			floats.AddScaled(s.column(j), -floats.Dot(s.column(j), s.column(earlier)), s.column(earlier))
		}
		unit(s.column(j))
	}
	return s
}

func (s *sample) groups() []int {
	of := make([]int, s.p)
	for j := range of {
		of[j] = j / s.size
	}
	return of
}

// fit runs Lariat's solver on the sample's columns. It fills in a Gaussian response,
// and the group lasso if there are groups. An error or a warning would void the tables,
// so it ends the program.
func (s *sample) fit(prob glmpath.Problem, opts glmpath.Options, rule screen.Rule) *glmpath.Path {
	prob.X, _ = matrix.ColMajor(s.n, s.p, s.x) // The length is n·p.
	if prob.Family == nil {
		prob.Y = family.Values(s.y)
	}
	if s.size > 1 {
		prob.Penalty = penalty.Group{Of: s.groups()}
	}
	opts.Screen, opts.Threads = rule, 1
	path, err := glmpath.Fit(context.Background(), prob, opts)
	if err != nil {
		log.Fatalf("screening: %v: %v", rule, err)
	}
	if len(path.Warnings) > 0 {
		log.Fatalf("screening: %v: %s", rule, path.Warnings[0])
	}
	return path
}

// geometric returns 100 shares of λmax that fall from 1 to last in equal ratios.
func geometric(last float64) []float64 { return floats.LogSpan(make([]float64, 100), 1, last) }

// grid turns shares of the standardised sample's λmax into values of λ for Lariat,
// whose columns are √n times as long and whose loss is divided by n.
func (s *sample) grid(shares []float64) []float64 {
	top := floats.Max(newPlain(s, method{}).allScores()) / math.Sqrt(float64(s.n))
	return floats.ScaleTo(make([]float64, len(shares)), top, shares)
}
