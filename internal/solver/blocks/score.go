package blocks

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Level returns the threshold that scores are held against at lambda.
func (l *Layout) Level(lambda float64) float64 { return lambda * l.Alpha }

// Score returns the least level at which zero is optimal for a group's block,
// given its gradient, which it overwrites. It is the dual norm of the gradient,
// and so convex and proportional to it. A group that is not
// [Layout.Selective] scores zero.
func (l *Layout) Score(group int32, gradient []float64) float64 {
	if !l.Selective(group) {
		return 0
	}
	factor, root := l.Weights(group)
	if l.Bounded() {
		l.dropBlocked(group, gradient)
	}
	switch f := l.form(group); {
	case f.Proximal != nil:
		return l.proximalScore(f, gradient) * l.Alpha / factor
	case f.l1 == 0:
		return math.Sqrt(kernel.Dot(gradient, gradient)) / (factor * root * f.norm)
	default:
		return sparseGroupScore(gradient, f.l1, f.norm*root) / factor
	}
}

// Plain reports whether every score is just the absolute value of one gradient.
func (l *Layout) Plain() bool {
	_, uniform := l.Uniform()
	return uniform && l.Scalar() && l.Factor == nil && !l.Bounded()
}

// ScalarScores is Score in place for single columns, in a [Layout.Scalar] layout.
func (l *Layout) ScalarScores(gradient []float64, cols []int32) {
	if l.Plain() {
		for i, g := range gradient[:len(cols)] {
			gradient[i] = math.Abs(g)
		}
		return
	}
	for i, j := range cols {
		gradient[i] = l.Score(j, gradient[i:i+1])
	}
}

// Slope bounds the change in a group's score for a change of unit length in its gradient.
func (l *Layout) Slope(group int32) float64 {
	factor, root := l.Weights(group)
	switch f := l.form(group); {
	case f.Proximal == nil:
		return 1 / (factor * (f.l1 + f.norm*root))
	case l.Scalar():
		return max(f.rise, f.fall) * l.Alpha / factor
	}
	return math.Inf(1)
}

// dropBlocked zeroes the gradients that push against a bound of zero.
func (l *Layout) dropBlocked(group int32, gradient []float64) {
	for i, g := range gradient {
		j := group
		if l.grouped != nil {
			members := l.grouped[group].Members
			j = members[i%len(members)]
		}
		if g > 0 && l.Lower != nil && l.Lower[j] == 0 || g < 0 && l.Upper != nil && l.Upper[j] == 0 {
			gradient[i] = 0
		}
	}
}

// sparseGroupScore solves ‖shrink(g, s·l1)‖ = s·norm for s. The difference of the
// two sides is convex and falling, so Newton's method rises to the root from zero.
func sparseGroupScore(g []float64, l1, norm float64) float64 {
	s := 0.0
	for range 100 {
		var sum, square float64
		for _, x := range g {
			excess := max(0, math.Abs(x)-s*l1)
			sum += excess
			square += excess * excess
		}
		if square == 0 {
			break
		}
		length := math.Sqrt(square)
		step := (length - s*norm) / (l1*sum/length + norm)
		s += step
		if !(step > 1e-16*s) {
			break
		}
	}
	return s
}

// proximalScore is [form.entry], which for one coefficient is linear on each side of zero.
func (l *Layout) proximalScore(f *form, gradient []float64) float64 {
	switch g := gradient[0]; {
	case !l.Scalar():
		return f.entry(gradient)
	case g < 0:
		return -g * f.rise
	case g > 0:
		return g * f.fall
	}
	return 0
}

// IsZero reports whether all of x is zero.
func IsZero(x []float64) bool {
	for _, v := range x {
		if v != 0 {
			return false
		}
	}
	return true
}
