package family

import (
	"errors"
	"fmt"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// Parameters describe what a family estimates beside the coefficients, such as the negative
// binomial's θ. At each λ they maximise the likelihood given the coefficients, and the
// coefficients solve the problem given them.
//
// The family's own [Loss] must be an [Estimator], and must not be Quadratic. A fit starts from
// that loss, and then alternates between an estimate and the loss that At gives for it.
type Parameters struct {
	// Names has one for each value, as "theta". It is nil for thresholds. The search
	// is fastest if the first is the one that shapes the loss most.
	Names []string
	// Thresholds says that the values cut the scale of η, and so take the intercept's place. The
	// family's own loss must then be the least over them at every η, which makes it ShiftInvariant.
	// Nothing alternates: its Hessian moves the thresholds together with the coefficients.
	Thresholds bool
	// At returns the family that has the given values, or says why none has.
	At func(values []float64) (Family, error)
	// Remark, which may be nil, says what is doubtful about an estimate, or returns "".
	Remark func(values []float64) string
}

// An Estimator is the loss of a family that has [Parameters].
type Estimator interface {
	Loss

	// Estimate returns, in a new slice, the values that maximise the likelihood at eta. They must
	// be ones that [Parameters.At] accepts. Start is an earlier estimate, or nil. For thresholds,
	// violation is the largest derivative of the loss in any of them; otherwise it is 0.
	Estimate(eta, start []float64) (values []float64, violation float64)
}

// At returns f with its own parameters fixed at values, such as a solution's. That is the family
// to predict and score with. If f has no [Parameters] and there are no values, it is f.
func At(f Family, values []float64) (Family, error) {
	p := Describe(f).Parameters
	switch {
	case p == nil && len(values) == 0:
		return f, nil
	case p == nil:
		return nil, errors.New("family: it has no parameters of its own; give no values")
	case p.Thresholds && len(values) > 0:
	case len(values) == 0 || len(values) != len(p.Names):
		return nil, fmt.Errorf("family: there are %d values of its own parameters; give those of a solution",
			len(values))
	}
	if at := numeric.FirstNonFinite(values); at >= 0 {
		return nil, fmt.Errorf("family: one of its own parameters is %v; give those of a solution", values[at])
	}
	return p.At(values)
}
