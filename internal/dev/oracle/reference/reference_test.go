package reference_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/dev/oracle/reference"
)

func TestCasesAreComplete(t *testing.T) {
	cases := reference.Cases(t)
	if len(cases) == 0 {
		t.Fatal("no cases")
	}
	for _, c := range cases {
		rows, _ := c.Problem.X.Dims()
		if c.CV != nil {
			if len(c.CV.Mean) != len(c.Lambda) || len(c.FoldOf) != rows || c.Measure == "" {
				t.Errorf("%s: %d means for %d λ, %d folds for %d rows, measure %q",
					c.Name, len(c.CV.Mean), len(c.Lambda), len(c.FoldOf), rows, c.Measure)
			}
		} else if len(c.Path) != len(c.Lambda) || len(c.Scale) != len(c.Columns) {
			t.Errorf("%s: %d solutions for %d λ, %d scales for %d columns",
				c.Name, len(c.Path), len(c.Lambda), len(c.Scale), len(c.Columns))
		}
	}
}

func TestDesignHasTheStatedScales(t *testing.T) {
	c := reference.Load(t, "gaussian-factors")
	for j, want := range c.Scale {
		got := math.Sqrt(stat.PopVariance(mat.Col(nil, j, c.Problem.X), nil))
		if !scalar.EqualWithinRel(got, want, 1e-5) {
			t.Errorf("%s has standard deviation %v, want %v", c.Columns[j], got, want)
		}
	}
}
