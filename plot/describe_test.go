package plot

import (
	"bytes"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
)

type forwarder struct{ family.Family }

// A report has every plot that applies to a model, and no other.
func TestPointersAndForwardersDrawAsTheBuiltIn(t *testing.T) {
	df := sample("a", "b")
	figuresOf := func(res *lariat.Result) string {
		var page strings.Builder
		if err := (Report{Result: res, Data: df}).Encode(&page); err != nil {
			t.Fatalf("%T: %v", res.Family(), err)
		}
		var figures string
		for _, part := range strings.Split(page.String(), "<svg")[1:] {
			svg, _, _ := strings.Cut(part, "</svg>")
			figures += svg
		}
		return figures
	}
	for _, c := range []struct {
		response, plot   string
		builtIn, pointer family.Family
	}{
		{"y", "Normal quantile", family.Gaussian{}, &family.Gaussian{}},
		{"event", "ROC curve", family.Binomial{}, &family.Binomial{}},
		{"class", "Observed share", family.Multinomial{}, &family.Multinomial{}},
		{"Surv(time, event)", "Probability of survival", family.Cox{}, &family.Cox{}},
	} {
		var want string
		for _, f := range []family.Family{c.builtIn, c.pointer, forwarder{c.builtIn}} {
			m := lariat.Model{Formula: c.response + " ~ a + b", Family: f, Path: short}
			res := must(m.CV(t.Context(), df, cv.Options{Folds: 3}))
			if want == "" {
				want = figuresOf(res)
				contains(t, want, c.plot)
			}
			var file bytes.Buffer
			if err := res.Encode(&file); err != nil {
				t.Fatal(err)
			}
			if figuresOf(res) != want || figuresOf(must(lariat.Decode(&file))) != want {
				t.Errorf("%s: the figures of %T differ from those of %T", c.response, f, c.builtIn)
			}
		}
	}
}
