package main

import (
	"strings"
	"testing"
)

func TestNextMonthsFile(t *testing.T) {
	train := file(t, "train.csv", "y,g,z\n1,a,0\n1,a,1\n5,b,0\n5,b,1\n5,b,0\n9,c,1\n")
	fit := []string{"fit", train, "y ~ .", "--lambda", "0", "--penalty-factor", "z=inf"}
	model, later := saved(t, fit...), file(t, "later.csv", "g,z\nnew,oops\n")
	mentions(t, invoke(t, "predict", model, later).stderr, `"new"`, "--unseen average")
	for _, c := range []struct {
		args []string
		want float64
	}{
		{[]string{model, "--unseen", "average"}, 26.0 / 6},
		{[]string{model, "--unseen", "average", "--stream"}, 26.0 / 6},
		{[]string{model, "--unseen", "reference"}, 1},
		{[]string{saved(t, append(fit, "--pool", "2")...)}, 9},
	} {
		lines := strings.Fields(output(t, append([]string{"predict", c.args[0], later}, c.args[1:]...)...))
		if got := decoded[float64](t, lines[1]); got < c.want-1e-3 || got > c.want+1e-3 {
			t.Errorf("%q: got %v, want %v", c.args[1:], got, c.want)
		}
	}
	mentions(t, invoke(t, "predict", model, later, "--unseen", "average", "--unseen-as-reference").stderr, "contradicts")
	mentions(t, invoke(t, append(fit, "--pool", "-1")...).stderr, "--pool", "number of rows")
}

func TestEveryCommandWarnsOfManyDroppedRows(t *testing.T) {
	data := file(t, "d.csv", "y,x,cabin\n"+strings.Repeat("1,1,2\n2,4,1\n4,3,5\n3,7,3\n2,2,\n", 6))
	for _, args := range [][]string{
		{"fit", "y ~ .", "--csv"}, {"fit", "y ~ .", "--json", "--stream"}, {"cv", "y ~ .", "--markdown"},
		{"infer", "y ~ .", "--csv"}, {"stability", "y ~ .", "--size", "1"}, {"glasso", "--lambda", "0.1", "--json"},
	} {
		mentions(t, invoke(t, append([]string{args[0], data}, args[1:]...)...).stderr, "6 of 30 rows", "cabin (6)")
	}
	mentions(t, output(t, "fit", data, "y ~ .", "--on-missing", "indicate", "--lambda", "0"), "30 used", "is.na(cabin)")
}
