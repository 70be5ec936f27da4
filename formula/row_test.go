package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lariat-stats/lariat/dataframe"
)

// A drawer makes random formulas and rows for them.
type drawer struct{ *rand.Rand }

func (d drawer) of(choices ...string) string { return choices[d.IntN(len(choices))] }

// expand replaces N, L and S in one of the patterns by a random number, logical value and text.
func (d drawer) expand(depth int, patterns ...string) string {
	var out strings.Builder
	for _, r := range d.of(patterns...) {
		switch r {
		case 'N':
			out.WriteString(d.number(depth - 1))
		case 'L':
			out.WriteString(d.logical(depth - 1))
		case 'S':
			out.WriteString(d.text(depth - 1))
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// number draws on the tables of functions and operators, so that a new one is tested too.
func (d drawer) number(depth int) string {
	if depth <= 0 {
		return d.of("x", "z", "k", "x", "z", "k", "b", "2", "pi")
	}
	patterns := []string{
		"(-N)", "pmin(N, N)", "pmax(N, pmin(N, 1), N)", "log(abs(N) + 1, 3)", "ifelse(L, N, N)", "scale(N)", "I(N)",
		"ifelse(is.na(x), 0, x)", "ifelse(is.na(z), 0, scale(z))", "as.numeric(day)", "cut(N, 3, labels = F)", "(+L)",
	}
	for name := range elementary {
		patterns = append(patterns, name+"(abs(N) + 0.5)")
	}
	for op := range operators {
		patterns = append(patterns, "(N "+op+" N)")
	}
	slices.Sort(patterns)
	return d.expand(depth, patterns...)
}

func (d drawer) logical(depth int) string {
	if depth <= 0 {
		return "b"
	}
	return d.expand(depth, "(N < N)", "(!L)", "(L & L)", "(L | L)", "(S == S)", "(S != 'a')", "(S %in% c('a', 'q'))",
		"(N %in% c(0, 1))", "(day %in% '2024-01-02')", "(day > '2024-01-02')", "is.na(N)", "is.na(S)", "(is.na(k) | k > 1)")
}

func (d drawer) text(depth int) string {
	if depth <= 0 {
		return d.of("g", "h")
	}
	return d.expand(depth, "g", "h", "ifelse(L, S, 'q')", "cut(N, quantiles = 2)")
}

func (d drawer) variable() string {
	return d.expand(3, "x", "g", "h", "b", "day", "I(N)", "I(N)", "I(L)", "I(S)", "C(k)", "C(day)", "C(g, sum)", "C(h, onehot)",
		"C(k, sum, ref = 1)", "ordered(k)", "factor(g, c('c', 'b', 'a'))", "is.na(x)", "cut(x, c(-1, 0, 1, Inf))", "cut(N, 3)",
		"ns(z, 3)", "ns(N, 2)", "bs(x, 5)", "poly(N, 2)", "poly(x, 3, raw = T)")
}

func (d drawer) formula() string {
	text := "~ " + d.variable()
	for range d.IntN(4) {
		text += d.of(" + ", " + ", ":", " * ") + d.variable()
	}
	return text + d.expand(2, "", "", " - 1", " + offset(N)", " + offset(log(abs(k))) + offset(N)", " + offset(cbind(N, N))",
		" + s(z)", " + s(N)")
}

// frame has gaps in every column. With more levels and a wider spread, it has what training lacked.
func (d drawer) frame(n, levels int, spread float64) *dataframe.Frame {
	x, z, k := make([]float64, n), make([]float64, n), make([]float64, n)
	g, h, b, day := make([]string, n), make([]string, n), make([]*bool, n), make([]time.Time, n)
	for i := range n {
		x[i], z[i], k[i] = spread*d.NormFloat64(), spread*d.NormFloat64(), float64(d.IntN(levels))
		g[i], h[i], b[i] = string(rune('a'+d.IntN(levels))), string(rune('a'+d.IntN(1+d.IntN(levels+2)))), new(d.IntN(2) == 0)
		day[i] = time.Date(2024, 1, 1+d.IntN(levels), 0, 0, 0, 0, time.UTC)
		gaps := []func(){
			func() { x[i] = nan }, func() { z[i] = nan }, func() { k[i] = nan }, func() { g[i] = "" },
			func() { h[i] = "" }, func() { b[i] = nil }, func() { day[i] = time.Time{} },
		}
		if at := d.IntN(3 * len(gaps)); at < len(gaps) {
			gaps[at]()
		}
	}
	return frame(numbers("x", x...), numbers("z", z...), numbers("k", k...), texts("g", g...), texts("h", h...),
		must(dataframe.FromSlice("b", b)), dataframe.Times("day", day))
}

func TestARowIsBuiltAsAFrameIs(t *testing.T) {
	d := drawer{rand.New(rand.NewPCG(1, 2))}
	outcomes := map[string]int{}
	for range 500 {
		text, opts := d.formula(), Options{Missing: []Missing{Drop, Impute, Indicate}[d.IntN(3)], Pool: 6 * d.IntN(2)}
		s, err := must(Parse(text)).Learn(d.frame(50, 3, 1), opts)
		if err != nil {
			continue
		}
		if d.IntN(3) == 0 {
			s = s.Using([]int{d.IntN(1 + len(s.names))})
		}
		build := BuildOptions{Predict: true, UnseenAsAverage: d.IntN(2) == 0, UnseenAsReference: d.IntN(2) == 0}
		row, later := s.NewRow(build), d.frame(12, 4, 1.5)
		for i := range later.Len() {
			outcome, fault := compareRow(s, row, must(later.Take([]int{i})), build)
			if fault != "" {
				t.Fatalf("%s under %+v and %+v, in row %d of\n%v\n%s", text, opts, build, i+1, later, fault)
			}
			outcomes[outcome]++
		}
	}
	for _, outcome := range []string{"built", "unseen", "dropped", "refused"} {
		if outcomes[outcome] < 100 {
			t.Errorf("too few rows were %s: %v", outcome, outcomes)
		}
	}
}

// compareRow builds a frame's one row in both ways, and returns what became of it and any difference.
func compareRow(s *Schema, row *Row, df *dataframe.Frame, opts BuildOptions) (outcome, fault string) {
	for j, in := range s.Inputs() {
		c := must(df.Column(in.Name))
		if in.Kind == dataframe.Text {
			row.Set(j, nan, c.Cell(0))
		} else {
			row.Set(j, c.Floats()[0], "")
		}
	}
	d, err := s.Build(df, opts)
	differ := func(got, want any) string {
		if g, w := fmt.Sprint(got), fmt.Sprint(want); g != w {
			return "got " + g + ", want " + w
		}
		return ""
	}
	switch {
	case !row.Build():
		return "refused", differ(err != nil || len(d.Rows) == 0, true)
	case err != nil:
		return "", "only the frame fails: " + err.Error()
	case row.Dropped || len(d.Rows) == 0:
		return "dropped", differ(row.Dropped, len(d.Rows) == 0)
	}
	var want []entry
	for j, column := range columnsOf(d.X) {
		if column[0] != 0 {
			want = append(want, entry{0, int32(j), column[0]})
		}
	}
	outcome = "built"
	if d.Unseen != nil {
		outcome = "unseen"
	}
	// A float is printed with the digits that read back exactly.
	return outcome, differ(
		[]any{row.entries, mapSlice(row.Offset, math.Float64bits), mapSlice(row.Unseen, func(t int) Term { return s.terms[t].Term }), row.Doubtful},
		[]any{want, mapSlice(slices.Concat(d.Offset...), math.Float64bits), mapSlice(d.Unseen, func(u Unseen) Term { return u.Term }), d.Warnings != nil})
}
