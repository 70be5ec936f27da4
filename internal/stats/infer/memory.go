package infer

import "github.com/lariat-stats/lariat/internal/base/memory"

// checkMemory refuses a sample whose dense copy of X cannot be held, together with so many
// square matrices of the order of its estimable coefficients.
func (s *sample) checkMemory(squares int) error {
	n, p := float64(s.n), float64(len(s.columns))
	order := min(n, p) * float64(s.loss.Outputs())
	if err := memory.Check(8 * (n*p + float64(squares)*order*order)); err != nil {
		return badField("X", "inference on %d rows and %d columns %v; use fewer of either, or stability selection",
			s.n, len(s.columns), err)
	}
	return nil
}
