package main

import (
	"io"
	"log"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/program"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

func TestLariatPassesOnEveryKindOfWorkload(t *testing.T) {
	for _, name := range []string{
		"gaussian-correlated", "poisson-wide", "cox-wide", "multinomial-wide", "group-wide", "table3-1000x100-rho0",
		"mcp-wide", "scad-tall", "group-mcp-wide",
	} {
		r, err := compare(t.Context(), small(t, name, 56, 60), nil, peer.Timing{Repeats: 1}, new(result))
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if objection := r.objection(); objection != "" {
			t.Errorf("%s: %s %s", name, objection, r.AllCores.Failure)
		}
	}
}

func TestMissingPeersAreSkipped(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	found, missing, err := peer.Choose(t.Context(), peer.All(), "all")
	if err != nil || len(found) != 0 || len(missing) != len(peer.All()) {
		t.Errorf("found %d peers and missed %q, with error %v", len(found), missing, err)
	}
}

func TestSavedResultsCanBeReused(t *testing.T) {
	defer log.SetOutput(log.Writer())
	log.SetOutput(io.Discard)
	specs := []workload.Spec{small(t, "gaussian-tall", 40, 5).Spec}
	fill := func(peers []peer.Peer, earlier *report) *report {
		file := filepath.Join(t.TempDir(), "results.json")
		if err := (&report{Timing: peer.Timing{Repeats: 1}}).fill(t.Context(), specs, peers, earlier, file); err != nil {
			t.Fatal(err)
		}
		saved, err := program.Reuse[report](file, "")
		if err != nil {
			t.Fatal(err)
		}
		return saved
	}
	first := fill(nil, new(report))
	r := first.Results[0]
	r.Peers = []run{{Solver: peer.Glmnet, Seconds: 123, Objective: r.Reference.Objective}}
	wantText(t, render(mainTables, fill(peer.All()[:1], first).Results...), "from an earlier run", "| 123000 |")
}

func TestBadFlags(t *testing.T) {
	for want, spoil := range map[string]func(*options){
		"no suite":          func(o *options) { o.suite = "cliff" },
		"no workload":       func(o *options) { o.workloads = "gausian" },
		"-workloads":        func(o *options) { o.workloads = "(" },
		"no peer":           func(o *options) { o.peers = "glmnet,lars" },
		"1 or more":         func(o *options) { o.repeats = 0 },
		"would overwrite":   func(o *options) { o.json = t.TempDir(); o.reuse = o.json },
		"not the JSON file": func(o *options) { o.reuse = "main.go" },
	} {
		o := options{suite: "main", repeats: 1}
		spoil(&o)
		if err := o.run(t.Context(), io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want an error with %q", err, want)
		}
	}
}
