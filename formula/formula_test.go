package formula

import (
	"errors"
	"strings"
	"testing"
)

// In each case, § marks the place that the error should point at.
func TestMistakesAreLocated(t *testing.T) {
	df := trainingData()
	for marked, want := range map[string]string{
		"§":                                    "needs a ~",
		"y + x§":                               "needs a ~",
		"y ~ x +§":                             "the formula ends",
		"y §= x":                               `expected "~"`,
		"y ~ x §~ z":                           "expected an operator",
		"y ~ net §pay":                         "back quotes",
		"y ~ log§(x + (z)":                     "never closed",
		"y ~ x§)":                              `found ")"`,
		"y ~ log(x,§)":                         "expected a term",
		"y ~ §`net pay":                        "never closed",
		"y ~ §``":                              "cannot be empty",
		"y ~ §2nd":                             "not a number",
		"y ~ größe §$ x":                       "unexpected '$'",
		"y ~ I(0 < x §< 1)":                    "cannot be chained",
		"y ~ x + §2":                           "only 0 and 1",
		"y ~ x/§100":                           "only 0 and 1",
		"y ~ x * §1":                           "no term here",
		"y ~ §'x'":                             "not a term",
		"y ~ x^§0.5":                           "whole number",
		"y ~ x %in% g %% §z":                   "inside I()",
		"y ~ x + (§1 | g)":                     "random effects",
		"y ~ x:§offset(z)":                     "only be added",
		"y ~ x - §strata(g)":                   "only be added",
		"y ~ §strata()":                        "needs a column",
		"y ~ §group()":                         "at least one",
		"y ~ group(x, z) + §group(x, g)":       "cannot overlap",
		"y ~ §`net pya`":                       `did you mean "net pay"`,
		"y ~ . - §`net pya`":                   `did you mean "net pay"`,
		"y ~ §sqr(x)":                          `did you mean "sqrt"`,
		"y ~ §relevel(g, 'a')":                 "ref =",
		"y ~ x + §y":                           "is the response",
		"§. ~ x":                               "a dot can only",
		"y ~ log(§g)":                          "g is text",
		"y ~ I(§g < 'b')":                      "by == or !=",
		"y ~ I(§g == 1)":                       "text in quotes",
		"y ~ I(x == §'a')":                     "not a number",
		"y ~ I(k %in% §1:3)":                   "c(1, 2, 3)",
		"y ~ log(§poly(x, 2))":                 "term of its own",
		"y ~ §Surv(x, b)":                      "as the response",
		"§Surv(x) ~ z":                         "Surv(time, status)",
		"y ~ sqrt(x, §2)":                      "too many arguments",
		"y ~ §pmin()":                          "takes 1",
		"y ~ §ifelse(b, 1)":                    "test, yes, no",
		"y ~ §ifelse(b, 1, 'a')":               "two numbers or two texts",
		"y ~ bs(x, knot = §1)":                 `no argument "knot"`,
		"y ~ bs(x, df = 4, df = §5)":           "twice",
		"y ~ §bs(x, df = 2)":                   "at least 3",
		"y ~ bs(x, df = §1e9)":                 "from 1 to 200",
		"y ~ poly(x, §z)":                      "expected a constant",
		"y ~ poly(x, §1/0)":                    "not a finite number",
		"y ~ poly(x, §scale(2))":               "expected a constant",
		"y ~ poly(x, 2, raw = §1)":             "TRUE or FALSE",
		"y ~ scale(x, scale = §0)":             "cannot be 0",
		"y ~ C(g, §helmert)":                   "the coding must be",
		"y ~ C(g, ref = §a)":                   "put text in quotes",
		"y ~ C(g, ref = §c('a', 'b'))":         "one level",
		"y ~ factor(g, §c('a', 'a'))":          "listed twice",
		"y ~ factor(g, §c())":                  "needs levels",
		"y ~ offset(x) + §offset(cbind(x, z))": "has 2 columns",
		"y ~ " + strings.Repeat("(", 101) + "§(x))": "nested more than 100 deep",
	} {
		text := strings.Replace(marked, "§", "", 1)
		_, _, err := train(text, df, Options{})
		wantError(t, err, want)
		if at, ok := errors.AsType[*SyntaxError](err); !ok || at.Offset != strings.Index(marked, "§") {
			t.Errorf("%s: the error is not at the mark: %v", marked, err)
		}
	}
}

func TestSyntaxErrorShowsOnlyItsSurroundings(t *testing.T) {
	_, err := Parse("y ~\n" + strings.Repeat("é + ", 1000) + "\x1b" + strings.Repeat(" + x", 1000))
	lines := strings.Split(err.Error(), "\n")
	equal(t, "first line", strings.HasPrefix(lines[0], "formula, character 4005:"), true)
	equal(t, "excerpt", lines[1], "  …"+strings.Repeat("é + ", 10)+" "+strings.Repeat(" + x", 10)[:39]+"…")
	equal(t, "caret", lines[2], strings.Repeat(" ", 43)+"^")
}

func TestNames(t *testing.T) {
	df := frame(numbers("y", 1, 2), numbers("race", 2, 1), numbers("a`b", 0, 1), numbers("pi", 3, 4), texts("g", "a", "b"), numbers("g[b]", 5, 6))
	for text, want := range map[string][]string{
		"y ~ C(race) * pi":         {"race[2]", "pi", "race[2]:pi"},
		"y ~ `a\\`b`+abs(`a\\`b`)": {"a`b", "abs(`a\\`b`)"},
		"y ~ I(2.50*pi+1e-9)":      {"I(2.5 * pi + 1e-09)"},
		"y ~ race + C(race)":       {"race", "C(race)[2]"},
		"y ~ g + `g[b]`":           {"g[b]", "`g[b]`"},
	} {
		s, _ := mustTrain(t, text, df, Options{})
		equal(t, text, reload(t, s).Names(), want)
	}
	_, d := mustTrain(t, "y ~ I(2 * pi)", df, Options{})
	equal(t, "a column hides a constant", columnsOf(d.X), [][]float64{{6, 8}})

	names, dot := must(Parse("log(y) ~ x:`a b` + offset(x)")).Columns()
	equal(t, "columns", names, []string{"y", "x", "a b"})
	equal(t, "dot", dot, false)
}

func TestGroupsAndFind(t *testing.T) {
	s, _ := mustTrain(t, "y ~ group(x, g, x:z) + z + C(k):h + C(k)", trainingData(), Options{})
	const group = "group(x, g, x:z)"
	equal(t, "terms", s.Terms(), []Term{
		{"x", group, 0, 1}, {"g", group, 1, 3}, {"z", "z", 3, 4}, {"k", "k", 4, 6}, {"x:z", group, 6, 7}, {"k:h", "k:h", 7, 10},
	})
	equal(t, "groups", s.Groups(), []int{0, 0, 0, 1, 2, 2, 0, 3, 3, 3})
	for name, want := range map[string][]int{
		"g": {1, 2}, "g[c]": {2}, "C(k)": {4, 5}, "h : C(k)": {7, 8, 9}, "z:x": {6}, "group(x,g,x:z)": {0, 1, 2, 6},
	} {
		equal(t, name, must(s.Find(name)), want)
	}
	_, err := s.Find("g[d]")
	wantError(t, err, `did you mean "g[b]"`)
}

// Registration lasts for the process, so it must not be repeated by -count.
var errRegistered = Register("ratio", 2, func(args []float64) float64 { return args[0] / args[1] })

func TestRegister(t *testing.T) {
	equal(t, "registering", errRegistered, nil)
	s, _ := mustTrain(t, "y ~ ratio(x, z + 1)", trainingData(), Options{})
	equal(t, "X", must(predict(reload(t, s), numbers("x", 6), numbers("z", 2))).X.At(0, 0), 2.0)
	_, _, err := train("y ~ ratio(x)", trainingData(), Options{})
	wantError(t, err, "takes 2")

	one := func([]float64) float64 { return 1 }
	for _, name := range []string{"ratio", "log", "poly", "I", "two words", ""} {
		wantError(t, Register(name, 1, one), "cannot register")
	}
	wantError(t, Register("nothing", 1, nil), "cannot register")
}
