package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const referenceDir = "../../testdata/reference/"

// printed is what the command prints under --json, and what a case expects.
type printed struct {
	Path []struct {
		Lambda    float64
		Intercept []float64
		Coef      map[string][]float64
	}
	CV *struct {
		Mean, SE []float64
		Min      float64 `json:"lambda_min"`
		OneSE    float64 `json:"lambda_1se"`
	}
}

type referenceCase struct {
	printed
	Command, Data, Formula string
	Flags                  []string
	Scale                  map[string]float64
	LambdaMax              float64 `json:"lambda_max"`
}

func (c referenceCase) run(t *testing.T, flags []string) printed {
	return decoded[printed](t, output(t, slices.Concat([]string{c.Command, referenceDir + c.Data, c.Formula, "--tol", "1e-8", "--json"}, flags)...))
}

func agree(t *testing.T, what string, scale float64, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(g, w float64) bool { return math.Abs(g-w) <= 1e-4*scale }) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// byColumn gives a:b and b:a the same key.
func byColumn[T any](named map[string]T) map[string]T {
	keyed := map[string]T{}
	for name, v := range named {
		keyed[strings.Join(slices.Sorted(strings.SplitSeq(name, ":")), ":")] = v
	}
	return keyed
}

func TestReferenceCases(t *testing.T) {
	paths, _ := filepath.Glob(referenceDir + "cases/*.json")
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			c := decoded[referenceCase](t, string(text))
			if got := c.run(t, c.Flags); c.CV != nil {
				c.compareCV(t, got)
			} else {
				c.comparePath(t, got)
			}
			if c.LambdaMax > 0 {
				at := slices.Index(c.Flags, "--lambda")
				agree(t, "λmax", c.LambdaMax, []float64{c.run(t, slices.Concat(c.Flags[:at], c.Flags[at+2:])).Path[0].Lambda}, c.LambdaMax)
			}
		})
	}
}

func (c referenceCase) compareCV(t *testing.T, got printed) {
	from := 0
	if slices.Contains(c.Flags, "multinomial") && slices.Contains(c.Flags, "class") {
		// In the last fold, classes b and c tie exactly at the first two λ. glmnet's
		// rounding picks c and then b, which no rule can match. Always picking b
		// costs two more of the 150 rows at the first.
		agree(t, "tied mean", 1, got.CV.Mean[:1], c.CV.Mean[0]+2.0/150)
		from = 1
	}
	agree(t, "mean", slices.Max(c.CV.Mean), got.CV.Mean[from:], c.CV.Mean[from:]...)
	agree(t, "se", slices.Max(c.CV.Mean), got.CV.SE[from:], c.CV.SE[from:]...)
	agree(t, "choices", c.CV.Min, []float64{got.CV.Min, got.CV.OneSE}, c.CV.Min, c.CV.OneSE)
}

func (c referenceCase) comparePath(t *testing.T, got printed) {
	if len(got.Path) != len(c.Path) {
		t.Fatalf("got %d solutions, want %d", len(got.Path), len(c.Path))
	}
	scale := byColumn(c.Scale)
	var largest, level float64
	for _, s := range c.Path {
		for name, coef := range byColumn(s.Coef) {
			largest = max(largest, scale[name]*max(slices.Max(coef), -slices.Min(coef)))
		}
		level = max(level, slices.Max(s.Intercept), -slices.Min(s.Intercept))
	}
	for k, want := range c.Path {
		agree(t, "λ", c.Path[len(c.Path)-1].Lambda, []float64{got.Path[k].Lambda}, want.Lambda)
		agree(t, "intercept", 1+level, got.Path[k].Intercept, want.Intercept...)
		ours, theirs, zeros := byColumn(got.Path[k].Coef), byColumn(want.Coef), make([]float64, len(want.Intercept))
		for name, sd := range scale {
			agree(t, name, largest/sd, slices.Concat(ours[name], zeros)[:len(zeros)], slices.Concat(theirs[name], zeros)[:len(zeros)]...)
			delete(ours, name)
		}
		if len(ours) > 0 {
			t.Errorf("unknown columns %v", ours)
		}
	}
}
