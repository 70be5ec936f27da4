package formula_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
)

func TestTheDotLeavesOutAnIndex(t *testing.T) {
	const rows = "0,7,1,2\n1,7,2,5\n0,8,4,6\n1,8,3,1\n"
	for _, c := range []struct {
		header, formula string
		want            []string
	}{
		{",w,y,x", "y ~ .", []string{"w", "x"}},
		{",w,y,x", "y ~ . + V1", []string{"w", "x", "V1"}},
		{",,y,x", "y ~ .", []string{"x"}},
		{"Unnamed: 0,w,y,x", "y ~ .", []string{"w", "x"}},
		{"w,,y,x", "y ~ .", []string{"w", "V2", "x"}},
	} {
		path := filepath.Join(t.TempDir(), "data.csv")
		if err := os.WriteFile(path, []byte(c.header+"\n"+rows), 0o600); err != nil {
			t.Fatal(err)
		}
		df, err := dataframe.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		f, err := formula.Parse(c.formula)
		if err != nil {
			t.Fatal(err)
		}
		schema, err := f.Learn(df.Filter(func(int) bool { return true }), formula.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := schema.Names(); !slices.Equal(got, c.want) {
			t.Errorf("%s under %q has the columns %q, want %q", c.formula, c.header, got, c.want)
		}
	}
}
