package survival_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/dev/oracle/reference"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// The Cox deviance and concordance reproduce glmnet's cross-validation curves.
func TestMatchesReferenceCurves(t *testing.T) {
	c, ranked := reference.Load(t, "cv-cox-deviance"), reference.Load(t, "cv-cox-concordance")
	y := family.Survival(c.Problem.Y[0], c.Problem.Event)
	n := y.Len()
	deviance := func(weights, eta []float64) float64 {
		return 2 * bindCox(t, y, weights).Gradient(make([]float64, n), eta)
	}
	for _, at := range []int{0, 9} {
		var devianceSum, concordanceSum, events float64
		for fold := range 1 + slices.Max(c.FoldOf) {
			training, heldOut, foldEvents := make([]float64, n), make([]float64, n), 0.0
			for i, f := range c.FoldOf {
				if f != fold {
					training[i] = 1
					continue
				}
				heldOut[i] = 1
				if c.Problem.Event[i] {
					foldEvents++
				}
			}
			eta := lasso(bindCox(t, y, training), c.Problem.X, training, c.Lambda[at])
			concordance, err := survival.Concordance(y, heldOut, eta)
			if err != nil {
				t.Fatal(err)
			}
			devianceSum += deviance(nil, eta) - deviance(training, eta)
			concordanceSum += concordance * floats.Sum(heldOut)
			events += foldEvents
		}
		got := []float64{devianceSum / events, concordanceSum / float64(n)}
		near(t, "deviance and concordance", 1e-6, got, c.CV.Mean[at], ranked.CV.Mean[at])
	}
}

func bindCox(t *testing.T, y family.Response, weights []float64) family.Loss {
	t.Helper()
	loss, err := family.Cox{}.Loss(y, weights)
	if err != nil {
		t.Fatal(err)
	}
	return loss
}

// lasso returns the linear predictor of a lasso fit, found by proximal gradient steps.
func lasso(loss family.Loss, x mat.Matrix, weights []float64, lambda float64) []float64 {
	n, p := x.Dims()
	columns := make([][]float64, p)
	for j := range columns {
		columns[j] = mat.Col(nil, j, x)
		floats.Scale(1/stat.PopStdDev(columns[j], weights), columns[j])
	}
	const step = 0.5
	coef, eta, grad := make([]float64, p), make([]float64, n), make([]float64, n)
	for range 400 {
		loss.Gradient(grad, eta)
		for j, column := range columns {
			next := coef[j] - step*floats.Dot(column, grad)/floats.Sum(weights)
			next = math.Copysign(max(math.Abs(next)-step*lambda, 0), next)
			floats.AddScaled(eta, next-coef[j], column)
			coef[j] = next
		}
	}
	return eta
}
