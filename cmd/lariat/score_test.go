package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// savedBy runs lariat fit or cv on the tall table, and returns the model's path.
func savedBy(t *testing.T, command, formula string, flags ...string) string {
	path := filepath.Join(t.TempDir(), "model.json")
	output(t, append([]string{command, tall, formula, "--lambda", "0.01", "--save", path}, flags...)...)
	return path
}

type printedScores struct {
	Measures  map[string]float64
	PRAUC     float64 `json:"pr_auc"`
	Brier     []float64
	AUCAt     []float64 `json:"auc_at"`
	Confusion [][]float64
	Threshold float64
	Table     []map[string]any
}

func TestAThresholdFromTheFoldsDecidesTheClasses(t *testing.T) {
	flags := []string{"--folds", "3", "--measure", "pr_auc", "--threshold", "recall:0.9"}
	model := savedBy(t, "cv", "outcome ~ x1 + x2", flags...)
	folds := decoded[printedScores](t, output(t,
		append([]string{"cv", tall, "outcome ~ x1 + x2", "--lambda", "0.01", "--validate", "--json"}, flags...)...))
	if c := folds.Confusion[1]; c[1] < 0.9*(c[0]+c[1]) || c[1]-1 >= 0.9*(c[0]+c[1]) {
		t.Errorf("out of fold, the events are predicted as %v", c)
	}
	s := decoded[printedScores](t, output(t, "score", model, tall, "--json"))
	flagged := strings.Count(output(t, "predict", model, tall, "--type", "class"), "yes")
	if s.Threshold != folds.Threshold || float64(flagged) != s.Confusion[0][1]+s.Confusion[1][1] ||
		s.PRAUC == 0 || s.PRAUC != s.Measures["pr_auc"] {
		t.Errorf("%d rows are flagged, and the scores are %+v", flagged, s)
	}
	if out := output(t, "predict", model, tall, "--type", "class", "--threshold", "1"); strings.Contains(out, "yes") {
		t.Error("--threshold 1 flags a row")
	}
	other := filepath.Join(t.TempDir(), "other.json")
	output(t, "score", model, tall, "--threshold", "cost:3,1", "--save", other)
	mentions(t, output(t, "summary", other), "150 rows for the least cost, at 3 for a false positive")
	mentions(t, output(t, "summary", savedBy(t, "fit", "outcome ~ x1", "--class-weights", "no=1,yes=3")), "odds of yes by about 3")
}

func TestScoreTakesOtherWeightsAndAnyColumn(t *testing.T) {
	model := savedBy(t, "fit", "count ~ x1 + offset(log(exposure))", "--family", "poisson", "--weights", "w")
	mentions(t, output(t, "score", model, tall), "Weights w", "Normalised Gini", "Actual / expected")
	seen := map[float64]bool{}
	for _, flags := range [][]string{nil, {"--unweighted"}, {"--weights", "wins"}} {
		table := decoded[printedScores](t, output(t, append([]string{"score", model, tall, "--by", "plan", "--json"}, flags...)...)).Table
		seen[table[0]["exposure"].(float64)] = true
	}
	if len(seen) != 3 {
		t.Errorf("three weightings gave the exposures %v", seen)
	}
	mentions(t, output(t, "cv", tall, "cost ~ x1", "--family", "gamma", "--lambda", "0.01", "--by", "region", "--csv"),
		"value,rows,exposure,actual,expected", "west,")
}

func TestSurvivalIsScoredAndPredictedAtTimes(t *testing.T) {
	model := savedBy(t, "cv", "Surv(time, status) ~ x1 + x2", "--folds", "3", "--measure", "brier:30")
	s := decoded[printedScores](t, output(t, "score", model, tall, "--times", "30,60", "--json"))
	if len(s.Brier) != 2 || len(s.AUCAt) != 2 || !(s.Brier[0] < 0.25 && s.AUCAt[0] > 0.5) {
		t.Errorf("got %+v", s)
	}
	mentions(t, output(t, "score", model, tall, "--table", "proportional-hazards"), "x1", "(All)")
	mentions(t, output(t, "score", model, tall, "--table", "calibration", "--times", "30", "--bins", "2"), "by time 30", "2 75")
	rows := file(t, "rows.csv", "x1,x2,tenure\n0,50,40\n")
	byColumn := output(t, "predict", model, rows, "--type", "median", "--given", "tenure")
	if byColumn != output(t, "predict", model, rows, "--type", "median", "--given", "40") ||
		byColumn == output(t, "predict", model, rows, "--type", "median") {
		t.Errorf("--given tenure gives %s", byColumn)
	}
}

func TestEachPlotOfHeldOutRowsIsDrawn(t *testing.T) {
	classes, cox := savedBy(t, "fit", "outcome ~ x1"), savedBy(t, "fit", "Surv(time, status) ~ x1")
	for line, want := range map[string]string{
		"precision-recall " + classes + " --threshold 0.3": "Threshold 0.3",
		"lift " + classes + " --bins 4":                    "Percentile",
		"actual " + classes + " --by region":               "west",
		"lorenz " + classes:                                "Gini",
		"calibration " + cox + " --times 30,60":            "By time 60",
		"kaplan-meier " + cox + " --bins 3":                "3, highest risk",
		"brier " + cox:                                     "Brier score",
	} {
		path := filepath.Join(t.TempDir(), "plot.svg")
		output(t, append(strings.Fields("plot "+line), tall, "-o", path)...)
		svg, _ := os.ReadFile(path)
		mentions(t, string(svg), want)
	}
}

func TestMisusedValidationFlagsNameTheRemedy(t *testing.T) {
	model := savedBy(t, "fit", "Surv(time, status) ~ x1")
	score, fit := "score "+model+" "+tall+" ", "fit "+tall+" outcome~x1 "
	for line, want := range map[string]string{
		score + "--table calibration":                  "add --times",
		score + "--csv":                                "add --table",
		score + "--by regoin":                          `--by: the rows have no column "regoin"`,
		score + "--threshold 0.2":                      "--threshold: it applies only to a binomial",
		score + "--threshold recall:80":                "recall:0.8",
		fit + "--threshold recall:0.8":                 "use lariat cv",
		fit + "--class-weights Yess=2":                 "--class-weights",
		"predict " + model + " " + tall + " --given 3": "--times",
	} {
		o := invoke(t, strings.Fields(line)...)
		if o.status == 0 {
			t.Errorf("lariat %s succeeded", line)
		}
		mentions(t, o.stderr, want)
	}
}

func TestOutOfFoldReportAndCoverage(t *testing.T) {
	saved, page := filepath.Join(t.TempDir(), "model.json"), filepath.Join(t.TempDir(), "report.html")
	output(t, "cv", tall, "log(cost) ~ x1 + x2", "--num-lambda", "5", "--save", saved, "--report", page)
	html, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	mentions(t, string(html), "Out-of-fold scores", "its 90% range is", "MAE of cost")
	mentions(t, output(t, "score", saved, tall, "--interval", "0.8", "--bins", "1", "--json"),
		`{"table":[{"group":"1","rows":150,"weight":150,"covered":0.8`)
	mentions(t, output(t, "report", saved, "--data", tall, "--weights", "w"), "Weights")
	mentions(t, invoke(t, "report", saved, "--times", "1").stderr, "--times needs --data")
}
