// Command screening reruns the experiments of the papers on screening rules, on simulated
// data of their shapes and on real and sparse data. It prints the tables of docs/screening.md.
//
//	go run ./bench/screening [-parts kept,gap]
//
// Times are the process's CPU time, on one thread.
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/internal/dev/meter"
	"github.com/lariat-stats/lariat/screen"
)

// A part is one experiment.
type part struct {
	name, title string
	run         func(t *table)
}

var parts = []part{
	{"kept", "Columns kept for the lasso", keptForLasso},
	{"violations", "Violations of the strong rule", violations},
	{"enet", "Columns kept for the elastic net", keptForElasticNet},
	{"real", "Columns kept on real data", keptOn(realStudies)},
	{"sparse", "Columns kept on sparse data", keptOn(sparseStudies)},
	{"glasso", "Pairs kept for the graphical lasso", graphical},
	{"tables", "Speed on real and sparse data", timesOnTables},
	{"gradient", "The strong rule with proximal gradient descent", proximalGradient},
	{"families", "The strong rule by family", families},
	{"gap", "Gap safe rules", gapSafe},
	{"hybrid", "Hybrid rules", hybrids},
}

func main() {
	var names []string
	for _, p := range parts {
		names = append(names, p.name)
	}
	chosen := flag.String("parts", strings.Join(names, ","), "the experiments to run")
	flag.Parse()
	runtime.GOMAXPROCS(1)
	log.SetFlags(0)
	if err := run(os.Stdout, strings.Split(*chosen, ",")); err != nil {
		log.Fatal("screening: ", err)
	}
}

func run(w io.Writer, names []string) error {
	var chosen []part
	for _, name := range names {
		i := slices.IndexFunc(parts, func(p part) bool { return p.name == name })
		if i < 0 {
			return fmt.Errorf("there is no part %q; -help lists them", name)
		}
		chosen = append(chosen, parts[i])
	}
	for _, p := range chosen {
		fmt.Fprintf(w, "### %s\n\n", p.title)
		p.run(&table{w: w})
		fmt.Fprintln(w)
	}
	return nil
}

// A table prints Markdown, a row at a time. The first row is the header.
type table struct {
	w       io.Writer
	started bool
}

func (t *table) row(cells ...string) {
	fmt.Fprintf(t.w, "| %s |\n", strings.Join(cells, " | "))
	if !t.started {
		t.started = true
		fmt.Fprintf(t.w, "|%s\n", strings.Repeat("---|", len(cells)))
	}
}

// seconds returns the mean CPU time of a path under a rule, which it repeats if that is short.
func seconds(solve solver, rule screen.Rule) float64 {
	const enough = 700 * time.Millisecond
	runtime.GC()
	start := meter.Process().CPU
	for runs := 1; ; runs++ {
		solve(rule)
		if spent := meter.Process().CPU - start; spent >= enough {
			return spent.Seconds() / float64(runs)
		}
	}
}
