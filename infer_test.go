package lariat_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

var atZero = glmpath.Options{Lambda: []float64{0}}

func inferenceData(t *testing.T) *dataframe.Frame {
	t.Helper()
	df, err := dataframe.Read("testdata/infer/data.csv")
	if err != nil {
		t.Fatal(err)
	}
	return df
}

func inferred(t *testing.T, m lariat.Model, opts lariat.InferOptions) *lariat.Inference {
	t.Helper()
	inf, err := m.Infer(t.Context(), inferenceData(t), opts)
	if err != nil {
		t.Fatal(err)
	}
	return inf
}

// An rTable is a case of testdata/infer/make.R. A nil in a list is R's NA.
type rTable struct {
	Name, Formula, Family, Weights string
	Estimate, SE, P, Lower         []*float64
	Sandwich                       map[string][]*float64
	Clustered                      bool
	Dispersion, Deviance           *float64
	NullDeviance                   *float64 `json:"null_deviance"`
	Log, AIC, BIC                  *float64
}

func (c rTable) tolerance() float64 {
	switch {
	case c.Family == "multinomial":
		return 1e-6 // nnet stops early
	case strings.HasPrefix(c.Name, "ill-conditioned"):
		return 1e-7 // R's own rounding
	}
	return 1e-9
}

func (c rTable) compare(t *testing.T, what string, inf *lariat.Inference, want []*float64, of func(lariat.Estimate) float64) {
	t.Helper()
	if want != nil && len(want) != len(inf.Estimates) {
		t.Fatalf("%d estimates, want %d", len(inf.Estimates), len(want))
	}
	for i, w := range want {
		e := inf.Estimates[i]
		if e.Aliased != (w == nil) || e.Aliased && !math.IsNaN(of(e)) {
			t.Errorf("%s of %s is %g, and aliased is %v", what, e.Term, of(e), e.Aliased)
		}
		c.check(t, what+" of "+e.Term, of(e), w)
	}
}

func (c rTable) check(t *testing.T, what string, got float64, want *float64) {
	t.Helper()
	if want != nil && !(math.Abs(got-*want) <= c.tolerance()*math.Abs(*want)) {
		t.Errorf("%s is %.15g, want %.15g", what, got, *want)
	}
}

func TestInferenceEqualsR(t *testing.T) {
	text, err := os.ReadFile("testdata/infer/tables.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []rTable
	if err := json.Unmarshal(text, &cases); err != nil || len(cases) == 0 {
		t.Fatal(len(cases), err)
	}
	se := func(e lariat.Estimate) float64 { return e.SE }
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			fam, err := family.Parse(c.Family)
			if err != nil {
				t.Fatal(err)
			}
			m := lariat.Model{Formula: c.Formula, Family: fam, Weights: c.Weights, Path: atZero}
			inf := inferred(t, m, lariat.InferOptions{Level: 0.9})
			// The Poisson model leaves out b, whose effect makes its counts overdispersed.
			if (len(inf.Warnings) > 0) != (c.Name == "poisson") {
				t.Errorf("warnings: %q", inf.Warnings)
			}
			c.compare(t, "the estimate", inf, c.Estimate, func(e lariat.Estimate) float64 { return e.Value })
			c.compare(t, "the SE", inf, c.SE, se)
			c.compare(t, "p", inf, c.P, func(e lariat.Estimate) float64 { return e.P })
			c.compare(t, "the lower end", inf, c.Lower, func(e lariat.Estimate) float64 { return e.Lower })
			if c.Dispersion != nil {
				c.check(t, "the dispersion", inf.Dispersion[0], c.Dispersion)
			}
			l := inf.Likelihood
			c.check(t, "the deviance", l.Deviance, c.Deviance)
			c.check(t, "the null deviance", l.NullDeviance, c.NullDeviance)
			c.check(t, "the log-likelihood", l.Log, c.Log)
			c.check(t, "AIC", l.AIC, c.AIC)
			c.check(t, "BIC", l.BIC, c.BIC)
			if c.Clustered {
				m.GroupColumn = "site"
			}
			for name, want := range c.Sandwich {
				kind, err := lariat.ParseSandwich(name)
				if err != nil {
					t.Fatal(err)
				}
				c.compare(t, "the SE under "+name, inferred(t, m, lariat.InferOptions{Sandwich: kind}), want, se)
			}
		})
	}
}

func TestInferenceNamesSeparatedColumns(t *testing.T) {
	const always = "I(event == 1 & site < 4)"
	for _, m := range []lariat.Model{
		{Formula: "event ~ a + " + always},
		{Formula: "event ~ a + " + always, Family: family.Binomial{Link: family.Probit}},
		{Formula: "event ~ a + " + always, Family: family.Binomial{Link: family.CLogLog}},
		{Formula: "event ~ a + " + always, Family: family.Multinomial{}},
		{Formula: "count ~ a + b + g + offset(log(exposure)) + I(count == 0 & site < 9)", Family: family.Poisson{}},
		{Formula: "Surv(stop, died) ~ a + I(died == 0 & site < 9)"},
	} {
		m.Path = atZero
		inf := inferred(t, m, lariat.InferOptions{})
		last := inf.Estimates[len(inf.Estimates)-1]
		for _, e := range inf.Estimates {
			if want := e.Term == last.Term; e.Separated != want || math.IsNaN(e.P) != want {
				t.Errorf("%s, %v: %+v", m.Formula, m.Family, e)
			}
		}
		if len(inf.Warnings) != 1 || !strings.HasPrefix(inf.Warnings[0], "separation") || !strings.Contains(inf.Warnings[0], last.Term) {
			t.Errorf("%s, %v: warnings %q", m.Formula, m.Family, inf.Warnings)
		}
	}
}

func TestSummaryAtZeroHasTheTableAndKeepsIt(t *testing.T) {
	for _, formula := range []string{"y ~ year + I(year^2) + a + near", "event ~ a + b + total", "kind ~ a", "Surv(stop, died) ~ a + g", "event ~ I(event * (1 + a^2))"} {
		m := lariat.Model{Formula: formula, Path: atZero}
		res, err := m.Fit(t.Context(), inferenceData(t))
		if err != nil {
			t.Fatal(err)
		}
		if got, want := res.Inference().String(), inferred(t, m, lariat.InferOptions{}).String(); got != want {
			t.Errorf("the fit has\n%s\nwant\n%s", got, want)
		}
		var file bytes.Buffer
		if err := res.Encode(&file); err != nil {
			t.Fatal(err)
		}
		damaged := strings.Replace(file.String(), `"column":0,`, `"column":99,`, 1)
		if _, err := lariat.Decode(strings.NewReader(damaged)); !errors.Is(err, lariat.ErrFormat) {
			t.Errorf("%s: a table with an impossible column gives %v", formula, err)
		}
		loaded, err := lariat.Decode(&file)
		if err != nil {
			t.Fatal(err)
		}
		before, _ := json.Marshal(res.Summary())
		after, err := json.Marshal(loaded.Summary())
		if err != nil || !bytes.Equal(before, after) || !bytes.Contains(after, []byte(`"p_holm"`)) || !strings.Contains(loaded.Summary().String(), "Lower 95%") {
			t.Errorf("%s: %v; before saving\n%s\nand after\n%s", formula, err, before, after)
		}
	}
}

func TestFitAtZeroTakesTheTablesDigits(t *testing.T) {
	res, err := lariat.Model{Formula: "y ~ year + I(year^2)", Path: atZero}.Fit(t.Context(), inferenceData(t))
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range res.Inference().Estimates {
		if coef, err := res.Coef(e.Term); err != nil || coef[0] != e.Value {
			t.Errorf("%s is %v (%v), and %v in the table", e.Term, coef, err, e.Value)
		}
	}
}

func TestChosenModelsHaveNoPValues(t *testing.T) {
	df, m := inferenceData(t), lariat.Model{Formula: "y ~ a + b + g", Path: glmpath.Options{Lambda: []float64{0.2, 0}}}
	path, err := m.Fit(t.Context(), df)
	if err != nil {
		t.Fatal(err)
	}
	m.Path = glmpath.Options{Lambda: []float64{0.2}, Relax: true}
	relaxed, err := m.CV(t.Context(), df, cv.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, res := range []*lariat.Result{path, relaxed} {
		if res.Inference() != nil || strings.Contains(res.Summary().String(), "Lower 95%") {
			t.Errorf("there is a table in\n%s", res.Summary())
		}
	}
}

func TestInferenceForms(t *testing.T) {
	inf := inferred(t, lariat.Model{Formula: "event ~ a + g + b"}, lariat.InferOptions{Terms: []string{"g", "a"}})
	inf.Ratios = true
	var csv bytes.Buffer
	if err := inf.Frame().WriteCSV(&csv); err != nil {
		t.Fatal(err)
	}
	const header = "term,estimate,se,statistic,p,lower,upper,p_holm,p_bh,ratio,ratio_lower,ratio_upper\n"
	if !strings.HasPrefix(csv.String(), header) || inf.Frame().Len() != 3 {
		t.Errorf("the frame is\n%s", &csv)
	}
	for _, text := range []string{inf.String(), inf.Markdown(), inf.HTML()} {
		if !strings.Contains(text, "Odds ratio") || !strings.Contains(text, "Holm p") || !strings.Contains(text, "debiased lasso") {
			t.Errorf("the table is\n%s", text)
		}
	}
	var decoded struct {
		Estimates []struct {
			Upper      float64
			RatioUpper float64 `json:"ratio_upper"`
		}
	}
	text, err := json.Marshal(inf)
	if err := errors.Join(err, json.Unmarshal(text, &decoded)); err != nil {
		t.Fatal(err)
	}
	if e := decoded.Estimates[0]; e.Upper != inf.Estimates[0].Upper || e.RatioUpper != math.Exp(e.Upper) {
		t.Errorf("the JSON is %s", text)
	}
	least := slices.MinFunc(inf.Estimates, func(a, b lariat.Estimate) int { return int(math.Copysign(1, a.P-b.P)) })
	if least.Holm != 3*least.P {
		t.Errorf("Holm's method turns %g into %g over three tests", least.P, least.Holm)
	}
}

func TestInferenceRefusals(t *testing.T) {
	for _, c := range []struct {
		model lariat.Model
		opts  lariat.InferOptions
		want  string
	}{
		{lariat.Model{Formula: "y ~ a"}, lariat.InferOptions{Level: 95}, "such as 0.95"},
		{lariat.Model{Formula: "y ~ a"}, lariat.InferOptions{Terms: []string{"zz"}}, "Terms"},
		{lariat.Model{Formula: "y ~ a"}, lariat.InferOptions{Sandwich: 9}, "unknown"},
		{lariat.Model{Formula: "Surv(stop, died) ~ a"}, lariat.InferOptions{}, "set λ to 0"},
		{lariat.Model{Formula: "Surv(stop, died) ~ a", Path: atZero}, lariat.InferOptions{Sandwich: lariat.HC3}, "use HC0 or HC1"},
		{lariat.Model{Formula: "kind ~ a", Path: atZero}, lariat.InferOptions{Quasi: true}, "use a sandwich"},
		{lariat.Model{Formula: "y ~ C(cost)", Path: atZero}, lariat.InferOptions{}, "each of its 90 rows"},
		{lariat.Model{Formula: "y ~ a", Path: atZero, Upper: map[string]float64{"a": 0}}, lariat.InferOptions{}, "for a, the unpenalised estimate lies beyond"},
	} {
		if _, err := c.model.Infer(t.Context(), inferenceData(t), c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.model.Formula, err, c.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, path := range []glmpath.Options{{}, atZero} {
		if _, err := (lariat.Model{Formula: "y ~ a + b", Path: path}).Infer(ctx, inferenceData(t), lariat.InferOptions{}); !errors.Is(err, context.Canceled) {
			t.Errorf("after cancelling: %v", err)
		}
	}
}

// The values are those of R's glm, for the slope of b.
func TestQuasiEqualsR(t *testing.T) {
	const shares = "cbind(hits, third) ~ a + b"
	for _, c := range []struct {
		formula           string
		family            family.Family
		dispersion, se, p float64
	}{
		{"count ~ a + b", family.Poisson{}, 3.71848715038, 0.063869099731, 5.37124799054e-06},
		{shares, family.Binomial{}, 1.03075257616, 0.08255230966, 0.220460985046},
		{shares, family.Binomial{Link: family.Probit}, 1.03108497672, 0.0498287165614, 0.228275613293},
	} {
		m := lariat.Model{Formula: c.formula, Family: c.family, Path: atZero}
		inf := inferred(t, m, lariat.InferOptions{Quasi: true})
		var r rTable
		r.check(t, "the dispersion", inf.Dispersion[0], &c.dispersion)
		r.check(t, "the SE", inf.Estimates[2].SE, &c.se)
		r.check(t, "p", inf.Estimates[2].P, &c.p)
		if !math.IsNaN(inf.Likelihood.AIC) || len(inf.Warnings) > 0 {
			t.Errorf("got\n%s", inf)
		}
	}
}

func TestMissingPValueHasItsReasonInEveryForm(t *testing.T) {
	const oneRow = "I(a == 2.287)"
	m := lariat.Model{Formula: "y ~ b + " + oneRow, Path: atZero}
	robust := inferred(t, m, lariat.InferOptions{Sandwich: lariat.HC3})

	m = lariat.Model{Formula: "Surv(cost, died) ~ b + I(cost == 22.58)", Path: atZero}
	res, err := m.Fit(t.Context(), inferenceData(t))
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := res.Encode(&file); err != nil {
		t.Fatal(err)
	}
	loaded, err := lariat.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	for _, inf := range []*lariat.Inference{robust, loaded.Inference()} {
		sound, e := inf.Estimates[len(inf.Estimates)-2], inf.Estimates[len(inf.Estimates)-1]
		text, err := json.Marshal(inf)
		if err != nil || !math.IsNaN(e.P) || !math.IsNaN(e.Lower) || sound.Untested != "" ||
			!strings.Contains(e.Untested, "too few") || !strings.Contains(string(text), `"untested":"`+e.Untested) ||
			!strings.Contains(inf.String(), "there is no p-value for "+e.Term) {
			t.Errorf("%v: %+v\n%s", err, e, inf)
		}
	}
}

func TestClusteredTestsHaveFewDegreesOfFreedom(t *testing.T) {
	for _, formula := range []string{"y ~ a", "event ~ a", "kind ~ a", "Surv(stop, died) ~ a"} {
		m := lariat.Model{Formula: formula, Path: atZero, GroupColumn: "w"}
		inf := inferred(t, m, lariat.InferOptions{Sandwich: lariat.HC1})
		e := inf.Estimates[len(inf.Estimates)-1]
		if inf.DF != 3 || !(1 < e.DF && e.DF <= 3) || !strings.Contains(inf.String(), "rests on few rows or groups") {
			t.Errorf("got\n%s", inf)
		}
	}
}
