// Package peer runs other solvers, in R and Python, on a workload's very data.
package peer

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/bench/internal/workload"
)

//go:embed peers.R peers.py
var scripts embed.FS

// Glmnet names the peer that supplies the grids and that the targets refer to.
const Glmnet = "glmnet"

// A Peer is another solver.
type Peer struct {
	Name string
	// Solves reports whether it can fit the workload's model on a given grid.
	// glmnet stands in for the group lasso with the plain one.
	Solves func(d *workload.Data) bool

	language    language
	interpreter string
}

type language struct {
	program, script string
	load            func(name string) []string // arguments that fail unless the peer is installed
}

var (
	r = language{"Rscript", "peers.R", func(name string) []string {
		return []string{"-e", fmt.Sprintf("library(%s); library(jsonlite)", name)}
	}}
	python = language{"python3", "peers.py", func(name string) []string { return []string{"-c", "import " + name} }}
)

// All returns the known peers, glmnet first.
func All() []Peer {
	return []Peer{
		{Name: Glmnet, language: r, Solves: func(*workload.Data) bool { return true }},
		{Name: "biglasso", language: r, Solves: func(d *workload.Data) bool {
			return !d.Sparse() && d.GroupSize == 0 && d.Alpha > 0 &&
				d.Family != workload.Poisson && d.Family != workload.Multinomial
		}},
		// adelie's multinomial penalty is always grouped, and its cross-validation takes no grid.
		{Name: "adelie", language: r, Solves: func(d *workload.Data) bool {
			return !d.Sparse() && d.Folds == 0 && d.Family != workload.Multinomial
		}},
		{Name: "grpreg", language: r, Solves: func(d *workload.Data) bool { return d.GroupSize > 0 }},
		// scikit-learn has a path for squared error alone, and does not standardise each fold.
		{Name: "sklearn", language: python, Solves: func(d *workload.Data) bool {
			return d.Family == workload.Gaussian && !d.Sparse() && d.GroupSize == 0 && d.Folds == 0
		}},
	}
}

// Find looks along PATH for an interpreter that has the peer installed, and
// reports whether there is one. It must succeed before [Peer.Run].
func (p *Peer) Find(ctx context.Context) bool {
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		program := filepath.Join(dir, p.language.program)
		if filepath.IsAbs(program) && exec.CommandContext(ctx, program, p.language.load(p.Name)...).Run() == nil {
			p.interpreter = program
			return true
		}
	}
	return false
}

// Timing says how to time a solver: the best of Repeats timings, each the mean
// of as many calls as fill MinSeconds, and of at least one.
type Timing struct {
	Repeats    int     `json:"repeats"`
	MinSeconds float64 `json:"minSeconds"`
}

// An Answer is a solver's path and its time. Start-up and reading files are not timed.
type Answer struct {
	Version      string
	Seconds, CPU float64
	Lambda       []float64
	Models       []Model   // by λ
	Curve        []float64 // glmnet's cross-validated deviance, by λ
}

// A Model holds the coefficients at one λ, on the original scale.
type Model struct {
	Intercept []float64 // by output
	Index     []int     // k*p+j for column j of output k
	Value     []float64
}

// A job tells a script what the files hold and what to do with them.
type job struct {
	N         int             `json:"n"`
	P         int             `json:"p"`
	Sparse    bool            `json:"sparse"`
	Family    workload.Family `json:"family"`
	Alpha     float64         `json:"alpha"`
	GroupSize int             `json:"groupSize"`
	Folds     int             `json:"folds"`
	MinRatio  float64         `json:"minRatio"`
	Lambda    []float64       `json:"lambda"`
	Threads   int             `json:"threads"`
	Tight     bool            `json:"tight"`
	Timing
}

// Run times the peer on the grid. Given none, glmnet chooses its own.
func (p *Peer) Run(ctx context.Context, f *Files, grid []float64, timing Timing) (*Answer, error) {
	return p.run(ctx, f, grid, timing, false)
}

// TightCurve returns glmnet's cross-validation curve at a thousandth of its default threshold.
func (p *Peer) TightCurve(ctx context.Context, f *Files, grid []float64) ([]float64, error) {
	answer, err := p.run(ctx, f, grid, Timing{Repeats: 1}, true)
	if err != nil {
		return nil, err
	}
	return answer.Curve, nil
}

func (p *Peer) run(ctx context.Context, f *Files, grid []float64, timing Timing, tight bool) (*Answer, error) {
	if err := f.write(); err != nil {
		return nil, err
	}
	d := f.data
	request, err := json.Marshal(job{d.N, d.P, d.Sparse(), d.Family, d.Alpha, d.GroupSize, d.Folds, d.MinRatio,
		grid, runtime.GOMAXPROCS(0), tight, timing})
	if err != nil {
		return nil, err
	}
	source, err := scripts.ReadFile(p.language.script)
	if err != nil {
		return nil, err
	}
	script := f.path(p.language.script)
	if err := errors.Join(os.WriteFile(script, source, 0o600), os.WriteFile(f.path("job.json"), request, 0o600)); err != nil {
		return nil, err
	}

	cmd := exec.CommandContext(ctx, p.interpreter, script, f.dir, p.Name)
	cmd.WaitDelay = time.Second // a stopped peer's workers may still hold its output open
	if out, err := cmd.CombinedOutput(); ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if err != nil && !errors.Is(err, exec.ErrWaitDelay) {
		return nil, fmt.Errorf("%w: %s", err, strings.Join(strings.Fields(string(out)), " "))
	}
	reply, err := os.ReadFile(f.path("answer.json"))
	if err != nil {
		return nil, err
	}
	answer := new(Answer)
	if err := json.Unmarshal(reply, answer); err != nil {
		return nil, fmt.Errorf("its answer is not all numbers: %w", err)
	}
	return answer, nil
}
