// Package peer runs other solvers, in R and Python, on a workload's very data.
package peer

import (
	"context"
	"embed"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/bench/internal/program"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

//go:embed *.R *.py
var scripts embed.FS

// Glmnet names the peer that supplies the grids, and with which every time is compared.
const Glmnet = "glmnet"

// A Peer is another solver.
type Peer struct {
	Name string
	// Solves reports whether it can fit the workload's model on a given grid.
	// glmnet stands in for the group lasso with the plain one.
	Solves func(d *workload.Data) bool
	// Does reports whether it can do the job. It is set instead of Solves for a peer on tables.
	Does func(j workload.Job) bool

	language    language
	interpreter string
}

// A language says how to start the peers that are written in it.
type language struct {
	program, extension string
	load               func(name string) []string // arguments that fail unless the peer is installed
}

var (
	r = language{"Rscript", ".R", func(name string) []string {
		return []string{"-e", fmt.Sprintf("library(%s); library(jsonlite)", name)}
	}}
	python = language{"python3", ".py", func(name string) []string {
		return []string{"-c", "import " + name}
	}}
)

// All returns the peers on matrices, glmnet first.
func All() []Peer {
	return []Peer{
		{Name: Glmnet, language: r, Solves: (*workload.Data).Classic},
		{Name: "biglasso", language: r, Solves: func(d *workload.Data) bool {
			return d.Classic() && !d.Sparse() && d.GroupSize == 0 && d.Alpha > 0 &&
				d.Family != workload.Poisson && d.Family != workload.Multinomial
		}},
		// adelie's multinomial penalty is always grouped, and its cross-validation takes no grid.
		{Name: "adelie", language: r, Solves: func(d *workload.Data) bool {
			return d.Classic() && !d.Sparse() && d.Folds == 0 && d.Family != workload.Multinomial
		}},
		// These two rescale a concave penalty as they go, unless the response is Gaussian.
		{Name: "grpreg", language: r, Solves: func(d *workload.Data) bool {
			return d.GroupSize > 0 && (d.Classic() || d.Family == workload.Gaussian)
		}},
		{Name: "ncvreg", language: r, Solves: func(d *workload.Data) bool {
			return d.Concave() && d.GroupSize == 0 && d.Family == workload.Gaussian
		}},
		{Name: "hqreg", language: r, Solves: func(d *workload.Data) bool {
			return d.Family == workload.Huber || d.Family == workload.Quantile
		}},
		// quantreg starts afresh at each λ, at a cost of (n + p)·p² for each step.
		{Name: "quantreg", language: r, Solves: func(d *workload.Data) bool {
			return d.Family == workload.Quantile && (d.N+d.P)*d.P*d.P <= 5e7
		}},
		{Name: "cmprsk", language: r, Solves: func(d *workload.Data) bool {
			return d.Family == workload.FineGray && d.Unpenalised
		}},
		{Name: "ordinalNet", language: r, Solves: func(d *workload.Data) bool { return d.Family == workload.Ordinal }},
		// scikit-learn has a path for squared error alone, and does not standardise each fold.
		{Name: "sklearn", language: python, Solves: func(d *workload.Data) bool {
			return d.Classic() && d.Family == workload.Gaussian && !d.Sparse() && d.GroupSize == 0 && d.Folds == 0
		}},
	}
}

// Find looks along PATH for an interpreter that has the peer installed, and
// reports whether there is one. It must succeed before the peer is run.
func (p *Peer) Find(ctx context.Context) bool {
	p.interpreter = program.FirstToSucceed(ctx, p.language.program, p.language.load(p.Name)...)
	return p.interpreter != ""
}

// Choose returns the installed peers among those that a flag lists, which may be "all" or
// "none", and a note on each of the others.
func Choose(ctx context.Context, known []Peer, list string) (found []Peer, missing []string, err error) {
	if list == "none" {
		return nil, nil, nil
	}
	if list != "all" {
		names := strings.Split(list, ",")
		for _, name := range names {
			if !slices.ContainsFunc(known, func(p Peer) bool { return p.Name == name }) {
				return nil, nil, fmt.Errorf("there is no peer %q; -help lists them", name)
			}
		}
		known = slices.DeleteFunc(known, func(p Peer) bool { return !slices.Contains(names, p.Name) })
	}
	for _, p := range known {
		if p.Find(ctx) {
			found = append(found, p)
		} else {
			missing = append(missing, p.Name+": not installed")
		}
	}
	return found, missing, nil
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
	Intercept  []float64 // by output
	Index      []int     // k*p+j for column j of output k
	Value      []float64
	Parameters []float64 // an ordinal model's thresholds
}

// A job tells a script what the files hold and what to do with them.
type job struct {
	N         int             `json:"n"`
	P         int             `json:"p"`
	Sparse    bool            `json:"sparse"`
	Family    workload.Family `json:"family"`
	Alpha     float64         `json:"alpha"`
	Shape     workload.Shape  `json:"shape"`
	Concavity float64         `json:"concavity"`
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

// run describes the files to the script for matrices.
func (p *Peer) run(ctx context.Context, f *Files, grid []float64, timing Timing, tight bool) (*Answer, error) {
	if err := f.write(); err != nil {
		return nil, err
	}
	d := f.data
	request := job{d.N, d.P, d.Sparse(), d.Family, d.Alpha, d.Shape, d.Concavity, d.GroupSize, d.Folds, d.MinRatio,
		grid, runtime.GOMAXPROCS(0), tight, timing}
	return runScript[Answer](ctx, p, "matrices", f.dir, request, nil)
}
