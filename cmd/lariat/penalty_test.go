package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The diabetes data have two nearly collinear blood measurements, which end convexity.
func TestConcaveFitsSayWhereConvexityEnds(t *testing.T) {
	data := []string{"../../examples/data/diabetes.csv", "progression ~ .", "--penalty"}
	with := func(command, flags string, more ...string) []string {
		return append(append(append([]string{command}, data...), strings.Fields(flags)...), more...)
	}
	type report struct {
		Penalty   string
		Concavity float64
		Nonconvex float64 `json:"lambda_nonconvex"`
		Warnings  []string
		CV        struct {
			Concavity float64
			Curves    []struct{ Alpha, Concavity float64 }
		}
	}
	for flags, warned := range map[string]bool{"mcp": false, "mcp --lambda 0.1": true, "mcp --lambda 20,0.1,0": false} {
		got := decoded[report](t, output(t, with("fit", flags, "--json")...))
		if got.Penalty != "MCP (concavity 3)" || got.Concavity != 3 || !(got.Nonconvex > 0.1) ||
			warned != strings.Contains(strings.Join(got.Warnings, ""), "not locally convex") {
			t.Errorf("%s: got %+v", flags, got)
		}
	}
	mentions(t, output(t, with("fit", "scad --lambda 20")...), "SCAD (concavity 3.7)", "along the whole path")

	for flags, version := range map[string]string{
		"group-scad --alpha 0,1": `"version":1`, "mcp --alpha 0.5,1 --concavity 2,8": `"version":2`,
	} {
		saved := filepath.Join(t.TempDir(), "model.json")
		printed := output(t, with("cv", flags, "--folds", "3", "--json", "--save", saved)...)
		got := decoded[report](t, printed)
		if last := got.CV.Curves[len(got.CV.Curves)-1]; last.Alpha != 1 || last.Concavity < 3.7 || got.CV.Concavity == 0 {
			t.Errorf("%s: got %+v", flags, got)
		}
		if again := output(t, "summary", saved, "--json"); again != printed {
			t.Errorf("%s: the saved model has another summary", flags)
		}
		text, _ := os.ReadFile(saved)
		mentions(t, string(text[:min(len(text), 60)]), version)
		output(t, "plot", "grid", saved, "-o", filepath.Join(t.TempDir(), "grid.svg"))
	}

	for flags, want := range map[string]string{
		"mcp --concavity 1": "give more than 1", "scad --concavity 2": "give more than 2", "mcp --concavity 0": "above 0",
		"mcp --concavity 2,3": "takes one value", "enet --concavity 3": "applies only to",
		"scad --no-orthonormalize": "applies only to", "mcp --alpha 0 --concavity 3": "only the ridge part",
	} {
		mentions(t, invoke(t, with("fit", flags)...).stderr, want)
	}
}
