package peer

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// OnTables returns the peers that do whole jobs, glmnet first.
func OnTables() []Peer {
	return []Peer{
		{Name: Glmnet, language: r, Does: func(j workload.Job) bool { return !j.Group }},
		{Name: "glum", language: python, Does: func(j workload.Job) bool {
			oneOutput := j.Family != workload.Multinomial && !strings.HasPrefix(j.Response, "cbind(")
			return oneOutput && j.Family != workload.Cox && !j.Relax && !j.Group
		}},
	}
}

// OnShapes returns the peers that find a model's shape, for jobs with held-out rows.
func OnShapes() []Peer {
	does := func(j workload.Job) bool { return j.Family == workload.Gaussian || j.Family == workload.Binomial }
	return []Peer{
		{Name: "mgcv", language: r, Does: does},
		{Name: "glinternet", language: r, Does: does},
		{Name: "sklearn", language: python, Does: does},
	}
}

// A Task is a job with its table written.
type Task struct {
	workload.Job
	File     string      // of the table as CSV, in a directory that the peer may write to
	TestFile string      // of the held-out rows, if the job has any; File then has the others
	Factors  []string    // the columns of text
	Grids    [][]float64 // Lariat's values of λ for each α, for a peer that does not choose its own
	// The time is the best of Repeats timings, or of as few as take Enough seconds together.
	Repeats int
	Enough  float64
}

// A Score is the least cross-validated deviance that a peer found, and its time from a frame in memory.
type Score struct {
	Version      string
	Seconds, CPU float64
	Best         float64
	// Predicted replaces Best for a job with held-out rows. It has their means at the λ of least
	// error and then, if the peer has one, at that of the one-standard-error rule.
	Predicted [][]float64 `json:",omitempty"`
}

// ErrTooSlow is the error for a peer that was stopped at its limit.
var ErrTooSlow = errors.New("it took longer than its limit")

// Do times the peer on the task. The limit is on each timing, and leaves out start-up and loading.
func (p *Peer) Do(ctx context.Context, task Task, limit time.Duration) (*Score, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	timer := time.AfterFunc(time.Hour, func() { cancel(ErrTooSlow) })
	timer.Stop()
	defer timer.Stop()
	script := "tables"
	if task.HeldOut > 0 {
		script = "shapes"
	}
	return runScript[Score](ctx, p, script, filepath.Dir(task.File), task, watchdog{timer, limit})
}

// A watchdog starts its timer afresh whenever a script prints, as it does before each timing.
type watchdog struct {
	timer *time.Timer
	limit time.Duration
}

func (w watchdog) Write(text []byte) (int, error) {
	w.timer.Reset(w.limit)
	return len(text), nil
}
