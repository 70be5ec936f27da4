// Command bench times Lariat on matrices beside its peers, checks every answer, and
// prints Markdown tables. docs/benchmarks.md describes the method.
//
//	go run ./bench [-suite main|cliffs|scaling|models] [-workloads REGEXP] [-peers LIST]
//		[-repeats N] [-each] [-json FILE] [-reuse FILE]
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/bench/internal/machine"
	"github.com/lariat-stats/lariat/bench/internal/markdown"
	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/program"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// A suite is a set of workloads, with its way of timing and showing them.
type suite struct {
	workloads  func() []workload.Spec
	peers      string  // unless the user says otherwise
	minSeconds float64 // shorter calls are timed by repetition
	tables     func(*report) []markdown.Table
}

var suites = map[string]suite{
	"main":    {workload.Main, "all", 0, mainTables},
	"cliffs":  {workload.Cliffs, peer.Glmnet, 0.1, cliffsTables},
	"scaling": {workload.Scaling, "none", 0.1, scalingTables},
	"models":  {workload.Models, "all", 0.1, modelsTables},
}

// options are the command's flags.
type options struct {
	suite, workloads, peers string
	repeats                 int
	each                    bool
	json, reuse             string
}

func main() {
	var o options
	var peerNames []string
	for _, p := range peer.All() {
		peerNames = append(peerNames, p.Name)
	}
	flag.StringVar(&o.suite, "suite", "main", "main, cliffs, scaling or models")
	flag.StringVar(&o.workloads, "workloads", "", "run only the workloads whose names match this `regexp`")
	flag.StringVar(&o.peers, "peers", "",
		"all, none, or a `list` from "+strings.Join(peerNames, ",")+" (default: the suite's)")
	flag.IntVar(&o.repeats, "repeats", 3, "report the best of this many timings")
	flag.BoolVar(&o.each, "each", false, "print a row for each workload, in place of the suite's summary")
	flag.StringVar(&o.json, "json", "",
		"write the results to this `file` (default: a new one in the temporary directory)")
	flag.StringVar(&o.reuse, "reuse", "",
		"take peers' results and references from an earlier run's JSON `file`")
	flag.Parse()
	program.Main("bench", func(ctx context.Context) error {
		if flag.NArg() > 0 {
			return fmt.Errorf("unexpected argument %q; choose workloads with -workloads", flag.Arg(0))
		}
		return o.run(ctx, os.Stdout)
	})
}

// run checks the flags and that the results can be saved before it times anything, since a
// suite takes many minutes.
func (o options) run(ctx context.Context, out io.Writer) error {
	s, ok := suites[o.suite]
	if !ok {
		return fmt.Errorf("there is no suite %q; give main, cliffs, scaling or models", o.suite)
	}
	if o.each {
		s.tables = mainTables
	}
	if o.repeats < 1 {
		return fmt.Errorf("-repeats is %d; give 1 or more", o.repeats)
	}
	specs, err := program.Matching(s.workloads(), func(s workload.Spec) string { return s.Name },
		"workloads", o.workloads)
	if err != nil {
		return err
	}
	earlier, err := program.Reuse[report](o.reuse, o.json)
	if err != nil {
		return err
	}
	peers, missing, err := peer.Choose(ctx, peer.All(), cmp.Or(o.peers, s.peers))
	if err != nil {
		return err
	}
	rep := &report{Started: time.Now().UTC(), Go: runtime.Version(), Machine: machine.Measure(),
		Timing: peer.Timing{Repeats: o.repeats, MinSeconds: s.minSeconds}, Skipped: missing}
	file := program.ResultsFile(o.json, o.suite)
	if err := program.Save(file, rep); err != nil {
		return err
	}
	log.Println("writing results to", file)

	// What was finished is shown even if the run is cut short.
	err = rep.fill(ctx, specs, peers, earlier, file)
	_, printErr := io.WriteString(out, rep.markdown(s.tables(rep)))
	return errors.Join(err, printErr)
}

// fill runs the workloads, and saves the report after each.
func (rep *report) fill(ctx context.Context, specs []workload.Spec, peers []peer.Peer,
	earlier *report, file string) error {
	for i, spec := range specs {
		log.Printf("%d/%d %s", i+1, len(specs), spec.Name)
		d, err := spec.Generate(ctx)
		if errors.Is(err, workload.ErrUnavailable) {
			rep.Skipped = append(rep.Skipped, fmt.Sprintf("%s: %v", spec.Name, err))
			continue
		} else if err != nil {
			return err
		}
		r, err := compare(ctx, d, peers, rep.Timing, earlier.resultFor(d))
		if err != nil {
			return fmt.Errorf("%s: %w", spec.Name, err)
		}
		rep.Results = append(rep.Results, r)
		if err := program.Save(file, rep); err != nil {
			return err
		}
	}
	return nil
}
