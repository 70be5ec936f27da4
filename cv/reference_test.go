package cv_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
	"github.com/lariat-stats/lariat/penalty"
)

const referenceDir = "../testdata/reference/"

// table holds the reference data by column.
type table map[string][]string

func readTall() table {
	records := must(csv.NewReader(bytes.NewReader(must(os.ReadFile(referenceDir + "data/tall.csv")))).ReadAll())
	columns := table{}
	for _, record := range records[1:] {
		for j, cell := range record {
			columns[records[0][j]] = append(columns[records[0][j]], cell)
		}
	}
	return columns
}

func numbers(cells []string) (values []float64) {
	for _, cell := range cells {
		values = append(values, must(strconv.ParseFloat(cell, 64)))
	}
	return values
}

func levels(cells []string) (labels []int) {
	sorted := slices.Compact(slices.Sorted(slices.Values(cells)))
	for _, cell := range cells {
		labels = append(labels, slices.Index(sorted, cell))
	}
	return labels
}

// problem regresses a family's usual response on x1 to x8.
func (d table) problem(familyName string) glmpath.Problem {
	var x []float64
	for j := range 8 {
		x = append(x, numbers(d["x"+strconv.Itoa(j+1)])...)
	}
	var events []bool
	for _, status := range d["status"] {
		events = append(events, status == "1")
	}
	return glmpath.Problem{X: must(matrix.ColMajor(len(events), 8, x)), Family: must(family.Parse(familyName)), Y: map[string]family.Response{
		"gaussian":    family.Values(numbers(d["amount"])),
		"binomial":    family.Classes(levels(d["outcome"])),
		"multinomial": family.Classes(levels(d["kind"])),
		"poisson":     family.Values(numbers(d["count"])),
		"cox":         family.Survival(numbers(d["time"]), events),
	}[familyName]}
}

func readJSON[T any](name string) *T {
	v := new(T)
	return must(v, json.Unmarshal(must(os.ReadFile(name)), v))
}

func TestReferenceCases(t *testing.T) {
	type reference struct {
		Formula string
		Flags   []string
		CV      struct {
			Lambda, Mean, SE []float64
			Min              float64 `json:"lambda_min"`
			OneSE            float64 `json:"lambda_1se"`
		}
	}
	d, names := readTall(), must(filepath.Glob(referenceDir+"cases/cv-*.json"))
	if len(names) == 0 {
		t.Fatal("no cases")
	}
	for _, name := range names {
		t.Run(filepath.Base(name), func(t *testing.T) {
			c := readJSON[reference](name)
			flag := func(name string) string { return c.Flags[slices.Index(c.Flags, name)+1] }
			prob := d.problem(flag("--family"))
			prob.Penalty = penalty.ElasticNet{Alpha: must(strconv.ParseFloat(flag("--alpha"), 64))}
			if slices.Contains(c.Flags, "--weights") {
				prob.Weights = numbers(d[flag("--weights")])
			}
			if strings.Contains(c.Formula, "offset(log(exposure))") {
				for _, exposure := range numbers(d["exposure"]) {
					prob.Offset = append(prob.Offset, math.Log(exposure))
				}
			}
			res := run(t, prob, cv.Options{
				FoldOf: levels(d["fold"]), Measure: must(cv.ParseMeasure(flag("--measure"))),
				Path: glmpath.Options{Lambda: c.CV.Lambda, Tol: 1e-8},
			})
			from := 0
			if flag("--family") == "multinomial" && flag("--measure") == "class" {
				// At the first two λ, classes b and c tie exactly in the last fold: 39 rows
				// each, and no slopes. glmnet's convergence error picks c and then b. Here b
				// wins both times, which costs two more of the 150 rows at the first.
				near(t, "tied mean", 1e-12, res.Curves[0].Mean[:1], c.CV.Mean[0]+2.0/150)
				from = 1
			}
			near(t, "mean", 1e-5, res.Curves[0].Mean[from:], c.CV.Mean[from:]...)
			near(t, "se", 1e-5, res.Curves[0].SE[from:], c.CV.SE[from:]...)
			near(t, "choices", 0, []float64{res.Min.Lambda, res.OneSE.Lambda}, c.CV.Min, c.CV.OneSE)
		})
	}
}

// fixtures are written by testdata/make.R.
type fixtures struct {
	Runs map[string]struct {
		Lambda     []float64
		Curves     []struct{ Mean, SE []float64 }
		Min, OneSE []float64 // λ and γ
	}
	Criteria map[string]struct{ DF, AIC, BIC float64 }
}

func TestAgainstGlmnet(t *testing.T) {
	d, gammas := readTall(), []float64{1e-5, 0.25, 0.5, 0.75, 1}
	weights := numbers(d["w"])
	runs := readJSON[fixtures]("testdata/glmnet.json").Runs
	for name, c := range map[string]struct {
		family  string
		y       []string
		weights []float64
		opts    cv.Options
	}{
		"relaxed gaussian": {family: "gaussian", opts: cv.Options{Gammas: gammas}},
		"relaxed binomial": {family: "binomial", opts: cv.Options{Gammas: gammas}},
		"leave one out":    {family: "gaussian", weights: weights, opts: cv.Options{LeaveOneOut: true}},
		"two responses":    {family: "gaussian", y: []string{"amount", "amount2"}},
		"weighted auc":     {family: "binomial", weights: weights, opts: cv.Options{Measure: cv.AUC}},
		"counts":           {family: "binomial", y: []string{"wins", "losses"}},
		"poisson mae":      {family: "poisson", opts: cv.Options{Measure: cv.MAE}},
		"multinomial mse":  {family: "multinomial", opts: cv.Options{Measure: cv.MSE}},
	} {
		t.Run(name, func(t *testing.T) {
			want, prob := runs[name], d.problem(c.family)
			prob.Weights = c.weights
			if c.y != nil {
				prob.Y = family.Columns(numbers(d[c.y[0]]), numbers(d[c.y[1]]))
			}
			if !c.opts.LeaveOneOut {
				c.opts.FoldOf = levels(d["fold"])
			}
			c.opts.Path.Lambda, c.opts.Path.Tol = want.Lambda, 1e-8
			res := run(t, prob, c.opts)
			if len(res.Curves) != len(want.Curves) {
				t.Fatalf("%d curves, want %d", len(res.Curves), len(want.Curves))
			}
			for g, curve := range res.Curves {
				near(t, "mean", 1e-5, curve.Mean, want.Curves[g].Mean...)
				near(t, "se", 1e-5, curve.SE, want.Curves[g].SE...)
			}
			near(t, "min", 0, []float64{res.Min.Lambda, res.Min.Gamma}, want.Min...)
			near(t, "one se", 0, []float64{res.OneSE.Lambda, res.OneSE.Gamma}, want.OneSE...)
		})
	}
}

func TestCriteriaAgainstR(t *testing.T) {
	d := readTall()
	for name, want := range readJSON[fixtures]("testdata/glmnet.json").Criteria {
		prob := d.problem(name)
		path := must(glmpath.Fit(t.Context(), prob, glmpath.Options{Lambda: []float64{1e6, 0}, Tol: 1e-8}))
		aic, bic := must(cv.Select(t.Context(), prob, path, cv.AIC)), must(cv.Select(t.Context(), prob, path, cv.BIC))
		near(t, name, 1e-7, []float64{aic.DF[1], aic.Value[1] - aic.Value[0], bic.Value[1] - bic.Value[0]}, want.DF, want.AIC, want.BIC)
	}
}
