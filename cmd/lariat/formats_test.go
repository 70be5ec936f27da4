package main

import (
	"strings"
	"testing"
)

// The files are those of the readers' own tests.
const readers = "../../dataframe/"

func TestBinaryFormatsKeepTheirLevels(t *testing.T) {
	for _, c := range []struct{ path, formula, term string }{
		{"stata/testdata/haven14.dta", "age ~ health", "health[good]"},
		{"spss/testdata/zlib.zsav", "born ~ satisfaction", "satisfaction[high]"},
		{"sas/testdata/five.xpt", "dose ~ arm", "arm[NA]"},
		{"internal/batch/testdata/factors.parquet", "patient ~ arm", "arm[drug]"},
		{"internal/batch/testdata/doses", "y ~ .", "dose[10]"},
	} {
		fit := []string{"fit", readers + c.path, c.formula, "--lambda", "1e-3"}
		mentions(t, output(t, fit...), c.term)
		mentions(t, output(t, append(fit, "--stream")...), c.term)
	}
}

func TestLabelsDoNotHideTheNumbersThatAModelTook(t *testing.T) {
	model := saved(t, "fit", file(t, "train.csv", "y,health\n2,1\n4,2\n6,3\n"), "y ~ health", "--lambda", "0")
	lines := strings.Fields(output(t, "predict", model, readers+"stata/testdata/haven14.dta"))
	if got := decoded[float64](t, lines[1]); got < 6-1e-3 || got > 6+1e-3 {
		t.Errorf("the prediction for good, whose code is 3, is %v", got)
	}
}
