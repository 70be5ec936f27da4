package formula

import (
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

func trial() *dataframe.Frame {
	return frame(
		numbers("start", 0, 1, 2), numbers("stop", 5, 10, 9), texts("fate", "dead", "alive", "dead"),
		texts("site", "p, q", "p", "p"), numbers("dose", 10, 2, 10),
	)
}

func TestResponses(t *testing.T) {
	start, stop := numbers("start", 0, 1, 2), numbers("stop", 5, 10, 9)
	dead := dataframe.Bools(`fate == "dead"`, []bool{true, false, true})
	for _, c := range []struct {
		left    string
		form    Form
		want    []dataframe.Column
		classes []string
	}{
		{"", NoResponse, nil, nil},
		{"stop", Single, []dataframe.Column{stop}, nil},
		{"stop-start", Single, []dataframe.Column{numbers("stop - start", 5, 9, 7)}, nil},
		{"fate == 'dead'", Single, []dataframe.Column{dead}, nil},
		{"fate", Single, []dataframe.Column{texts("fate", "dead", "alive", "dead")}, []string{"alive", "dead"}},
		{"factor(stop)", Single, []dataframe.Column{texts("stop", "5", "10", "9")}, []string{"5", "9", "10"}},
		{"cbind(start, rest = stop - start)", Cbind, []dataframe.Column{start, numbers("rest", 5, 9, 7)}, nil},
		{"Surv(event = fate == 'dead', stop)", Surv, []dataframe.Column{stop, dead}, nil},
		{"survival::Surv(start, stop, fate == 'dead')", Surv, []dataframe.Column{start, stop, dead}, nil},
	} {
		s, d := mustTrain(t, c.left+" ~ dose", trial(), Options{})
		equal(t, c.left, s.Formula().Form(), c.form)
		equal(t, c.left, d.Response, c.want)
		equal(t, c.left, s.Classes(), c.classes)
	}
}

func TestCoxIsCodedAsIfItHadAnIntercept(t *testing.T) {
	s, _ := mustTrain(t, "Surv(stop, fate == 'dead') ~ . - 1", trial(), Options{})
	equal(t, "names", s.Names(), []string{"start", "site[p, q]", "dose"})
	equal(t, "intercept", s.Intercept(), false)
}

func TestOffsetsAddByColumn(t *testing.T) {
	_, d := mustTrain(t, "fate ~ offset(cbind(start, stop)) + offset(cbind(1, dose))", trial(), Options{})
	equal(t, "offset", d.Offset, [][]float64{{1, 2, 3}, {15, 12, 19}})
	equal(t, "no columns give no matrix", d.X == nil, true)
}

func TestStrata(t *testing.T) {
	s, d := mustTrain(t, "Surv(stop, 1) ~ start + strata(dose)", trial(), Options{})
	equal(t, "names", s.Strata(), []string{"2", "10"})
	equal(t, "strata", d.Strata, []int{1, 0, 1})

	s, d = mustTrain(t, "Surv(stop, 1) ~ start + strata(site) + strata(C(dose))", trial(), Options{})
	equal(t, "names", s.Strata(), []string{`"p, q", 10`, "p, 10", "p, 2"})
	equal(t, "strata", d.Strata, []int{0, 2, 1})

	start := numbers("start", 1, 2, 3)
	equal(t, "without their columns", must(predict(s, start)).Strata, nil)
	d = must(predict(s, start, texts("site", "p", "", "new"), numbers("dose", 2, 2, 2)))
	equal(t, "known, missing and unseen", d.Strata, []int{2, -1, -1})
}

func TestOutsideMatrix(t *testing.T) {
	s, d := mustTrain(t, "stop ~ . + offset(start) + strata(site) - 1", trial(), Options{Matrix: true})
	equal(t, "the design has only the rest", d.X == nil && len(d.Offset) == 1 && len(d.Strata) == 3, true)
	equal(t, "intercept", s.Intercept(), false)
	equal(t, "after loading", reload(t, s).Options().Matrix, true)
	for _, right := range []string{"1", "dose + start", ". + dose", ". - dose", ".^2", ". - .", "group(.)"} {
		_, _, err := train("stop ~ "+right, trial(), Options{Matrix: true})
		wantError(t, err, "with a matrix")
	}
}
