package formula

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

func words(name, text string) dataframe.Column { return texts(name, strings.Split(text, " ")...) }

func TestCutAsInR(t *testing.T) {
	df := frame(numbers("x", 0, 1.5, 2, 18, 18.5, 40, 65, 120, 1234.5678))
	// Each run of equal values that R 4.2 gives is listed once, after the index of its first row.
	for call, want := range map[string]map[int]string{
		"x, c(0, 18, 65, 120)":                                {0: "", 1: "(0,18]", 4: "(18,65]", 7: "(65,120]", 8: ""},
		"x, c(0, 18, 65, 120), right = FALSE":                 {0: "[0,18)", 3: "[18,65)", 6: "[65,120)", 7: ""},
		"x, c(0, 18, 65, 120), include.lowest = TRUE":         {0: "[0,18]", 4: "(18,65]", 7: "(65,120]", 8: ""},
		"x, c(120, 0, 18, 65), right = F, include.lowest = T": {0: "[0,18)", 3: "[18,65)", 6: "[65,120]", 8: ""},
		"x, 3":                                  {0: "(-1.23,412]", 8: "(823,1.24e+03]"},
		"x, 3, dig.lab = 5, right = FALSE":      {0: "[-1.2346,411.52)", 8: "[823.05,1235.8)"},
		"x * 0 + 1, 3":                          {0: "(0.9997,1]"},
		"x, c(-Inf, 1000, 1001, Inf)":           {0: "(-Inf,1000]", 8: "(1001, Inf]"},
		"x, seq(0, 2000, 500)":                  {0: "", 1: "(0,500]", 8: "(1e+03,1.5e+03]"},
		"x, c(0, 18, Inf), c('young', 'old')":   {0: "", 1: "young", 4: "old"},
		"x, c(0, 18, Inf), labels = FALSE":      {0: "", 1: "1", 4: "2"},
		"x, quantile(x), include.lowest = TRUE": {0: "[0,2]", 3: "(2,18.5]", 5: "(18.5,65]", 7: "(65,1.23e+03]"},
		"x, 1:2":                                {0: "", 1: "(1,2]", 3: ""},
		"x, seq(0, 130, length.out = 3)":        {0: "", 1: "(0,65]", 7: "(65,130]", 8: ""},
		"x, quantile(x, 0:3/3)":                 {0: "[0,12.7]", 3: "(12.7,48.3]", 6: "(48.3,1.23e+03]"},
		"x, quantiles = 4":                      {0: "[0,2]", 3: "(2,18.5]", 5: "(18.5,65]", 7: "(65,1.23e+03]"},
		"x, quantile(x, seq(0, 1, 1/3))":        {0: "[0,12.7]", 3: "(12.7,48.3]", 6: "(48.3,1.23e+03]"},
	} {
		s, _ := mustTrain(t, "cut("+call+") ~ 1", df, Options{})
		d := must(reload(t, s).Build(df, BuildOptions{}))
		got, level := make([]string, df.Len()), ""
		for k, i := range d.Rows {
			got[i] = d.Response[0].Cell(k)
		}
		for i := range got {
			if next, ok := want[i]; ok {
				level = next
			}
			if got[i] != level {
				t.Errorf("cut(%s), row %d: got %q, want %q", call, i, got[i], level)
			}
		}
	}
}

func TestCutOnNewRows(t *testing.T) {
	df, later := frame(numbers("x", 0, 0, 0, 0, 5, 9, 10, 100)), frame(numbers("x", -5, 9, 500))
	// Tied quantiles are one break, and learned breaks reach as far as new values do.
	s, _ := mustTrain(t, "~ C(cut(x, quantiles = 4), onehot)", df, Options{})
	equal(t, "columns", columnsOf(must(s.Build(later, BuildOptions{Predict: true})).X), [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}})

	s, d := mustTrain(t, "~ cut(x, c(0, 9, 100))", df, Options{})
	equal(t, "lacking", d.Lacking, map[string]int{"cut(x, c(0, 9, 100))": 4})
	wantError(t, errors.New(d.Warnings[0]), "include.lowest")
	equal(t, "rows", must(s.Build(later, BuildOptions{Predict: true})).Rows, []int{1})
	_, _, err := train("~ cut(x, c(1, 9))", df, Options{Missing: Refuse})
	wantError(t, err, "row 1", "outside the breaks")
}

func TestLevelFaults(t *testing.T) {
	df := frame(numbers("x", 1, 2, 3), words("g", "a b c"))
	for text, want := range map[string]string{
		"cut(x)": "either breaks", "cut(x, 2, quantiles = 2)": "either breaks", "cut(x, 1)": "at least 2",
		"cut(x, c(1, 1))": "all different", "cut(x, c())": "two breaks", "cut(g, 2)": "is text",
		"cut(x, 2, 'a')": "a label for each", "cut(x, quantiles = c(0.5, 2))": "from 0 to 1",
		"cut(x, quantile(g))": "those of x", "cut(x, seq(0, 1, 0))": "seq(from, to, by)", "cutt(x)": `mean "cut"`,
		"ordered(g, c('a', 'b'))": `"c" is not among the levels`, "ordered(g, c('a', 'a'))": "listed twice",
	} {
		_, _, err := train("~ "+text, df, Options{})
		wantError(t, err, want)
	}
}

func TestDeclaredOrder(t *testing.T) {
	size := words("size", "mid low high low")
	ranked, listed := must(size.AsOrdered("none", "low", "mid", "high")), must(size.AsFactor("low", "mid", "high"))
	for _, c := range []struct {
		call   string
		column dataframe.Column
		levels string
		ranked bool
	}{
		{"size", size, "high low mid", false},
		{"size", listed, "low mid high", false},
		{"size", ranked, "low mid high", true},
		{"factor(size)", ranked, "low mid high", true},
		{"C(size, ref = 'mid')", listed, "mid low high", false},
		{"ordered(size)", listed, "low mid high", true},
		{"ordered(size, levels = c('mid', 'high', 'low'))", ranked, "mid high low", true},
		{"ordered(size)", numbers("size", 10, 9, 2, 9), "2 9 10", true},
		{"cut(size, c(0, 5, 9, 10), ordered_result = TRUE)", numbers("size", 10, 9, 2, 9), "(0,5] (5,9] (9,10]", true},
	} {
		response, _ := mustTrain(t, c.call+" ~ 1", frame(c.column), Options{})
		response = reload(t, response)
		equal(t, c.call, strings.Join(response.Classes(), " "), c.levels)
		equal(t, c.call+" as a response is ranked", response.OrderedClasses(), c.ranked)
		predictor, _ := mustTrain(t, "~ "+c.call, frame(c.column), Options{})
		f := reload(t, predictor).terms[0].parts[0].factor
		equal(t, c.call, strings.Join(f.levels, " "), c.levels)
		equal(t, c.call+" as a predictor is ranked", f.isRanked(), c.ranked)
	}
}

func TestPool(t *testing.T) {
	df := frame(words("g", "z z a  m m q"), words("h", "u u u v v v v"))
	s, _ := mustTrain(t, "~ g + h", df, Options{Pool: 2, Missing: Indicate})
	later := frame(words("g", "m z a new "), words("h", "u v u v new"))
	opts := BuildOptions{Predict: true, UnseenAsAverage: true}
	built(t, s, later, opts, "g[z] g[(other)] g[(missing)] h[v]",
		[]float64{0, 1, 0, 0, 0}, []float64{0, 0, 1, 1, 0}, []float64{0, 0, 0, 0, 1}, []float64{0, 1, 0, 1, 0})
	equal(t, "unseen", must(s.Build(later, opts)).Unseen, []Unseen{{s.Terms()[1], []int{4}}})

	s, _ = mustTrain(t, "g ~ C(h, ref = 'u')", df, Options{Pool: 9})
	equal(t, "classes are not pooled", s.Classes(), []string{"a", "m", "q", "z"})
	equal(t, "nor is a chosen reference", s.Names(), []string{"h[(other)]"})
}

func TestARareReferenceIsNoted(t *testing.T) {
	df := frame(texts("g", append(slices.Repeat([]string{"b", "c", "c"}, 10), "a")...))
	_, d := mustTrain(t, "~ g", df, Options{})
	wantError(t, errors.New(strings.Join(d.Notes, "")), `g ("a", 1 row)`, "C(g, onehot)", `C(g, ref = "c")`)
	for _, text := range []string{"~ C(g, onehot)", "~ C(g, ref = 'c')", "~ I(g == 'a')", "g ~ 1"} {
		_, d := mustTrain(t, text, df, Options{})
		equal(t, text, len(d.Notes), 0)
	}
}

func TestUsing(t *testing.T) {
	df := frame(numbers("y", 1, 2, 3), numbers("x", 1, 2, 4), words("g", "a b c"), numbers("z", 3, 2, 1), numbers("t", 1, 1, 2))
	whole, _ := mustTrain(t, "y ~ g + x + cut(z, c(0, 2, 3)) + x:t + offset(t)", df, Options{Missing: Refuse})
	s := whole.Using([]int{2})
	equal(t, "inputs", mapSlice(s.Inputs(), func(in Input) string { return in.Name }), []string{"y", "x", "t"})
	d := must(predict(s, numbers("x", 7, 8), numbers("t", 1, 2), words("g", "new "), numbers("z", 50, nan)))
	equal(t, "columns", columnsOf(d.X), [][]float64{{0, 0}, {0, 0}, {7, 8}, {0, 0}, {0, 0}})
	equal(t, "saved whole", reload(t, s).Terms(), whole.Terms())
	_, err := predict(whole.Using([]int{1, 2}), numbers("x", 7), numbers("t", 1))
	wantError(t, err, `no column "g"`)
}
