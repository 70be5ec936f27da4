package main

import (
	"context"
	"math"
	"runtime"
	"time"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/meter"
)

const lariat = "Lariat"

// addLariat measures Lariat's memory, and then its time on one core and on all.
func (r *result) addLariat(ctx context.Context, j *judge, timing peer.Timing) {
	cores := runtime.GOMAXPROCS(0)
	var fitted *cv.Result
	var err error
	peak, result := meter.Memory(func() { fitted, err = solve(ctx, j.data, j.Lambda, cores) })
	runtime.KeepAlive(fitted)
	r.Memory = max(peak-result, 0)
	if err != nil {
		r.OneCore, r.AllCores = j.judge(lariat, nil, err), j.judge(lariat, nil, err)
		return
	}
	timeOn := func(cores int) run {
		answer, err := timeLariat(ctx, j.data, j.Lambda, cores, timing)
		return j.judge(lariat, answer, err)
	}
	r.OneCore, r.AllCores = timeOn(1), timeOn(cores)
	if j.data.Concave() {
		if lasso, err := timeLariat(ctx, j.data.Convex(), j.Lambda, cores, timing); err == nil {
			r.LassoSeconds = lasso.Seconds
		}
	}
}

// timeLariat times Lariat as [peer.Timing] says, which is how the scripts time the peers.
func timeLariat(ctx context.Context, d *workload.Data, grid []float64, cores int,
	timing peer.Timing) (*peer.Answer, error) {
	// The garbage collector must keep to the same cores.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	var fitted *cv.Result
	best := math.Inf(1)
	for range timing.Repeats {
		// Like a program's first fit, each timing pays for fresh pages.
		meter.Collect()
		calls, elapsed := 0, 0.0
		for start := time.Now(); calls == 0 || elapsed < timing.MinSeconds; calls++ {
			var err error
			fitted, err = solve(ctx, d, grid, cores)
			if err != nil {
				return nil, err
			}
			elapsed = time.Since(start).Seconds()
		}
		best = min(best, elapsed/float64(calls))
	}
	answer := answerOf(fitted.Path)
	answer.Seconds = best
	if d.Folds > 0 {
		answer.Curve = fitted.Curves[0].Mean
	}
	return answer, nil
}

// solve is what is timed: from the caller's slices to the finished path, with
// default settings. Without folds, the result has only its Path.
func solve(ctx context.Context, d *workload.Data, grid []float64, cores int) (*cv.Result, error) {
	opts := glmpath.Options{Lambda: grid, Threads: cores}
	if d.Folds == 0 {
		path, err := fitPath(ctx, d, opts)
		return &cv.Result{Path: path}, err
	}
	prob, err := d.Problem()
	if err != nil {
		return nil, err
	}
	return cv.Run(ctx, prob, cv.Options{FoldOf: d.FoldOf, Path: opts})
}

// fitPath fits all the rows, whether or not the workload has folds.
func fitPath(ctx context.Context, d *workload.Data, opts glmpath.Options) (*glmpath.Path, error) {
	prob, err := d.Problem()
	if err != nil {
		return nil, err
	}
	return glmpath.Fit(ctx, prob, opts)
}

// answerOf puts a path in the form that the peers' answers have.
func answerOf(path *glmpath.Path) *peer.Answer {
	answer := &peer.Answer{Lambda: path.Lambda()}
	for _, s := range path.Solutions {
		model := peer.Model{Intercept: s.Intercept, Parameters: s.Parameters}
		for k, slopes := range s.Slopes {
			for _, j := range s.Support {
				model.Index = append(model.Index, k*s.Columns+j)
			}
			model.Value = append(model.Value, slopes...)
		}
		answer.Models = append(answer.Models, model)
	}
	return answer
}
