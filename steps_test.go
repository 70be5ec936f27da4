package lariat_test

import (
	"math"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/plot"
)

func TestStepsGiveATariff(t *testing.T) {
	df := postcodes(2000, 1, 7)
	m := lariat.Model{Formula: "count ~ x + steps(age) + offset(log(exposure))", Family: family.Poisson{}}
	m.Path = glmpath.Options{Lambda: []float64{0.1}}
	res := must(m.Fit(ctx, df))
	var rows, exposure [2]float64
	for i, age := range floatsOf(df, "age") {
		band := min(1, int(age)/25)
		rows[band], exposure[band] = rows[band]+1, exposure[band]+floatsOf(df, "exposure")[i]
	}
	step := must(res.Coef("steps(age)[>=25]"))[0]
	for _, res := range []*lariat.Result{res, reloaded(res)} {
		effect := must(must(res.Explain(nil)).Effect("age"))
		table := effect.Frame()
		near(t, "the ends", 0, slices.Concat(floatsOf(table, "from"), floatsOf(table, "to")), nan, 25, 25, nan)
		near(t, "the ratios", 1e-12, floatsOf(table, "ratio"), 1, math.Exp(step))
		near(t, "the rows", 0, floatsOf(table, "rows"), rows[:]...)
		near(t, "the exposure", 1e-9, floatsOf(table, "exposure"), exposure[:]...)
		mentions(t, res.Summary().String(), "steps(age) Effect Rate ratio Rows Exposure (-Inf,25) (base) 0", "[25,Inf)")
		must(plot.Effect(effect))
	}
}

func TestAnOrderedFactorKeepsItsLevelsBesideItsBands(t *testing.T) {
	df := frame(text("g", "low low mid mid high high top top"), num("y", 1, 2, 2, 1, 8, 9, 9, 8))
	m := lariat.Model{Formula: `y ~ steps(ordered(g, c("low", "mid", "high", "top")))`, Path: grid(0.5)}
	res := must(m.Fit(ctx, df))
	effect := must(must(res.Explain(nil)).Effect("g"))
	// The step of 7 loses λ times the term's weight, over its column's standard deviation of 1/2.
	step := 7 - res.Schema().Blocks()[0].Weight
	near(t, "the effects", 1e-8, floatsOf(effect.Frame(), "effect"), 0, 0, step, step)
	mentions(t, effect.String(), "low to mid (base) 0 4 high to top")
}

func TestMonotoneStepsNeverTurn(t *testing.T) {
	df := withValue(postcodes(600, 1, 8), "age", nan, 1, 2, 3, 4, 5)
	m := lariat.Model{Formula: "y ~ steps(age)", Decreasing: []string{"age"}, Missing: formula.Indicate}
	m.Path.NumLambda = 10
	res := must(must(m.CV(ctx, df, cv.Options{Folds: 3})).At(must(lariat.ParseChoice("min"))))
	predicted := must(res.Predict(frame(num("age", 0, 18, 21, 24, 25, 28, 31, 34, 99))))
	slices.Reverse(predicted)
	if !slices.IsSorted(predicted) || predicted[8]-predicted[0] < 0.5 {
		t.Errorf("from the oldest down, the predictions are %v", predicted)
	}
}

func TestAPathOfStepsEndsWellPastItsBestLambda(t *testing.T) {
	df := postcodes(400, 1, 10)
	for _, response := range []string{"y", "class > 0"} {
		m := lariat.Model{Formula: response + " ~ steps(x) + steps(age) + steps(exposure)"}
		res := must(m.CV(ctx, df, cv.Options{Folds: 4}))
		lambda := res.Path().Lambda()
		if res.Path().Stop != glmpath.Overfitted || len(lambda) > 60 || res.CV().Min.Index > len(lambda)-8 {
			t.Errorf("%s: the best of %d values is number %d", response, len(lambda), res.CV().Min.Index)
		}
	}
}
