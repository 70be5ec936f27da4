package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// halves writes the rows of tall.csv to two files in a folder.
func halves(t *testing.T) (first, second string) {
	contents, err := os.ReadFile(tall)
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.SplitAfter(string(contents), "\n")
	first = file(t, "part1.csv", strings.Join(lines[:70], ""))
	second = filepath.Join(filepath.Dir(first), "part2.csv")
	if err := os.WriteFile(second, []byte(lines[0]+strings.Join(lines[70:], "")), 0o666); err != nil {
		t.Fatal(err)
	}
	return first, second
}

func TestStreamPrintsWhatMemoryDoes(t *testing.T) {
	first, second := halves(t)
	flags := []string{"--fold-column", "fold", "--num-lambda", "6", "--tol", "1e-10"}
	for _, formula := range []string{"amount ~ x1 + x2 + region", "outcome ~ x1 + x2"} {
		want := output(t, append([]string{"cv", tall, formula, "--markdown"}, flags...)...)
		want = want[strings.LastIndex(want, "(Intercept)"):]
		for _, data := range [][]string{{first, second}, {filepath.Join(filepath.Dir(first), "part*.csv")}} {
			o := invoke(t, append(append(append([]string{"cv", "--stream", "--markdown"}, data...), formula), flags...)...)
			mentions(t, o.stderr, "passes over the data:")
			if row, _, _ := strings.Cut(want, "\n"); !strings.Contains(o.stdout, row) {
				t.Errorf("%s: want %s in\n%s", formula, row, o.stdout)
			}
		}
	}
}

func TestStreamMistakes(t *testing.T) {
	first, second := halves(t)
	for want, args := range map[string][]string{
		"--criterion needs the rows": {"fit", first, "amount ~ x1", "--criterion", "bic"},
		"--holdout: it needs":        {"cv", first, "amount ~ x1", "--holdout", "0.2"},
		"holds the data":             {"fit", first, second, "amount ~ x1", "--save", second},
		"absent.csv":                 {"fit", first, "absent.csv", "amount ~ x1"},
		`did you mean "region"`:      {"fit", first, "amount ~ regoin"},
		"standard input":             {"fit", first, "-", "count ~ x1", "--family", "poisson"},
	} {
		if o := invoke(t, append(args, "--stream")...); o.status == 0 || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: status %d and %q; want %q", args, o.status, o.stderr, want)
		}
	}
}

func TestPredictStreamsItsRows(t *testing.T) {
	model := filepath.Join(t.TempDir(), "model.json")
	output(t, "fit", tall, "amount ~ x1 + region", "--stream", "--lambda", "0.1", "--save", model)
	const rows = 12_000 // which the padding makes more than one chunk
	var table strings.Builder
	table.WriteString("x1,region,padding\n")
	for i := range rows {
		fmt.Fprintf(&table, "%d,west,%s\n", i, strings.Repeat("p", 500))
	}
	data := file(t, "new.csv", table.String())
	if output(t, "predict", model, data, "--stream") != output(t, "predict", model, data) {
		t.Error("streaming changed the predictions")
	}
	mentions(t, invoke(t, "predict", model, file(t, "bad.csv", table.String()+"1,moon,p\n"), "--stream").stderr, fmt.Sprint("row ", rows+1), "moon")
}
