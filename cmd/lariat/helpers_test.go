package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const tall = "../../testdata/reference/data/tall.csv"

// An outcome is what a command line gave.
type outcome struct {
	status         int
	stdout, stderr string
}

func invoke(t *testing.T, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := run(t.Context(), args, &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// output runs a command line that must succeed.
func output(t *testing.T, args ...string) string {
	t.Helper()
	o := invoke(t, args...)
	if o.status != 0 {
		t.Fatalf("lariat %q gave status %d: %s", args, o.status, o.stderr)
	}
	return o.stdout
}

func decoded[T any](t *testing.T, text string) (v T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return v
}

// file writes a temporary file and returns its path.
func file(t *testing.T, name, contents string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(contents), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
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
