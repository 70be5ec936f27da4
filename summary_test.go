package lariat_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/penalty"
)

func TestSummaryFrameAndRatios(t *testing.T) {
	res := must(lariat.Model{Formula: "outcome ~ x1 + x2", Path: grid(0.1)}.Fit(ctx, tall()))
	summary, b := res.Summary(), slopes(res)
	summary.Ratios = true
	table := summary.Frame()
	near(t, "coefficients", 0, floatsOf(table, "coefficient"), floatsOf(res.Coefficients(), "coefficient")...)
	near(t, "standardised", 1e-15, floatsOf(table, "standardised"), nan, b[0]*res.Path().Scale[0], b[1]*res.Path().Scale[1])
	near(t, "ratios", 1e-15, floatsOf(table, "ratio"), nan, math.Exp(b[0]), math.Exp(b[1]))
	mentions(t, summary.String(), "Odds ratio")

	summary = must(lariat.Model{Formula: "amount ~ x1"}.Fit(ctx, tall())).Summary()
	summary.Ratios = true
	mentions(t, summary.String(), "not logarithms of ratios", "nothing has chosen this λ")
}

func TestSummaryNotesTheEdgeOfTheGrid(t *testing.T) {
	m := lariat.Model{Formula: "amount ~ x1 + x2", Path: grid(14, 13, 5)}
	res := must(m.CV(ctx, tall(), cv.Options{}))
	mentions(t, must(res.At(lariat.Min)).Summary().String(), "edge of the grid")
	mentions(t, must(must(m.Fit(ctx, tall())).Select(ctx, cv.AIC)).Summary().String(), "smallest on the grid")
	m.Path = grid(2, 1, 0)
	mentions(t, must(m.CV(ctx, tall(), cv.Options{})).Summary().String(), "largest on the grid")
}

func TestSummaryOfManyColumns(t *testing.T) {
	df := must(dataframe.Read("testdata/reference/data/wide.csv"))
	summary := must(lariat.Model{Formula: "amount ~ . - outcome", Penalty: penalty.Ridge{}, Path: grid(1)}.Fit(ctx, df)).Summary()
	mentions(t, summary.String(), "120 of 120", "not shown: 90 of smaller")
	for line := range strings.Lines(summary.String()) {
		if len([]rune(line)) > 80 {
			t.Errorf("too wide: %s", line)
		}
	}
	summary.All = true
	if got := strings.Count(summary.String(), "\ng"); got != 120 {
		t.Errorf("listed %d columns, want 120", got)
	}
}

func TestNamesStayText(t *testing.T) {
	const name = "=<b>|*x*\x1b[2J\n[a](b)"
	res := must(lariat.Model{Formula: "y ~ .", Path: grid(0.1)}.Fit(ctx, frame(num(name, 1, 2, 4), num("y", 1, 2, 3))))
	s := reloaded(res).Summary()
	var csv strings.Builder
	if err := s.Frame().WriteCSV(&csv); err != nil {
		t.Fatal(err)
	}
	mentions(t, s.String(), `<b>|*x*\x1b[2J\n[a](b)`)
	mentions(t, s.Markdown(), `&lt;b&gt;\|\*x\*\\x1b\[2J\\n\[a\](b)`)
	mentions(t, s.HTML(), `&lt;b&gt;|*x*\x1b`)
	if strings.Contains(csv.String(), "\n=") || strings.Contains(csv.String(), "\n\"=") {
		t.Errorf("a spreadsheet would run %q", csv.String())
	}
	var parsed struct {
		Path []struct{ Coef map[string][]float64 }
	}
	if err := json.Unmarshal(must(json.Marshal(s)), &parsed); err != nil {
		t.Fatal(err)
	}
	near(t, "JSON", 0, parsed.Path[0].Coef[res.Names()[0]], slopes(res)...)
}

func TestAdjustedRSquared(t *testing.T) {
	// The sums of squares are 40 about the mean and 4 about the line, on 3 and 2 degrees of freedom.
	df := frame(num("x", -1, -1, 1, 1), num("y", 6, 8, 12, 14))
	res := must(lariat.Model{Formula: "y ~ x", Path: grid(0)}.Fit(ctx, df))
	mentions(t, res.Summary().String(), "R² 0.9000, or 0.8500 adjusted")
}
