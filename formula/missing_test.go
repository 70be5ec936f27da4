package formula

import (
	"errors"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

func withGaps() *dataframe.Frame {
	return frame(
		numbers("y", nan, 2, 3, 4, 5, 6, 7),
		numbers("x", 100, nan, 1, 2, 100, 3, 6),
		texts("g", "rare", "a", "b", "", "a", "b", "c"),
		numbers("w", 1, 2, 3, 4, nan, 6, 7),
	)
}

func TestDropUsesOneMask(t *testing.T) {
	s, d := mustTrain(t, "y ~ .", withGaps(), Options{Reserved: []string{"w"}})
	equal(t, "names", s.Names(), []string{"x", "g[c]"})
	equal(t, "rows", d.Rows, []int{2, 5, 6})
	equal(t, "dropped", d.Dropped, 4)
	equal(t, "X", columnsOf(d.X), [][]float64{{1, 3, 6}, {0, 0, 1}})
	equal(t, "y", d.Response[0].Floats(), []float64{3, 6, 7})
	equal(t, "weights", d.Reserved[0].Floats(), []float64{3, 6, 7})

	d = must(s.Build(withGaps(), BuildOptions{Predict: true, UnseenAsReference: true}))
	equal(t, "rows to predict", d.Rows, []int{0, 2, 4, 5, 6})

	_, d = mustTrain(t, "y ~ . - x - g - w", withGaps(), Options{})
	equal(t, "removed columns drop no rows", d.Dropped, 1)
}

func TestRefuse(t *testing.T) {
	_, _, err := train("w ~ g", withGaps(), Options{Missing: Refuse})
	wantError(t, err, "row 5, w: missing value")
	equal(t, "wraps ErrMissing", errors.Is(err, ErrMissing), true)
}

func TestImpute(t *testing.T) {
	df := withGaps()
	s, d := mustTrain(t, "y ~ x + g", df, Options{Missing: Impute, Reserved: []string{"w"}})
	equal(t, "rows", d.Rows, []int{1, 2, 3, 5, 6})
	equal(t, "imputed", d.Imputed, 2)
	equal(t, "X", columnsOf(d.X), [][]float64{{3, 1, 2, 3, 6}, {0, 1, 1, 1, 0}, {0, 0, 0, 0, 1}})

	fold := must(s.Build(df, BuildOptions{ImputeFrom: []int{1, 3, 6}}))
	equal(t, "a fold's X", columnsOf(fold.X), [][]float64{{4, 1, 2, 3, 6}, {0, 1, 0, 1, 0}, {0, 0, 0, 0, 1}})
	fold = must(s.Build(df, BuildOptions{ImputeFrom: []int{1}}))
	equal(t, "a fold with no x", fold.X.At(0, 0), 3.0)
	_, err := s.Build(df, BuildOptions{ImputeFrom: []int{7}})
	wantError(t, err, "index 7")

	later := must(predict(reload(t, s), numbers("x", nan), numbers("g", nan)))
	equal(t, "new data", columnsOf(later.X), [][]float64{{3}, {1}, {0}})
}

func TestImputeKeepsFactorsAndOffsetsWhole(t *testing.T) {
	df := frame(numbers("k", 1, 4, 4, nan, 1, 4), numbers("t", 1, 1, 1, 1, nan, 1))
	s, d := mustTrain(t, "~ C(k) + t + offset(t)", df, Options{Missing: Impute})
	equal(t, "names", s.Names(), []string{"k[4]", "t"})
	equal(t, "rows", d.Rows, []int{0, 1, 2, 3, 5})
	equal(t, "k", columnsOf(d.X)[0], []float64{0, 1, 1, 1, 1})
}

func TestNothingToLearnFrom(t *testing.T) {
	df := frame(numbers("y", 1, 2), numbers("x", 1, nan), numbers("notes", nan, nan))
	_, _, err := train("y ~ .", df, Options{})
	wantError(t, err, `"notes" lacks 2 of 2`)
	_, _, err = train("y ~ .", df, Options{Missing: Impute})
	wantError(t, err, `"notes" has no finite mean`)
	_, _, err = train("y ~ x", frame(numbers("y"), numbers("x")), Options{})
	wantError(t, err, "no rows")
	_, _, err = train("y ~ x", nil, Options{})
	wantError(t, err, "nil")
	_, _, err = train("y ~ x", df, Options{Missing: 9})
	wantError(t, err, "Missing(9)")
}
