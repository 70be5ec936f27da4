package lariat_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// These forward through an interface field, which hides every optional method.
type (
	viaFamily  struct{ family.Family }
	viaPenalty struct{ penalty.Penalty }
	viaGrouped struct{ penalty.Grouped }
)

// everything returns the text of all that can be asked of a model, errors included.
func everything(m lariat.Model, df *dataframe.Frame) map[string]string {
	all := map[string]string{}
	note := func(what string, res *lariat.Result, err error) {
		if err != nil {
			all[what] = "error: " + err.Error()
			return
		}
		summary := res.Summary()
		summary.Ratios = true
		loaded := reloaded(res)
		var b bytes.Buffer
		fmt.Fprintln(&b, summary, string(must(json.Marshal(summary))), string(encoded(res)), res.Passes())
		fmt.Fprintln(&b, must(loaded.Predict(df)), string(must(json.Marshal(must(loaded.Score(df))))))
		for _, kind := range []lariat.Residual{lariat.Deviance, lariat.Pearson} {
			if residuals, err := res.Residuals(df, kind); err == nil {
				residuals.WriteCSV(&b)
			}
		}
		all[what] = b.String()
	}
	m.Path = glmpath.Options{NumLambda: 4, MinRatio: 0.05}
	data, folds := sharded(df, 150, 60), cv.Options{Folds: 3}
	res, err := m.Fit(ctx, df)
	note("Fit", must(res, err), nil)
	res, err = m.CV(ctx, df, folds)
	note("CV", res, err)
	res, err = m.FitStream(ctx, data)
	note("FitStream", res, err)
	res, err = m.CVStream(ctx, data, folds)
	note("CVStream", res, err)
	if sums, err := m.NewMoments(ctx, data, folds); err == nil && sums.Read(ctx, data[0], 0) == nil {
		res, err = m.CVMoments(ctx, sums, folds)
		note("CVMoments", res, err)
	}
	all["Stability"] = fmt.Sprint(m.Stability(ctx, df, lariat.StabilityOptions{Pairs: 2, Size: 1}))
	all["debiased"] = fmt.Sprint(m.Infer(ctx, df, lariat.InferOptions{}))
	m.Path = grid(0)
	all["unpenalised"] = fmt.Sprint(m.Infer(ctx, df, lariat.InferOptions{}))
	return all
}

func sameInEverything(t *testing.T, what any, got, want map[string]string) {
	t.Helper()
	for call := range want {
		if got[call] != want[call] {
			t.Errorf("%T, %s:\n got %.1500s\nwant %.1500s", what, call, got[call], want[call])
		}
	}
}

func TestStandInsForAFamilyAreThatFamily(t *testing.T) {
	df := altered(tall(), "status", func(_ int, v float64) float64 { return v + 1 })
	df = altered(df, "wins", func(i int, _ float64) float64 { return float64(1 + i%3) })
	for _, c := range []struct {
		response                    string
		builtIn, pointer, embedding family.Family
	}{
		{"amount", family.Gaussian{}, &family.Gaussian{}, struct{ family.Gaussian }{}},
		{"count", family.Poisson{}, &family.Poisson{}, struct{ family.Poisson }{}},
		{"status", family.Binomial{}, &family.Binomial{}, struct{ family.Binomial }{}},
		{"outcome", family.Binomial{}, &family.Binomial{}, struct{ family.Binomial }{}},
		{"cbind(wins, losses)", family.Binomial{}, &family.Binomial{}, struct{ family.Binomial }{}},
		{"wins", family.Multinomial{}, &family.Multinomial{}, struct{ family.Multinomial }{}},
		{"Surv(time, status)", family.Cox{}, &family.Cox{}, struct{ family.Cox }{}},
	} {
		t.Run(c.response, func(t *testing.T) {
			m := lariat.Model{Formula: c.response + " ~ x1 + x2 + plan", Family: c.builtIn}
			want := everything(m, df)
			for _, m.Family = range []family.Family{c.pointer, c.embedding, viaFamily{c.builtIn}} {
				sameInEverything(t, m.Family, everything(m, df), want)
				m.Path = grid(0.1)
				if got := must(m.Fit(ctx, df)).Family(); got != m.Family {
					t.Errorf("the result's family is a %T, want the given %T", got, m.Family)
				}
			}
		})
	}
}

func TestStandInsForAPenaltyAreThatPenalty(t *testing.T) {
	net := penalty.ElasticNet{Alpha: 0.5}
	for _, same := range [][]penalty.Penalty{
		{penalty.Group{}, &penalty.Group{}, struct{ penalty.Group }{}, viaGrouped{penalty.Group{}}},
		{net, &net, struct{ penalty.ElasticNet }{net}, viaPenalty{net}},
	} {
		m := lariat.Model{Formula: "amount ~ x1 + x2 + region", Penalty: same[0]}
		want := everything(m, tall())
		for _, m.Penalty = range same[1:] {
			sameInEverything(t, m.Penalty, everything(m, tall()), want)
		}
	}
}

// shifted embeds the Gaussian family, but fits y + 10.
type shifted struct{ family.Gaussian }

func (f shifted) Loss(y family.Response, weights []float64) (family.Loss, error) {
	values := slices.Clone(y.Column(0))
	for i := range values {
		values[i] += 10
	}
	return f.Gaussian.Loss(family.Values(values), weights)
}

// doubled embeds the lasso, but is twice as strong.
type doubled struct{ penalty.Lasso }

func (p doubled) Value(b []float64) float64   { return 2 * p.Lasso.Value(b) }
func (p doubled) Prox(b []float64, t float64) { p.Lasso.Prox(b, 2*t) }

func TestAReplacedMethodIsNotIgnored(t *testing.T) {
	m := lariat.Model{Formula: "amount ~ x1 + x2", Path: grid(0.2)}
	plain := must(m.Fit(ctx, tall())).Solution()
	m.Family = shifted{}
	for _, res := range []*lariat.Result{must(m.Fit(ctx, tall())), must(m.FitStream(ctx, sharded(tall(), 150, 60)))} {
		near(t, "intercept", 1e-6, res.Solution().Intercept, plain.Intercept[0]+10)
		fails(t, errorOf(reloaded(res).Predict(tall())), "give the family to Load")
		fails(t, errorOf(res.Residuals(tall(), lariat.Pearson)), "variance", "unknown")
	}
	fails(t, errorOf(m.NewMoments(ctx, sharded(tall(), 150, 60), cv.Options{})), "only a Gaussian")

	m.Family, m.Penalty, m.Path = nil, doubled{}, grid(0.1)
	near(t, "slopes", 1e-6, slopes(must(m.Fit(ctx, tall()))), plain.Coef(0)...)
}

// odds is a logistic regression that says so itself.
type odds struct{ viaFamily }

func (f odds) Describe() family.Description {
	d := family.Describe(family.Binomial{})
	d.Of, d.Title, d.Ratio = f, "Betting regression", "Price"
	return d
}

func TestADescribedFamilyIsTakenAtItsWord(t *testing.T) {
	df := altered(tall(), "status", func(_ int, v float64) float64 { return v + 1 })
	own := odds{viaFamily{family.Binomial{}}}
	m := lariat.Model{Formula: "status ~ x1 + x2", Family: own, Event: "1", Path: grid(0.01)}
	res := must(m.Fit(ctx, df))
	m.Family = family.Binomial{}
	want := must(m.Fit(ctx, df))
	for _, res := range []*lariat.Result{res, must(lariat.Decode(bytes.NewReader(encoded(res)), &own))} {
		summary := res.Summary()
		summary.Ratios = true
		mentions(t, summary.String(), "Betting regression, lasso", "Price", "status is 1")
		near(t, "predictions", 1e-7, must(res.Predict(df)), must(want.Predict(df))...)
		near(t, "Pearson residuals", 1e-6, floatsOf(must(res.Residuals(df, lariat.Pearson)), "residual"),
			floatsOf(must(want.Residuals(df, lariat.Pearson)), "residual")...)
		got, wanted := must(res.Score(df)), must(want.Score(df))
		if !slices.EqualFunc(got.Confusion, wanted.Confusion, slices.Equal) || got.Confusion == nil {
			t.Errorf("the confusion matrix is %v, want %v", got.Confusion, wanted.Confusion)
		}
	}
	mentions(t, string(encoded(res)), `"family":{"name":"odds","custom":true}`)
}

// byName is a group lasso that cannot regroup itself, and leaves out the term x1 by its name.
type byName struct {
	viaGrouped
	widest *atomic.Int64
}

func (p byName) Describe() penalty.Description {
	return penalty.Description{Of: p, Title: "all but x1", FormOf: func(b penalty.Block) penalty.Form {
		p.widest.Store(max(p.widest.Load(), int64(len(b.Names))))
		if slices.Contains(b.Names, "x1") {
			return penalty.Form{Norm: 1e6}
		}
		return penalty.Form{Norm: 1}
	}}
}

func TestAPenaltyIsToldItsTermsAndNames(t *testing.T) {
	pen := byName{viaGrouped{penalty.Group{}}, new(atomic.Int64)}
	res := must(lariat.Model{Formula: "amount ~ x1 + x2 + region", Penalty: pen, Path: grid(0.01)}.Fit(ctx, tall()))
	mentions(t, res.Summary().String(), "Gaussian regression, all but x1")
	if coef := slopes(res); coef[0] != 0 || coef[1] == 0 || int(pen.widest.Load()) != len(coef)-2 {
		t.Errorf("the slopes are %v, and the widest block had %d names", coef, pen.widest.Load())
	}
}

func TestEveryCallGivesThePublicInputError(t *testing.T) {
	df, data := tall(), sharded(tall(), 150, 150)
	good := lariat.Model{Formula: "amount ~ x1", Path: glmpath.Options{NumLambda: 3}}
	bad := good
	bad.MatrixNames = []string{"a"}
	res, sums := must(good.Fit(ctx, df)), must(good.NewMoments(ctx, data, cv.Options{}))
	cox := must(lariat.Model{Formula: "Surv(time, status) ~ x1", Path: grid(0.1)}.Fit(ctx, df))
	unwanted := lariat.WithMatrix(matrixOf(df, "x1"))
	for at, err := range []error{
		errorOf(bad.Fit(ctx, df)),
		errorOf(bad.CV(ctx, df, cv.Options{})),
		errorOf(good.CV(ctx, df, cv.Options{Folds: -1})),
		errorOf(bad.NewJob(ctx, df, cv.Options{})),
		errorOf(good.NewJob(ctx, df, cv.Options{Folds: -1})),
		errorOf(bad.Infer(ctx, df, lariat.InferOptions{})),
		errorOf(bad.Stability(ctx, df, lariat.StabilityOptions{})),
		errorOf(bad.FitStream(ctx, data)),
		errorOf(bad.CVStream(ctx, data, cv.Options{})),
		errorOf(bad.NewMoments(ctx, data, cv.Options{})),
		errorOf(bad.FitMoments(ctx, sums)),
		errorOf(bad.CVMoments(ctx, sums, cv.Options{})),
		errorOf(res.Predict(df, unwanted)),
		errorOf(res.PredictFrame(df, lariat.Link, unwanted)),
		errorOf(res.Compare(df, unwanted)),
		errorOf(res.Score(df, unwanted)),
		errorOf(res.Residuals(df, lariat.Raw, unwanted)),
		errorOf(cox.Survival(df, []float64{1}, unwanted)),
		errorOf(lariat.ParseSandwich("hc9")),
	} {
		if input, ok := errors.AsType[*lariat.InputError](err); !ok || err != error(input) {
			t.Errorf("call %d gave the %T %v", at, err, err)
		}
	}
}
