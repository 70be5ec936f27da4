package main

import (
	"fmt"
	"hash/crc32"
	"time"

	"github.com/lariat-stats/lariat/bench/internal/machine"
	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

const (
	// accurate is the largest excess objective at which a time counts.
	accurate = 1e-7
	// plainlyWrong is an excess that no loose tolerance explains.
	plainlyWrong = 1e-2
	// curvesAgree is the largest relative gap between cross-validation curves.
	curvesAgree = 0.01
)

// A report is everything that one run of the command measured.
type report struct {
	Started time.Time
	Go      string
	Machine machine.Machine
	Timing  peer.Timing
	Skipped []string
	Results []*result
}

// A result is what was measured on one workload.
type result struct {
	workload.Spec
	Checksum uint32 // of the data
	Bytes    int    // of X
	Sparse   bool

	Reference reference
	Ungrouped reference `json:",omitzero"` // for glmnet, beside a group lasso

	OneCore, AllCores run
	Peers             []run
	// TightCurve is glmnet's from a tighter solve, made if its default one disagrees with Lariat's.
	TightCurve []float64 `json:",omitempty"`

	// LassoSeconds is Lariat's time for the lasso or group lasso on the grid of a concave workload.
	LassoSeconds float64 `json:",omitzero"`

	// Memory is Lariat's peak, in bytes beyond the data and the result.
	Memory int
}

// A run is one solver's time and accuracy on one workload.
type run struct {
	Solver       string
	Version      string    `json:",omitempty"`
	Seconds, CPU float64   `json:",omitzero"`
	Objective    []float64 // by λ
	Excess       float64   // the worst over the reference, ÷ the first λ's objective
	Curve        []float64 `json:",omitempty"`
	Failure      string    `json:",omitempty"` // why there is no answer
	Reused       bool      `json:",omitzero"`
}

// quotable reports whether the run gave an answer to the right problem.
func (r run) quotable() bool { return len(r.Objective) > 0 && r.Excess <= plainlyWrong }

// peer returns the run of the named peer, or the zero run.
func (r *result) peer(name string) run {
	for _, p := range r.Peers {
		if p.Solver == name {
			return p
		}
	}
	return run{}
}

// fastestPeer returns the fastest quotable peer that solved the same problem as Lariat.
func (r *result) fastestPeer() (fastest run) {
	for _, p := range r.Peers {
		same := r.referenceOf(p.Solver) == &r.Reference
		if same && p.quotable() && (!fastest.quotable() || p.Seconds < fastest.Seconds) {
			fastest = p
		}
	}
	return fastest
}

func (r *result) referenceOf(solver string) *reference {
	if solver == peer.Glmnet && r.GroupSize > 0 {
		return &r.Ungrouped
	}
	return &r.Reference
}

// objection says why Lariat's times do not count, or is empty if they do.
func (r *result) objection() string {
	gap, compared := r.curveGap()
	switch {
	case r.OneCore.Failure != "" || r.AllCores.Failure != "":
		return "failed"
	case !r.Reference.confirmed():
		return "no reference"
	case r.Reference.Local && max(r.OneCore.Excess, r.AllCores.Excess) > accurate:
		return "a peer found lower local minima"
	case max(r.OneCore.Excess, r.AllCores.Excess) > accurate:
		return "inaccurate"
	case compared && !(gap <= curvesAgree):
		return "CV curve differs"
	}
	return ""
}

// curveGap returns the largest relative gap between Lariat's and glmnet's
// cross-validation curves, if there are both.
func (r *result) curveGap() (gap float64, compared bool) {
	ours, theirs := r.AllCores.Curve, r.peer(peer.Glmnet).Curve
	if r.TightCurve != nil {
		theirs = r.TightCurve
	}
	for k := range min(len(ours), len(theirs)) {
		gap, compared = max(gap, ours[k]/theirs[k]-1, 1-ours[k]/theirs[k]), true
	}
	return gap, compared
}

// floor returns the time that m needs to read X once. For dense, tall data it is the time to form
// half of the symmetric Gram matrix, which is n·p·(p + 1) flops, if that is longer.
func (r *result) floor(m machine.Machine) float64 {
	read := float64(r.Bytes) / m.BytesPerSecond
	if r.Sparse || r.N <= r.P {
		return read
	}
	return max(read, float64(r.N)*float64(r.P)*float64(r.P+1)/m.FlopsPerSecond)
}

// checksum covers the recipe, the start of X, the response and the folds.
func checksum(d *workload.Data) uint32 {
	recipe := fmt.Append(nil, d.N, d.P, d.Family, d.Rho, d.Alpha, d.GroupSize, d.Linear, d.MinRatio)
	if d.Concave() {
		recipe = fmt.Append(recipe, d.Shape, d.Concavity)
	}
	return crc32.ChecksumIEEE(fmt.Append(recipe, d.X[:min(len(d.X), 100)], d.Y, d.FoldOf))
}

// resultFor returns the result for the very same data, or an empty one.
func (rep *report) resultFor(d *workload.Data) *result {
	for _, r := range rep.Results {
		if r.Name == d.Name && r.Checksum == checksum(d) {
			return r
		}
	}
	return new(result)
}
