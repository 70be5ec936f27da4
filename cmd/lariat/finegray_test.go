package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFineGraySpeaksOfIncidence(t *testing.T) {
	const data = referenceDir + "data/tall.csv"
	model := saved(t, "cv", data, `Surv(time, status * ifelse(kind == "c", 2, 1)) ~ x1`, "--family", "fine-gray", "--event", "2", "--folds", "3")
	mentions(t, output(t, "summary", model), "Fine-Gray", "is 2, in 35 rows", "Competing 1")
	mentions(t, output(t, "predict", model, data, "--times", "20,50"), "incidence[20],incidence[50]")
	for _, kind := range []string{"survival", "kaplan-meier", "calibration"} {
		path := filepath.Join(t.TempDir(), "plot.svg")
		output(t, "plot", kind, model, data, "-o", path)
		svg, err := os.ReadFile(path)
		if words := strings.ToLower(string(svg)); err != nil || strings.Contains(words, "surviv") || strings.Contains(words, "kaplan") {
			t.Errorf("the plot %s speaks of survival, or is missing: %v", kind, err)
		}
	}
}
