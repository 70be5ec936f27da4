//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat/internal/files/atomicfile"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestOneFileHasOneUse(t *testing.T) {
	dir := filepath.Dir(file(t, "data.csv", square))
	t.Chdir(dir)
	output(t, "fit", "data.csv", "y ~ .", "--save", "model.svg")
	must(t, os.MkdirAll("a/b", 0o777), os.Symlink("a/b", "deep"), os.Symlink("../out", "a/dangling"),
		os.Symlink("data.csv", "soft.svg"), os.Link("data.csv", "hard.svg"), os.Link("data.csv", "hard.npy"))
	for line, want := range map[string]string{
		"cv absent.csv y~. --save out --out-of-fold ./out":              "same file as that of --save",
		"cv data.csv y~. --save out --out-of-fold " + dir + "/out":      "same file as that of --save",
		"cv data.csv y~. --save out --out-of-fold a/dangling":           "same file as that of --save",
		"cv data.csv y~. --save a/out --out-of-fold deep/../out":        "same file as that of --save",
		"cv data.csv y~. --save model.svg --out-of-fold a/../model.svg": "same file as that of --save",
		"cv data.csv y~. --out-of-fold soft.svg":                        "holds the data",
		"fit --stream d*.csv y~. --save hard.svg":                       "holds the data",
		"plot roc model.svg absent.csv --matrix data.csv -o soft.svg":   "holds the data",
		"plot paths model.svg --font data.csv -o hard.svg":              "holds the data",
		"plot paths model.svg -o model.svg":                             "holds the data",
		"report model.svg --data data.csv -o soft.svg":                  "holds the data",
		"convert data.csv hard.npy":                                     "both the source and the output",
	} {
		mentions(t, invoke(t, strings.Fields(line)...).stderr, want)
	}
	for _, args := range [][]string{{"fit", "data.csv", "y~.", "--save", "model.svg"}, {"summary", "model.svg"}} {
		stdout, err := os.OpenFile("model.svg", os.O_WRONLY|os.O_APPEND, 0)
		must(t, err)
		var stderr strings.Builder
		run(t.Context(), args, stdout, &stderr)
		must(t, stdout.Close())
		mentions(t, stderr.String(), "standard output")
	}
	if text, _ := os.ReadFile("data.csv"); string(text) != square {
		t.Errorf("the data became %q", text)
	}
	output(t, "cv", "data.csv", "y~.", "--save", "out", "--out-of-fold", "deep/../out")
	output(t, "cv", "data.csv", "y~.", "--save", os.DevNull, "--out-of-fold", os.DevNull)
}

func TestEveryFileFlagIsChecked(t *testing.T) {
	namesFile := regexp.MustCompile("`(FILE|MODEL)`")
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if namesFile.MatchString(f.Usage) && !slices.Contains(slices.Concat(inputFlags, outputFlags), f.Name) {
				t.Errorf("%s --%s is in neither inputFlags nor outputFlags", cmd.CommandPath(), f.Name)
			}
		})
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(newRoot())
}

// The child is the real main, with a command whose write never ends.
func TestSignalLeavesNoTemporaryFile(t *testing.T) {
	const variable = "LARIAT_TEST_STALLED_WRITE"
	if path := os.Getenv(variable); path != "" {
		commands = append(commands, func() *cobra.Command {
			return &cobra.Command{Use: "stall", RunE: func(*cobra.Command, []string) error {
				return atomicfile.Write(path, func(io.Writer) error {
					os.Stdout.WriteString("writing")
					select {}
				})
			}}
		})
		os.Args = []string{"lariat", "stall"}
		main()
	}
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		path := file(t, "page.html", "old")
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"="+path)
		stdout, err := child.StdoutPipe()
		must(t, err)
		if err := child.Start(); err != nil {
			t.Skipf("the test binary cannot start itself, as under emulation: %v", err)
		}
		_, err = stdout.Read(make([]byte, 16))
		must(t, err, child.Process.Signal(signal))
		_ = child.Wait() // The status is checked below.
		left, _ := os.ReadDir(filepath.Dir(path))
		text, _ := os.ReadFile(path)
		if status := child.ProcessState.ExitCode(); status != exitInterrupted || len(left) != 1 || string(text) != "old" {
			t.Errorf("%v gave status %d, and left %v with %q", signal, status, left, text)
		}
	}
}
