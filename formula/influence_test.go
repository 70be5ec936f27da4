package formula

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

var inf = math.Inf(1)

// withWeightless has rows of weight 0 that hold outliers, new levels, gaps and 0/0.
func withWeightless() *dataframe.Frame {
	return frame(
		numbers("w", 0, 1, 2, 0, 1, 0, 1, 3, 0, 1, 0),
		numbers("x", 5000, 1, 2, inf, 4, nan, 7, 9, 0, 3, 5),
		numbers("z", 1, 2, 1, 1, 3, 1, 2, 5, 0, 4, 1),
		texts("g", "new", "a", "b", "a", "a", "", "b", "c", "a", "c", "b"),
		texts("y", "maybe", "no", "yes", "no", "yes", "no", "no", "yes", "no", "yes", "no"),
	)
}

var (
	weighted      = Options{Reserved: []string{"w"}, Weights: "w"}
	buildWeighted = BuildOptions{Weights: "w"}
)

func TestNothingIsLearnedFromRowsOfWeightZero(t *testing.T) {
	df, kept := withWeightless(), []int{1, 2, 4, 6, 7, 9}
	f := must(Parse("y ~ g + C(z) + scale(x) + poly(x, 2) + ns(x, 3) + bs(x / z, 4) + strata(g)"))
	for opts := weighted; opts.Missing <= Impute; opts.Missing++ {
		want := must(f.Learn(must(df.Take(kept)), opts))
		s := must(f.Learn(df, opts))
		equal(t, "schema", s.saved(), want.saved())
		equal(t, "schema from chunks", must(f.LearnChunks(new(stream).of(df, 1), opts)).saved(), want.saved())

		d := must(reload(t, s).Build(df, buildWeighted))
		equal(t, "rows", d.Rows, kept)
		equal(t, "weightless and dropped", []int{d.Weightless, d.Dropped}, []int{5, 0})
		identical(t, "X", d.X, must(want.Build(must(df.Take(kept)), BuildOptions{})).X)
	}
}

func TestUsableRowsOfWeightZeroCanBeKept(t *testing.T) {
	for text, want := range map[string][]int{
		"z ~ x":              {0, 8, 10},
		"z ~ g":              {3, 8, 10},
		"y ~ 1":              {3, 5, 8, 10},
		"z ~ scale(1 / x)":   {0, 3, 10},
		"I(x / z) ~ 1":       {0, 10},
		"z ~ offset(log(x))": {0, 10},
	} {
		df := withWeightless()
		opts := weighted
		opts.Missing = Refuse
		d := must(must(must(Parse(text)).Learn(df, opts)).Build(df, BuildOptions{Weights: "w", KeepWeightless: true}))
		hasWeight := func(row int) bool { return must(df.Column("w")).Floats()[row] > 0 }
		equal(t, text, slices.DeleteFunc(d.Rows, hasWeight), want)
		equal(t, text+": weightless", d.Weightless, 5-len(want))
	}
}

func TestImputedValuesAreWeighted(t *testing.T) {
	df := frame(
		numbers("w", 1, 1, 6, 0, 1),
		numbers("x", 1, 3, 10, 5000, nan),
		numbers("k", 1, 1, 2, 1, nan),
		texts("g", "a", "a", "b", "a", ""),
	)
	opts := weighted
	opts.Missing = Impute
	s := must(must(Parse("~ x + C(k) + g")).Learn(df, opts))
	lastRow := func(d *Design) []float64 { return []float64{d.X.At(3, 0), d.X.At(3, 1), d.X.At(3, 2)} }
	equal(t, "imputed", lastRow(must(s.Build(df, buildWeighted))), []float64{8, 1, 1})
	fold := must(s.Build(df, BuildOptions{Weights: "w", ImputeFrom: []int{0, 2, 3}}))
	near(t, "imputed in a fold", [][]float64{lastRow(fold)}, [][]float64{{61.0 / 7, 1, 1}})
}

func TestWeightsThatCannotBeUsed(t *testing.T) {
	f, df := must(Parse("y ~ g")), frame(numbers("y", 1, 2), texts("g", "a", "b"), numbers("w", 0, 0))
	_, err := f.Learn(df, weighted)
	equal(t, "wraps ErrNoWeight", errors.Is(err, ErrNoWeight), true)
	_, err = f.Learn(df, Options{Weights: "w"})
	wantError(t, err, `"w" is not reserved`)
}

func TestRowsOfExposureZeroAreSetApart(t *testing.T) {
	df := frame(numbers("n", 1, 0, 3, 0, nan), numbers("e", 1, 0, 2, 4, 0), texts("g", "a", "new", "b", "a", "a"))
	s, d := mustTrain(t, "n ~ g + log(e) + offset(e) + offset(log(e))", df, Options{})
	equal(t, "names", s.Names(), []string{"g[b]", "log(e)"})
	equal(t, "rows, unexposed and dropped", [][]int{d.Rows, d.Unexposed, {d.Dropped}}, [][]int{{0, 2, 3}, {1}, {1}})
	d = must(s.Build(df, BuildOptions{Predict: true}))
	equal(t, "to predict", [][]int{d.Rows, d.Unexposed, {d.Dropped}}, [][]int{{0, 2, 3}, {1, 4}, {0}})

	for text, want := range map[string]string{
		"I(n + 1) ~ offset(log(e))":    "row 2, I(n + 1): the offset is -Inf",
		"g ~ offset(log(e))":           "row 2, g: the offset is -Inf",
		"n ~ offset(-log(e))":          "row 2, offset(-log(e)): the value is +Inf",
		"cbind(n, n) ~ offset(log(e))": "row 2, offset(log(e)): the value is -Inf",
	} {
		_, _, err := train(text, df, Options{})
		wantError(t, err, want)
	}
	// Before it has learned, scale divides by 0.
	_, d = mustTrain(t, "n ~ offset(-scale(e))", df, Options{})
	equal(t, "rows under a learned offset", d.Rows, []int{0, 1, 2, 3})
}

func TestTiedKnotsArePlacedAmongTheDistinctValues(t *testing.T) {
	var rising []float64
	for i := range 20 {
		rising = append(rising, float64(i+1))
	}
	for _, c := range []struct {
		text   string
		common float64
		want   []float64
	}{
		{"~ ns(x, 4)", 0, []float64{5, 10, 15}},
		{"~ bs(x, 4)", 21, []float64{11}},
		{"~ bs(x, 6)", 8, []float64{5.75, 10.5, 15.25}},
		{"~ ns(x, 2, Boundary.knots = c(0, 10))", 0, []float64{5}},
	} {
		df := frame(numbers("x", append(slices.Repeat([]float64{c.common}, 70), rising...)...))
		s, d := mustTrain(t, c.text, df, Options{})
		equal(t, c.text, s.saved().Learned[0].Knots, c.want)
		wantError(t, errors.New(d.Warnings[0]), "among the distinct values")
		equal(t, "from chunks", must(s.Formula().LearnChunks(new(stream).of(df, 7), Options{})).saved(), s.saved())
	}
	// One knot on a common value inside the range is no tie.
	s, d := mustTrain(t, "~ ns(x, 2)", frame(numbers("x", 1, 2, 2, 2, 2, 5, 9)), Options{})
	equal(t, "knots and warnings", [][]float64{s.saved().Learned[0].Knots, {float64(len(d.Warnings))}}, [][]float64{{2}, {0}})
}

func TestSavedKnotsStayEvenIfTied(t *testing.T) {
	var s Schema
	must(0, s.UnmarshalJSON([]byte(`{"version":1,"formula":"~ bs(x, 5)","missing":"drop",
		"inputs":[{"name":"x","kind":"number"}],"learned":[{"call":"bs(x, 5)","knots":[0,0],"boundary":[0,9]}],
		"names":["bs(x, 5)[1]","bs(x, 5)[2]","bs(x, 5)[3]","bs(x, 5)[4]","bs(x, 5)[5]"]}`)))
	equal(t, "knots", s.saved().Learned[0].Knots, []float64{0, 0})
}
