// Apicheck compares Lariat's interface with the record in api/: the exported Go
// names, the command's flags and the keys of its JSON.
//
//	go run ./internal/dev/apicheck           # fail on an incompatible change; list additions
//	go run ./internal/dev/apicheck -record   # record the interface as it is
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/internal/dev/checkout"
)

func main() {
	log.SetFlags(0)
	rewrite := flag.Bool("record", false, "record the interface as it is, compatible or not")
	flag.Parse()
	root, err := checkout.Root()
	if err != nil {
		log.Fatal(err)
	}
	now, err := survey(root)
	if err != nil {
		log.Fatal(err)
	}
	if dir := filepath.Join(root, "api"); *rewrite {
		err = record(dir, now)
	} else {
		err = compare(os.Stdout, dir, now)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// A part of the interface is a file of the record, with one feature a line.
// Features are so worded that a compatible change only adds some.
type part struct {
	file     string
	features []string
}

// survey describes the present interface of the checkout at root.
func survey(root string) ([]part, error) {
	scratch, err := os.MkdirTemp("", "apicheck")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	program, err := checkout.Build(root, scratch)
	if err != nil {
		return nil, err
	}
	names, namesErr := goFeatures(root)
	flags, flagsErr := commandFeatures(program)
	keys, keysErr := jsonFeatures(program, scratch)
	parts := []part{{"go.txt", names}, {"command.txt", flags}, {"json.txt", keys}}
	return parts, errors.Join(namesErr, flagsErr, keysErr)
}

// record writes each part's features sorted, so that a change shows as a small
// diff.
func record(dir string, parts []part) error {
	for _, p := range parts {
		text := strings.Join(without(p.features, nil), "\n") + "\n"
		if err := os.WriteFile(filepath.Join(dir, p.file), []byte(text), 0o666); err != nil {
			return err
		}
	}
	return nil
}

// compare returns an error that lists the recorded features that are gone, if
// any are. It writes to w those that are not yet recorded.
func compare(w io.Writer, dir string, parts []part) error {
	var gone, added []string
	for _, p := range parts {
		text, err := os.ReadFile(filepath.Join(dir, p.file))
		if err != nil {
			return err
		}
		recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
		gone = append(gone, without(recorded, p.features)...)
		added = append(added, without(p.features, recorded)...)
	}
	if len(added) > 0 {
		fmt.Fprintf(w, "These are new; record them with go run ./internal/dev/apicheck -record:\n+ %s\n",
			strings.Join(added, "\n+ "))
	}
	if len(gone) > 0 {
		return fmt.Errorf("users rely on these, which have changed or gone; restore them:\n- %s",
			strings.Join(gone, "\n- "))
	}
	return nil
}

// without returns the distinct lines that are not among the others, sorted.
func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(lines))), func(line string) bool {
		return slices.Contains(others, line)
	})
}
