// Tables times whole jobs, from a table to a cross-validated model, beside glmnet and glum. It
// checks every answer, and prints Markdown tables. The shapes suite instead compares held-out
// errors and times with those of mgcv, glinternet and boosting. docs/benchmarks.md has the method.
//
//	go run ./bench/tables [-suite main|weak|scaling|large|shapes] [-jobs REGEXP] [-peers LIST] [-limit TIME]
//		[-repeats N] [-scale SHARE] [-lariat PROGRAM] [-json FILE] [-reuse FILE]...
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
	"time"

	"github.com/lariat-stats/lariat/bench/internal/machine"
	"github.com/lariat-stats/lariat/bench/internal/markdown"
	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/program"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// A suite is a set of jobs, with its way of timing and showing them.
type suite struct {
	jobs    func() []workload.Job
	known   func() []peer.Peer
	peers   string // unless the user says otherwise
	oneCore bool   // Lariat is also timed on one core
	tables  func(*report) []markdown.Table
}

var suites = map[string]suite{
	"main":    {workload.Jobs, peer.OnTables, "all", true, (*report).comparison},
	"weak":    {workload.WeakJobs, peer.OnTables, "all", true, (*report).comparison},
	"scaling": {workload.ScalingJobs, peer.OnTables, "none", false, (*report).growth},
	"large":   {workload.LargeJobs, peer.OnTables, "none", false, (*report).comparison},
	"shapes":  {workload.ShapeJobs, peer.OnShapes, "all", false, (*report).contest},
}

// options are the command's flags.
type options struct {
	suite, jobs, peers string
	limit              time.Duration
	repeats            int
	scale              float64
	lariat, json       string
	reuse              []string
}

func main() {
	program.Main("tables", func(ctx context.Context) error {
		if file, launcher := os.LookupEnv(usageVariable); launcher {
			return launch(ctx, os.Args[1:], file)
		}
		return run(ctx, os.Args[1:], os.Stdout)
	})
}

func parseFlags(args []string) (o options, err error) {
	flags := flag.NewFlagSet("tables", flag.ExitOnError)
	flags.StringVar(&o.suite, "suite", "main", "main, weak, scaling, large or shapes")
	flags.StringVar(&o.jobs, "jobs", "", "run only the jobs whose names match this `regexp`")
	flags.StringVar(&o.peers, "peers", "",
		"all, none, or a `list` from glmnet,glum, or for shapes mgcv,glinternet,sklearn (default: the suite's)")
	flags.DurationVar(&o.limit, "limit", 5*time.Minute, "stop a peer's timing after this long")
	flags.IntVar(&o.repeats, "repeats", 3, "report the best of this many timings, or of as few as take 5 s")
	flags.Float64Var(&o.scale, "scale", 1, "use this `share` of each table's rows")
	flags.StringVar(&o.lariat, "lariat", "", "the `program` to time (default: this checkout's, built afresh)")
	flags.StringVar(&o.json, "json", "",
		"write the results to this `file` (default: a new one in the temporary directory)")
	flags.Func("reuse", "take peers' results from an earlier run's JSON `file` (repeatable)", func(file string) error {
		o.reuse = append(o.reuse, file)
		return nil
	})
	flags.Parse(args) // It exits on an error.
	_, known := suites[o.suite]
	switch {
	case flags.NArg() > 0:
		err = fmt.Errorf("unexpected argument %q; choose jobs with -jobs", flags.Arg(0))
	case !known:
		err = fmt.Errorf("there is no suite %q; give main, weak, scaling, large or shapes", o.suite)
	case o.repeats < 1 || o.limit <= 0 || !(o.scale > 0 && o.scale <= 1):
		err = errors.New("-repeats and -limit must be positive, and -scale above 0 and at most 1")
	}
	return o, err
}

// run checks the flags and that the results can be saved before it times anything, since a
// suite takes many minutes.
func run(ctx context.Context, args []string, out io.Writer) error {
	o, err := parseFlags(args)
	if err != nil {
		return err
	}
	s := suites[o.suite]
	jobs, err := program.Matching(s.jobs(), func(j workload.Job) string { return j.Name }, "jobs", o.jobs)
	if err != nil {
		return err
	}
	b := &bench{options: o, oneCore: s.oneCore}
	for _, file := range o.reuse {
		earlier, err := program.Reuse[report](file, o.json)
		if err != nil {
			return err
		}
		b.earlier = append(b.earlier, earlier.Results...)
	}
	rep := &report{Started: time.Now().UTC(), Go: runtime.Version(), Machine: machine.Describe(), Scale: o.scale}
	b.installed, rep.Skipped, err = peer.Choose(ctx, s.known(), cmp.Or(o.peers, s.peers))
	if err != nil {
		return err
	}
	b.json = program.ResultsFile(o.json, "tables-"+o.suite)
	if err := program.Save(b.json, rep); err != nil {
		return err
	}
	log.Println("writing results to", b.json)

	// What was finished is shown even if the run is cut short.
	err = b.fill(ctx, rep, jobs)
	_, printErr := io.WriteString(out, markdown.Page(rep.conditions(), s.tables(rep), rep.notes()))
	return errors.Join(err, printErr)
}
