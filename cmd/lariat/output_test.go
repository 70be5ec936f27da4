package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

func TestControlCharactersAreEscapedAndKept(t *testing.T) {
	const controls = "\x1b\x07\x7f\u009b\u202e"
	name, classes := "x"+controls+"1", []string{"a" + controls + "b", "two\nlines\tof it"}
	text := name + ",z,y\n"
	for i, row := range []string{"1,2", "5,1", "2,4", "6,3", "4,9", "3,7"} {
		text += row + `,"` + classes[i%2] + "\"\n"
	}
	data := file(t, "data.csv", text)
	model := saved(t, "fit", data, "y ~ .", "--lambda", "0.01")
	for _, format := range []string{"--csv", "--json"} {
		for _, args := range [][]string{
			{"summary", model}, {"infer", data, "y ~ .", "--lambda", "0"}, {"glasso", data, "--lambda", "0.01"},
		} {
			if o := invoke(t, append(args, format)...); o.status != 0 || strings.ContainsAny(o.stdout+o.stderr, controls) {
				t.Errorf("lariat %q %s gave %#v", args, format, o)
			}
		}
	}
	scores := decoded[struct{ Classes []string }](t, output(t, "score", model, data, "--json"))
	if !slices.Equal(scores.Classes, classes) {
		t.Errorf("JSON has the classes %q", scores.Classes)
	}
	predicted := output(t, "predict", model, data, "--type", "class")
	df, err := dataframe.Read(file(t, "predicted.csv", predicted))
	if err != nil || strings.ContainsAny(predicted, controls) {
		t.Fatalf("got %q, %v", predicted, err)
	}
	if column, _ := df.Column("class"); !slices.Equal(column.Levels(), classes) {
		t.Errorf("CSV has the classes %q", column.Levels())
	}
}
