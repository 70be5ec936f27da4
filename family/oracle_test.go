package family_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

var oracleProblems = map[string]oracle.Problem{
	"gaussian":         {Family: oracle.Gaussian},
	"binomial":         {Family: oracle.Binomial},
	"binomial:probit":  {Family: oracle.BinomialProbit},
	"binomial:cloglog": {Family: oracle.BinomialCLogLog},
	"multinomial":      {Family: oracle.Multinomial},
	"poisson":          {Family: oracle.Poisson},
	"gamma":            {Family: oracle.Gamma},
	"negbin:1.5":       {Family: oracle.NegativeBinomial, Parameter: 1.5},
	"tweedie:1":        {Family: oracle.Tweedie, Parameter: 1},
	"tweedie:1.4":      {Family: oracle.Tweedie, Parameter: 1.4},
	"tweedie:1.5":      {Family: oracle.Tweedie, Parameter: 1.5},
	"tweedie:2":        {Family: oracle.Tweedie, Parameter: 2},
	"cox":              {Family: oracle.Cox},
	"fine-gray":        {Family: oracle.FineGray},
	"cox:efron":        {Family: oracle.CoxEfron},
}

// With η as the offset and no penalty, the oracle's objective is the loss, and its KKT residual
// at λ = 1 is the norm of the gradient along the only column.
func TestLossMatchesTheOracle(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		x := slices.Clone(s.eta[:rows])
		slices.Reverse(x)
		p := oracleProblems[fmt.Sprint(s.family)]
		p.X, p.Factors, p.NoIntercept, p.NoStandardize = mat.NewDense(rows, 1, x), []float64{0}, true, true
		p.Weights, p.Offset, p.Event, p.Stratum = s.weights, s.eta, s.y.Events(), s.y.Strata()
		p.Start, _ = s.y.Times()
		p.Competing = s.y.Competing()
		p.Penalty.GroupResponses = true
		for k := range s.y.Width() {
			p.Y = append(p.Y, s.y.Column(k))
		}
		if _, ok := s.family.(family.Binomial); ok && s.y.Labels() != nil {
			p.Y = p.Y[1:]
		}
		checker, err := oracle.New(p)
		if err != nil {
			t.Fatal(err)
		}

		mass := floats.Sum(s.weights)
		if f, ok := s.family.(interface {
			Totals(family.Response) []float64
		}); ok && f.Totals(s.y) != nil {
			mass = floats.Dot(s.weights, f.Totals(s.y))
		}
		value, grad, _ := evaluate(bind(t, s.family, s.y, s.weights), s.eta)
		null, slope := oracle.Solution{Lambda: 1}, 0.0
		for output := range slices.Chunk(grad, rows) {
			null.Coef, slope = append(null.Coef, []float64{0}), math.Hypot(slope, floats.Dot(x, output))
		}
		near(t, "the loss", value/mass, checker.Objective(null), 1e-12, 0)
		near(t, "the gradient", slope/mass, checker.KKT(null), 1e-12, 1)
	})
}
