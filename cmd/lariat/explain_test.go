package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestExplain(t *testing.T) {
	data := file(t, "data.csv", "y,x,g\n6,-1,a\n8,-1,b\n12,1,a\n14,1,b\n")
	model, figure := filepath.Join(t.TempDir(), "model.json"), filepath.Join(t.TempDir(), "figure.svg")
	output(t, "fit", data, "y ~ g + x", "--lambda", "2,0.5", "--tol", "1e-9", "--save", model)

	terms := decoded[struct {
		Terms []struct {
			Term       string
			Importance float64
		}
	}](t, output(t, "explain", model, "--json")).Terms
	if len(terms) != 2 || terms[0].Term != "x" || math.Abs(terms[0].Importance-2.5)+math.Abs(terms[1].Importance-0.5) > 1e-6 {
		t.Errorf("the terms are %v", terms)
	}
	effect := decoded[struct {
		Effect []struct {
			Value  string
			Effect float64
		}
	}](t, output(t, "explain", model, data, "--term", "g", "--json")).Effect
	if len(effect) != 2 || effect[1].Value != "b" || effect[0].Effect != 0 || math.Abs(effect[1].Effect-1) > 1e-6 {
		t.Errorf("the effect is %v", effect)
	}
	// One new row is measured against the training rows, and needs no response.
	one := file(t, "one.csv", "x,g\n1,b\n")
	mentions(t, output(t, "explain", model, one, "--contributions", "--at", "2"), "(baseline),x,(link) 10,1,11")
	mentions(t, output(t, "explain", model, one, "--term", "g", "--csv"), "value,effect,base,rows a,0,true,0")

	for want, args := range map[string][]string{
		"Importance of the terms": {"importance", model},
		"Base, a":                 {"effect", model, "--term", "g"},
		"This row, 13":            {"contributions", model, one},
	} {
		output(t, append([]string{"plot", "-o", figure}, args...)...)
		if svg, _ := os.ReadFile(figure); !strings.Contains(string(svg), want) {
			t.Errorf("plot %s lacks %q", args[0], want)
		}
	}
	const released, tall = "../../testdata/models/v1/poisson.json", referenceDir + "data/tall.csv"
	mentions(t, invoke(t, "explain", released, "--term", "x1").stderr, "add DATA")
	mentions(t, invoke(t, "explain", released, tall, "--contributions").stderr, "the mean of DATA")
	mentions(t, invoke(t, "explain", model, "--contributions").stderr, "DATA is missing")
	mentions(t, invoke(t, "plot", "contributions", model, one, "--row", "2", "-o", figure).stderr, "--row is 2")
}
