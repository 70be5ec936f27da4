package plot

import (
	"errors"
	"fmt"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
)

func TestEachModelGetsThePlotsThatSuitIt(t *testing.T) {
	for formula, want := range map[string][]string{
		"event ~ a + b":             {"ROC curve", "Precision and recall", "Calibration"},
		"time ~ a + b":              {"Calibration", "Lift", "Lorenz curve"},
		"Surv(time, event) ~ a + b": {"Kaplan-Meier curves by risk", "Calibration", "Scores over time"},
	} {
		res := must(lariat.Model{Formula: formula, Weights: "w", Path: short}.CV(t.Context(), sample("a", "b"), cv.Options{Folds: 3}))
		var got []*Figure
		for _, draw := range validationDrawings(must(res.Validate(t.Context(), nil))) {
			if fig, err := draw(); !errors.Is(err, ErrNotApplicable) {
				got = append(got, must(fig, err))
			}
		}
		if len(got) != len(want) {
			t.Fatalf("%s has %d plots, want %q", formula, len(got), want)
		}
		for k, fig := range got {
			contains(t, textOf(t, fig), want[k]+" at λ", "out of fold")
		}
	}
}

func TestAreaUnderPrecisionIsTheScore(t *testing.T) {
	df := sample("a", "b")
	v := must(must(lariat.Model{Formula: "event ~ a", Weights: "w", Path: short}.Fit(t.Context(), df)).Validate(t.Context(), df))
	contains(t, textOf(t, must(PrecisionRecall(v))), fmt.Sprintf("Average precision %.3f", v.Scores().Measures[cv.PRAUC]))
}
