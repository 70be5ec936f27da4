package formula

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/dataframe"
)

// An rCase is what R's model.matrix gave; see testdata/make.R.
type rCase struct {
	Formula    string
	Intercept  bool
	Names      []string
	Terms      []int
	Train, New [][]float64
	Offset     []float64
}

func readJSON[T any](path string) (v T) {
	must(0, json.Unmarshal(must(os.ReadFile(path)), &v))
	return v
}

// asR spells names as R does, but for back quotes and its [1] on a basis of one column.
func asR(names []string) string {
	r := strings.NewReplacer("[true]", "TRUE", "[false]", "FALSE", "[", "", "]", "", "`", "", "ns(x)[1]", "ns(x)", ", 1)[1]", ", 1)")
	return r.Replace(strings.Join(names, " | "))
}

func near(t *testing.T, what string, got, want [][]float64) {
	t.Helper()
	within := func(x, y float64) bool { return math.Abs(x-y) <= 1e-10*max(1, math.Abs(y)) }
	if !slices.EqualFunc(got, want, func(x, y []float64) bool { return slices.EqualFunc(x, y, within) }) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func TestDesignsEqualR(t *testing.T) {
	df, later := trainingData(), must(dataframe.Read("testdata/new.csv"))
	for _, c := range readJSON[[]rCase]("testdata/designs.json") {
		t.Run(c.Formula, func(t *testing.T) {
			s, d := mustTrain(t, c.Formula, df, Options{})
			near(t, "training design", columnsOf(d.X), c.Train)
			equal(t, "intercept", s.Intercept(), c.Intercept)
			if c.Names != nil {
				equal(t, "names", asR(s.Names()), asR(c.Names))
				for j, group := range s.Groups() {
					equal(t, "group", group+1, c.Terms[j])
				}
			}
			next := must(s.Build(later, BuildOptions{Predict: true}))
			near(t, "new design", columnsOf(next.X), c.New)
			if c.Offset != nil {
				near(t, "offset", next.Offset, [][]float64{c.Offset})
			}

			loaded := reload(t, s)
			identical(t, "after loading", must(loaded.Build(later, BuildOptions{Predict: true})).X, next.X)
			one := must(loaded.Build(must(df.Take([]int{7})), BuildOptions{Predict: true}))
			for j := range s.Names() {
				equal(t, "a single training row", one.X.At(0, j), d.X.At(7, j))
			}
			b := must(s.newBatch(df, anyRole, anyRole, BuildOptions{}))
			equal(t, "sparse design", columnsOf(must(s.buildX(b, true))), columnsOf(d.X))
			streamed := must(s.Formula().LearnChunks(new(stream).of(df, 3), Options{}))
			equal(t, "schema from chunks", string(must(json.Marshal(streamed))), string(must(json.Marshal(s))))
		})
	}
}

func TestAlgebraEqualsR(t *testing.T) {
	df := trainingData()
	for _, c := range readJSON[[]rCase]("testdata/algebra.json") {
		s, _ := mustTrain(t, c.Formula, df, Options{})
		equal(t, c.Formula, asR(s.Names()), asR(c.Names))
	}
}

func TestReferenceCasesHaveTheirColumns(t *testing.T) {
	const root = "../testdata/reference"
	frames := map[string]*dataframe.Frame{}
	paths := must(filepath.Glob(root + "/cases/*.json"))
	if len(paths) == 0 {
		t.Fatal("no reference cases")
	}
	for _, path := range paths {
		c := readJSON[struct {
			Data, Formula string
			Flags         []string
			Scale         map[string]float64
		}](path)
		if frames[c.Data] == nil {
			frames[c.Data] = must(dataframe.Read(filepath.Join(root, c.Data)))
		}
		s, d := mustTrain(t, c.Formula, frames[c.Data], Options{})
		if c.Scale == nil || slices.Contains(c.Flags, "--weights") || slices.Contains(c.Flags, "--no-standardize") || s.Formula().Form() == Cbind {
			continue // these have no plain standard deviations to compare
		}
		equal(t, path, len(s.Names()), len(c.Scale))
		for j, column := range columnsOf(d.X) {
			if got, want := stat.PopStdDev(column, nil), c.Scale[s.Names()[j]]; math.Abs(got-want) > 1e-5*want {
				t.Errorf("%s: %s has the deviation %v, want %v", path, s.Names()[j], got, want)
			}
		}
	}
}
