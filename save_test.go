package lariat_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

var addModels = flag.Bool("add-models", false, "write the files that testdata/models/v1 lacks; those that it has are promises, and never change")

const savedModels = "testdata/models/v1/"

// ownFamily and ownPenalty stand for types from outside the module. The family
// even has a built-in one's name.
type (
	ownFamily  struct{ family.Poisson }
	ownPenalty struct{ lasso penalty.Lasso }
)

func (p ownPenalty) Value(b []float64) float64   { return p.lasso.Value(b) }
func (p ownPenalty) Prox(b []float64, t float64) { p.lasso.Prox(b, t) }

// everyKind returns a function that fits each kind of model that can be saved.
func everyKind() map[string]func() *lariat.Result {
	fit := func(m lariat.Model) func() *lariat.Result {
		m.Path.NumLambda, m.Path.MinRatio = 4, 0.02
		return func() *lariat.Result { return must(m.Fit(ctx, withValue(tall(), "x1", nan, 2))) }
	}
	tune := func(m lariat.Model, opts cv.Options) func() *lariat.Result {
		opts.Folds, opts.Path = 3, glmpath.Options{NumLambda: 4, MinRatio: 0.02}
		return func() *lariat.Result { return must(m.CV(ctx, withValue(tall(), "x1", nan, 2), opts)) }
	}
	gaussian := lariat.Model{Formula: "amount ~ x1 * region + ns(x2, 2) + poly(x3, 2) + scale(x4) + bs(x5, 4)", Weights: "w"}
	return map[string]func() *lariat.Result{
		"gaussian": tune(gaussian, cv.Options{Alphas: []float64{0.5, 1}}),
		"nested": func() *lariat.Result {
			return must(tune(lariat.Model{Formula: "amount ~ x1"}, cv.Options{})().Nested(ctx))
		},
		"criterion": func() *lariat.Result {
			return must(fit(lariat.Model{Formula: "amount ~ x1 + x2"})().Select(ctx, cv.BIC))
		},
		"interpolated": func() *lariat.Result {
			return must(fit(lariat.Model{Formula: "amount ~ x1 - 1"})().At(lariat.Lambda(3)))
		},
		"relaxed":  tune(lariat.Model{Formula: "amount ~ x1 + x2 + x3"}, cv.Options{Gammas: []float64{0.5, 1}}),
		"adaptive": fit(lariat.Model{Formula: "amount ~ x1 + x2", Adaptive: true, Missing: formula.Impute}),
		"unpenalised": func() *lariat.Result {
			return must(lariat.Model{Formula: "outcome ~ x1 + plan", Path: grid(0)}.Fit(ctx, tall()))
		},
		"responses":   fit(lariat.Model{Formula: "cbind(amount, amount2) ~ x1 + plan"}),
		"binomial":    tune(lariat.Model{Formula: "outcome ~ x1 + region", Event: "no", Penalty: penalty.Group{}}, cv.Options{Measure: cv.AUC}),
		"counts":      fit(lariat.Model{Formula: "cbind(wins, losses) ~ x1 + plan", Family: family.Binomial{Link: family.Probit}}),
		"multinomial": fit(lariat.Model{Formula: "kind ~ x1 + x5", GroupResponses: true}),
		"poisson":     fit(lariat.Model{Formula: "count ~ x1 + plan + offset(log(exposure))", Family: family.Poisson{}, Penalty: penalty.SparseGroup{Sparsity: 0.5}}),
		"gamma":       fit(lariat.Model{Formula: "cost ~ x1 + x2", Family: family.Gamma{}, Penalty: penalty.Ridge{}}),
		"negbin":      fit(lariat.Model{Formula: "count ~ x1 + x2", Family: family.NegativeBinomial{Theta: 2.5}}),
		"tweedie":     fit(lariat.Model{Formula: "count ~ x1 + x2", Family: family.Tweedie{Power: 1.5}}),
		"cox":         tune(lariat.Model{Formula: "Surv(start, time, status) ~ x1 + x2 + strata(plan)", Family: family.Cox{Ties: family.Efron}}, cv.Options{}),
		"matrix":      fit(lariat.Model{Formula: "outcome ~ .", Matrix: matrixOf(tall(), "x1", "x2")}),
		"custom":      fit(lariat.Model{Formula: "count ~ x1 + x2", Family: ownFamily{}, Penalty: ownPenalty{}}),
	}
}

// predictions returns every numeric prediction that res can make of a few rows.
func predictions(res *lariat.Result) *dataframe.Frame {
	df := tall().Filter(func(i int) bool { return i < 6 })
	var opts []lariat.Option
	if res.Schema().Options().Matrix {
		opts = append(opts, lariat.WithMatrix(matrixOf(df, "x1", "x2")))
	}
	df = withValue(df, "x1", nan, 2)
	frames := []*dataframe.Frame{must(res.PredictFrame(df, lariat.Link, opts...)), must(res.PredictFrame(df, lariat.Response, opts...))}
	if curves, err := res.Survival(df, []float64{20, 60}); err == nil {
		frames = append(frames, curves)
	}
	var columns []dataframe.Column
	for _, f := range frames {
		for _, name := range f.Names() {
			columns = append(columns, must(f.Column(name)))
		}
	}
	return frame(columns...)
}

func samePredictions(t *testing.T, tol float64, got, want *dataframe.Frame) {
	t.Helper()
	if !slices.Equal(got.Names(), want.Names()) {
		t.Fatalf("got the columns %v, want %v", got.Names(), want.Names())
	}
	for _, name := range want.Names() {
		near(t, name, tol, floatsOf(got, name), floatsOf(want, name)...)
	}
}

func TestLoadingLosesNothing(t *testing.T) {
	for name, fit := range everyKind() {
		t.Run(name, func(t *testing.T) {
			res, path := fit(), filepath.Join(t.TempDir(), "model.json")
			if err := res.Save(path); err != nil {
				t.Fatal(err)
			}
			loaded := must(lariat.Load(path, ownFamily{}))
			samePredictions(t, 0, predictions(loaded), predictions(res))
			if got, want := loaded.Summary().String(), res.Summary().String(); got != want {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
			if !bytes.Equal(must(json.Marshal(loaded.Summary())), must(json.Marshal(res.Summary()))) || !bytes.Equal(encoded(loaded), encoded(res)) {
				t.Error("the summary's JSON or the file changed")
			}
		})
	}
}

func TestVersion1Files(t *testing.T) {
	for name, fit := range everyKind() {
		t.Run(name, func(t *testing.T) {
			path := savedModels + name
			if _, err := os.Stat(path + ".json"); err != nil && *addModels {
				res := fit()
				var csv bytes.Buffer
				if err := errors.Join(res.Save(path+".json"), predictions(res).WriteCSV(&csv), os.WriteFile(path+".csv", csv.Bytes(), 0o666)); err != nil {
					t.Fatal(err)
				}
			}
			res := must(lariat.Load(path+".json", ownFamily{}))
			got, want := predictions(res), must(dataframe.Read(path+".csv"))
			// The first release gave no prediction for the row that lacks x1, even from a model without slopes.
			if len(res.Solution().Support) == 0 {
				others := func(i int) bool { return i != 2 }
				got, want = got.Filter(others), want.Filter(others)
			}
			// Another processor may round a sum differently.
			samePredictions(t, 1e-12, got, want)
		})
	}
}

func TestLoadingWithoutTheUsersFamily(t *testing.T) {
	res := must(lariat.Load(savedModels + "custom.json"))
	mentions(t, reloaded(res).Summary().String(), "family poisson, ownPenalty")
	near(t, "link", 1e-12, floatsOf(must(res.PredictFrame(tall(), lariat.Link)), "link")[:2], floatsOf(must(dataframe.Read(savedModels+"custom.csv")), "link")[:2]...)
	fails(t, errorOf(res.Predict(tall())), "give the family to Load")
	fails(t, errorOf(res.Score(tall())), "give the family to Load")
}

func TestDamagedFiles(t *testing.T) {
	good := string(must(os.ReadFile(savedModels + "binomial.json")))
	load := func(text string) error { return errorOf(lariat.Decode(strings.NewReader(text))) }
	for n := 1; n < len(good)-1; n += 37 {
		fails(t, load(good[:n]), "truncated")
	}
	for _, c := range [][3]string{
		{good, "", "empty"},
		{good, "x,y\n1,2\n", "not with a JSON object"},
		{good, `{"path": []}`, "lacks"},
		{good, good + "{}", "at byte"},
		{`"version":1`, `"version":0`, "no version"},
		{`"name":"binomial"`, `"name":"multinomial"`, "do not agree"},
		{`"name":"binomial"`, `"name":"beta"`, "beta"},
		{`"schema":`, `"other":`, "no schema"},
		{`"scale":[`, `"scale":[1,`, "columns"},
		{`"support":[0`, `"support":[9`, "outside the design"},
		{`"slopes":[[]]`, `"slopes":[[1]]`, "finite slope"},
		{`"slopes":[[]]`, `"slopes":[[null]]`, "where a number should"},
		{`"slopes":[[-`, `"slopes":[[`, "differs from solution"},
		{`"mean":[`, `"mean":[1,`, "curve 1"},
		{`"curve":0`, `"curve":5`, "does not lie on the path"},
		{`"gamma":1`, `"gamma":0.5`, "no relaxed fit"},
		{`"used":149`, `"used":"many"`, "rows.used"},
	} {
		err := load(strings.Replace(good, c[0], c[1], 1))
		fails(t, err, c[2])
		if !errors.Is(err, lariat.ErrFormat) {
			t.Errorf("%s: got %v, want ErrFormat", c[2], err)
		}
	}
	if err := load(`{"format": "lariat-model", "version": 3, "path": "anything"}`); !errors.Is(err, lariat.ErrVersion) {
		t.Errorf("got %v, want ErrVersion", err)
	}
}

func TestFilesAsOtherToolsLeaveThem(t *testing.T) {
	good := must(os.ReadFile(savedModels + "gaussian.json"))
	var indented bytes.Buffer
	if err := json.Indent(&indented, good, "", "\t"); err != nil {
		t.Fatal(err)
	}
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(string(good))) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, text := range map[string][]byte{
		"byte-order mark": append([]byte("\ufeff"), good...),
		"UTF-16":          wide,
		"indented, CRLF":  bytes.ReplaceAll(indented.Bytes(), []byte("\n"), []byte("\r\n")),
		"a later section": append([]byte(`{"later": {"path": 1},`), good[1:]...),
	} {
		if !bytes.Equal(encoded(must(lariat.Decode(bytes.NewReader(text)))), encoded(must(lariat.Decode(bytes.NewReader(good))))) {
			t.Errorf("%s changed the model", name)
		}
	}
}

// FuzzLoad checks that a file is either refused or wholly usable.
func FuzzLoad(f *testing.F) {
	for _, path := range must(filepath.Glob(savedModels + "*.json")) {
		f.Add(must(os.ReadFile(path)))
	}
	df := tall().Filter(func(i int) bool { return i < 8 })
	f.Fuzz(func(t *testing.T, file []byte) {
		res, err := lariat.Decode(bytes.NewReader(file))
		if err != nil {
			return
		}
		reloaded(res)
		for _, choice := range []lariat.Choice{nil, lariat.Min, lariat.Lambda(res.Path().Solutions[0].Lambda * 0.9)} {
			r, err := res.At(choice)
			if err != nil {
				continue
			}
			s := r.Summary()
			s.Ratios = true
			must(json.Marshal(s))
			if s.String() == "" || s.Frame().Len() != r.Coefficients().Len() {
				t.Fatal("the summary is incomplete")
			}
			for kind := range uint8(3) {
				if p, err := r.PredictFrame(df, lariat.Prediction(kind)); err == nil && p.Len() != df.Len() {
					t.Fatalf("got %d predictions", p.Len())
				}
				_, _ = r.Residuals(df, lariat.Residual(kind))
			}
			_, _ = r.Score(df)
			_, _ = r.Survival(df, []float64{30})
			_, _ = r.Baseline()
		}
	})
}
