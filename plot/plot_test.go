package plot

import (
	"bytes"
	"errors"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

var short = glmpath.Options{NumLambda: 12, MinRatio: 0.02}

func TestEachPlotDrawsOrSaysWhatWould(t *testing.T) {
	df := sample("a", "b", "c")
	for formula, applies := range map[string]string{
		"y ~ a + b + c":                             "calibration residuals",
		"cbind(y, time) ~ a + b":                    "calibration residuals",
		"event ~ a + b + c":                         "calibration residuals roc",
		"class ~ a + b + c":                         "calibration residuals roc",
		"Surv(time, event) ~ a + b":                 "residuals survival baseline",
		"Surv(time, event) ~ a + b + strata(class)": "residuals survival baseline",
	} {
		t.Run(formula, func(t *testing.T) {
			fitted := must(lariat.Model{Formula: formula, Path: short}.CV(t.Context(), df, cv.Options{Folds: 3}))
			var saved bytes.Buffer
			if err := fitted.Encode(&saved); err != nil {
				t.Fatal(err)
			}
			loaded := must(lariat.Decode(&saved))
			for kind, draw := range map[string]func(*lariat.Result) (*Figure, error){
				"cv": CV, "grid": Grid, "criterion": Criterion,
				"paths":       func(r *lariat.Result) (*Figure, error) { return Paths(r, PathOptions{}) },
				"intervals":   func(r *lariat.Result) (*Figure, error) { return Intervals(r.Inference()) },
				"roc":         func(r *lariat.Result) (*Figure, error) { return ROC(r, df) },
				"calibration": func(r *lariat.Result) (*Figure, error) { return Calibration(r, df) },
				"residuals":   func(r *lariat.Result) (*Figure, error) { return Residuals(r, df) },
				"survival":    func(r *lariat.Result) (*Figure, error) { return Survival(r, df) },
				"baseline":    func(r *lariat.Result) (*Figure, error) { return Survival(r, nil) },
			} {
				fig, err := draw(fitted)
				switch {
				case !strings.Contains("cv paths "+applies, kind):
					if !errors.Is(err, ErrNotApplicable) || !strings.Contains(err.Error(), "; ") {
						t.Errorf("%s: got %v, want a refusal with a remedy", kind, err)
					}
				case err != nil:
					t.Errorf("%s: %v", kind, err)
				case textOf(t, fig) != textOf(t, must(draw(loaded))):
					t.Errorf("%s differs once loaded", kind)
				}
			}
		})
	}
}

func TestPathsHoldTheCoefficients(t *testing.T) {
	res := must(lariat.Model{Formula: "y ~ a + b + c", Path: short}.Fit(t.Context(), sample("a", "b", "c")))
	for original, scale := range map[bool]float64{true: 1, false: res.Path().Scale[1]} {
		series := must(Paths(res, PathOptions{OriginalScale: original, Label: []string{"b"}})).chart.Panels[0].Series
		if len(series) != 1 || series[0].Name != "b" {
			t.Fatalf("got %v, want only b labelled", series)
		}
		for k, s := range res.Path().Solutions {
			if got := series[0].Points[k]; got.X != s.Lambda || got.Y != s.Coef(0)[1]*scale {
				t.Errorf("point %d is %v", k, got)
			}
		}
	}
	if _, err := Paths(res, PathOptions{Label: []string{"z"}}); err == nil {
		t.Error("an unknown label was accepted")
	}
}

func TestAwkwardGrids(t *testing.T) {
	df := sample("a", "b")
	for want, grid := range map[string][]float64{"No column enters": {1e3, 100}, "\n0.1\n": {0.1}, "\n0\n": {0}, "\na\n": {1, 0.1, 0}} {
		m := lariat.Model{Formula: "y ~ a + b", Penalty: penalty.ElasticNet{Alpha: 1}, Path: glmpath.Options{Lambda: grid, Relax: true}}
		res := must(m.CV(t.Context(), df, cv.Options{Folds: 3, Alphas: []float64{0.5, 1}, Gammas: []float64{0, 1}}))
		contains(t, textOf(t, must(Paths(res, PathOptions{}))), want)
		contains(t, textOf(t, must(CV(res))), "Mean squared error", "Best: λ")
		contains(t, textOf(t, must(Grid(res))), "α = 0.5", "γ = 0")
	}
}

func TestAreaUnderROCIsTheScore(t *testing.T) {
	df := sample("a", "b") // with tied predictions and weights of 0
	for _, formula := range []string{"event ~ a", "cbind(event, time) ~ a"} {
		m := lariat.Model{Formula: formula, Family: family.Binomial{}, Weights: "w", Path: short}
		res := must(m.Fit(t.Context(), df))
		got := areaUnder(must(ROC(res, df)).chart.Panels[0].Series[0].Points)
		if want := must(res.Score(df)).Measures[cv.AUC]; !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%s: got %g, want %g", formula, got, want)
		}
	}
}

func TestPlotsOfOtherResults(t *testing.T) {
	df, m := sample("a", "b", "c"), lariat.Model{Formula: "event ~ a + b + c", Path: short}
	inf := must(m.Infer(t.Context(), df, lariat.InferOptions{Level: 0.9}))
	inf.Ratios = true
	contains(t, textOf(t, must(Intervals(inf))), "Debiased lasso with 90%", "excludes 1", "\nb\n")
	s := must(m.Stability(t.Context(), df, lariat.StabilityOptions{Pairs: 4, Size: 1}))
	contains(t, textOf(t, must(Stability(s))), "Cutoff, 0.75", "\na\n")
	contains(t, textOf(t, must(Criterion(must(must(m.Fit(t.Context(), df)).Select(t.Context(), cv.BIC))))), "BIC", "Chosen: λ")

	text := textOf(t, must(Screening(t.Context(), m, df)))
	contains(t, text, "\nstrong\n", "In the model")
	if strings.Contains(text, "\ndome\n") {
		t.Error("a rule for Gaussian models was drawn")
	}
	if _, err := Screening(t.Context(), m, df, screen.Dome); err == nil {
		t.Error("a named rule that does not apply was passed over")
	}
}

func TestNamesStayText(t *testing.T) {
	names := []string{"<script>x</script>", `&amp;"'`, "a\x00\x1b\uffff\u202e", "年齢😀", `) Tj (\`}
	df := must(sample(names...).Select(append(names, "class")...))
	res := must(lariat.Model{Formula: "class ~ .", Penalty: penalty.Ridge{}, Path: short}.Fit(t.Context(), df))
	fig := must(Paths(res, PathOptions{}))
	fig.Title = "</title><img>"
	contains(t, textOf(t, fig), names[0], names[1], `a\x00\x1b\uffff\u202e`, names[3], "<low>", fig.Title)

	var pdf, page strings.Builder
	if err := errors.Join(fig.Encode(&pdf, PDF), Report{Result: res, Data: df, Title: fig.Title}.Encode(&page)); err != nil {
		t.Fatal(err)
	}
	contains(t, pdf.String(), "%PDF", "/ToUnicode")
	contains(t, page.String(), "&lt;script&gt;x", "Coefficient paths", "ROC curve", "Calibration", "Residuals", "Error rate")
	for _, banned := range []string{"<script", "<img", "<low>", "\x00", "\x1b", "src=", "href=", "url("} {
		if strings.Contains(page.String(), banned) {
			t.Errorf("the page has %q", banned)
		}
	}
}

func TestSave(t *testing.T) {
	res := must(lariat.Model{Formula: "y ~ a + b", Path: short}.Fit(t.Context(), sample("a", "b")))
	fig, dir := must(Paths(res, PathOptions{})), t.TempDir()
	path := filepath.Join(dir, "paths.PNG")
	fig.Width, fig.Height = 4, 3
	if err := fig.Save(path); err != nil {
		t.Fatal(err)
	}
	for want, spoil := range map[string]func(*Figure){
		"too small":    func(f *Figure) { f.Height = 1 },
		"1 to 100":     func(f *Figure) { f.Width = math.NaN() },
		"not TrueType": func(f *Figure) { f.Font = []byte("text") },
		"damaged":      func(f *Figure) { f.Font = []byte{0, 1, 0, 0, 9} },
		"empty":        func(f *Figure) { *f = Figure{} },
	} {
		bad := *fig
		spoil(&bad)
		if err := bad.Save(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if fig.Save(filepath.Join(dir, "paths.jpg")) == nil || len(must(os.ReadDir(dir))) != 1 {
		t.Error("an unknown format was accepted, or a failure left a file")
	}
	if size := must(png.Decode(bytes.NewReader(must(os.ReadFile(path))))).Bounds().Size(); size.X != 800 || size.Y != 600 {
		t.Errorf("the picture is %v", size)
	}
}
