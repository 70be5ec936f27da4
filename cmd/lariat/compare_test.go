package main

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
)

type comparedModels struct {
	Models []struct {
		Formula, Family, Penalty string
		Mean, Difference         float64
		DifferenceSE             float64 `json:"difference_se"`
	}
}

func TestCompareGivesEachModelItsFlags(t *testing.T) {
	got := decoded[comparedModels](t, output(t, "compare", tall, "count ~ x1",
		"count ~ x1 + x2 --family=negbin:2 --alpha 0.2 --no-standardize", "--family", "poisson", "--alpha", "0.5",
		"--measure", "mae", "--folds", "3", "--num-lambda", "5", "--json")).Models
	alone := decoded[comparedModels](t, output(t, "compare", tall, "count ~ x1 + x2", "count ~ x1 + x2",
		"--family", "negbin:2", "--alpha", "0.2", "--no-standardize",
		"--measure", "mae", "--folds", "3", "--num-lambda", "5", "--json")).Models
	if got[0].Family != "poisson" || !strings.Contains(got[0].Penalty, "0.5") || got[1].Formula != "count ~ x1 + x2" ||
		got[1].Mean != alone[0].Mean || got[0].DifferenceSE+got[1].DifferenceSE <= 0 || alone[1].Difference != 0 {
		t.Errorf("got %+v and %+v", got, alone)
	}
	for second, phrase := range map[string]string{
		"count ~ x1 --family poisson": "--measure: the deviance", "count ~ x1 --folds 3": "outside the quotes",
		"count ~ x1 --famly poisson": "did you mean --family", "count ~ x1 --penalty ridge --alpha 1": "fixes α",
		"count ~ x1 --event yes": "in model 2: --event: it applies",
	} {
		mentions(t, invoke(t, "compare", tall, "count ~ x2", second).stderr, phrase)
	}
	mentions(t, invoke(t, "compare", tall, "count ~ x2").stderr, "FORMULA is missing")
}

func TestCompareTunesEachModelAsCVDoes(t *testing.T) {
	const flags = " --penalty mcp --concavity 1.5,20 --alpha 0.5,1 --relax --num-lambda 6"
	got := decoded[comparedModels](t, output(t, "compare", tall, "amount ~ x1", "amount~x1+x2+x3+x4"+flags, "--json"))
	saved := filepath.Join(t.TempDir(), "model.json")
	output(t, append([]string{"cv", tall, "amount~x1+x2+x3+x4", "--save", saved}, strings.Fields(flags)...)...)
	res, err := lariat.Load(saved)
	if err != nil {
		t.Fatal(err)
	}
	if want := res.CV().Min.Mean; !(math.Abs(got.Models[1].Mean/want-1) < 1e-12) || !strings.HasSuffix(got.Models[1].Penalty, "relaxed") {
		t.Errorf("got %+v, want %g", got.Models[1], want)
	}
}

func TestFlagsAreCutFromAFormula(t *testing.T) {
	text, own := cutFlags("y ~ `a --b` + (g == \"x --y\") --relax --penalty-factor ns(x, df = 3)=0 --lower=-1")
	want := []setting{{"relax", ""}, {"penalty-factor", "ns(x, df = 3)=0"}, {"lower", "-1"}}
	if text != "y ~ `a --b` + (g == \"x --y\")" || !reflect.DeepEqual(own, want) {
		t.Errorf("got %q and %q", text, own)
	}
}

func TestComparisonIsDrawn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "compare.svg")
	output(t, "plot", "compare", tall, "amount ~ x1", "amount ~ x1 --penalty ridge", "--num-lambda", "5", "-o", path)
	svg, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	mentions(t, string(svg), "1. lasso", "2. ridge", "150 rows")
}

func TestPredictIntervalFromASavedModel(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "model.json")
	output(t, "cv", tall, "log(cost) ~ x1 + x2", "--save", saved)
	whole := output(t, "predict", saved, tall, "--interval", "0.9", "--at", "min", "--type", "original")
	if !strings.HasPrefix(whole, "original,lower,upper\n") || strings.Count(whole, "\n") != 151 ||
		whole != output(t, "predict", saved, tall, "--interval", "0.9", "--at", "min", "--type", "original", "--stream") {
		t.Errorf("got %s", whole)
	}
	mentions(t, output(t, "predict", saved, tall, "--interval", "0.9"), "response,lower,upper")
}

func TestComparisonIsReportedWithTheBestModel(t *testing.T) {
	path := filepath.Join(t.TempDir(), "report.html")
	output(t, "compare", tall, "amount ~ 1", "amount ~ x1 + x2", "--num-lambda", "5", "--report", path)
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	mentions(t, string(page), "<title>amount ~ x1 &#43; x2", "model 2 predicts best", "had not seen it")
}
