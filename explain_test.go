package lariat_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
)

func leastSquares(text string, df *dataframe.Frame) *lariat.Result {
	return must(lariat.Model{Formula: text, Weights: "w", Path: glmpath.Options{Lambda: []float64{0}, Tol: 1e-11}}.Fit(ctx, df))
}

func cellsOf(df *dataframe.Frame, name string) (cells []string) {
	for i := range df.Len() {
		cells = append(cells, must(df.Column(name)).Cell(i))
	}
	return cells
}

// importances lists them in the order of the model's terms.
func importances(res *lariat.Result) (sizes []float64) {
	table := must(res.Explain(nil)).Importance()
	for _, term := range res.Schema().Terms() {
		sizes = append(sizes, floatsOf(table, "importance")[slices.Index(cellsOf(table, "term"), term.Name)])
	}
	return sizes
}

func effectOf(res *lariat.Result, term string) *dataframe.Frame {
	return must(must(res.Explain(nil)).Effect(term)).Frame()
}

func linkOf(res *lariat.Result, df *dataframe.Frame) []float64 {
	return floatsOf(must(res.PredictFrame(df, lariat.Link)), "link")
}

func TestImportanceIgnoresCodingUnitsAndOrigin(t *testing.T) {
	// One cell is empty, so that some coefficients are not even determined.
	region, plan := cellsOf(tall(), "region"), cellsOf(tall(), "plan")
	df := tall().Filter(func(i int) bool { return region[i] != "east" || plan[i] != "plus" })
	moved := altered(df, "x1", func(_ int, v float64) float64 { return 2000 + 100*v })
	moved = altered(moved, "x3", func(_ int, v float64) float64 { return (v - 5) / 1e6 })
	for _, right := range []string{
		"x1 + G", "x1 * G", "G * plan", "x1 * x3", "G + x1:G", "(x1 + I(x1^2)) * G", "ns(x1, 2) * G + x3", "x1 * x3 * G",
	} {
		with := func(g string) string { return "amount ~ " + strings.ReplaceAll(right, "G", g) }
		want := importances(leastSquares(with("region"), df))
		for _, g := range []string{`C(region, ref = "west")`, `C(region, "sum")`} {
			near(t, with(g), 1e-5, importances(leastSquares(with(g), moved)), want...)
		}
	}
}

func TestImportanceOfAnInteractionIsWhatItAddsToTheFit(t *testing.T) {
	for _, pair := range []string{"x1 * region", "region * plan", "x1 * x2", "poly(x1, 2) * plan"} {
		full := leastSquares("amount ~ "+pair, tall())
		additive := leastSquares("amount ~ "+strings.Replace(pair, "*", "+", 1), tall())
		gain := additive.Solution().Deviance - full.Solution().Deviance
		near(t, pair, 1e-6, importances(full), append(importances(additive), math.Sqrt(gain))...)
	}
}

func TestTermsEnterInOrder(t *testing.T) {
	df := frame(num("x1", -1, -1, 1, 1), num("x2", -1, 1, -1, 1), num("x3", 1, -1, -1, 1), num("y", 6, 8, 12, 14))
	res := must(lariat.Model{Formula: "y ~ x3 + x2 + x1", Path: grid(4, 2, 0.5)}.Fit(ctx, df))
	e := must(reloaded(res).Explain(nil))
	near(t, "importance", 1e-9, floatsOf(e.Importance(), "importance"), 2.5, 0.5, 0)
	near(t, "enters", 0, floatsOf(e.Importance(), "enters"), 2, 0.5, nan)
	mentions(t, e.String(), "never")
	near(t, "between", 1e-9, importances(must(reloaded(res).At(lariat.Lambda(1.25)))), 0, 0.25, 1.75)
}

func TestEveryKindOfModelIsExplained(t *testing.T) {
	for name, fit := range everyKind() {
		t.Run(name, func(t *testing.T) {
			res, df := fit(), withValue(tall(), "x1", nan, 2)
			if name == "unpenalised" {
				df = tall() // which it was fitted to
			}
			var opts []lariat.Option
			if res.Schema().Options().Matrix {
				opts = append(opts, lariat.WithMatrix(matrixOf(tall(), "x1", "x2")))
			}
			want := floatsOf(must(res.Explain(nil)).Importance(), "importance")
			loaded := must(reloaded(res).Explain(nil))
			near(t, "loaded", 0, floatsOf(loaded.Importance(), "importance"), want...)
			released := must(lariat.Load(savedModels+name+".json", ownFamily{}))
			near(t, "released, with rows", 1e-3, floatsOf(must(released.Explain(df, opts...)).Importance(), "importance"), want...)
			near(t, "with rows", 1e-9, floatsOf(must(res.Explain(df, opts...)).Importance(), "importance"), want...)
			for _, term := range cellsOf(loaded.Importance(), "term") {
				effect := must(loaded.Effect(term))
				if !json.Valid(must(json.Marshal(effect))) || !strings.Contains(effect.String(), "(base)") {
					t.Errorf("the effect of %s is\n%v", term, effect)
				}
			}
			table, link := must(loaded.Contributions(df, opts...)), must(res.PredictFrame(df, lariat.Link, opts...))
			for k, output := range link.Names() {
				sums := make([]float64, df.Len())
				for j := k; j < len(table.Names())-len(link.Names()); j += len(link.Names()) {
					for i, v := range floatsOf(table, table.Names()[j]) {
						sums[i] += v
					}
				}
				near(t, output, 1e-12, sums, floatsOf(link, output)...)
			}
		})
	}
}

func TestContributionsHaveTheImportanceAsTheirSpread(t *testing.T) {
	res := leastSquares("amount ~ ns(x1, 2) * region + plan * region + x2:x3 + offset(x4)", tall())
	table, w := must(must(res.Explain(nil)).Contributions(tall())), floatsOf(tall(), "w")
	for i, term := range res.Schema().Terms() {
		mean, sd := stat.PopMeanStdDev(floatsOf(table, term.Name), w)
		near(t, term.Name, 1e-9, []float64{1 + mean, sd}, 1, importances(res)[i])
	}
	near(t, "offset", 0, floatsOf(table, "(offset)"), floatsOf(tall(), "x4")...)
}

func TestEffectsAreDifferencesOfPredictions(t *testing.T) {
	days := make([]time.Time, tall().Len())
	for i := range days {
		days[i] = time.Date(2020, 1, 1+7*i, 0, 0, 0, 0, time.UTC)
	}
	df := must(tall().With(dataframe.Times("day", days)))
	for _, c := range []struct{ right, term string }{
		{"log(x6)", "x6"}, {"x1 + I(x1^2)", "I(x1^2)"}, {"bs(x2, 4)", "x2"}, {"ns(day, 3)", "day"}, {"I(x1 > 0)", "x1"},
		{"region", "region"}, {"region * plan", "plan:region"}, {"poly(x1, 2) * plan", "x1:plan"}, {"x1 * x2", "x1:x2"},
		{"I(1 / (count - 2.5)) + I(x1 / x2)", "count"}, {"plan + x1:plan", "x1"},
		{"x1 + I(x1 / x2)", "x1:x2"},
	} {
		res := leastSquares("amount ~ x5 + "+c.right, df)
		effect := must(must(reloaded(res).Explain(nil)).Effect(c.term))
		table := effect.Frame()
		rows := must(df.Take(make([]int, table.Len())))
		for a, name := range effect.Variables {
			rows = must(rows.With(dataframe.Strings(name, cellsOf(table, table.Names()[a]))))
		}
		link := linkOf(res, rows)
		base := link[slices.Index(floatsOf(table, "base"), 1)]
		for i := range link {
			link[i] -= base
		}
		near(t, c.right, 1e-9, floatsOf(table, "effect"), link...)
		if values := floatsOf(table, "value"); values != nil {
			trained := floatsOf(df, effect.Variables[0])
			near(t, "range", 0, []float64{values[0], values[len(values)-1]}, slices.Min(trained), slices.Max(trained))
		}
	}
}

func TestLevelsHaveRowsExposureAndRatios(t *testing.T) {
	df := frame(text("zone", "a a b b b c"), num("years", 1, 3, 0.5, 0.5, 1, 2), num("claims", 1, 3, 2, 1, 3, 1))
	m := lariat.Model{Formula: `claims ~ C(zone, ref = "b") + offset(log(years))`, Family: family.Poisson{}, Path: grid(0)}
	effect := must(must(reloaded(must(m.Fit(ctx, df))).Explain(nil)).Effect("zone"))
	near(t, "ratio", 1e-7, floatsOf(effect.Frame(), "ratio"), 1, 1.0/3, 1.0/6)
	near(t, "rows", 0, floatsOf(effect.Frame(), "rows"), 3, 2, 1)
	near(t, "exposure", 1e-12, floatsOf(effect.Frame(), "exposure"), 2, 4, 2)
	mentions(t, effect.String(), "Rate ratio", "b (base)")
}

func TestAQuantityOfSeveralInputsHasItsOwnCurve(t *testing.T) {
	df := frame(num("a", 1, 4, 9, 8), num("b", 1, 2, 3, 2), num("y", 3, 8, 15, 16), num("w", 1, 1, 1, 1))
	table := effectOf(reloaded(leastSquares("y ~ a + I(a / b)", df)), "I(a/b)")
	near(t, "values", 0, floatsOf(table, "value"), 1, 2, 3, 4)
	near(t, "effects", 1e-8, floatsOf(table, "effect"), -2, 0, 2, 4)
}

func TestGapsPoolsBandsAndNewLevels(t *testing.T) {
	region := cellsOf(tall(), "region")
	region[0], region[1], region[2], region[3], region[4] = "", "", "", "rare", "rarer"
	df := withValue(must(tall().With(dataframe.Strings("region", region))), "x1", nan, 5, 6, 7)
	m := lariat.Model{
		Formula: "count ~ x1 + region + cut(x2, c(0, 50, 100)) + plan * x3 + offset(log(exposure))",
		Family:  family.Poisson{}, Missing: formula.Indicate, Pool: 2, Path: grid(0.001),
	}
	res := reloaded(must(m.Fit(ctx, df)))
	levels, curve := effectOf(res, "region"), effectOf(res, "x1")
	mentions(t, strings.Join(cellsOf(levels, "value"), " "), "(other) (missing)")
	near(t, "rows", 0, floatsOf(levels, "rows")[levels.Len()-2:], 2, 3)
	near(t, "the last value", 0, floatsOf(curve, "value")[curve.Len()-1:], nan)
	if bands, steps := effectOf(res, "cut(x2, c(0, 50, 100))"), effectOf(res, "x2"); bands.Len() != 2 || steps.Len() < 40 {
		t.Errorf("got\n%v\nand\n%v", bands, steps)
	}

	for _, exposure := range []float64{1, 0} {
		rows := withValue(must(rowRange(df, 3, 7).With(text("plan", "new pro new plus"))), "exposure", exposure, 1)
		table := must(must(res.Explain(nil)).Contributions(rows, lariat.UnseenAsAverage()))
		near(t, "offset", 1e-12, floatsOf(table, "(offset)"), floatsOf(altered(rows, "exposure",
			func(_ int, v float64) float64 { return math.Log(v) }), "exposure")...)
		near(t, "a new level's interaction", 0, floatsOf(table, "plan:x3")[:1], 0)
		sum := 0.0
		for _, name := range table.Names()[:len(table.Names())-1] {
			sum += floatsOf(table, name)[0]
		}
		near(t, "sum", 1e-12, floatsOf(table, "(link)")[:1], sum)
	}
}

func TestCurveSkipsWhereTheFormulaIsUndefined(t *testing.T) {
	df := frame(num("x", -2, -1, 1, 2), num("y", -1, -2, 2, 1), num("w", 1, 1, 1, 1))
	table := effectOf(leastSquares("y ~ I(1 / x)", df), "x")
	near(t, "values", 0, floatsOf(table, "value"), -2, -1, 1, 2)
	near(t, "effects", 1e-9, floatsOf(table, "effect"), 1, 0, 4, 3)
}

func TestStreamedFitsAreExplained(t *testing.T) {
	for _, response := range []string{"amount", "outcome"} {
		m := lariat.Model{Formula: response + " ~ ns(x1, 2) * plan + region", Weights: "w", Path: grid(0.01)}
		held, streamed := must(m.Fit(ctx, tall())), reloaded(must(m.FitStream(ctx, sharded(tall(), 70, 16))))
		near(t, response, 1e-6, importances(streamed), importances(held)...)
		near(t, "curve", 0, floatsOf(effectOf(streamed, "x1"), "value"), floatsOf(effectOf(held, "x1"), "value")...)
		near(t, "rows", 0, floatsOf(effectOf(streamed, "region"), "rows"), floatsOf(effectOf(held, "region"), "rows")...)
	}
}

func TestReleasedFilesGiveWhatTheyCan(t *testing.T) {
	res := must(lariat.Load(savedModels + "poisson.json"))
	e := must(res.Explain(nil))
	table := e.Importance()
	near(t, "x1, and not plan", 1e-9, importances(res), math.Abs(slopes(res)[0])*res.Path().Scale[0], nan)
	mentions(t, e.Warnings()[0], "plan", "DATA")
	if table.Len() != 2 || must(e.Effect("plan")).Frame().Len() != 3 {
		t.Errorf("got\n%v", table)
	}
	for _, err := range []error{errorOf(e.Effect("x1")), errorOf(e.Contributions(tall()))} {
		if !errors.Is(err, lariat.ErrNoData) {
			t.Errorf("got %v, want ErrNoData", err)
		}
	}
	fails(t, errorOf(e.Effect("plann")), "plan")
}

func TestProfileGrowsWithLevelsAndNotWithRows(t *testing.T) {
	size := func(rows, levels int) int {
		g, y := make([]string, rows), make([]float64, rows)
		for i := range g {
			g[i], y[i] = fmt.Sprint("g", i%levels), math.Sin(float64(i))
		}
		df := frame(dataframe.Strings("g", g), num("y", y...), num("x", slices.Concat(y[1:], y[:1])...))
		var file struct{ Profile json.RawMessage }
		res := must(lariat.Model{Formula: `y ~ x + C(g, "sum")`, Path: grid(0.1)}.Fit(ctx, df))
		if err := json.Unmarshal(encoded(res), &file); err != nil {
			t.Fatal(err)
		}
		return len(file.Profile)
	}
	if few, long, wide := size(500, 5), size(20000, 5), size(2000, 400); few == 0 || long > few+100 || wide > few+12*400 {
		t.Errorf("the profiles take %d, %d and %d bytes", few, long, wide)
	}
}

func TestDamagedProfiles(t *testing.T) {
	good := string(encoded(leastSquares("amount ~ x1 * plan", tall())))
	for _, c := range [][2]string{
		{`"terms":[0]`, `"terms":[]`}, {`"terms":[0]`, `"terms":[9]`}, {`"terms":[1]`, `"terms":[1,0]`},
		{`"cells":[0,1,2]`, `"cells":[0,1,3]`}, {`"covariances":[`, `"covariances":[1,`}, {`"weight":[`, `"weight":[-`},
		{`"quantiles":[`, `"quantiles":[99,`},
	} {
		err := errorOf(lariat.Decode(strings.NewReader(strings.Replace(good, c[0], c[1], 1))))
		if !errors.Is(err, lariat.ErrFormat) {
			t.Errorf("%s: got %v, want ErrFormat", c[1], err)
		}
	}
}

func TestNoRatioForOneColumnOfACurve(t *testing.T) {
	for _, lambda := range []float64{0, 0.001} {
		m := lariat.Model{Formula: "outcome ~ ns(x1, 2) + x3 + I(x3^2) + log(x2) + plan", Path: grid(lambda)}
		summary := must(m.Fit(ctx, tall())).Summary()
		summary.Ratios = true
		has := func(v float64) bool { return !math.IsNaN(v) }
		if ratios := floatsOf(summary.Frame(), "ratio"); slices.ContainsFunc(ratios[:5], has) || !has(ratios[5]) || !has(ratios[6]) {
			t.Errorf("the ratios are %v", ratios)
		}
		mentions(t, summary.String(), "spline or polynomial")
		mentions(t, string(must(json.Marshal(summary))), `"ns(x1, 2)[1]":[null]`)
	}
}

func BenchmarkExplain(b *testing.B) {
	const n = 300_000
	g, h, x, y := make([]string, n), make([]string, n), make([]float64, n), make([]float64, n)
	for i := range n {
		g[i], h[i], x[i] = fmt.Sprint("g", i*7919%10_000), fmt.Sprint("h", i%7), math.Sin(float64(i))
		y[i] = x[i]*float64(i%7) + float64(i*7919%10_000%3) + math.Cos(float64(i)*float64(i))
	}
	df := frame(dataframe.Strings("g", g), dataframe.Strings("h", h), num("x", x...), num("y", y...))
	m := lariat.Model{Formula: "y ~ ns(x, 4) * h + g * x", Path: glmpath.Options{Lambda: []float64{0.005}}}
	res := must(m.Fit(ctx, df))
	for b.Loop() {
		must(res.Explain(nil))
	}
}

func TestAnEffectRunsAlongTheVariableThatIsNamedFirst(t *testing.T) {
	e := must(leastSquares("amount ~ x1 * x2 + plan * region", tall()).Explain(nil))
	for name, want := range map[string]string{"x1:x2": "x1 x2", "x2*x1": "x2 x1", "region:plan": "region plan"} {
		if got := strings.Join(must(e.Effect(name)).Variables, " "); got != want {
			t.Errorf("%s has the variables %s", name, got)
		}
	}
	byCell := func(term, first, second string) map[string][2]float64 {
		table, cells := must(e.Effect(term)).Frame(), map[string][2]float64{}
		for i, level := range cellsOf(table, first) {
			cells[level+cellsOf(table, second)[i]] = [2]float64{
				math.Round(1e9 * floatsOf(table, "effect")[i]), floatsOf(table, "rows")[i],
			}
		}
		return cells
	}
	if a, b := byCell("plan:region", "value", "by"), byCell("region:plan", "by", "value"); !maps.Equal(a, b) {
		t.Errorf("the order changes %v to %v", a, b)
	}
	fails(t, errorOf(e.Effect("elsewhere")), "its terms are x1")
	fails(t, errorOf(must(leastSquares("amount ~ log(cost)", tall()).Explain(nil)).Effect("cots")), `did you mean "cost"`)
}
