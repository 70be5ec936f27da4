package main

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestEachFlagChangesTheResult(t *testing.T) {
	const regression = "amount~x1+x2+region --num-lambda 4 "
	for line, flags := range map[string][]string{
		"cv " + regression + "--folds 3": {
			"--seed 1", "--min-ratio 0.1", "--no-standardize", "--penalty-factor x1=2", "--measure mae",
		},
		"fit " + regression + "--penalty sparse-group": {"--sparsity 0.1"},
		"fit " + regression + "--penalty group":        {"--no-orthonormalize"},
		"fit " + regression + "--alpha 0.5":            {"--no-scale-response"},
		"glasso ~x1+x2+x3 --num-lambda 4": {
			"--seed 1", "--folds 3", "--min-ratio 0.1", "--no-standardize", "--penalize-diagonal",
		},
	} {
		args := slices.Insert(strings.Fields(line), 1, tall, "--json")
		without := output(t, args...)
		for _, flag := range flags {
			if output(t, slices.Concat(args, strings.Fields(flag))...) == without {
				t.Errorf("%s changes nothing in lariat %s", flag, line)
			}
		}
	}
}

func TestEBICGammaChargesEachEdge(t *testing.T) {
	graph := func(flags ...string) graphJSON {
		args := []string{"glasso", tall, "~ x1 + x2 + x3", "--lambda", "0", "--json", "--criterion"}
		return decoded[graphJSON](t, output(t, append(args, flags...)...))
	}
	// Each of the 3 edges costs 4γ·log 3 more than under BIC.
	extra := graph("ebic", "--ebic-gamma", "0.25").Criterion[0] - graph("bic").Criterion[0]
	if want := 3 * math.Log(3); !(math.Abs(float64(extra)-want) < 1e-9) {
		t.Errorf("got %g, want %g", extra, want)
	}
}

func TestDateOrderReachesTheReader(t *testing.T) {
	fit := func(first, second string, flags ...string) string {
		data := file(t, "dates.csv", "day,y\n"+first+",1\n"+second+",2\n")
		return output(t, append([]string{"fit", data, "y ~ day", "--lambda", "0.01", "--csv"}, flags...)...)
	}
	for order, second := range map[string]string{"dmy": "2020-01-03", "mdy": "2020-03-01"} {
		if got, want := fit("01/01/2020", "03/01/2020", "--date-order", order), fit("2020-01-01", second); got != want {
			t.Errorf("%s gave\n%s\nwant\n%s", order, got, want)
		}
	}
}
