package penaltytest

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/base/claims"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// A function is a penalty P at a fixed λ, on blocks of one size.
type function struct {
	size      int
	value     func(b []float64) float64
	prox      func(b []float64, step float64)
	concavity float64 // κ, for which P(b) + κ·‖b‖²/2 is claimed to be convex
}

// A trial is a block of coefficients, with a step for the proximal map and a random
// direction of the block's own magnitude.
type trial struct {
	b, direction []float64
	step         float64
}

// trials yields blocks of magnitudes from 0.001 to 1000, of which a fifth of the
// elements are zero. The steps lie on both sides of the one that takes a block to zero,
// but below 1/κ.
func (f function) trials() iter.Seq[trial] {
	return func(yield func(trial) bool) {
		random := rand.New(rand.NewPCG(1, 2))
		for magnitude := 1e-3; magnitude < 1e3; magnitude *= 1.07 {
			t := trial{b: make([]float64, f.size), direction: make([]float64, f.size)}
			for j := range t.b {
				t.direction[j] = magnitude * random.NormFloat64()
				if random.IntN(5) > 0 {
					t.b[j] = magnitude * random.NormFloat64()
				}
			}
			t.step = min(magnitude*random.ExpFloat64(), 0.9*random.Float64()/max(f.concavity, 1e-9))
			if !yield(t) {
				return
			}
		}
	}
}

// at returns P(b), and proximal its map of b. Neither lets the penalty modify b.
func (f function) at(b []float64) float64 { return f.value(slices.Clone(b)) }

func (f function) proximal(t trial) []float64 {
	u := slices.Clone(t.b)
	f.prox(u, t.step)
	return u
}

// along returns b + distance·direction.
func along(b []float64, distance float64, direction []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(b)), b, distance, direction)
}

func (f function) checkValue() error {
	if value := f.at(make([]float64, f.size)); value != 0 {
		return fmt.Errorf("it is %.6g at zero", value)
	}
	for t := range f.trials() {
		b := slices.Clone(t.b)
		value := f.value(b)
		if !(value >= 0) {
			return fmt.Errorf("it is %.6g at %.4g", value, t.b)
		}
		if !slices.Equal(b, t.b) {
			return fmt.Errorf("it changes %.4g to %.4g", t.b, b)
		}
	}
	return nil
}

// checkProx looks for a point with a lower ‖u − b‖²/2 + step·P(u) than the map's result.
// That objective is convex, so a result that is wrong has better neighbours.
func (f function) checkProx() error {
	for t := range f.trials() {
		objective := func(u []float64) float64 {
			distance := floats.Distance(u, t.b, 2)
			return distance*distance/2 + t.step*f.at(u)
		}
		u := f.proximal(t)
		least := objective(u)
		for _, rival := range neighbours(u, t) {
			if !numeric.Finite(least) || objective(rival) < least-1e-11*math.Abs(least) {
				return fmt.Errorf("with the step %.4g it takes %.4g to %.6g, but %.6g is better", t.step, t.b, u, rival)
			}
		}
	}
	return nil
}

// neighbours returns points at several distances from u: along each axis, along u itself,
// towards b and in the trial's direction. The first two keep the zeros of u, which a
// random direction would lose at a cost that hides any gain.
func neighbours(u []float64, t trial) (points [][]float64) {
	directions := [][]float64{u, along(t.b, -1, u), t.direction}
	for j := range u {
		axis := make([]float64, len(u))
		axis[j] = t.direction[j]
		directions = append(directions, axis)
	}
	for _, direction := range directions {
		for _, distance := range []float64{1, 1e-1, 1e-2, 1e-3, 1e-5} {
			points = append(points, along(u, distance, direction), along(u, -distance, direction))
		}
	}
	return points
}

// checkConvex tests P + κ·‖·‖²/2 at the midpoints of chords, where convexity means
//
//	P(b + d) + P(b − d) − 2·P(b) + κ·‖d‖² ≥ 0.
func (f function) checkConvex() error {
	for t := range f.trials() {
		for _, d := range [][]float64{t.direction, t.b} {
			for _, distance := range []float64{2, 0.3, 0.03} {
				ends := f.at(along(t.b, distance, d)) + f.at(along(t.b, -distance, d))
				squared := distance * distance * floats.Dot(d, d)
				deficit := 2*f.at(t.b) - ends
				if deficit > f.concavity*squared+1e-9*math.Abs(ends) {
					return fmt.Errorf("near %.4g the concavity is at least %.4g, and not %.4g",
						t.b, deficit/squared, f.concavity)
				}
			}
		}
	}
	return nil
}

// agrees returns an error unless the other function, which has the given name, has the
// values and the proximal map of f.
func (f function) agrees(name string, other function) error {
	for t := range f.trials() {
		want, got := f.at(t.b), other.at(t.b)
		if got != want && !claims.Near(got, want, 0) {
			return fmt.Errorf("at %.4g, Value gives %.6g but %s gives %.6g", t.b, want, name, got)
		}
		u, v := f.proximal(t), other.proximal(t)
		if !claims.Near(floats.Distance(u, v, 2), 0, floats.Norm(t.b, 2)) {
			return fmt.Errorf("at %.4g with the step %.4g, Prox gives %.6g but %s gives %.6g", t.b, t.step, u, name, v)
		}
	}
	return nil
}
