// Glasso times Lariat's graphical lasso beside R's glasso package, on one thread.
//
// Both solve the same correlation matrix on the same grid. R tries three ways of running a path and
// keeps its fastest. Lariat is then asked for the worst KKT residual that R reached, and also runs
// at its own default tolerance. One checker judges every solution. It needs Rscript on the PATH.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"text/tabwriter"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/bench/internal/program"
	"github.com/lariat-stats/lariat/glasso"
)

var (
	structure = flag.String("data", "independent", "how the variables are related: independent, chain or factor")
	rows      = flag.Int("n", 100, "rows")
	cols      = flag.Int("p", 300, "columns")
	numLambda = flag.Int("lambdas", 20, "values of λ, from λmax down to 0.05·λmax")
	threshold = flag.Float64("thr", 1e-4, "R's convergence threshold")
	limit     = flag.Duration("limit", 2*time.Minute, "time after which a run of R is abandoned")
	repeats   = flag.Int("repeats", 3, "runs, of which the fastest counts")
)

func main() {
	flag.Parse()
	program.Main("glasso", func(ctx context.Context) error { return compare(ctx, os.Stdout) })
}

// A run is one timed path.
type run struct {
	name           string
	seconds        float64
	precision      []mat.Matrix
	kkt, objective float64
}

// compare prints the table, and a ratio of speeds only if Lariat was at least as accurate as
// R.
func compare(ctx context.Context, out io.Writer) error {
	w, err := newWorkload(*structure, *rows, *cols, *numLambda)
	if err != nil {
		return err
	}
	fmt.Fprintf(out,
		"%s data, n = %d, p = %d, %d values of λ, one thread, best of %d\n\n",
		*structure, *rows, *cols, *numLambda, *repeats)
	var runs []run
	peer := run{seconds: math.Inf(1)}
	for _, method := range rMethods {
		r, err := best(w, func() (run, error) { return runR(ctx, w, method, *threshold, *limit) })
		if errors.Is(err, context.DeadlineExceeded) {
			fmt.Fprintf(out, "R %s did not finish in %v.\n", method, *limit)
			continue
		}
		if err != nil {
			return err
		}
		runs = append(runs, r)
		if r.seconds < peer.seconds && r.kkt < math.Inf(1) {
			peer = r
		}
	}
	if peer.name == "" {
		return errors.New("no run of R gave a positive definite path; raise -limit or lower -thr")
	}
	matched, err := best(w, func() (run, error) { return runLariat(ctx, w, "Lariat, R's accuracy", peer.kkt) })
	if err != nil {
		return err
	}
	usual, err := best(w, func() (run, error) { return runLariat(ctx, w, "Lariat, default Tol", 0) })
	if err != nil {
		return err
	}

	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\tseconds\tworst KKT\tmean objective\tspeed")
	for _, r := range append(runs, matched, usual) {
		fmt.Fprintf(table, "%s\t%.3f\t%.1e\t%.7f\t%.1f\n", r.name, r.seconds, r.kkt, r.objective,
			peer.seconds/r.seconds)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	if matched.kkt > peer.kkt {
		return errors.New("the accuracies differ, so there is no ratio; raise -thr")
	}
	ratio := peer.seconds / matched.seconds
	_, err = fmt.Fprintf(out, "\nAt equal accuracy Lariat is %.1f times as fast as %s.\n", ratio, peer.name)
	return err
}

// best returns the fastest of several runs, judged.
func best(w workload, once func() (run, error)) (run, error) {
	fastest := run{seconds: math.Inf(1)}
	for range max(*repeats, 1) {
		r, err := once()
		if err != nil {
			return run{}, err
		}
		if r.seconds < fastest.seconds {
			fastest = r
		}
	}
	fastest.kkt, fastest.objective = w.judge(fastest.precision)
	return fastest, nil
}

// runLariat includes the time to make dense matrices, since R returns those.
func runLariat(ctx context.Context, w workload, name string, tol float64) (run, error) {
	start := time.Now()
	opts := glasso.Options{Lambda: w.lambda, Tol: tol, Threads: 1}
	path, err := glasso.Fit(ctx, glasso.Problem{Covariance: w.s}, opts)
	if err != nil {
		return run{}, err
	}
	result := run{name: name}
	for _, s := range path.Solutions {
		result.precision = append(result.precision, s.Precision())
	}
	result.seconds = time.Since(start).Seconds()
	return result, nil
}
