package formula

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
)

const everything = "Surv(z, b) ~ scale(x) + poly(y, 2) + bs(x, 4) + C(g, ref = 'b') + k + strata(h) + offset(y)"

func TestLoadingKeepsEverything(t *testing.T) {
	s, d := mustTrain(t, everything, trainingData(), Options{Missing: Impute, Reserved: []string{"net pay"}})
	loaded := reload(t, s)
	equal(t, "formula", loaded.Formula().String(), everything)
	equal(t, "options", loaded.Options(), s.Options())
	equal(t, "inputs", loaded.Inputs(), s.Inputs())
	equal(t, "terms", loaded.Terms(), s.Terms())
	equal(t, "strata", loaded.Strata(), s.Strata())
	equal(t, "design", must(loaded.Build(trainingData(), BuildOptions{})), d)
}

func TestInconsistentSchemasAreRefused(t *testing.T) {
	s, _ := mustTrain(t, everything, trainingData(), Options{Missing: Impute})
	good := string(must(json.Marshal(s)))
	for _, c := range []struct{ old, new, want string }{
		{`"version":1`, `"version":2,"novelty":0`, "version 2"},
		{`"version":1,`, ``, "version 0"},
		{`"missing"`, `"mising"`, "unknown field"},
		{`"impute"`, `"guess"`, "choose drop"},
		{`"impute"`, `"drop"`, "fill does not suit"},
		{`~ scale(x)`, `~ ~`, "expected a term"},
		{`~ scale(x) +`, `~`, "learned parts"},
		{`"kind":"text"`, `"kind":"words"`, "no known kind"},
		{`"name":"x","kind":"number"`, `"name":"x","kind":"text"`, "x is text"},
		{`"fill":{"level":"a"}`, `"fill":{"value":1}`, "fill does not suit"},
		{`"scale":`, `"scale":-`, "must be positive"},
		{`"norm":[`, `"norm":[1,`, "one more positive norm"},
		{`"norm":[`, `"norm":[-`, "one more positive norm"},
		{`"knots":[`, `"knots":[-1,`, "needs 1 knots"},
		{`"boundary":[-`, `"boundary":[9`, "distinct"},
		{`"call":"scale(x)"`, `"call":"scale(z)"`, "does not agree"},
		{`"call":"scale(x)"`, `"call":"scale(x)","levels":["a"]`, "does not agree"},
		{`["b","a","c"]`, `["b","a","a"]`, "listed twice"},
		{`["b","a","c"]`, `["a","b","c"]`, "does not agree"},
		{`["b","a","c"]`, `["a","c"]`, "not among the levels"},
		{`["b","a","c"]`, `[]`, "needs levels"},
		{`["b","a","c"]`, `["b","a","c","d"]`, "more than 10 columns"},
		{`"g[c]"`, `"g[d]"`, "do not follow"},
	} {
		if !strings.Contains(good, c.old) {
			t.Fatalf("%s is not in %s", c.old, good)
		}
		wantError(t, json.Unmarshal([]byte(strings.Replace(good, c.old, c.new, 1)), new(Schema)), c.want)
	}
}

func TestSavedSchemaNamesTheFunctionThatItLacks(t *testing.T) {
	s, _ := mustTrain(t, "y ~ sqrt(z)", trainingData(), Options{})
	err := json.Unmarshal([]byte(strings.ReplaceAll(string(must(json.Marshal(s))), "sqrt", "dose")), new(Schema))
	wantError(t, err, `"dose"`, "registered")
	equal(t, "wraps ErrNoFunction", errors.Is(err, ErrNoFunction), true)
}

func TestUnusableSchemasAreRefused(t *testing.T) {
	s, _ := mustTrain(t, "~ g", frame(texts("g", "caf\xe9", "tea")), Options{})
	_, err := json.Marshal(s)
	wantError(t, err, "not UTF-8")
	_, err = json.Marshal(new(Schema))
	wantError(t, err, "empty")
	_, err = new(Formula).Learn(trainingData(), Options{})
	wantError(t, err, "empty")
	_, err = new(Schema).Build(trainingData(), BuildOptions{})
	wantError(t, err, "empty")
}
