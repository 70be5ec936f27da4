package formula

import (
	"math"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

func TestInverseUndoesTheResponse(t *testing.T) {
	df := must(dataframe.New(dataframe.Numbers("y", []float64{7, 9})))
	for _, left := range []string{
		"log(y)", "(log2(y))", "I(log10(y))", "log1p(y)", "log(y + 0.5)", "log(2 + y - 3)", "log1p(y - 4)", "sqrt(y + 1)",
		"log(y, 3)", "log(base = 3, y)", "cbind(a = log(y))",
	} {
		f := must(Parse(left + " ~ 1"))
		z := must(must(f.Learn(df, Options{})).Build(df, BuildOptions{})).Response[0].Floats()[0]
		if tr := f.Transforms()[0]; tr.Of != "y" || !(math.Abs(tr.Inverse(z)-7) < 1e-12) {
			t.Errorf("%s: %+v gives %g", left, tr, tr.Inverse(z))
		}
	}
	for left, want := range map[string]string{
		"y": "", "`log(y)`": "", "log(y) - log(x)": "", "1/y": "", "log(y, x)": "", "log(y/x)": "y/x", "log(9 - y)": "9 - y",
	} {
		if got := must(Parse(left + " ~ 1")).Transforms()[0]; got.Of != want || got.Shift != 0 {
			t.Errorf("%s: got %+v", left, got)
		}
	}
}
