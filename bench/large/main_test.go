package main

import (
	"os"
	"strings"
	"testing"
)

// TestMain lets the test binary stand in for the command's child processes.
func TestMain(m *testing.M) {
	if _, child := os.LookupEnv(jobVariable); child {
		main()
		return
	}
	m.Run()
}

func TestRunReportsAndCleansUp(t *testing.T) {
	dir := t.TempDir()
	var out strings.Builder
	if err := run(t.Context(), []string{"-dir", dir, "-shrink", "5000", "-repeats", "1"}, &out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"| genotypes | 313 × 132, int8 |", "| float64 | 1000 × 100, float64 |"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left %v behind", left)
	}
}
