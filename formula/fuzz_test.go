package formula

import (
	"encoding/json"
	"errors"
	"testing"
	"unicode/utf8"

	"github.com/lariat-stats/lariat/dataframe"
)

// FuzzParse takes whatever parses through every later stage too.
func FuzzParse(f *testing.F) {
	for _, c := range readJSON[[]rCase]("testdata/designs.json") {
		f.Add(c.Formula)
	}
	f.Add("Surv(x, z, b) ~ group(x, g) + strata(g, k) + offset(cbind(x, z))")
	f.Add("cbind(a = y, z / 2) ~ `net pay` - 1")
	f.Add("ordered(g) ~ cut(x, c(-Inf, seq(0, 1, 0.5)), right = F) * is.na(z) + cut(y, quantiles = 3, labels = F)")
	df := trainingData()
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := Parse(text)
		if err != nil {
			if at, ok := errors.AsType[*SyntaxError](err); !ok || at.Offset > len(text) || at.Error() == "" {
				t.Fatalf("the error %v has no place", err)
			}
			return
		}
		spelled := parsed.right.String()
		equal(t, "spelled again", must(Parse("~"+spelled)).right.String(), spelled)

		s, err := parsed.Learn(df, Options{})
		if err != nil || len(s.names) > 1000 || !utf8.ValidString(text) {
			return
		}
		loaded := reload(t, s)
		if d := buildFinite(t, s, df); d != nil {
			identical(t, "after loading", must(loaded.Build(df, BuildOptions{})).X, d.X)
		}
	})
}

func FuzzUnmarshalJSON(f *testing.F) {
	df := trainingData()
	for _, text := range []string{everything, "g ~ .", "y ~ ns(x, 3)", "y ~ poly(x, 2):C(k, sum)"} {
		for _, missing := range []Missing{Drop, Impute} {
			s, _ := mustTrain(f, text, df, Options{Missing: missing})
			f.Add(must(json.Marshal(s)))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var s Schema
		if json.Unmarshal(data, &s) == nil {
			equal(t, "names after saving again", reload(t, &s).Names(), s.Names())
			buildFinite(t, &s, df)
		}
	})
}

// buildFinite returns the design, or nil if it is refused.
func buildFinite(t *testing.T, s *Schema, df *dataframe.Frame) *Design {
	d, err := s.Build(df, BuildOptions{})
	if err != nil {
		return nil
	}
	for j, column := range columnsOf(d.X) {
		if firstNonFinite(column) >= 0 {
			t.Fatalf("%s is %v", s.names[j], column)
		}
	}
	return d
}
