// Command bench times Lariat beside its peers, checks every answer, and prints
// Markdown tables. docs/benchmarks.md describes the method.
//
//	go run ./bench [-suite main|cliffs|scaling] [-workloads REGEXP] [-peers LIST] [-repeats N] [-json FILE] [-reuse FILE]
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
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/bench/internal/machine"
	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// A suite is a set of workloads, with its way of timing and showing them.
type suite struct {
	workloads  func() []workload.Spec
	peers      string  // unless the user says otherwise
	minSeconds float64 // shorter calls are timed by repetition
	tables     func(*report) []table
}

var suites = map[string]suite{
	"main":    {workload.Main, "all", 0, mainTables},
	"cliffs":  {workload.Cliffs, peer.Glmnet, 0.1, mainTables},
	"scaling": {workload.Scaling, "none", 0.1, scalingTables},
}

// options are the command's flags.
type options struct {
	suite, workloads, peers string
	repeats                 int
	json, reuse             string
}

func main() {
	var o options
	flag.StringVar(&o.suite, "suite", "main", "main, cliffs or scaling")
	flag.StringVar(&o.workloads, "workloads", "", "run only the workloads whose names match this `regexp`")
	flag.StringVar(&o.peers, "peers", "", "all, none, or a `list` from glmnet,biglasso,adelie,grpreg,sklearn (default: the suite's)")
	flag.IntVar(&o.repeats, "repeats", 3, "report the best of this many timings")
	flag.StringVar(&o.json, "json", "", "write the results to this `file` (default: a new one in the temporary directory)")
	flag.StringVar(&o.reuse, "reuse", "", "for tuning: take peers' results and references from an earlier run's JSON `file`")
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() > 0 {
		log.Fatalf("bench: unexpected argument %q; choose workloads with -workloads", flag.Arg(0))
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := o.run(ctx, os.Stdout)
	stop()
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func (o options) run(ctx context.Context, out io.Writer) error {
	s, ok := suites[o.suite]
	if !ok {
		return fmt.Errorf("there is no suite %q; give main, cliffs or scaling", o.suite)
	}
	if o.repeats < 1 {
		return fmt.Errorf("-repeats is %d; give 1 or more", o.repeats)
	}
	specs, err := matching(s.workloads(), o.workloads)
	if err != nil {
		return err
	}
	earlier, err := o.earlier()
	if err != nil {
		return err
	}
	peers, missing, err := findPeers(ctx, cmp.Or(o.peers, s.peers))
	if err != nil {
		return err
	}
	rep := &report{Started: time.Now().UTC(), Go: runtime.Version(), Machine: machine.Measure(),
		Timing: peer.Timing{Repeats: o.repeats, MinSeconds: s.minSeconds}, Skipped: missing}
	file := cmp.Or(o.json, filepath.Join(os.TempDir(), "lariat-"+o.suite+rep.Started.Format("-20060102T150405.json")))
	if err := rep.save(file); err != nil {
		return err
	}
	log.Println("writing results to", file)

	// What was finished is shown even if the run is cut short.
	err = rep.fill(ctx, specs, peers, earlier, file)
	_, printErr := io.WriteString(out, rep.markdown(s.tables(rep)))
	return errors.Join(err, printErr)
}

// fill runs the workloads, and saves the report after each.
func (rep *report) fill(ctx context.Context, specs []workload.Spec, peers []peer.Peer, earlier *report, file string) error {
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
		rep.Results, rep.Seconds = append(rep.Results, r), time.Since(rep.Started).Seconds()
		if err := rep.save(file); err != nil {
			return err
		}
	}
	return nil
}

func matching(specs []workload.Spec, pattern string) ([]workload.Spec, error) {
	re, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-workloads: %w", err)
	}
	example := specs[0].Name
	specs = slices.DeleteFunc(specs, func(s workload.Spec) bool { return !re.MatchString(s.Name) })
	if len(specs) == 0 {
		return nil, fmt.Errorf("no workload of the suite matches %q; their names are like %s", pattern, example)
	}
	return specs, nil
}

// earlier returns the report to reuse, which is empty unless one was asked for.
func (o options) earlier() (*report, error) {
	if o.reuse == "" {
		return new(report), nil
	}
	from, _ := os.Stat(o.reuse)
	if to, _ := os.Stat(o.json); os.SameFile(from, to) {
		return nil, errors.New("-json would overwrite the results in -reuse; give another file")
	}
	return load(o.reuse)
}

// findPeers returns the listed peers that are installed, and a note on each of the others.
func findPeers(ctx context.Context, list string) (found []peer.Peer, missing []string, err error) {
	if list == "none" {
		return nil, nil, nil
	}
	wanted := peer.All()
	if list != "all" {
		names := strings.Split(list, ",")
		for _, name := range names {
			if !slices.ContainsFunc(wanted, func(p peer.Peer) bool { return p.Name == name }) {
				return nil, nil, fmt.Errorf("there is no peer %q; -help lists them", name)
			}
		}
		wanted = slices.DeleteFunc(wanted, func(p peer.Peer) bool { return !slices.Contains(names, p.Name) })
	}
	for _, p := range wanted {
		if p.Find(ctx) {
			found = append(found, p)
		} else {
			missing = append(missing, p.Name+": not installed")
		}
	}
	return found, missing, nil
}
