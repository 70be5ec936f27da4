package validation_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
)

// tall has the columns that the scripts in testdata add.
var tall = sync.OnceValue(func() *dataframe.Frame {
	df := must(dataframe.Read("../../../testdata/reference/data/tall.csv"))
	df = derived(df, "k", "w", func(_ int, w float64) float64 { return math.Ceil(w) })
	return derived(df, "untied", "time", func(i int, t float64) float64 { return t + float64(i+1)/1000 })
})

func train() *dataframe.Frame { return tall().Filter(func(i int) bool { return i < 90 }) }

func test() *dataframe.Frame { return tall().Filter(func(i int) bool { return i >= 90 }) }

var unpenalised = glmpath.Options{Lambda: []float64{0}, Tol: 1e-9}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func errorOf[T any](_ T, err error) error { return err }

func numbers(df *dataframe.Frame, name string) []float64 { return must(df.Column(name)).Floats() }

// derived sets a column to f of another.
func derived(df *dataframe.Frame, name, from string, f func(i int, v float64) float64) *dataframe.Frame {
	values := slices.Clone(numbers(df, from))
	for i, v := range values {
		values[i] = f(i, v)
	}
	return must(df.With(dataframe.Numbers(name, values)))
}

// reference reads the values of each case that a script wrote. A null is NaN.
func reference(name string) map[string]map[string][]float64 {
	var file map[string]map[string][]*float64
	must(0, json.Unmarshal(must(os.ReadFile("testdata/"+name)), &file))
	cases := map[string]map[string][]float64{}
	for name, lists := range file {
		cases[name] = map[string][]float64{}
		for key, list := range lists {
			for _, v := range list {
				if v == nil {
					v = new(math.NaN())
				}
				cases[name][key] = append(cases[name][key], *v)
			}
		}
	}
	return cases
}

func encoded(res *lariat.Result) *bytes.Buffer {
	var b bytes.Buffer
	return must(&b, res.Encode(&b))
}

func reloaded(res *lariat.Result) *lariat.Result { return must(lariat.Decode(encoded(res))) }

// near compares numbers to a tolerance that is relative above 1. NaN equals NaN.
func near(t *testing.T, what string, want []float64, got ...float64) {
	t.Helper()
	if len(want) == 0 || !slices.EqualFunc(got, want, func(g, w float64) bool {
		return math.IsNaN(g) && math.IsNaN(w) || math.Abs(g-w) <= 1e-6*max(1, math.Abs(w))
	}) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func mentions(t *testing.T, s string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(s), " "), phrase) {
			t.Errorf("want %q in:\n%s", phrase, s)
		}
	}
}

func fails(t *testing.T, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("want an error with %q", phrases)
		return
	}
	mentions(t, err.Error(), phrases...)
}

// collect returns an option that adds each warning to a text.
func collect(text *string) lariat.Option {
	return lariat.OnWarning(func(warning string) { *text += warning + "\n" })
}
