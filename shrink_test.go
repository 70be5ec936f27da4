package lariat_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
)

// postcodes draws n rows from so many levels, which are as skewed as Zipf's law. Each level's effect
// is the same in every draw, with the standard deviation 0.5. An age under 25 adds 1.
func postcodes(n, levels int, seed uint64) *dataframe.Frame {
	random := rand.New(rand.NewPCG(seed, 18))
	zip, columns := make([]string, n), map[string][]float64{}
	for i := range n {
		level := uint64(math.Pow(float64(levels+1), random.Float64()))
		zip[i] = fmt.Sprintf("z%05d", level)
		x, age, exposure := random.NormFloat64(), 18+random.IntN(20), 0.5+random.Float64()
		eta := 0.5*rand.New(rand.NewPCG(level, 1)).NormFloat64() + 0.7*x + float64(min(1, 24/age))
		count := 0.0
		for sum := random.ExpFloat64(); sum < exposure*math.Exp(eta); sum += random.ExpFloat64() {
			count++
		}
		logistic := eta + math.Log(random.ExpFloat64()/random.ExpFloat64())
		for name, v := range map[string]float64{
			"x": x, "age": float64(age), "exposure": exposure, "count": count, "y": eta + random.NormFloat64(),
			"class": min(max(math.Ceil(logistic), 0), 2), "time": random.ExpFloat64() / math.Exp(eta),
		} {
			columns[name] = append(columns[name], v)
		}
	}
	df := frame(dataframe.Strings("zip", zip))
	for _, name := range []string{"x", "age", "exposure", "count", "y", "class", "time"} {
		df = must(df.With(dataframe.Numbers(name, columns[name])))
	}
	return df
}

func TestShrinkIsTheRandomInterceptOfAMixedModel(t *testing.T) {
	df := frame(text("g", "a a a a a a b b b c c d e e e e"),
		num("w", 1, 2, 1, 3, 1, 2, 2, 1, 1, 4, 1, 2, 1, 1, 3, 2),
		num("y", 2.1, 3.9, 2.2, 5.8, 3.1, 5.5, 5.2, 7.1, 7.0, 0.4, 2.9, 5.1, 1.2, 3.8, 1.1, 3.9))
	m := lariat.Model{Formula: "y ~ shrink(g)", Weights: "w", Path: grid(0)}
	res := must(m.Fit(ctx, df))
	// These are from nlme::lme(y ~ 1, random = ~ 1 | g, weights = ~ I(1/w)).
	near(t, "the effects", 1e-5, slopes(res), 0.61857975, 1.9388105, -2.2938067, 0.93297178, -1.1965553)
	near(t, "the variance", 1e-5, []float64{res.Solution().Random[0].Variance}, 3.625226)
	if res.Inference() != nil {
		t.Error("predicted effects have standard errors")
	}

	var warnings []string
	fresh, warn := frame(text("g", "new")), lariat.OnWarning(func(w string) { warnings = append(warnings, w) })
	near(t, "a new level", 1e-5, must(reloaded(res).Predict(fresh, warn)), 3.6763549)
	if warnings != nil {
		t.Errorf("a new level draws %q", warnings)
	}
}

func TestShrinkGivesBuhlmannsPremiumsAtTheDefaultLambda(t *testing.T) {
	const levels, rows = 40, 6
	random := rand.New(rand.NewPCG(3, 4))
	var g, y []float64
	means := make([]float64, levels)
	var grand, within, between float64
	for level := range levels {
		effect := random.NormFloat64()
		for range rows {
			g, y = append(g, float64(level)), append(y, effect+random.NormFloat64())
			means[level] += y[len(y)-1] / rows
		}
		grand += means[level] / levels
	}
	for i, v := range y {
		within += math.Pow(v-means[i/rows], 2) / (levels * (rows - 1))
		between += math.Pow(means[i/rows]-grand, 2) / (levels - 1)
	}
	premiums := make([]float64, len(y))
	for i := range y {
		premiums[i] = grand + (1-within/between)*(means[i/rows]-grand)
	}
	df := frame(num("g", g...), num("y", y...))
	res := must(lariat.Model{Formula: "y ~ shrink(g)"}.CV(ctx, df, cv.Options{}))
	near(t, "the premiums", 1e-3, must(res.Predict(df)), premiums...)
	if res.Warnings() != nil {
		t.Errorf("got the warnings %q", res.Warnings())
	}
}

func TestShrinkBeatsTheLassoAndPoolingOnSkewedLevels(t *testing.T) {
	train, test := postcodes(3000, 500, 1), postcodes(5000, 500, 2)
	errors := func(text string, pool int) (at [2]float64) {
		m := lariat.Model{Formula: text, Pool: pool, Path: glmpath.Options{NumLambda: 40, MinRatio: 0.003}}
		res := must(m.CV(ctx, train, cv.Options{Folds: 5}))
		for k, res := range []*lariat.Result{res, must(res.At(must(lariat.ParseChoice("min"))))} {
			for i, predicted := range must(res.Predict(test, lariat.UnseenAsAverage())) {
				at[k] += math.Pow(predicted-floatsOf(test, "y")[i], 2)
			}
		}
		return at
	}
	shrunk := errors("y ~ x + steps(age) + shrink(zip)", 0)
	for _, pool := range []int{0, 10} {
		if plain := errors("y ~ x + steps(age) + C(zip, onehot)", pool); shrunk[0] > plain[0] || shrunk[1] > plain[1] {
			t.Errorf("pooling under %d rows has the errors %v, and shrinking %v", pool, plain, shrunk)
		}
	}
}

// At each λ the fit is an ordinary one, with a ridge on the levels.
func TestAShrunkFitIsOptimalAtItsVariance(t *testing.T) {
	df := postcodes(1200, 30, 3)
	m := lariat.Model{Formula: "count ~ x + shrink(zip)", Family: family.Poisson{}, Path: grid(0)}
	res := must(m.Fit(ctx, df))
	s, scale := res.Solution(), res.Path().Scale
	// The dispersion is not reported, so the ridge is read from one level's condition.
	x := must(res.Schema().Build(df, formula.BuildOptions{})).X
	var gradient float64
	for i, mean := range must(res.Predict(df)) {
		gradient += x.At(i, 1) * (floatsOf(df, "count")[i] - mean) / 1200
	}
	factors := slices.Concat([]float64{0}, slices.Repeat([]float64{1}, len(scale)-1))
	checker := must(oracle.New(oracle.Problem{
		X: x, Y: [][]float64{floatsOf(df, "count")}, Family: oracle.Poisson,
		Factors: factors, NoStandardize: true,
	}))
	ridge := oracle.Solution{Lambda: gradient / slopes(res)[1], Intercept: s.Intercept, Coef: [][]float64{slopes(res)}}
	if kkt := checker.KKT(ridge); kkt > 1e-6 || ridge.Lambda < 1e-3 {
		t.Errorf("the KKT residual is %g, for a ridge of %g", kkt, ridge.Lambda)
	}
}

func TestStepsAndShrinkWorkForEveryFamily(t *testing.T) {
	df, fresh := postcodes(1000, 25, 4), postcodes(20, 400, 5)
	var rows []map[string]any
	for i := range fresh.Len() {
		rows = append(rows, rowAsMap(fresh, i))
	}
	truth := make([]float64, 5) // of the commonest levels
	for k := range truth {
		truth[k] = 0.5 * rand.New(rand.NewPCG(uint64(k+1), 1)).NormFloat64()
	}
	for _, m := range []lariat.Model{
		{Formula: "y ~", Weights: "exposure", Penalty: penalty.MCP{}},
		{Formula: "y ~", Penalty: penalty.GroupElasticNet{Alpha: 1}},
		{Formula: "cbind(x2 = -y, y) ~"},
		{Formula: "class > 0 ~", Penalty: penalty.ElasticNet{Alpha: 0.5}},
		{Formula: "factor(class) ~"},
		{Formula: "y ~ pairs(x + exposure) +"},
		{Formula: "ordered(class) ~", Family: must(family.Parse("ordinal"))},
		{Formula: "count ~ offset(log(exposure)) +", Family: family.Poisson{}},
		{Formula: "count ~", Family: must(family.Parse("negbin"))},
		{Formula: "exp(y / 2) ~", Family: must(family.Parse("gamma"))},
		{Formula: "Surv(time, exposure > 0.6) ~"},
		{Formula: "y ~", Family: must(family.Parse("huber"))},
		{Formula: "y ~", Family: must(family.Parse("quantile:0.7"))},
	} {
		m.Formula, m.Path = m.Formula+" x + steps(age) + shrink(zip)", glmpath.Options{NumLambda: 6, MinRatio: 0.03}
		res := must(m.Fit(ctx, df))
		s := res.Solution()
		if !s.Converged || !(s.Random[0].Freedom > 2) {
			t.Errorf("%s: converged is %v, with %+v", m.Formula, s.Converged, s.Random)
		}
		last, along := len(s.Slopes)-1, 0.0
		for k, effect := range truth {
			along += effect * must(res.Coef(fmt.Sprintf("shrink(zip)[z%05d]", k+1)))[last]
		}
		if step := must(res.Coef("steps(age)[>=25]"))[last]; along <= 0 || step >= 0 {
			t.Errorf("%s: the step is %g, and the levels' agreement with the truth %g", m.Formula, step, along)
		}
		agrees(t, reloaded(res), rows, fresh)
	}
}

func TestWhatShrinkCannotDoIsRefused(t *testing.T) {
	df, m := postcodes(200, 10, 6), lariat.Model{Formula: "y ~ x + shrink(zip)"}
	fails(t, errorOf(m.Infer(ctx, df, lariat.InferOptions{})), "shrink()", "plainly")
	fails(t, errorOf(m.Stability(ctx, df, lariat.StabilityOptions{})), "shrink()")
	fails(t, errorOf(lariat.Model{Formula: m.Formula, Adaptive: true}.Fit(ctx, df)), "Adaptive", "own penalty")
	fails(t, errorOf(lariat.Model{Formula: m.Formula, Path: glmpath.Options{Relax: true}}.Fit(ctx, df)), "Relax")
	fails(t, errorOf(lariat.Model{Formula: "y ~ x:shrink(zip)"}.Fit(ctx, df)), "product")
}

func TestTheSummaryAndCriteriaCountShrunkLevelsByTheirFreedom(t *testing.T) {
	res := must(lariat.Model{Formula: "y ~ shrink(zip)"}.Fit(ctx, postcodes(500, 100, 9)))
	res = must(res.Select(ctx, cv.AIC))
	effect, chosen := res.Solution().Random[0], res.Selection()
	near(t, "the freedom", 1e-12, chosen.DF[chosen.Best:][:1], 1+effect.Freedom)
	if effect.Freedom > 60 {
		t.Errorf("the levels count as %g parameters", effect.Freedom)
	}
	mentions(t, reloaded(res).Summary().String(), fmt.Sprintf("%.4g %.4f", effect.Freedom, math.Sqrt(effect.Variance)))
}

func BenchmarkShrink(b *testing.B) {
	df := postcodes(200_000, 10_000, 1)
	for _, response := range []string{"y", "class > 0"} {
		b.Run(response, func(b *testing.B) {
			for b.Loop() {
				must(lariat.Model{Formula: response + " ~ x + steps(age) + shrink(zip)"}.Fit(ctx, df))
			}
		})
	}
}
