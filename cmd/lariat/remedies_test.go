package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestACalendarYearNamesTheRiskAndEveryCommandCopes(t *testing.T) {
	data := file(t, "d.csv", "t,s,year\n9,1,2010\n12,1,2011\n7,1,2011\n10,1,2012\n11,1,2012\n5,1,2013\n"+
		"8,1,2013\n3,1,2014\n6,1,2014\n1,1,2015\n4,1,2015\n2,1,2016\n")
	dir := t.TempDir()
	model, held := filepath.Join(dir, "m.json"), filepath.Join(dir, "held.csv")
	o := invoke(t, "cv", data, "Surv(t, s) ~ year", "--lambda", "0.01", "--folds", "3", "--save", model,
		"--out-of-fold", held)
	mentions(t, o.stderr, "--out-of-fold are relative to the mean training row")
	written, err := os.ReadFile(held)
	if err != nil {
		t.Fatal(err)
	}
	outputs := string(written)
	for _, args := range [][]string{{"predict", model, data}, {"summary", model, "--baseline"}} {
		mentions(t, invoke(t, args...).stderr, "out of range", "--type risk")
		outputs += output(t, append(args, "--type", "risk")...)
	}
	outputs += output(t, "score", model, data) + output(t, "score", model, data, "--residuals", "deviance")
	if strings.Contains(outputs, "Inf") || strings.Contains(outputs, "NA") {
		t.Errorf("something is not finite:\n%s", outputs)
	}
	mentions(t, output(t, "report", model), "baseline is for the mean training row")
	output(t, "report", model, "--data", data)
}

func TestScoreAdvisesTheReferenceOnlyForAPredictor(t *testing.T) {
	model := filepath.Join(t.TempDir(), "m.json")
	output(t, "fit", file(t, "d.csv", "y,g\na,u\nb,u\na,v\nb,v\nb,v\n"), "y ~ g", "--lambda", "0.01", "--save", model)
	mentions(t, invoke(t, "score", model, file(t, "level.csv", "y,g\na,w\n")).stderr, "--unseen-as-reference")
	class := invoke(t, "score", model, file(t, "class.csv", "y,g\nc,u\n")).stderr
	if strings.Contains(class, "--unseen") || !strings.Contains(class, "leave out the rows") {
		t.Errorf("for a class: %s", class)
	}
}
