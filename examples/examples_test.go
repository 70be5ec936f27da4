package examples_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// shown holds a line of each program's output, with its spaces closed up.
var shown = map[string]string{
	"binomial":    "Event diagnosis is malignant, in 212 rows",
	"cox":         "survival[7] survival[30] survival[90]",
	"custom":      "Pseudo-Huber regression, lopsided lasso",
	"gamma":       "Gamma regression (log link), lasso, relaxed",
	"gaussian":    "new patients: RMSE",
	"glasso":      "spring",
	"multinomial": "response[A] response[B] response[C]",
	"negbin":      "with the least BIC",
	"poisson":     "Poisson regression, group lasso",
	"responses":   "Term weight waist pulse",
	"serve":       "post rows to /predict",
	"tweedie":     "lasso, adaptive",
}

func TestProgramsRun(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds every example")
	}
	folder := t.TempDir()
	if out, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", folder+string(os.PathSeparator), "./...").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	programs, _ := filepath.Glob("*/main.go")
	if len(programs) < len(shown) {
		t.Fatalf("found only %v", programs)
	}
	for _, program := range programs {
		name := filepath.Dir(program)
		t.Run(name, func(t *testing.T) {
			cmd := exec.Command(filepath.Join(folder, name))
			cmd.Dir = ".."
			out, err := cmd.CombinedOutput()
			text := strings.Join(strings.Fields(string(out)), " ")
			if err != nil || text == "" || !strings.Contains(text, shown[name]) || strings.Contains(text, "did not converge") {
				t.Errorf("want a converged fit that shows %q, got %v and\n%s", shown[name], err, out)
			}
		})
	}
}
