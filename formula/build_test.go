package formula

import (
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lariat-stats/lariat/dataframe"
)

func TestNewDataAreMatchedByName(t *testing.T) {
	s, _ := mustTrain(t, "y ~ x + g + offset(log(z))", trainingData(), Options{Reserved: []string{"k"}})
	d := must(predict(s, texts("extra", "", ""), texts("g", "c", "c"), numbers("z", 1, math.E), numbers("x", 5, 6)))
	equal(t, "X", columnsOf(d.X), [][]float64{{5, 6}, {0, 0}, {1, 1}})
	equal(t, "offset", d.Offset, [][]float64{{0, 1}})
	equal(t, "response", len(d.Response)+len(d.Reserved), 0)
	equal(t, "inputs", s.Inputs(), []Input{
		{"y", dataframe.Number, nil, false}, {"x", dataframe.Number, nil, true},
		{"g", dataframe.Text, []string{"a", "b", "c"}, true},
		{"z", dataframe.Number, nil, true}, {"k", dataframe.Number, nil, false},
	})

	_, err := predict(s, texts("G", "c"), numbers("z", 1), numbers("x", 5))
	wantError(t, err, `"g"`)
	equal(t, "wraps ErrNoColumn", errors.Is(err, dataframe.ErrNoColumn), true)

	d = must(predict(s, texts("g"), numbers("z"), numbers("x")))
	equal(t, "no rows give no matrix", d.X == nil, true)
}

func TestUnseenLevel(t *testing.T) {
	later := frame(texts("g", "a", "", "mars"))
	for text, want := range map[string][]float64{
		"y ~ g": {0, 0}, "y ~ C(g, sum)": {-1, -1}, "y ~ C(g, onehot, ref = 'c')": {1, 0, 0},
	} {
		s, _ := mustTrain(t, text, trainingData(), Options{})
		_, err := s.Build(later, BuildOptions{Predict: true})
		wantError(t, err, `row 3, g: unseen level "mars"`)
		equal(t, "wraps ErrUnseenLevel", errors.Is(err, ErrUnseenLevel), true)

		d := must(s.Build(later, BuildOptions{Predict: true, UnseenAsReference: true}))
		for j, v := range want {
			equal(t, text, d.X.At(1, j), v)
		}
		equal(t, "warnings", len(d.Warnings), 1)
	}
	_, _, err := train("y ~ C(g, levels = c('a', 'b'))", trainingData(), Options{})
	wantError(t, err, `unseen level "c"`)
}

func TestKindsAreReconciled(t *testing.T) {
	day := func(d int) time.Time { return time.Date(1970, 1, 1+d, 0, 0, 0, 0, time.UTC) }
	bools, dates := dataframe.Bools("v", []bool{false, true}), dataframe.Times("v", []time.Time{day(1), day(2)})
	for _, c := range []struct {
		trained, given dataframe.Column
		want           []float64 // the last column of X
		wantError      string
	}{
		{trained: texts("v", "0", "01", "-"), given: numbers("v", 1, 0), want: []float64{1, 0}},
		{trained: texts("v", "F", "T", "?"), given: bools, want: []float64{0, 1}},
		{trained: texts("v", "1970-01-02", "1970-01-03", "?"), given: dates, want: []float64{0, 0}},
		{trained: texts("v", "1", "01", "2"), given: numbers("v", 2, 1), wantError: "row 2, v: 1 could be any"},
		{trained: texts("v", "a", "b"), given: numbers("v", nan)},
		{trained: numbers("v", 1, 2), given: texts("v", " 2.5", "", "1e3"), want: []float64{2.5, 1000}},
		{trained: numbers("v", 1, 2), given: texts("v", "2", "12,5 kg"), wantError: `row 2, v: "12,5 kg" is not a number`},
		{trained: numbers("v", 1, 2), given: bools, want: []float64{0, 1}},
		{trained: numbers("v", 1, 2), given: dates, wantError: "is not a number"},
		{trained: bools, given: numbers("v", 1, 0), want: []float64{1, 0}},
		{trained: bools, given: texts("v", "TRUE", "False"), want: []float64{1, 0}},
		{trained: bools, given: numbers("v", 2), wantError: "is not a bool"},
		{trained: dates, given: texts("v", "1970-01-05"), want: []float64{4}},
		{trained: dates, given: numbers("v", 4), wantError: "is not a time"},
	} {
		s, _ := mustTrain(t, "~ v", frame(c.trained), Options{})
		d, err := predict(s, c.given)
		if c.wantError != "" {
			wantError(t, err, c.wantError)
			continue
		}
		var got []float64
		if x := columnsOf(must(d, err).X); x != nil {
			got = x[len(x)-1]
		}
		equal(t, c.given.Kind().String()+" for "+c.trained.Kind().String(), got, c.want)
	}

	s, d := mustTrain(t, `~ I(v > "1970-01-02") + C(v) + ns(v, Boundary.knots = c("1970-01-01", "1970-02-01"))`, frame(dates), Options{})
	equal(t, "a date as a level", s.Names()[1], "v[1970-01-03]")
	equal(t, "dates compared with text", columnsOf(d.X)[0], []float64{0, 1})
}

func TestUnusableValuesNameRowAndTerm(t *testing.T) {
	df := frame(numbers("y", nan, 1, 2), numbers("x", -5, 0, -1), numbers("big", 1, 1, 1e200), numbers("inf", 1, math.Inf(1), 1))
	for text, want := range map[string]string{
		"y ~ sqrt(x)":                    "row 3, sqrt(x): the value is not a number",
		"y ~ log(x)":                     "row 2, log(x): the value is -Inf",
		"y ~ inf":                        "row 2, inf: the value is +Inf",
		"y ~ C(inf)":                     "row 2, inf",
		"y ~ I(sqrt(x) > 0)":             "row 3, I(sqrt(x) > 0)",
		"y ~ poly(sqrt(x), 1)":           "row 3, sqrt(x)",
		"y ~ poly(big, 2, raw = TRUE)":   "row 3, poly(big, 2, raw = TRUE)",
		"y ~ big:I(big)":                 "row 3, big:I(big): the product overflows",
		"y ~ offset(log(x))":             "row 3, offset(log(x))",
		"y ~ strata(sqrt(x), big)":       "row 3, strata(",
		"y ~ ifelse(sqrt(x), 'a', 'b')":  "row 3, ifelse(",
		"log(y - 1) ~ x":                 "row 2, log(y - 1)",
		"y ~ scale(big)":                 "too large or too small",
		"y ~ poly(big, 1)":               "too large or too small",
		"y ~ poly(x, 2)":                 "distinct values, which is 2",
		"y ~ ns(I(0 * x))":               "two distinct values",
		"y ~ bs(x, knots = 3)":           "must lie from -1 to 0",
		"y ~ C(x, ref = 7)":              `"7" is not among the levels "-1", "0"`,
		"y ~ ns(x, 2, Boundary.knots=1)": "two numbers",
	} {
		_, _, err := train(text, df, Options{})
		wantError(t, err, want)
	}
	_, d := mustTrain(t, "y ~ ifelse(x < 0, log(-x), 7) + pmin(inf, 3) + I(x == 0 & log(x) < 0)", df, Options{})
	equal(t, "guarded values", columnsOf(d.X), [][]float64{{7, 0}, {3, 1}, {1, 0}})
}

func TestWarnings(t *testing.T) {
	df := frame(numbers("y", 1, 2, 3, 4), numbers("x", 1, 2, 3, 5), texts("id", "k1", "k2", "k3", "k4"), texts("site", "a", "a", "a", "a"))
	for text, want := range map[string]string{
		"y ~ . - site":                          `"id" looks like an identifier`,
		"y ~ . - id":                            `"site" has only the level "a"`,
		"y ~ . - id - site + offset(log(x))":    `"x" is in the offset, and the dot makes it a predictor too; to leave it out, add - x to the formula`,
		"y ~ x^2":                               "inside I()",
		"y ~ bs(x, Boundary.knots = c(1, 4))*x": "first in row 4",
	} {
		_, d := mustTrain(t, text, df, Options{})
		if len(d.Warnings) != 1 {
			t.Fatalf("%s: warnings %q, want one", text, d.Warnings)
		}
		wantError(t, errors.New(d.Warnings[0]), want)
	}
	_, d := mustTrain(t, "~ .", frame(texts("\x1b[2J", "a", "b", "c")), Options{})
	equal(t, "a name reaches the terminal raw", strings.Contains(d.Warnings[0], "\x1b"), false)
	s, d := mustTrain(t, "y ~ site + scale(I(0 * x))", df, Options{})
	equal(t, "a factor of one level has no term", len(s.Terms()), 1)
	equal(t, "a constant scales to 0", columnsOf(d.X), [][]float64{{0, 0, 0, 0}})
	_, d = mustTrain(t, "y ~ .^2", trainingData(), Options{})
	equal(t, "ordinary data", len(d.Warnings), 0)
}

func TestConcurrentBuildsAgreeAndLeaveTheFrameAlone(t *testing.T) {
	x := slices.Clone(must(trainingData().Column("x")).Floats())
	x[0] = nan
	df := must(trainingData().With(numbers("x", x...)))
	s, want := mustTrain(t, everything, df, Options{Missing: Impute})
	var wg sync.WaitGroup
	for i := range 8 {
		wg.Go(func() {
			must(s.Build(df, BuildOptions{ImputeFrom: []int{i, i + 1}}))
			identical(t, "X", must(s.Build(df, BuildOptions{})).X, want.X)
		})
	}
	wg.Wait()
	equal(t, "still missing", must(df.Column("x")).IsMissing(0), true)
}

func TestTimesOfOneDayAreDifferentLevels(t *testing.T) {
	day := time.Date(2024, 1, 31, 0, 0, 0, 0, time.UTC)
	df := frame(dataframe.Times("at", []time.Time{day.Add(18 * time.Hour), day, day.Add(90 * time.Minute)}))
	s, d := mustTrain(t, "~ C(at)", df, Options{})
	equal(t, "names", s.Names(), []string{"at[2024-01-31T01:30:00Z]", "at[2024-01-31T18:00:00Z]"})
	equal(t, "X", columnsOf(d.X), [][]float64{{0, 0, 1}, {1, 0, 0}})
}
