// Large measures fits from a mapped file beside the same fits in memory.
//
//	go run ./bench/large
//
// It writes each workload to a temporary file, which leaves it in the page
// cache, and times every fit in a process of its own. The mapped fit runs under
// ulimit -d, except on Windows, and its time includes opening the file. The fit
// in memory needs room for the whole matrix, and its time leaves out the loading.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/lariat-stats/lariat/bench/internal/program"
)

// dataLimit is the mapped fit's limit on its heap, in bytes.
const dataLimit = 500_000_000

// jobVariable holds the job of a child process, as JSON.
const jobVariable = "LARIAT_LARGE_JOB"

type settings struct {
	dir            string
	repeats, folds int
}

func main() {
	program.Main("large", func(ctx context.Context) error {
		if text, child := os.LookupEnv(jobVariable); child {
			return serve(ctx, text, os.Stdout)
		}
		return run(ctx, os.Args[1:], os.Stdout)
	})
}

func run(ctx context.Context, args []string, out io.Writer) error {
	var s settings
	flags := flag.NewFlagSet("large", flag.ExitOnError)
	only := flags.String("only", "", "run one `workload`: genotypes or float64")
	shrink := flags.Int("shrink", 1, "divide the number of columns by this")
	flags.StringVar(&s.dir, "dir", "", "the `folder` for the data (default: the temporary one)")
	flags.IntVar(&s.repeats, "repeats", 3, "report the fastest of so many fits")
	flags.IntVar(&s.folds, "folds", 0, "cross-validate with so many folds")
	flags.Parse(args) // It exits on an error.
	chosen := slices.DeleteFunc(slices.Clone(workloads), func(w workload) bool {
		return *only != "" && w.name != *only
	})
	if len(chosen) == 0 || *shrink < 1 || s.repeats < 1 {
		return errors.New("-only must name a workload, and -shrink and -repeats must be positive")
	}
	fmt.Fprintln(out,
		"| Workload | Shape | File | λ values | Passes over X | Heap, mapped | Heap, in memory | Time, "+
			"mapped | Time, in memory | Ratio | Ratio of CPU time |")
	fmt.Fprintln(out, "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	for _, w := range chosen {
		w.p = max(signals, w.p / *shrink)
		mapped, loaded, err := s.compare(ctx, w)
		if err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
		fmt.Fprintf(out, "| %s | %d × %d, %v | %d MB | %d | %.1f | %d MB | %d MB | %.2f s | %.2f s | %.2f | %.2f |\n",
			w.name, w.n, w.p, w.stored, int64(w.n)*int64(w.p)*int64(w.stored.Size)/1e6, mapped.Solutions, mapped.Passes,
			mapped.Heap/1e6, loaded.Heap/1e6, mapped.Time.Seconds(), loaded.Time.Seconds(),
			mapped.Time.Seconds()/loaded.Time.Seconds(), mapped.CPU.Seconds()/loaded.CPU.Seconds())
	}
	return nil
}

// compare returns the fastest fit of each kind, having checked that all agree.
func (s settings) compare(ctx context.Context, w workload) (mapped, loaded outcome, err error) {
	dir, err := os.MkdirTemp(s.dir, "lariat-large-")
	if err != nil {
		return mapped, loaded, err
	}
	defer os.RemoveAll(dir)
	j := job{Path: filepath.Join(dir, "x.npy"), Folds: s.folds}
	j.Y, err = w.generate(ctx, j.Path)
	if err != nil {
		return mapped, loaded, err
	}
	runs := make(map[bool][]outcome)
	for k := range 2 * s.repeats {
		j.Mapped = k%2 == 0
		o, err := spawn(ctx, j)
		if err != nil {
			return mapped, loaded, err
		}
		runs[j.Mapped] = append(runs[j.Mapped], o)
		if o.Deviance != runs[true][0].Deviance {
			return mapped, loaded, fmt.Errorf("two fits differ: their deviances add up to %v and %v",
				runs[true][0].Deviance, o.Deviance)
		}
	}
	byTime := func(a, b outcome) int { return cmp.Compare(a.Time, b.Time) }
	return slices.MinFunc(runs[true], byTime), slices.MinFunc(runs[false], byTime), nil
}

// spawn does a job in a new process.
func spawn(ctx context.Context, j job) (o outcome, err error) {
	self, selfErr := os.Executable()
	text, textErr := json.Marshal(j)
	if err := errors.Join(selfErr, textErr); err != nil {
		return o, err
	}
	cmd := exec.CommandContext(ctx, self)
	if j.Mapped && runtime.GOOS != "windows" {
		cmd = exec.CommandContext(ctx, "sh", "-c", fmt.Sprintf(`ulimit -d %d && exec "$0"`, dataLimit>>10), self)
	}
	cmd.Env, cmd.Stderr = append(os.Environ(), jobVariable+"="+string(text)), os.Stderr
	text, err = cmd.Output()
	if err == nil {
		err = json.Unmarshal(text, &o)
	}
	return o, err
}
