package newton

// Drift returns the step d that one more exact Newton iteration would take, and the
// curvature along it, dᵀHd = −gᵀd. It leaves the point and the budget as they are.
//
// At a true minimum the steps soon vanish. Where the loss only tends to its least value, as
// under separation, they keep their length and meet next to no curvature.
func (s *Solver) Drift() (step []float64, curvature float64) {
	defer func(budget int) { s.Budget = budget }(s.Budget)
	s.local.Refine()
	s.anchor()
	s.model.start(s.X, s.Gradient, s.lambda, 1)
	s.model.newton = s.Set.Layout.HasWeights
	s.model.minimise(1e-2 * s.Violation(s.lambda))
	step = make([]float64, len(s.X))
	for c := range step {
		step[c] = s.model.x[c] - s.X[c]
		curvature -= s.Gradient[c] * step[c]
	}
	return step, curvature
}
