package objective

// Curvatures sets dst to the diagonal of ∂²L/∂η² at the last point, and leaves the anchor as it is.
func (r *Rows) Curvatures(dst []float64) {
	r.eachLoss(dst, func(part []float64, t *tile) { r.losses[t.number].Hessian(part, r.ofTile(r.eta, t)) })
}
