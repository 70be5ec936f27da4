package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestInferenceCommands(t *testing.T) {
	const data = "../../testdata/infer/data.csv"
	saved := filepath.Join(t.TempDir(), "model.json")
	for _, c := range []struct {
		args           []string
		status         int
		stdout, stderr string
	}{
		{[]string{"infer", data, "event ~ a + g", "--lambda", "0", "--ratios", "--level", "0.9"}, 0, "Odds ratio   Lower 90%", ""},
		{[]string{"infer", data, "y ~ a", "--lambda", "0", "--sandwich", "hc1", "--group-column", "site", "--markdown"}, 0, "clustered by site", ""},
		{[]string{"infer", data, "y ~ a + b", "--json"}, 0, `"method":"debiased lasso"`, ""},
		{[]string{"infer", data, "y ~ a + b", "--term", "b", "--csv"}, 0, "p_bh\nb,", ""},
		{[]string{"infer", data, "y ~ a + b", "--alpha", "0.5"}, 0, "Holm p", "tunes itself"},
		{[]string{"fit", data, "count ~ a", "--family", "poisson", "--lambda", "0"}, 0, "AIC", "the quasi option"},
		{[]string{"infer", data, "count ~ a", "--family", "poisson", "--lambda", "0", "--quasi"}, 0, "Pearson", ""},
		{[]string{"infer", data, "kind ~ a", "--lambda", "0", "--quasi"}, exitFailure, "", "--quasi"},
		{[]string{"infer", data, "y ~ a", "--level", "95"}, exitFailure, "", "--level"},
		{[]string{"fit", data, "y ~ a", "--lambda", "0", "--save", saved}, 0, "Log-likelihood", ""},
		{[]string{"summary", saved}, 0, "Lower 95%", ""},
		{[]string{"stability", data, "kind ~ a + b + g", "--pairs", "5", "--csv"}, 0, "term,frequency,bound,stable\na,", ""},
		{[]string{"stability", data, "y ~ a + b", "--cutoff", "0.4"}, exitFailure, "", "--cutoff"},
	} {
		var stdout, stderr strings.Builder
		status := run(t.Context(), c.args, &stdout, &stderr)
		if status != c.status || !strings.Contains(stdout.String(), c.stdout) || !strings.Contains(stderr.String(), c.stderr) || c.stderr == "" && stderr.Len() > 0 {
			t.Errorf("%q: status %d\n%s\n%s", c.args, status, &stdout, &stderr)
		}
	}
}
