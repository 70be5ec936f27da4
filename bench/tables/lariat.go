package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/lariat-stats/lariat/bench/internal/peer"
)

const lariat = "Lariat"

// build compiles the command, unless the user has named a program.
func (b *bench) build(ctx context.Context) error {
	if b.lariat != "" {
		_, err := exec.LookPath(b.lariat)
		return err
	}
	b.lariat = filepath.Join(b.dir, "lariat.exe") // Windows needs the ending, and no other system minds it.
	cmd := exec.CommandContext(ctx, "go", "build", "-o", b.lariat, "github.com/lariat-stats/lariat/cmd/lariat")
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("building the command: %w; run this in a checkout, or give -lariat", err)
	}
	return nil
}

// addLariat times the command on all cores and perhaps on one, and gives the task its grids.
func (b *bench) addLariat(ctx context.Context, r *result, task *peer.Task) {
	timeOn := func(cores int) timing {
		used, out, err := b.timeLariat(ctx, task, cores)
		if err != nil {
			return timing{Solver: lariat, Failure: err.Error()}
		}
		r.PeakBytes = max(r.PeakBytes, used.PeakBytes)
		r.Unconverged = r.Unconverged || !out.converged()
		task.Grids = out.grids(task.Alphas)
		return timing{Solver: lariat, Score: peer.Score{Seconds: used.Seconds, CPU: used.CPU, Best: out.best()}}
	}
	r.AllCores = timeOn(runtime.GOMAXPROCS(0))
	if b.oneCore {
		r.OneCore = timeOn(1)
	}
}

// timeLariat returns the least time and the most memory of several runs, and what the last printed.
func (b *bench) timeLariat(ctx context.Context, task *peer.Task, cores int, flags ...string) (usage, *output, error) {
	file := filepath.Join(b.dir, "output.json")
	all := usage{Seconds: math.Inf(1), CPU: math.Inf(1)}
	command := slices.Concat([]string{b.lariat}, task.Arguments(task.File), flags)
	for runs, total := 0, 0.0; runs < b.repeats && total < enough; runs++ {
		one, err := measure(ctx, command, cores, file)
		if err != nil {
			return all, nil, err
		}
		all = usage{min(all.Seconds, one.Seconds), min(all.CPU, one.CPU), max(all.PeakBytes, one.PeakBytes)}
		total += one.Seconds
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return all, nil, err
	}
	out := new(output)
	if err := json.Unmarshal(text, out); err != nil || math.IsInf(out.best(), 1) {
		return all, nil, fmt.Errorf("it printed no cross-validated score, but %.40q", text)
	}
	return all, out, nil
}

// An output is what matters here of the command's JSON.
type output struct {
	CV struct {
		curve          // the best
		Curves []curve // all, if there are several
	}
	Path []solution
}

type curve struct {
	Alpha     float64
	Lambda    []float64
	Mean      []*float64 // nil where it is not finite
	Converged []bool
}

type solution struct {
	Converged bool
	Relaxed   *solution
}

func (o *output) curves() []curve { return append([]curve{o.CV.curve}, o.CV.Curves...) }

// best returns the least cross-validated deviance.
func (o *output) best() float64 {
	best := math.Inf(1)
	for _, mean := range o.CV.Mean {
		if mean != nil {
			best = min(best, *mean)
		}
	}
	return best
}

// converged reports whether every solution did, in every fold and on all rows.
func (o *output) converged() bool {
	inFold := func(c curve) bool { return slices.Contains(c.Converged, false) }
	onAllRows := func(s solution) bool { return !s.Converged || s.Relaxed != nil && !s.Relaxed.Converged }
	return !slices.ContainsFunc(o.curves(), inFold) && !slices.ContainsFunc(o.Path, onAllRows)
}

// grids returns the values of λ for each α.
func (o *output) grids(alphas []float64) [][]float64 {
	grids := make([][]float64, len(alphas))
	for _, c := range o.curves() {
		if k := slices.Index(alphas, c.Alpha); k >= 0 {
			grids[k] = c.Lambda
		}
	}
	return grids
}
