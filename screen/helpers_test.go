package screen_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/screen"
)

// A sample is data as the papers have it: all centred, with a mean square of 1.
type sample struct {
	x [][]float64
	y []float64
}

// simulate draws independent columns, and a response that depends on the first few.
func simulate(seed uint64, n, p, signals int) sample {
	rng := rand.New(rand.NewPCG(seed, 1))
	noise := func() []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		return standardise(v)
	}
	s := sample{y: noise()}
	for j := range p {
		s.x = append(s.x, noise())
		if j < signals {
			floats.AddScaled(s.y, 3/float64(j+1), s.x[j])
		}
	}
	standardise(s.y)
	return s
}

func standardise(v []float64) []float64 {
	floats.AddConst(-floats.Sum(v)/float64(len(v)), v)
	floats.Scale(1/math.Sqrt(mean(v, v)), v)
	return v
}

// mean is the inner product, divided by n.
func mean(a, b []float64) float64 { return floats.Dot(a, b) / float64(len(a)) }

// orthonormalise makes each run of size columns so, and returns their groups.
func (s sample) orthonormalise(size int) (groups []int) {
	for j, column := range s.x {
		for _, earlier := range s.x[j-j%size : j] {
			floats.AddScaled(column, -mean(column, earlier), earlier)
		}
		standardise(column)
		groups = append(groups, j/size)
	}
	return groups
}

func (s sample) problem() glmpath.Problem {
	return glmpath.Problem{X: mat.NewDense(len(s.x), len(s.y), slices.Concat(s.x...)).T(), Y: family.Values(s.y)}
}

func (s sample) residual(solution glmpath.Solution) []float64 {
	r := slices.Clone(s.y)
	for i, j := range solution.Support {
		floats.AddScaled(r, -solution.Slopes[0][i], s.x[j])
	}
	return r
}

func fit(t *testing.T, prob glmpath.Problem, rule screen.Rule, opts glmpath.Options) *glmpath.Path {
	t.Helper()
	opts.Screen = rule
	path, err := glmpath.Fit(context.Background(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	if len(path.Warnings) > 0 {
		t.Fatalf("%v: %v", rule, path.Warnings)
	}
	return path
}

func total(path *glmpath.Path) (sum screen.Stats) {
	for _, s := range path.Solutions {
		sum.Kept += s.Screening.Kept
		sum.Violations += s.Screening.Violations
		sum.Passes += s.Screening.Passes
	}
	return sum
}
