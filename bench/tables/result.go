package main

import (
	"slices"
	"time"

	"github.com/lariat-stats/lariat/bench/internal/machine"
	"github.com/lariat-stats/lariat/bench/internal/peer"
)

// A score is worse than another, or plainly wrong, if it is more than so many times as large.
const (
	worse        = 1.01
	plainlyWrong = 2
)

// A report is everything that one run of the program measured.
type report struct {
	Started time.Time
	Go      string
	Machine machine.Machine
	Scale   float64
	Skipped []string
	Results []*result
}

// A result is what was measured on one job.
type result struct {
	Name                  string
	Checksum              uint32 // of the model and the table
	Rows                  int
	FrameBytes, PeakBytes int
	Unconverged           bool // some solution of Lariat's

	AllCores, OneCore timing
	Models            []timing // replace those two for a job with held-out rows, and are named by their terms
	Peers             []timing
}

// A timing is one solver's time and best score on one job. The zero value stands for no attempt.
type timing struct {
	Solver string
	peer.Score
	Errors      []float64 `json:",omitempty"` // on the held-out rows, for each of Predicted
	Unconverged bool      `json:",omitzero"`  // some solution of one of Models
	Stopped     bool      `json:",omitzero"`  // after Seconds
	Failure     string    `json:",omitempty"` // why else there is no answer
	Reused      bool      `json:",omitzero"`
}

func (t timing) answered() bool { return t.Solver != "" && !t.Stopped && t.Failure == "" }

// timingOf returns the timing of the named peer or model.
func (r *result) timingOf(name string) timing {
	for _, p := range slices.Concat(r.Models, r.Peers) {
		if p.Solver == name {
			return p
		}
	}
	return timing{}
}

// wrong reports whether a peer's score is too far from Lariat's for the two to be of one model.
func (r *result) wrong(p timing) bool {
	return p.answered() && (p.Best > plainlyWrong*r.AllCores.Best || p.Best <= 0)
}
