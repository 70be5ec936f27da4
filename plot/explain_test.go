package plot

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
)

func TestEffectsAndContributionsAreDrawn(t *testing.T) {
	df := sample("a", "b")
	days := make([]time.Time, df.Len())
	for i := range days {
		days[i] = time.Date(2019, 12, 1+5*i, 0, 0, 0, 0, time.UTC)
	}
	df = must(df.With(dataframe.Times("day", days)))
	explain := func(formula string) *lariat.Explanation {
		m := lariat.Model{Formula: formula, Path: glmpath.Options{Lambda: []float64{0.001}}}
		return must(must(m.Fit(t.Context(), df)).Explain(nil))
	}
	for _, c := range []struct {
		formula, term string
		want          []string
	}{
		{"event ~ ns(a, 2)", "a", []string{"Odds ratio", "Few rows", "Base, 0"}},
		{"y ~ day", "day", []string{"Jul 2020"}},
		{"y ~ a * class", "a:class", []string{"Effect of a by class", "class <low>", "class top"}},
		{"y ~ a * class", "a", []string{"see a:class"}},
		{"y ~ C(w) * class", "w:class", []string{"0 (23)", "class mid"}},
		{"class ~ a + b", "b", []string{"<low>", "mid", "top", "linear predictor"}},
	} {
		contains(t, textOf(t, must(Effect(must(explain(c.formula).Effect(c.term))))), c.want...)
	}
	e := explain("class ~ a + b")
	contains(t, textOf(t, must(Importance(e))), "a\n", "b\n")
	table := must(e.Contributions(df))
	contains(t, textOf(t, must(Contributions(table, 2))), "row 3", "mid", "Baseline", "This row")
	for _, bad := range []*dataframe.Frame{nil, df, must(table.Select(table.Names()[0])), must(table.Take([]int{0}))} {
		if _, err := Contributions(bad, 2); err == nil {
			t.Errorf("no error for\n%v", bad)
		}
	}
}

// opening returns the words of a report's first screen.
func opening(t *testing.T, r Report) string {
	t.Helper()
	var page strings.Builder
	if err := r.Encode(&page); err != nil {
		t.Fatal(err)
	}
	_, body, _ := strings.Cut(page.String(), "<body>")
	body, _, _ = strings.Cut(body, "<section>")
	return strings.Join(strings.Fields(regexp.MustCompile("<[^>]*>").ReplaceAllString(body, " ")), " ")
}

func TestReportPutsKnownNumbersInWords(t *testing.T) {
	// The variances of the three parts of y are 9, 4 and 1.
	df := must(dataframe.New(
		dataframe.Numbers("x", []float64{0, 0, 2, 2}), dataframe.Strings("g", []string{"a", "b", "a", "b"}),
		dataframe.Numbers("y", []float64{10, 4, 14, 12})))
	fit := func(formula string) *lariat.Result {
		return must(lariat.Model{Formula: formula, Path: glmpath.Options{Lambda: []float64{0}}}.Fit(t.Context(), df))
	}
	contains(t, opening(t, Report{Result: fit("y ~ x + g"), Data: df}),
		"From 2 variables, this model predicts y.", "It accounts for 93% of the variation", "off by about 1.",
		"the 4 rows that it was fitted to, which flatters it",
		"x Going from 0 to 2 raises the prediction by 6. g Going from “b” to “a” raises the prediction by 4.")
	// A row that training dropped, for a column that is out of the model, does not disguise the rest.
	gappy := must(must(df.Take([]int{0, 1, 2, 3, 3})).With(dataframe.Numbers("z", []float64{1, 1, 1, 1, math.NaN()})))
	res := must(lariat.Model{Formula: "y ~ x + z", Path: short}.Fit(t.Context(), gappy))
	contains(t, opening(t, Report{Result: res, Data: gappy}), "which flatters it")
	// The geometric means are √40 and √168.
	contains(t, opening(t, Report{Result: fit("log10(y) ~ x")}), "predicts y.", "multiplies the prediction by 2.")
	contains(t, opening(t, Report{Result: fit("y ~ 1")}), "no better than one guess", "no variable is in the model")
}

func TestReportOpensWithWhatIsKnown(t *testing.T) {
	df := sample("a", "b")
	train, test := df.Filter(func(i int) bool { return i < 60 }), df.Filter(func(i int) bool { return i >= 60 })
	for _, c := range []struct{ response, lead, withRows, without string }{
		{"y", "predicts y.", "its 90% range is", "of the variation between cases"},
		{"event", "the chance that event is 1", "tells which is which", "deviance explained"},
		{"class", "the chance of each of", "names the right class", "deviance explained"},
		{"Surv(time, event)", "the risk of an event", "has the event first", "when events happen"},
	} {
		res := must(lariat.Model{Formula: c.response + " ~ a + b", Path: short}.CV(t.Context(), train, cv.Options{Folds: 3}))
		var file bytes.Buffer
		if err := res.Encode(&file); err != nil {
			t.Fatal(err)
		}
		loaded := must(lariat.Decode(&file))
		contains(t, opening(t, Report{Result: res}), c.lead, "had not seen it", "What drives it? a Going from")
		contains(t, opening(t, Report{Result: loaded}), c.without, "by cross-validation", "What drives it? a Going from")
		contains(t, opening(t, Report{Result: loaded, Data: test}), c.withRows, "30 rows supplied")
	}
	released := must(lariat.Load("../testdata/models/v1/poisson.json"))
	contains(t, opening(t, Report{Result: released}), "not ranked")
	tall := must(dataframe.Read("../testdata/reference/data/tall.csv"))
	contains(t, opening(t, Report{Result: released, Data: tall}), "times as much as the lowest", "plan Going from")
}

func TestReportHasEveryPartThatApplies(t *testing.T) {
	df := sample("a", "b")
	pageOf := func(r Report) string {
		var page strings.Builder
		if err := r.Encode(&page); err != nil {
			t.Fatal(err)
		}
		return page.String()
	}
	folds, model := cv.Options{Folds: 3}, func(formula string) lariat.Model { return lariat.Model{Formula: formula, Path: short} }
	res := must(model("y ~ a + b").CV(t.Context(), df, folds))
	c := must(lariat.CompareModels(t.Context(), df, folds, lariat.Min,
		lariat.Candidate{Name: "<script>", Model: model("y ~ 1")}, lariat.Candidate{Model: model("y ~ a + b")}))
	page := pageOf(Report{Result: res, Comparison: c})
	contains(t, page, "model 2 predicts best. Its lead is clear", "Comparison on the same folds", "its 90% range is")
	if strings.Contains(page, "<script>") || strings.Contains(page, "held the truth") {
		t.Error("a name is not escaped, or intervals are tried on the rows that set them")
	}
	highest := floats.MaxIdx(must(res.Predict(df))) + 1
	contains(t, pageOf(Report{Result: res, Data: df}), fmt.Sprint("The highest prediction, in row ", highest))
	cox := must(model("Surv(time, event) ~ a + b").CV(t.Context(), df, folds))
	contains(t, pageOf(Report{Result: cox, Times: []float64{0.625}}), "Tests of proportional hazards", "event by time 0.625")
}

func TestReportTakesAwkwardNamesAndFamilies(t *testing.T) {
	df := sample("chr1:12", "(link)")
	fit := func(m lariat.Model) *lariat.Result {
		m.Path = short
		return must(m.CV(t.Context(), df, cv.Options{Folds: 3}))
	}
	const terms = "y ~ `chr1:12` * `(link)`"
	contains(t, opening(t, Report{Result: fit(lariat.Model{Formula: terms}), Data: df}), "From 2 variables")
	contains(t, opening(t, Report{Result: fit(lariat.Model{Formula: terms, Family: family.Huber{Delta: 2}})}),
		"of the variation between cases")
	contains(t, opening(t, Report{Result: fit(lariat.Model{Formula: terms, Family: family.Quantile{Tau: []float64{0.9}}})}),
		"the value of y that 90% of cases fall below", "smaller than those of one guess")

	// A row without weight is scored, though its new level could not be predicted.
	res := fit(lariat.Model{Formula: "y ~ class", Weights: "w"})
	levels := model.Map(numeric.Sequence(df.Len()), must(df.Column("class")).Cell)
	levels[0] = "new"
	contains(t, opening(t, Report{Result: res, Data: must(df.With(dataframe.Strings("class", levels)))}), "67 rows")
}
