package lariat_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
)

// withLevel returns df with one cell of a text column replaced, in each of the rows.
func withLevel(df *dataframe.Frame, name, level string, rows ...int) *dataframe.Frame {
	c, cells := must(df.Column(name)), make([]string, df.Len())
	for i := range cells {
		cells[i] = c.Cell(i)
	}
	for _, i := range rows {
		cells[i] = level
	}
	return must(df.With(dataframe.Strings(name, cells)))
}

// untidy is the tall table with gaps in a number and a factor, and two rare levels.
func untidy() *dataframe.Frame {
	df := withValue(tall(), "x1", nan, 2, 11, 40, 77, 103)
	return withLevel(withLevel(withLevel(df, "region", "", 3, 50, 90), "region", "isle", 7), "region", "moor", 120, 121)
}

func versionOf(res *lariat.Result) int {
	var header struct{ Version int }
	must(0, json.Unmarshal(encoded(res), &header))
	return header.Version
}

func TestAnUnseenLevelGetsItsTermsWeightedMeans(t *testing.T) {
	df := tall()
	m := lariat.Model{Formula: "amount ~ x1 * C(region, sum) + x2", Weights: "w", Path: grid(0.01)}
	later := withLevel(rowRange(df, 0, 2), "region", "new", 0)
	for name, res := range map[string]*lariat.Result{
		"memory": must(m.Fit(ctx, df)), "moments": must(m.FitStream(ctx, sharded(df, 70, 30))),
		"passes": must(lariat.Model{Formula: "cost ~ x1 * C(region, sum) + x2", Family: family.Gamma{}, Weights: "w", Path: grid(0.001)}.FitStream(ctx, sharded(df, 70, 30))),
	} {
		// The terms with the region are what remains of η without the others.
		others := func(df *dataframe.Frame, i int) float64 {
			return must(res.Coef("x1"))[0]*floatsOf(df, "x1")[i] + must(res.Coef("x2"))[0]*floatsOf(df, "x2")[i]
		}
		link := floatsOf(must(res.PredictFrame(df, lariat.Link)), "link")
		rest := slices.Clone(link)
		for i := range rest {
			rest[i] -= others(df, i)
		}
		var warned string
		got := must(reloaded(res).PredictFrame(later, lariat.Link, lariat.UnseenAsAverage(), lariat.OnWarning(func(w string) { warned = w })))
		near(t, name, 1e-10, floatsOf(got, "link"), others(later, 0)+stat.Mean(rest, floatsOf(df, "w")), link[1])
		near(t, name+" scored", 1e-10, must(res.Compare(later, lariat.UnseenAsAverage())).Link, floatsOf(got, "link")...)
		mentions(t, warned, `"new"`, "average")
		if !errors.Is(errorOf(res.Predict(later)), formula.ErrUnseenLevel) || versionOf(res) != 1 {
			t.Errorf("%s: an unseen level should be an error by default, and the file of version 1", name)
		}
	}
	released := must(must(lariat.Load(savedModels + "gaussian.json")).At(lariat.Min))
	fails(t, errorOf(released.Predict(later, lariat.UnseenAsAverage())), "region", "saved without", "fit it again")
}

func TestPooling(t *testing.T) {
	res := reloaded(must(lariat.Model{Formula: "amount ~ region + plan", Pool: 3, Path: grid(0)}.Fit(ctx, untidy())))
	first := must(tall().Column("plan")).Cell(0)
	p := must(res.Predict(frame(text("region", "isle moor new"), text("plan", strings.Repeat(first+" ", 3)))))
	near(t, "rare and new levels", 0, p[1:], p[0], p[0])
	// No plan was rare, so a new one gets the average.
	newPlan := frame(text("region", "isle"), text("plan", "new"))
	near(t, "new plan", 0, must(res.Predict(newPlan)), must(res.Predict(newPlan, lariat.UnseenAsAverage()))...)
	mentions(t, res.Summary().String(), "region[(other)]", "under 3 rows pooled")
}

func TestGapsAndLevelsOnAStream(t *testing.T) {
	df := must(untidy().With(must(must(tall().Column("kind")).AsOrdered(reversed(must(tall().Column("kind")).Levels())...))))
	for _, text := range []string{"amount", "outcome"} {
		m := lariat.Model{
			Formula: text + " ~ x1 + region + kind + cut(x2, quantiles = 3)", Missing: formula.Indicate, Pool: 3, Path: grid(0.02),
		}
		want, got := must(m.Fit(ctx, df)), must(m.FitStream(ctx, sharded(df, 70, 9)))
		if !bytes.Equal(must(json.Marshal(got.Schema())), must(json.Marshal(want.Schema()))) {
			t.Errorf("the stream learned %v, and the frame %v", got.Names(), want.Names())
		}
		near(t, text, 1e-6, must(reloaded(got).Predict(df)), must(want.Predict(df))...)
	}
}

func reversed(levels []string) []string {
	levels = slices.Clone(levels)
	slices.Reverse(levels)
	return levels
}

func TestDroppingManyRowsIsAWarning(t *testing.T) {
	gaps := func(name string, count int) *dataframe.Frame {
		return altered(withValue(tall(), "x2", nan, 0), name, func(i int, v float64) float64 {
			if i < count {
				return nan
			}
			return v
		})
	}
	m := lariat.Model{Formula: "amount ~ x1 + x2", Path: grid(0.01)}
	if w := must(m.Fit(ctx, gaps("x1", 15))).Warnings(); len(w) > 0 {
		t.Errorf("a tenth draws %q", w)
	}
	df := gaps("x1", 16)
	sums := must(m.NewMoments(ctx, sharded(df, 70, 9), cv.Options{}))
	for i, shard := range sharded(df, 10, 9) {
		must(0, sums.Read(ctx, shard, int64(10*i)))
	}
	var decoded lariat.Moments
	must(0, decoded.UnmarshalBinary(must(sums.MarshalBinary())))
	res := must(m.Fit(ctx, df))
	classes := lariat.Model{Formula: "outcome ~ x1 + x2", Path: grid(0.01)}
	for _, r := range []*lariat.Result{
		reloaded(res), must(m.CV(ctx, df, cv.Options{})), must(m.FitMoments(ctx, &decoded)), must(classes.FitStream(ctx, sharded(df, 70, 9))),
	} {
		mentions(t, strings.Join(r.Warnings(), "\n"), "16 of 150 rows", "x1 (16), x2 (1)", "formula.Indicate")
	}
	var warned []string
	collect := lariat.OnWarning(func(w string) { warned = append(warned, w) })
	must(res.Predict(df, collect))
	must(res.Score(gaps("x1", 30), collect))
	mentions(t, strings.Join(warned, "\n"), "no prediction, for missing values in x1, x2", "30 of 150 rows")
	if w := must(m.Fit(ctx, must(gaps("amount", 16).With(must(tall().Column("x2")))))).Warnings()[0]; strings.Contains(w, "indicate") {
		t.Errorf("nothing can keep rows without a response: %s", w)
	}
}

func TestPredictionNeedsOnlyTheColumnsInUse(t *testing.T) {
	m := lariat.Model{
		Formula: "amount ~ x1 + x2 * region", Path: grid(0.01), Missing: formula.Refuse,
		PenaltyFactor: map[string]float64{".": math.Inf(1), "x1": 1},
	}
	res := reloaded(must(m.Fit(ctx, tall())))
	want := must(res.Predict(tall()))
	for _, df := range []*dataframe.Frame{
		must(tall().Select("amount", "x1")), withLevel(withValue(tall(), "x2", nan, 0), "region", "new", 1),
		must(tall().With(text("x2", strings.Repeat("oops ", 150)))),
	} {
		near(t, "predictions", 0, must(res.Predict(df)), want...)
		if rows := must(res.Score(df)).Rows; rows != 150 {
			t.Errorf("%d rows were scored", rows)
		}
	}
}

func TestDeclaredOrderSetsTheEventAndTheFolds(t *testing.T) {
	seasons := []string{"spring", "summer", "autumn", "winter"}
	season, state := make([]string, 40), make([]string, 40)
	x := make([]float64, 40)
	for i := range x {
		x[i], season[i], state[i] = float64(i%7), seasons[i/10], []string{"well", "ill", "well"}[i%3]
	}
	df := frame(num("x", x...), must(dataframe.Strings("season", season).AsFactor(seasons...)),
		must(dataframe.Strings("state", state).AsOrdered("well", "ill")))
	m := lariat.Model{Formula: "state ~ x", FoldColumn: "season", Path: glmpath.Options{NumLambda: 3}}
	res := must(m.CV(ctx, df, cv.Options{TimeOrdered: true}))
	loaded := reloaded(res)
	if !slices.Equal(loaded.Classes(), []string{"well", "ill"}) || !loaded.Schema().OrderedClasses() || versionOf(res) != 1 {
		t.Errorf("got the classes %v, in version %d", loaded.Classes(), versionOf(res))
	}
	var file struct{ Schema map[string]json.RawMessage }
	must(0, json.Unmarshal(encoded(res), &file))
	if file.Schema["ranked"] != nil {
		t.Error("the schema has a key that the first release refuses")
	}
	byNumber := must(m.CV(ctx, must(df.With(num("season", slices.Sorted(slices.Values(slices.Repeat([]float64{1, 2, 3, 4}, 10)))...))), cv.Options{TimeOrdered: true}))
	near(t, "scores", 0, res.CV().Curves[0].Mean, byNumber.CV().Curves[0].Mean...)
}

func TestARareReferenceIsNotedOnlyUnderAPenalty(t *testing.T) {
	df := withLevel(tall(), "region", "a", 0, 1)
	m := lariat.Model{Formula: "amount ~ region", Path: grid(0.1)}
	mentions(t, reloaded(must(m.Fit(ctx, df))).Summary().Markdown(), "reference level is rare", "onehot")
	mentions(t, must(m.FitStream(ctx, sharded(df, 70, 9))).Summary().Markdown(), "reference level is rare")
	m.Path = grid(0)
	if summary := must(m.Fit(ctx, df)).Summary().Markdown(); strings.Contains(summary, "reference level is rare") {
		t.Error(summary)
	}
}
