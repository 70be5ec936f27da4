package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPlotAndReport(t *testing.T) {
	const data, formula = "../../examples/data/diabetes.csv", "progression~bmi+bp+ltg"
	dir := t.TempDir()
	model, figure := filepath.Join(dir, "model.json"), filepath.Join(dir, "figure.svg")
	paths := strings.NewReplacer("MODEL", model, "DATA", data, "FORMULA", formula, "FILE", figure)
	for _, c := range []struct {
		line   string
		status int
		want   string // in the file, or else in what is printed
	}{
		{"cv DATA FORMULA --alpha 0.5,1 --num-lambda 10 --save MODEL", 0, "bmi"},
		{"plot cv MODEL -o FILE --title Mine --width 5", 0, ">Mine<"},
		{"plot grid MODEL -o FILE", 0, "α = 0.5"},
		{"plot paths MODEL -o FILE --label bp --original-scale", 0, ">Coefficient<"},
		{"plot residuals MODEL DATA -o FILE --at min", 0, "Normal quantile"},
		{"plot intervals DATA FORMULA -o FILE --lambda 0 --level 0.8", 0, "Estimates with 80%"},
		{"plot stability DATA FORMULA -o FILE --pairs 2 --size 1", 0, "Cutoff"},
		{"plot screening DATA FORMULA -o FILE --screen strong,dome", 0, ">dome<"},
		{"report MODEL", 0, "Coefficient paths"},
		{"report MODEL --data DATA -o FILE", 0, "Calibration"},
		{"report MODEL -o MODEL", exitUsage, "name another file"},
		{"plot roc MODEL DATA -o FILE", exitFailure, "plot the residuals"},
		{"plot intervals MODEL -o FILE", exitFailure, "debiased lasso"},
		{"plot", exitUsage, "give one of paths, cv"},
		{"plot pahts MODEL -o FILE", exitUsage, "did you mean paths?"},
		{"plot roc MODEL -o FILE", exitUsage, "write lariat plot roc"},
		{"plot cv MODEL", exitUsage, "add -o"},
		{"plot cv MODEL -o cv.jpg", exitUsage, "end it in .svg"},
	} {
		args := strings.Fields(c.line)
		for i := range args {
			args[i] = paths.Replace(args[i])
		}
		var printed strings.Builder
		status := run(t.Context(), args, &printed, &printed)
		got := printed.String()
		if written, err := os.ReadFile(figure); err == nil {
			got = string(written)
			os.Remove(figure)
		}
		if status != c.status || !strings.Contains(got, c.want) {
			t.Errorf("%s: status %d, want %d and %q; it printed %.300s", c.line, status, c.status, c.want, &printed)
		}
	}
}
