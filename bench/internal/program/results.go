package program

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"
)

// Matching returns the members of a suite whose names match the pattern, which is the value of
// the named flag. There must be one.
func Matching[T any](suite []T, name func(T) string, flag, pattern string) ([]T, error) {
	re, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-%s: %w", flag, err)
	}
	example := name(suite[0])
	suite = slices.DeleteFunc(suite, func(member T) bool { return !re.MatchString(name(member)) })
	if len(suite) == 0 {
		return nil, fmt.Errorf("no %s of the suite match %q; their names are like %s", flag, pattern, example)
	}
	return suite, nil
}

// ResultsFile returns the file that the user gave or else, for the named suite, a new one in the
// temporary directory.
func ResultsFile(given, suite string) string {
	return cmp.Or(given, filepath.Join(os.TempDir(), "lariat-"+suite+time.Now().UTC().Format("-20060102T150405.json")))
}

// Save writes a run's results as JSON.
func Save[T any](file string, results *T) error {
	text, err := json.Marshal(results)
	if err != nil {
		return err
	}
	return os.WriteFile(file, append(text, '\n'), 0o644)
}

// Reuse reads the results of an earlier run, which are empty if no file is named. It refuses the
// file to which this run will save its own.
func Reuse[T any](file, saveTo string) (*T, error) {
	results := new(T)
	if file == "" {
		return results, nil
	}
	from, _ := os.Stat(file)
	if to, _ := os.Stat(saveTo); os.SameFile(from, to) {
		return nil, errors.New("-json would overwrite the results in -reuse; give another file")
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(text, results); err != nil {
		return nil, fmt.Errorf("%s is not the JSON file of an earlier run: %w", file, err)
	}
	return results, nil
}
