package penalty

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
)

// A Taper makes the norm part of a [Form] concave, so that large coefficients are not shrunk.
// With t = λ·Norm·√m, the slope in ‖b‖ is t up to ‖b‖ = From·t, falls linearly to zero at
// ‖b‖ = To·t, and stays there. It needs 0 ≤ From < To. The zero Taper leaves the norm as it is.
type Taper struct{ From, To float64 }

// Concavity returns the least κ for which the form plus κ·‖b‖²/2 is convex at every λ,
// leaving aside its ridge part.
func (f Form) Concavity() float64 {
	if f.Proximal != nil {
		return f.Proximal.Concavity()
	}
	return mix.Taper(f.Taper).Concavity()
}

// Err says why the form cannot be used, or is nil if it can.
func (f Form) Err() error {
	weights, taper := []float64{f.L1, f.Norm, f.Ridge, f.Concavity()}, f.Taper
	switch {
	case numeric.FirstNonFinite(weights) >= 0 || min(f.L1, f.Norm, f.Ridge, f.Concavity()) < 0:
		return fmt.Errorf("it describes a block by the weights and concavity %v; "+
			"each must be finite, and 0 or more", weights)
	case taper == Taper{}:
		return nil
	case !(0 <= taper.From && taper.From < taper.To && numeric.Finite(taper.To)):
		return fmt.Errorf("it describes a block by the taper %+v; that must be finite, with 0 ≤ From < To", taper)
	case f.L1 != 0 || f.Proximal != nil:
		return errors.New("it describes a block by a taper beside L1 or Proximal; a taper bends only Norm")
	}
	return nil
}

// A tapering is a kind of penalty whose slope starts to fall at from·t, and reaches zero at γ·t.
type tapering struct {
	name string
	from float64
	// usual is the default γ for a loss whose curvature is 1.
	usual float64
}

// A tapered penalty is one of a tapering. A zero γ is the default.
type tapered struct {
	tapering
	alpha, gamma float64
	// with returns the exported penalty that has other parameters, of which α is not 0.
	with func(alpha, gamma float64) Penalty
	// ridge is what is left at α = 0.
	ridge Penalty
}

func (p tapered) describe() Description {
	alpha, gamma := cmp.Or(p.alpha, 1), cmp.Or(p.gamma, p.usual)
	d := Description{
		Of:            p.with(p.alpha, p.gamma),
		Title:         p.title(),
		Form:          Form{Norm: alpha, Ridge: 1 - alpha, Taper: Taper{p.from, gamma}},
		Alpha:         alpha,
		Concavity:     p.gamma,
		WithConcavity: func(gamma float64) Penalty { return p.with(p.alpha, gamma) },
		ForCurvature:  p.forCurvature,
	}
	d.WithAlpha = func(alpha float64) Penalty {
		if alpha == 0 {
			return p.ridge
		}
		return p.with(alpha, p.gamma)
	}
	switch {
	case !(alpha > 0 && alpha <= 1):
		d.Err = fmt.Errorf("α is %g; it must lie between 0 (ridge) and 1 (%s)", alpha, p.name)
	case !numeric.Finite(gamma):
		d.Err = fmt.Errorf("the concavity is %g; give a finite one, or use the lasso", gamma)
	case gamma <= p.from:
		d.Err = p.tooSmall(1)
	}
	return d
}

// forCurvature stretches the default taper, so that it takes away the same share of any loss's
// curvature. A γ that takes away all of it, even for least squares, is refused.
func (p tapered) forCurvature(curvature float64) (Penalty, error) {
	curvature = rounded(curvature, 6)
	if p.gamma == 0 {
		return p.with(p.alpha, rounded(p.from+rounded((p.usual-p.from)/curvature, 2), 15)), nil
	}
	curvature = max(1, curvature)
	if p.gamma <= p.from+1/curvature {
		return nil, p.tooSmall(curvature)
	}
	return p.with(p.alpha, p.gamma), nil
}

func (p tapered) tooSmall(curvature float64) error {
	return fmt.Errorf("a concavity of %g is too small: %s would bend more than the loss, even in one coefficient; "+
		"give more than %.6g, or leave it at its default", p.gamma, p.name, p.from+1/curvature)
}

// title names the penalty, with the parameters that are not defaults.
func (p tapered) title() string {
	var parameters []string
	if p.alpha != 0 && p.alpha != 1 {
		parameters = append(parameters, fmt.Sprintf("α = %g", p.alpha))
	}
	if p.gamma != 0 {
		parameters = append(parameters, fmt.Sprintf("concavity %g", p.gamma))
	}
	if parameters == nil {
		return p.name
	}
	return fmt.Sprintf("%s (%s)", p.name, strings.Join(parameters, ", "))
}

// inGroups completes the description of a tapered penalty's group form.
func inGroups(d Description, noOrthonormalize bool, withGroups func(of []int) Penalty) Description {
	d.Title, d.Orthonormal, d.WithGroups = "group "+d.Title, !noOrthonormalize, withGroups
	return d
}

// rounded returns x to so many significant digits.
func rounded(x float64, digits int) float64 {
	x, err := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	if err != nil {
		return math.NaN()
	}
	return x
}
