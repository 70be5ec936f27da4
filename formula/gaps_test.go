package formula

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

func gappy() *dataframe.Frame {
	return frame(
		numbers("y", 1, 2, 3, 4, 5), numbers("x", 1, nan, 3, 8, nan), numbers("z", 1, 2, 3, 4, 5),
		texts("g", "b", "a", "", "b", "a"), numbers("k", 10, 9, 9, nan, 10), numbers("w", 1, 1, 3, 1, 0),
		must(dataframe.FromSlice("b", []*bool{new(true), nil, new(false), new(true), new(true)})),
	)
}

// built checks a schema's columns, and that it builds the same ones once it has been saved.
func built(t *testing.T, s *Schema, df *dataframe.Frame, opts BuildOptions, names string, want ...[]float64) {
	t.Helper()
	equal(t, "names", strings.Join(s.Names(), " "), names)
	for _, s := range []*Schema{s, reload(t, s)} {
		equal(t, names, columnsOf(must(s.Build(df, opts)).X), want)
	}
}

func TestIndicate(t *testing.T) {
	type column = []float64
	x, isNA := column{1, 4, 3, 8, 4}, column{0, 1, 0, 0, 1}
	for _, c := range []struct {
		formula, names string
		want           [][]float64
		imputed        int
	}{
		{"y ~ x + z", "x z is.na(x)", []column{x, {1, 2, 3, 4, 5}, isNA}, 2},
		{"y ~ x - 1", "x is.na(x)", []column{x, isNA}, 2},
		{"y ~ is.na(x) + x", "is.na(x) x", []column{isNA, x}, 2},
		{"y ~ x - is.na(x)", "x", []column{x}, 2},
		{"y ~ I(x^2):z", "is.na(x) I(x^2):z", []column{isNA, {1, 32, 27, 256, 80}}, 2},
		{"y ~ g", "g[b] g[(missing)]", []column{{1, 0, 0, 1, 0}, {0, 0, 1, 0, 0}}, 0},
		{"y ~ C(k)", "k[10] k[(missing)]", []column{{1, 0, 0, 0, 1}, {0, 0, 0, 1, 0}}, 0},
		{"y ~ b", "b[true] b[(missing)]", []column{{1, 0, 0, 1, 1}, {0, 1, 0, 0, 0}}, 0},
		{"y ~ factor(g, c('b', 'a'))", "g[a] g[(missing)]", []column{{0, 1, 0, 0, 1}, {0, 0, 1, 0, 0}}, 0},
		{"y ~ ordered(g, c('b', 'a'))", "g[a] g[(missing)]", []column{{0, 1, 0, 0, 1}, {0, 0, 1, 0, 0}}, 0},
		{"y ~ cut(x, 2)", "cut(x, 2)[(4.5,8.01]] cut(x, 2)[(missing)]", []column{{0, 0, 0, 1, 0}, isNA}, 0},
		{"y ~ cut(x, quantiles = 2)", "cut(x, quantiles = 2)[(3,8]] cut(x, quantiles = 2)[(missing)]", []column{{0, 0, 0, 1, 0}, isNA}, 0},
		{"y ~ I(g == 'a')", `I(g == "a")[true] is.na(g)`, []column{{0, 1, 1, 0, 1}, {0, 0, 1, 0, 0}}, 1},
	} {
		s, d := mustTrain(t, c.formula, gappy(), Options{Missing: Indicate})
		built(t, s, gappy(), BuildOptions{}, c.names, c.want...)
		equal(t, c.formula+": imputed", d.Imputed, c.imputed)
	}
}

func TestIndicateLearnsOnlyFromRowsWithWeight(t *testing.T) {
	df := must(gappy().With(numbers("z", 1, 2, 3, 4, nan)))
	s := must(must(Parse("y ~ x + z")).Learn(df, Options{Missing: Indicate, Reserved: []string{"w"}, Weights: "w"}))
	// Gaps that training did not have are imputed: z by (1 + 2 + 3·3 + 4)/6.
	d := must(predict(reload(t, s), numbers("x", nan), numbers("z", nan)))
	equal(t, "names", s.Names(), []string{"x", "z", "is.na(x)"})
	for j, want := range []float64{18.0 / 5, 16.0 / 6, 1} {
		if got := d.X.At(0, j); got < want-1e-12 || got > want+1e-12 {
			t.Errorf("column %d is %v, want %v", j, got, want)
		}
	}
}

func TestIndicateAnEmptyColumn(t *testing.T) {
	_, _, err := train("~ cut(x, 2)", frame(numbers("x", nan, nan)), Options{Missing: Indicate})
	wantError(t, err, "no values to cut")
	df := frame(numbers("y", 1, 2), numbers("x", nan, nan), texts("g", "", ""))
	s, d := mustTrain(t, "y ~ .", df, Options{Missing: Indicate})
	built(t, s, df, BuildOptions{}, "x is.na(x)", []float64{0, 0}, []float64{1, 1})
	equal(t, "warned", strings.Contains(d.Warnings[0], `"x" has no values`), true)
}

func TestIsNAKeepsTheRowsThatItTests(t *testing.T) {
	for text, want := range map[string][]float64{
		"is.na(x)":                               {0, 1, 0, 0, 1},
		"is.na(g)":                               {0, 0, 1, 0, 0},
		"is.na(x + k)":                           {0, 1, 0, 1, 1},
		"ifelse(is.na(x), 0, x)":                 {1, 0, 3, 8, 0},
		"ifelse(!is.na(x), x * z, -1)":           {1, -1, 9, 32, -1},
		"I(is.na(x) | x > 2)":                    {0, 1, 1, 1, 1},
		"ifelse(is.na(k), 0, scale(k, TRUE, 1))": {0.5, -0.5, -0.5, 0, 0.5},
	} {
		for _, missing := range []Missing{Drop, Refuse, Impute, Indicate} {
			s, _ := mustTrain(t, "y ~ "+text, gappy(), Options{Missing: missing})
			equal(t, text, columnsOf(must(reload(t, s).Build(gappy(), BuildOptions{})).X), [][]float64{want})
		}
	}
	_, d := mustTrain(t, "y ~ x + is.na(x) + g", gappy(), Options{})
	equal(t, "rows", d.Rows, []int{0, 3})
	equal(t, "lacking", d.Lacking, map[string]int{"x": 2, "g": 1})
}

func TestARegisteredNameKeepsItsMeaning(t *testing.T) {
	df := frame(numbers("y", 1, 2), numbers("cut", 3, 4), numbers("ordered", 1, 0))
	plain, _ := mustTrain(t, "y ~ cut + ordered", df, Options{})
	builtIn, _ := mustTrain(t, "y ~ cut(cut, 2)", df, Options{})
	equal(t, "versions", []int{plain.version(), builtIn.version()}, []int{1, 2})

	if err := Register("cut", 2, func(x []float64) float64 { return min(x[0], x[1]) }); err != nil {
		t.Fatal(err)
	}
	unregister := func() { delete(registry.functions, "cut") }
	defer unregister()
	own, _ := mustTrain(t, "y ~ cut(cut, 2)", df, Options{})
	built(t, own, df, BuildOptions{}, "cut(cut, 2)", []float64{2, 2})
	built(t, builtIn, df, BuildOptions{}, "cut(cut, 2)[(3.5,4]]", []float64{0, 1})
	equal(t, "version", own.version(), 1)
	saved := must(json.Marshal(own))
	unregister()
	wantError(t, json.Unmarshal(saved, new(Schema)), `no function "cut"`)
}

func TestANameWithSymbolsIsSuggestedInBackQuotes(t *testing.T) {
	df := frame(numbers("y", 1, 2), numbers("net-pay", 1, 2), numbers("y-old", 1, 2), numbers("km/h", 1, 2))
	for text, want := range map[string]string{
		"y ~ net-pay": "`net-pay`", "net-pay ~ y": "`net-pay`", "y ~ log(km/h)": "`km/h`", "`km/h` ~ y-old": "`y-old`",
		"y ~ net + `net-pay`": `no column "net"`,
	} {
		_, _, err := train(text, df, Options{})
		wantError(t, err, want)
	}
}
