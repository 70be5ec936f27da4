package objective

import (
	"cmp"
	"math"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// This file serves families whose loss changes along the path, with parameters of their own.

// WholeLoss returns the loss if it is bound to all the rows at once, and otherwise nil.
func (r *Rows) WholeLoss() family.Loss {
	if len(r.losses) > 1 {
		return nil
	}
	return r.losses[0]
}

// Rebind replaces the family with another of the same shape, unless that refuses the rows.
// The residual is outdated until the next evaluation, and the Hessian until the next anchor.
func (r *Rows) Rebind(f family.Family) error {
	losses, errs := make([]family.Loss, len(r.losses)), make([]error, len(r.losses))
	parallel.Ranges(r.threads, len(losses), 16, func(first, last, _ int) {
		for t := first; t < last; t++ {
			lo, hi := t*r.tile, min(r.n, (t+1)*r.tile)
			if len(losses) == 1 {
				hi = r.n
			}
			losses[t], errs[t] = f.Loss(r.Y.Slice(lo, hi), r.LossWeights[lo:hi])
		}
	})
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	r.Family, r.losses = f, losses
	return nil
}

// NullLoss returns the least loss of the offset and the intercepts, of which there may be none. It
// moves them to their best values from close by, and leaves the last point and the anchor as they are.
func (r *Rows) NullLoss(intercepts []float64) (loss float64) {
	eta, derivative := r.change, r.spare()
	values, gradient := make([]float64, len(r.losses)), make([]float64, len(intercepts))
	for range 20 {
		for k := range r.lists {
			columns.Fill(r.part(eta, k), kernel.Sum(intercepts[min(k, len(intercepts)):min(k+1, len(intercepts))]))
		}
		kernel.Axpy(1, r.Offset, eta)
		r.eachLoss(derivative, func(part []float64, t *tile) {
			values[t.number] = r.losses[t.number].Gradient(part, r.fetch(eta, t))
		})
		loss = kernel.Sum(values)
		var size float64
		for k := range gradient {
			part := r.part(derivative, k)
			gradient[k] = kernel.Sum(part)
			size = max(size, math.Abs(gradient[k])/kernel.DistMax(part, 0, part))
		}
		if !(size > 1e-6) {
			break // as it is without an offset, where the mean is best whatever the variance
		}
		r.eachLoss(derivative, func(part []float64, t *tile) { r.losses[t.number].Hessian(part, r.fetch(eta, t)) })
		var gain float64
		for k, g := range gradient {
			step := min(max(g/kernel.Sum(r.part(derivative, k)), -1), 1)
			intercepts[k], gain = intercepts[k]-step, gain+g*step/2
		}
		if gain <= 1e-7*loss {
			return loss - gain
		}
	}
	return loss
}
