// Package reference loads the cases in testdata/reference as plain matrices and slices,
// so that tests below the formula layer can use them.
package reference

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

// A Case is a problem with its reference results: either Path or CV.
type Case struct {
	Name    string // the file's, without its extension
	Data    string // the path of its CSV file
	Command string
	Formula string
	Flags   []string

	Problem oracle.Problem // its X is a *mat.Dense
	Family  string         // as the command spells it
	Labels  []int          // each row's class in sort order, if the response is a factor
	Columns []string       // the names of X's columns
	Lambda  []float64

	Path      []oracle.Solution
	Scale     []float64 // each column's standard deviation, given with Path
	LambdaMax float64   // 0 if the case does not give it

	CV      *CV
	FoldOf  []int // each row's fold, from 0
	Measure string
}

// A CV is a reference cross-validation curve, by λ.
type CV struct {
	Mean      []float64 `json:"mean"`
	SE        []float64 `json:"se"`
	LambdaMin float64   `json:"lambda_min"`
	Lambda1SE float64   `json:"lambda_1se"`
}

// Cases returns every case, in order of name. It stops the test if one cannot be read.
func Cases(t testing.TB) (cases []Case) {
	t.Helper()
	files, _ := fs.Glob(os.DirFS(filepath.Join(directory(t), "cases")), "*.json") // the pattern is valid
	if len(files) == 0 {
		t.Fatal("testdata/reference/cases has no cases")
	}
	for _, file := range files {
		cases = append(cases, Load(t, strings.TrimSuffix(file, ".json")))
	}
	return cases
}

// Load returns the named case, such as "cox-ties". It stops the test if that cannot be read.
func Load(t testing.TB, name string) Case {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatalf("reference case %s: %v", name, err)
		}
	}
	dir := directory(t)
	text, err := os.ReadFile(filepath.Join(dir, "cases", name+".json"))
	check(err)
	var file caseFile
	check(json.Unmarshal(text, &file))
	c := Case{
		Name: name, Data: filepath.Join(dir, file.Data), Command: file.Command, Formula: file.Formula,
		Flags: file.Flags, LambdaMax: file.LambdaMax, CV: file.CV,
	}
	c.Columns, c.Scale, err = orderedEntries(file.Scale)
	check(err)
	data, err := readTable(c.Data)
	check(err)
	c.applyFormula(data)
	check(errors.Join(c.applyFlags(data), data.err))
	for _, point := range file.Path {
		s := oracle.Solution{Lambda: point.Lambda, Intercept: point.Intercept}
		switch {
		case c.Problem.Family == oracle.Ordinal:
			s.Intercept, s.Parameters = []float64{0}, point.Intercept
		case c.Problem.Estimated:
			s.Parameters, c.Problem.Parameter = []float64{point.Theta}, point.Theta
		}
		for k := range s.Intercept {
			coef := make([]float64, len(c.Columns))
			for j, column := range c.Columns {
				if values, ok := point.Coef[column]; ok {
					coef[j] = values[k]
				}
			}
			s.Coef = append(s.Coef, coef)
		}
		c.Path = append(c.Path, s)
	}
	return c
}

// directory returns the path of testdata/reference, in or above the working directory.
func directory(t testing.TB) string {
	t.Helper()
	for dir, _ := filepath.Abs("."); ; dir = filepath.Dir(dir) {
		found := filepath.Join(dir, "testdata", "reference")
		if _, err := os.Stat(filepath.Join(found, "cases")); err == nil {
			return found
		}
		if dir == filepath.Dir(dir) {
			t.Fatal("testdata/reference not found; run the test inside the repository")
		}
	}
}

// caseFile is the JSON form of a case.
type caseFile struct {
	Data, Command, Formula string
	Flags                  []string
	Scale                  json.RawMessage
	LambdaMax              float64 `json:"lambda_max"`
	CV                     *CV
	Path                   []struct {
		Lambda    float64
		Intercept []float64
		Theta     float64
		Coef      map[string][]float64
	}
}

// orderedEntries lists a JSON object of numbers in its written order, which a map would lose.
func orderedEntries(object json.RawMessage) (keys []string, values []float64, err error) {
	decoder := json.NewDecoder(strings.NewReader(string(object)))
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return nil, nil, fmt.Errorf("scale: %w", err)
		}
		switch token := token.(type) {
		case string:
			keys = append(keys, token)
		case float64:
			values = append(values, token)
		}
	}
	return keys, values, nil
}
