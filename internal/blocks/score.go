package blocks

import (
	"math"

	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/penalty"
)

// Level returns the threshold that scores are held against at lambda.
func (l *Layout) Level(lambda float64) float64 { return lambda * l.Shape.Alpha }

// Score returns the least level at which zero is optimal for a group's block,
// given its gradient, which it overwrites. It is the dual norm of the gradient,
// and so convex and proportional to it. An unpenalised group scores zero.
func (l *Layout) Score(group int32, gradient []float64) float64 {
	if !l.Penalised(group) {
		return 0
	}
	factor, root := l.Weights(group)
	if l.Bounded() {
		l.dropBlocked(group, gradient)
	}
	switch {
	case l.Custom != nil:
		return l.customScore(gradient) / factor
	case l.Shape.Sparsity == 0:
		return math.Sqrt(kernel.Dot(gradient, gradient)) / (factor * root)
	}
	return sparseGroupScore(gradient, l.Shape.Sparsity, (1-l.Shape.Sparsity)*root) / factor
}

// Plain reports whether every score is just the absolute value of one gradient.
func (l *Layout) Plain() bool {
	return l.Scalar() && l.Factor == nil && l.Custom == nil && !l.Bounded()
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
	switch {
	case l.Custom == nil:
		return 1 / (factor * (l.Shape.Sparsity + (1-l.Shape.Sparsity)*root))
	case l.Scalar():
		return max(l.rise, l.fall) / factor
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
		if s += step; !(step > 1e-16*s) {
			break
		}
	}
	return s
}

// SetCustom makes the layout use a penalty known only by its methods.
func (l *Layout) SetCustom(p penalty.Penalty) {
	l.Custom, l.Shape = p, Shape{Alpha: 1}
	if l.Scalar() {
		l.rise, l.fall = l.bisectScore([]float64{-1}), l.bisectScore([]float64{1})
	}
}

func (l *Layout) customScore(gradient []float64) float64 {
	switch g := gradient[0]; {
	case !l.Scalar():
		return l.bisectScore(gradient)
	case g < 0:
		return -g * l.rise
	case g > 0:
		return g * l.fall
	}
	return 0
}

// bisectScore finds the least t for which Prox(−gradient, t) is zero. A smooth
// penalty, such as ridge, has none, and scores +Inf.
func (l *Layout) bisectScore(gradient []float64) float64 {
	length := math.Sqrt(kernel.Dot(gradient, gradient))
	b := make([]float64, len(gradient))
	vanishes := func(t float64) bool {
		kernel.Centre(b, gradient, 0, -1, nil)
		l.Custom.Prox(b, t)
		return IsZero(b)
	}
	low, high := length*0x1p-40, length*0x1p40
	switch {
	case length == 0 || vanishes(low):
		return 0
	case !vanishes(high):
		return math.Inf(1)
	}
	for high-low > 1e-13*high {
		if middle := math.Sqrt(low) * math.Sqrt(high); vanishes(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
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
