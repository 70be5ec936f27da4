package glmpath

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/screen"
)

// A Solution is the model at one λ, on the original scale of the data.
type Solution struct {
	Lambda float64

	// Intercept has a value for each response or class, which is 0 in a model
	// without one.
	Intercept []float64
	// Support lists, in order, the columns with a coefficient that is not zero.
	Support []int
	// Slopes[k][i] is the coefficient of column Support[i] for response k.
	Slopes [][]float64
	// Columns is the number of columns of X.
	Columns int
	// Parameters are the family's own, if it has any: see [family.Parameters]. With them,
	// [family.At] gives the family to predict and score by.
	Parameters []float64
	// Random describes each factor of [Problem.Random].
	Random []RandomEffect

	// Deviance is the deviance per unit of weight: for a Gaussian response, the
	// mean squared residual.
	Deviance float64
	// Explained is the share of the null deviance that the model removes. Both
	// deviances are taken at an estimated θ or power, as R's glm.nb takes them.
	Explained float64

	// KKT is the largest violation of the optimality conditions over all columns,
	// on the standardised scale. It is relative to λ, or to 1e-4 of the null
	// model's largest gradient if that is more.
	KKT float64
	// Gap is the duality gap, which bounds how far the objective lies above its
	// minimum. It is +Inf where no bound is known.
	Gap float64
	// Converged reports whether the solution meets the tolerance.
	Converged bool
	// Screening records the work done on the columns at this λ.
	Screening screen.Stats

	// Relaxed is the fit of the same columns without the penalty, if
	// [Options.Relax] asked for it.
	Relaxed *Solution
}

// Coef returns the coefficients of all columns for one response or class, in a
// new slice. It returns nil if there is no such response.
func (s Solution) Coef(response int) []float64 {
	if response < 0 || response >= len(s.Slopes) {
		return nil
	}
	coef := make([]float64, s.Columns)
	for i, j := range s.Support {
		coef[j] = s.Slopes[response][i]
	}
	return coef
}

// Blend returns the relaxed lasso's model: gamma times this solution plus
// 1 − gamma times [Solution.Relaxed]. Its KKT, Gap and Converged are the worse
// of the two fits'. Its Deviance is interpolated, and so is an upper bound.
func (s Solution) Blend(gamma float64) (Solution, error) {
	switch {
	case !(gamma >= 0 && gamma <= 1):
		return Solution{}, fmt.Errorf("glmpath: γ is %g; it must lie between 0 and 1", gamma)
	case gamma == 1:
		return s, nil
	case s.Relaxed == nil:
		return Solution{}, fmt.Errorf("glmpath: there is no relaxed fit to blend; set Options.Relax")
	}
	blend := interpolate(s, *s.Relaxed, gamma)
	blend.Lambda = s.Lambda
	blend.KKT, blend.Gap = max(s.KKT, s.Relaxed.KKT), max(s.Gap, s.Relaxed.Gap)
	blend.Converged = s.Converged && s.Relaxed.Converged
	return blend, nil
}

// Link returns the linear predictor of each row of x, without any offset. Row i
// of response k is at k*n+i. The family's Mean turns it into a prediction.
func (s Solution) Link(x mat.Matrix) ([]float64, error) {
	if x == nil {
		return nil, badField("x", "it is nil; give a matrix with the model's %d columns", s.Columns)
	}
	n, p := x.Dims()
	if p != s.Columns {
		return nil, badField("x", "it has %d columns; give the model's %d, in the same order", p, s.Columns)
	}
	return storage.Guard(x, func() ([]float64, error) {
		store := storage.Of(x)
		eta := make([]float64, n*len(s.Slopes))
		for k, slopes := range s.Slopes {
			columns.Predict(eta[k*n:][:n], store, s.Intercept[k], s.Support, slopes)
		}
		return eta, nil
	})
}

// interpolate returns share times a plus 1 − share times b.
func interpolate(a, b Solution, share float64) Solution {
	between := func(x, y float64) float64 { return share*x + (1-share)*y }
	support := slices.Concat(a.Support, b.Support)
	slices.Sort(support)
	s := Solution{
		Support:   slices.Compact(support),
		Columns:   a.Columns,
		Deviance:  between(a.Deviance, b.Deviance),
		Explained: between(a.Explained, b.Explained),
		KKT:       math.Inf(1),
		Gap:       math.Inf(1),
	}
	for k := range a.Slopes {
		slopes := make([]float64, len(s.Support))
		addSlopes(slopes, s.Support, share, a.Support, a.Slopes[k])
		addSlopes(slopes, s.Support, 1-share, b.Support, b.Slopes[k])
		s.Slopes = append(s.Slopes, slopes)
		s.Intercept = append(s.Intercept, between(a.Intercept[k], b.Intercept[k]))
	}
	for k := range a.Parameters {
		s.Parameters = append(s.Parameters, between(a.Parameters[k], b.Parameters[k]))
	}
	for k := range min(len(a.Random), len(b.Random)) {
		u, v := a.Random[k], b.Random[k]
		s.Random = append(s.Random, RandomEffect{between(u.Variance, v.Variance), between(u.Freedom, v.Freedom)})
	}
	if a.Relaxed != nil && b.Relaxed != nil {
		relaxed := interpolate(*a.Relaxed, *b.Relaxed, share)
		s.Relaxed = &relaxed
	}
	return s
}

// addSlopes adds a times slopes, on support, to dst, on the wider support all.
func addSlopes(dst []float64, all []int, a float64, support []int, slopes []float64) {
	at := 0
	for i, j := range support {
		for all[at] != j {
			at++
		}
		dst[at] += a * slopes[i]
	}
}
