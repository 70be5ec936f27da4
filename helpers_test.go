package lariat_test

import (
	"bytes"
	"context"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
)

var (
	ctx = context.Background()
	nan = math.NaN()
	// tall has 150 rows, with a response for every family.
	tall = sync.OnceValue(func() *dataframe.Frame { return must(dataframe.Read("testdata/reference/data/tall.csv")) })
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func frame(columns ...dataframe.Column) *dataframe.Frame { return must(dataframe.New(columns...)) }

func num(name string, values ...float64) dataframe.Column { return dataframe.Numbers(name, values) }

func text(name, words string) dataframe.Column { return dataframe.Strings(name, strings.Fields(words)) }

func floatsOf(df *dataframe.Frame, name string) []float64 { return must(df.Column(name)).Floats() }

// altered returns df with each value of a numeric column passed through f.
func altered(df *dataframe.Frame, name string, f func(i int, v float64) float64) *dataframe.Frame {
	values := slices.Clone(floatsOf(df, name))
	for i, v := range values {
		values[i] = f(i, v)
	}
	return must(df.With(dataframe.Numbers(name, values)))
}

// withValue returns df with v at some indices of a numeric column.
func withValue(df *dataframe.Frame, name string, v float64, at ...int) *dataframe.Frame {
	return altered(df, name, func(i int, old float64) float64 {
		if slices.Contains(at, i) {
			return v
		}
		return old
	})
}

// grid returns options that solve the given values of λ closely.
func grid(lambda ...float64) glmpath.Options { return glmpath.Options{Lambda: lambda, Tol: 1e-9} }

// slopes returns the first output's coefficients at the chosen λ.
func slopes(res *lariat.Result) []float64 { return res.Solution().Coef(0) }

func reloaded(res *lariat.Result) *lariat.Result {
	return must(lariat.Decode(bytes.NewReader(encoded(res))))
}

func encoded(res *lariat.Result) []byte {
	var b bytes.Buffer
	return must(&b, res.Encode(&b)).Bytes()
}

// near compares numbers to a tolerance that is relative above 1. NaN equals NaN.
func near(t *testing.T, what string, tol float64, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(g, w float64) bool {
		return g == w || math.IsNaN(g) && math.IsNaN(w) || math.Abs(g-w) <= tol*max(1, math.Abs(w))
	}) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// mentions checks that s has each phrase, however it is spaced or wrapped.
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

func errorOf[T any](_ T, err error) error { return err }
