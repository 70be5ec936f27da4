package formula

import (
	"errors"
	"iter"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

// A stream counts what is read from it.
type stream struct{ passes, chunks int }

func (s *stream) of(df *dataframe.Frame, size int) iter.Seq2[*dataframe.Frame, error] {
	return func(yield func(*dataframe.Frame, error) bool) {
		s.passes++
		for first := 0; first < df.Len(); first += size {
			s.chunks++
			if !yield(df.Filter(func(i int) bool { return first <= i && i < first+size }), nil) {
				return
			}
		}
	}
}

func TestChunksAreReadNoMoreThanNeeded(t *testing.T) {
	for text, want := range map[string]stream{
		"y ~ x * b + log(z) + poly(x, 2, raw = TRUE)":                 {1, 1},
		"y ~ C(g, levels = c('a', 'b', 'c'))":                         {1, 1},
		"y ~ scale(x, 0, 2) + ns(z, knots=1, Boundary.knots=c(0, 9))": {1, 1},
		"h ~ g + C(k) + scale(x) + bs(z, 5)":                          {1, 4},
		"y ~ bs(scale(x), 5)":                                         {2, 8},
		"y ~ poly(x, 2) + g":                                          {3, 12},
	} {
		var got stream
		must(must(Parse(text)).LearnChunks(got.of(trainingData(), 5), Options{}))
		equal(t, text, got, want)
	}
}

func TestChunksImputeAsAWholeFrameDoes(t *testing.T) {
	df := frame(numbers("y", 1, 2, nan, 4, 5, 6), numbers("x", nan, nan, 9, 1, 2, 6), texts("g", "b", "", "z", "a", "b", ""))
	for _, missing := range []Missing{Drop, Impute} {
		want, _ := mustTrain(t, "y ~ scale(x) + g", df, Options{Missing: missing})
		got := must(want.Formula().LearnChunks(new(stream).of(df, 2), Options{Missing: missing}))
		equal(t, missing.String(), got.saved(), want.saved())
	}
}

func TestChunkErrors(t *testing.T) {
	df := frame(numbers("y", 1, 2, 3, 4, 5), numbers("x", 1, 2, 3, -4, 5))
	_, err := must(Parse("y ~ scale(log(x))")).LearnChunks(new(stream).of(df, 2), Options{})
	wantError(t, err, "row 4, log(x)")

	s, _ := mustTrain(t, "y ~ log(x)", frame(numbers("y", 1), numbers("x", 1)), Options{})
	_, err = s.Build(df, BuildOptions{RowsBefore: 100})
	wantError(t, err, "row 104")

	f := must(Parse("y ~ poly(x, 2)"))
	used := false
	_, err = f.LearnChunks(func(yield func(*dataframe.Frame, error) bool) {
		if !used {
			used = true
			yield(df, nil)
		}
	}, Options{})
	wantError(t, err, "read more than once")

	_, err = f.LearnChunks(func(func(*dataframe.Frame, error) bool) {}, Options{})
	wantError(t, err, "no rows")

	broken := errors.New("broken")
	_, err = f.LearnChunks(func(yield func(*dataframe.Frame, error) bool) { _ = yield(df, nil) && yield(nil, broken) }, Options{})
	equal(t, "the reader's error", err, broken)
}
