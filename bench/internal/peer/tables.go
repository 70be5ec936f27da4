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

// A Task is a job with its table written.
type Task struct {
	workload.Job
	File    string      // of the table as CSV, in a directory that the peer may write to
	Factors []string    // the columns of text
	Grids   [][]float64 // Lariat's values of λ for each α, for a peer that does not choose its own
	// The time is the best of Repeats timings, or of as few as take Enough seconds together.
	Repeats int
	Enough  float64
}

// A Score is the least cross-validated deviance that a peer found, and its time from a frame in memory.
type Score struct {
	Version string
	Seconds float64
	Best    float64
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
	return runScript[Score](ctx, p, "tables", filepath.Dir(task.File), task, watchdog{timer, limit})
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
