package main

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
)

// A method is how a plain solver moves, and when it stops.
type method struct {
	// pass goes once over the working set, and returns the largest change in a coefficient.
	pass func(s *plain, lambda float64) float64
	// gapTol is as in glmpath. If it is zero, the solver stops once no change exceeds 1e-4·λ.
	gapTol float64
}

// move sets coefficient j, and returns by how much it changed.
func (s *plain) move(j int, to float64) float64 {
	change := to - s.coef[j]
	if change != 0 {
		kernel.Axpy(-change, s.column(j), s.residual)
		s.coef[j] = to
		s.moves++
	}
	return math.Abs(change)
}

// coordinateDescent minimises over each block in turn. Its m columns are orthonormal, so with
// z = β + Xᵀr that is
//
//	β ← max(0, 1 − λ·√m/‖z‖)·z.
func coordinateDescent(s *plain, lambda float64) (largest float64) {
	z := s.scratch[:s.size]
	for _, block := range s.working {
		first := int(block) * s.size
		for i := range z {
			z[i] = s.coef[first+i] + kernel.Dot(s.column(first+i), s.residual)
		}
		shrink := 0.0
		if size := length(z); size > lambda*s.root {
			shrink = 1 - lambda*s.root/size
		}
		for i := range z {
			if change := s.move(first+i, shrink*z[i]); change > largest {
				largest = change
			}
		}
	}
	return largest
}

// gradientStep takes one proximal gradient step for the lasso. It tries a longer
// stride than the last, and halves it until the loss curves no more than that allows.
func gradientStep(s *plain, lambda float64) (largest float64) {
	s.refresh(s.working)
	from, before := s.scratch[:len(s.working)], slices.Clone(s.residual)
	for i, j := range s.working {
		from[i] = s.coef[j]
	}
	for s.stride = min(1, 1.1*s.stride); ; s.stride /= 2 {
		var square float64
		largest = 0
		for i, j := range s.working {
			to := mix.Shrink(from[i]+s.stride*s.products[j], s.stride*lambda)
			s.move(int(j), to)
			if change := math.Abs(to - from[i]); change > 0 {
				square, largest = square+change*change, max(largest, change)
			}
		}
		if s.stride*kernel.Dist2(s.residual, 1, before) <= square || square == 0 {
			return largest
		}
	}
}
