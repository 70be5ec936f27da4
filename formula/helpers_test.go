package formula

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/matrix"
)

var nan = math.NaN()

func numbers(name string, v ...float64) dataframe.Column { return dataframe.Numbers(name, v) }
func texts(name string, v ...string) dataframe.Column    { return dataframe.Strings(name, v) }

// must is for steps that the test is not about.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func frame(columns ...dataframe.Column) *dataframe.Frame { return must(dataframe.New(columns...)) }

func trainingData() *dataframe.Frame { return must(dataframe.Read("testdata/train.csv")) }

// train takes a formula through all three stages.
func train(text string, df *dataframe.Frame, opts Options) (*Schema, *Design, error) {
	f, err := Parse(text)
	if err != nil {
		return nil, nil, err
	}
	s, err := f.Learn(df, opts)
	if err != nil {
		return nil, nil, err
	}
	d, err := s.Build(df, BuildOptions{})
	return s, d, err
}

func mustTrain(t testing.TB, text string, df *dataframe.Frame, opts Options) (*Schema, *Design) {
	t.Helper()
	s, d, err := train(text, df, opts)
	if err != nil {
		t.Fatalf("%.80s: %v", text, err)
	}
	return s, d
}

func predict(s *Schema, columns ...dataframe.Column) (*Design, error) {
	return s.Build(frame(columns...), BuildOptions{Predict: true})
}

func reload(t testing.TB, s *Schema) *Schema {
	t.Helper()
	data := must(json.Marshal(s))
	loaded := new(Schema)
	if err := json.Unmarshal(data, loaded); err != nil {
		t.Fatalf("loading %.400s: %v", data, err)
	}
	return loaded
}

func columnsOf(x *matrix.Matrix) [][]float64 {
	if x == nil {
		return nil
	}
	n, p := x.Dims()
	columns := make([][]float64, p)
	for j := range columns {
		for i := range n {
			columns[j] = append(columns[j], x.At(i, j))
		}
	}
	return columns
}

func equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func identical(t testing.TB, what string, got, want *matrix.Matrix) {
	t.Helper()
	sameBits := func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }
	a, b := columnsOf(got), columnsOf(want)
	if !slices.EqualFunc(a, b, func(x, y []float64) bool { return slices.EqualFunc(x, y, sameBits) }) {
		t.Errorf("%s:\n got %v\nwant %v", what, a, b)
	}
}

func wantError(t testing.TB, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got the error %v, want one with %q", err, phrase)
		}
	}
}
