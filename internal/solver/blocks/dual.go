package blocks

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Norm bounds the weighted length of a group's working columns times a unit vector.
func (l *Layout) Norm(group int32) float64 {
	if l.grouped == nil {
		return l.Scaling.Norm(int(group))
	}
	if basis := l.grouped[group].Basis; basis != nil {
		return basis.Stretch
	}
	var square float64
	for _, j := range l.grouped[group].Members {
		norm := l.Scaling.Norm(int(j))
		square += norm * norm
	}
	return math.Sqrt(square)
}

// A Conjugate is a [Layout.Uniform] penalty's share of a duality gap, over a working set.
//
// The dual point is a scale times the sum of the solver's residual and an unknown
// vector no longer than some drift. If a block's gradient is g there, its share
// is P(x) + P*(−g) + gᵀx, where P includes λ, the factor and the bounds.
type Conjugate struct {
	// Penalty is the set's, and Extent bounds the length of its penalised blocks' fit.
	Penalty, Extent float64
	// Worst bounds the scores, once the gradients include those of the squared terms.
	Worst float64

	along    float64 // bounds the sum of gᵀx, for a scale of 1
	squares  []squared
	gradient []float64
}

// A squared block has a ridge term, so that P* is (slope − kink)₊²/(2·ridge), with ‖g‖ as its slope.
type squared struct{ slope, kink, ridge float64 }

// Measure describes the point x of a set, for a positive λ. For each block it takes the
// penalty's value, the size ‖b‖, the product gᵀb, the slope ‖g‖ and the score.
func (c *Conjugate) Measure(s *Set, x, gradient []float64, lambda, drift float64) {
	var penalty, extent, worst, along float64
	c.squares = c.squares[:0]
	unit := s.Layout.grouped == nil && s.Layout.Scaling.Centred && s.Layout.Scaling.Scaled
	for i := range s.Terms {
		t := &s.Terms[i]
		if t.Factor == 0 {
			continue
		}
		// The unknown vector moves the block's gradient by at most drift times norm.
		var norm float64
		if drift > 0 && unit {
			norm = 1
		} else if drift > 0 {
			norm = s.Layout.Norm(t.Block)
		}
		var value, size, product, slope, score float64
		if t.Hi-t.Lo == 1 && s.Lower == nil {
			b, g := x[t.Lo], gradient[t.Lo]
			size, product, slope = math.Abs(b), g*b, math.Abs(g)
			value = (t.L1 + t.Ridge*size/2) * size
			score = (math.Abs(g+lambda*t.Ridge*b) + drift*norm) / t.Factor
		} else {
			b := x[t.Lo:t.Hi]
			value, size = t.Value(b), math.Sqrt(kernel.Dot(b, b))
			g := c.unblocked(s, t, x, gradient, lambda, size)
			product, slope = kernel.Dot(g, b), math.Sqrt(kernel.Dot(g, g))
			kernel.Axpy(lambda*t.Ridge, b, g)
			score = s.Layout.Score(t.Block, g) + drift*norm*s.Layout.Slope(t.Block)
		}
		penalty, extent, along = penalty+value, extent+norm*size, along+product
		if score > worst {
			worst = score
		}
		if t.Ridge > 0 {
			c.squares = append(c.squares, squared{slope + drift*norm, lambda * (t.L1 + t.Norm), lambda * t.Ridge})
		}
	}
	c.Penalty, c.Extent, c.Worst, c.along = lambda*penalty, extent, worst, along+drift*extent
}

// unblocked returns a copy of t's gradient, less the part that a bound holds back.
// That part adds as much to P* as it takes from gᵀx.
func (c *Conjugate) unblocked(s *Set, t *Term, x, gradient []float64, lambda, size float64) []float64 {
	c.gradient = append(c.gradient[:0], gradient[t.Lo:t.Hi]...)
	for at := t.Lo; s.Lower != nil && at < t.Hi; at++ {
		var balance float64 // the gradient that the penalty alone would offset
		if b := x[at]; b != 0 {
			balance = -lambda * (math.Copysign(t.L1, b) + (t.Norm/size+t.Ridge)*b)
		}
		if g := gradient[at]; g > balance && x[at] <= s.Lower[at] || g < balance && x[at] >= s.Upper[at] {
			c.gradient[at-t.Lo] = balance
		}
	}
	return c.gradient
}

// Gap bounds the sum of the shares. Without a squared term, scale times Worst must
// not exceed the level.
func (c *Conjugate) Gap(scale float64) float64 {
	sum := c.Penalty + scale*c.along
	for _, v := range c.squares {
		if excess := scale*v.slope - v.kink; excess > 0 {
			sum += excess * excess / (2 * v.ridge)
		}
	}
	return sum
}
