package family

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Tweedie models [Values] whose variance is a power of their mean, with a log link and
// unit dispersion. It suits amounts that are often exactly zero, such as insurance claims.
// To estimate the power, use [EstimatedTweedie].
type Tweedie struct {
	// Power is from 1, which is [Poisson], to 2, which is [Gamma] and admits no zeros.
	Power float64
}

// String returns "tweedie:POWER".
func (f Tweedie) String() string { return fmt.Sprint("tweedie:", f.Power) }

// Mean turns each predictor into the expected response.
func (Tweedie) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Describe implements [Describer].
func (f Tweedie) Describe() Description {
	return Description{
		Of: f, Title: fmt.Sprintf("Tweedie regression (power %g)", f.Power), Ratio: "Mean ratio",
		Response: Numbers, Additive: true, FreeDispersion: true,
		Link:     math.Log,
		Variance: func(mean float64) float64 { return math.Pow(mean, f.Power) },
	}
}

// Loss implements [Family].
func (f Tweedie) Loss(y Response, weights []float64) (Loss, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	return newPowerLoss(binding{f, y, weights}, f.Power)
}

func (f Tweedie) validate() error {
	if !(1 <= f.Power && f.Power <= 2) {
		return fmt.Errorf("family: the Tweedie power is %v; give one from 1 to 2, such as 1.5", f.Power)
	}
	return nil
}
