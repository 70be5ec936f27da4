package main

import (
	"context"
	"fmt"
	"time"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// compare times and judges every solver on one workload, one at a time. It runs
// no peer that has a run in earlier. A solver's failure is recorded in its run.
func compare(ctx context.Context, d *workload.Data, peers []peer.Peer, timing peer.Timing,
	earlier *result) (*result, error) {
	r := &result{Spec: d.Spec, Checksum: checksum(d), Bytes: d.Bytes(), Sparse: d.Sparse(),
		Reference: earlier.Reference, Ungrouped: earlier.Ungrouped, TightCurve: earlier.TightCurve}
	r.Reference.Reused = r.Reference.confirmed()
	own, err := newJudge(d, &r.Reference)
	if err != nil {
		return nil, err
	}
	files := peer.NewFiles(d)
	defer files.Remove()

	for _, p := range peers {
		if reused := earlier.peer(p.Name); reused.Solver != "" {
			reused.Reused = true
			r.Peers = append(r.Peers, reused)
		} else if p.Solves(d) {
			if err := r.addPeer(ctx, p, files, own, timing); err != nil {
				return nil, err
			}
		}
	}
	if err := own.ensureGrid(ctx); err != nil {
		return nil, err
	}
	r.addLariat(ctx, own, timing)
	own.solveTightly(ctx)
	r.score()

	// glmnet's default solutions can themselves put its curve a per cent out.
	// A curve of its own means that it is among the peers, where it comes first.
	if gap, _ := r.curveGap(); gap > curvesAgree && r.peer(peer.Glmnet).Curve != nil && r.TightCurve == nil {
		r.TightCurve, err = peers[0].TightCurve(ctx, files, own.Lambda)
		if err != nil {
			return nil, err
		}
	}
	return r, ctx.Err()
}

// addPeer runs one peer on the common grid, which glmnet chooses if there is none yet. glmnet
// has no group lasso, so there it fits the plain lasso, against a reference of its own.
func (r *result) addPeer(ctx context.Context, p peer.Peer, files *peer.Files, j *judge,
	timing peer.Timing) (err error) {
	if p.Name != peer.Glmnet {
		err = j.ensureGrid(ctx)
	} else if r.GroupSize > 0 {
		j, err = newJudge(j.data.Ungrouped(), &r.Ungrouped)
		if err == nil {
			defer j.solveTightly(ctx)
		}
	}
	if err != nil {
		return err
	}
	limited, cancel := r.withTimeLimit(ctx, timing)
	defer cancel()
	answer, err := p.Run(limited, files, j.Lambda, timing)
	if err == nil && j.Lambda == nil {
		j.Lambda = answer.Lambda
	}
	r.Peers = append(r.Peers, j.judge(p.Name, answer, err))
	return ctx.Err()
}

// withTimeLimit stops a peer that is far behind glmnet, and so of no interest.
func (r *result) withTimeLimit(ctx context.Context, timing peer.Timing) (context.Context, context.CancelFunc) {
	glmnet := r.peer(peer.Glmnet)
	if !glmnet.quotable() {
		return context.WithCancel(ctx)
	}
	setUp := 20 + float64(r.Bytes)/20e6 // to start, read X and standardise it
	seconds := time.Duration(setUp + 3*glmnet.Seconds*float64(timing.Repeats))
	return context.WithTimeoutCause(ctx, seconds*time.Second, fmt.Errorf("stopped after %d s", seconds))
}

// score lowers each reference to the best of all answers, and finds each run's excess over it.
func (r *result) score() {
	runs := []*run{&r.OneCore, &r.AllCores}
	for i := range r.Peers {
		runs = append(runs, &r.Peers[i])
	}
	for _, one := range runs {
		r.referenceOf(one.Solver).lower(one.Objective)
	}
	for _, one := range runs {
		one.Excess = r.referenceOf(one.Solver).excess(one.Objective)
	}
}
