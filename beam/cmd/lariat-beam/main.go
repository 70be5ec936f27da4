// Lariat-beam cross-validates a model on Apache Beam, and saves it for the lariat command.
//
//	lariat-beam -formula 'y ~ .' -save model.json 'part-*.parquet'
//	lariat-beam -formula 'y ~ .' -save model.json -matrix genotypes.npy traits.csv
//
// The first adds up a Gaussian model's moments over shards. The second fits any
// family's folds and α values side by side. Both run on Prism, within the
// process, unless Beam's own flags, such as -runner, say otherwise.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/lariat-stats/lariat/beam/pipeline"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
)

func main() {
	var c command
	c.addFlags(flag.CommandLine)
	flag.Parse()
	beam.Init() // A worker never returns from this.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := c.run(ctx, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "lariat-beam:", err)
		os.Exit(1)
	}
}

// A command holds the values of the flags.
type command struct {
	spec   pipeline.Spec
	matrix string
}

func (c *command) addFlags(set *flag.FlagSet) {
	m, opts := &c.spec.Model, &c.spec.CV
	set.StringVar(&m.Formula, "formula", "", "the model's `formula`, such as 'y ~ .'")
	set.StringVar(&c.spec.Output, "save", "", "the `file` for the model")
	set.StringVar(&c.matrix, "matrix", "",
		"a shared `file` of the columns that the dot stands for; the fits then fan out")
	set.Func("family", "the `family`, as for lariat (default: to suit the response)", func(text string) (err error) {
		m.Family, err = family.Parse(text)
		return err
	})
	set.Func("alpha", "the `values` of α to compare, with commas between (default 1)", func(text string) error {
		for item := range strings.SplitSeq(text, ",") {
			alpha, err := strconv.ParseFloat(item, 64)
			if err != nil || !(alpha >= 0 && alpha <= 1) {
				return errors.New("give numbers from 0 to 1")
			}
			opts.Alphas = append(opts.Alphas, alpha)
		}
		return nil
	})
	set.Func("measure", "the `score`, as for lariat (default deviance)", func(text string) (err error) {
		opts.Measure, err = cv.ParseMeasure(text)
		return err
	})
	set.StringVar(&m.Weights, "weights", "", "the `column` of row weights")
	set.TextVar(&m.Missing, "on-missing", m.Missing, "the `action` for a row that lacks a value, as for lariat")
	set.IntVar(&m.Pool, "pool", 0, "gather levels with fewer than so many `rows` into one")
	set.StringVar(&m.FoldColumn, "fold-column", "", "the `column` that gives each row's fold")
	set.StringVar(&m.GroupColumn, "group-column", "", "keep rows with the same value of this `column` in one fold")
	set.IntVar(&opts.Folds, "folds", 0, "the number of random folds (default 10)")
	set.Uint64Var(&opts.Seed, "seed", 0, "the seed of the random folds")
	set.IntVar(&m.Path.NumLambda, "num-lambda", 0, "the number of values of λ (default 100)")
	set.Float64Var(&m.Path.Tol, "tol", 0, "the largest KKT residual that counts as converged (default 1e-4)")
}

// run builds the pipeline that suits the flags, and waits for it.
func (c *command) run(ctx context.Context, args []string) error {
	lateFlag := slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "-") })
	if c.spec.Model.Formula == "" || c.spec.Output == "" || len(args) == 0 || lateFlag {
		return errors.New("write lariat-beam -formula FORMULA -save MODEL [flags] FILE..., with the flags first")
	}
	files, err := expand(ctx, args)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(append([]string{c.matrix}, files...), c.isOutput) {
		return fmt.Errorf("-save: %s holds the data; name another file", c.spec.Output)
	}
	p, s := beam.NewPipelineWithRoot()
	switch {
	case c.matrix == "":
		err = pipeline.Moments(s, c.spec, files)
	case len(files) > 1:
		err = errors.New("with -matrix, give one file, which holds the response")
	default:
		err = pipeline.FanOut(s, c.spec, files[0], c.matrix)
	}
	if err != nil {
		return err
	}
	return beamx.Run(ctx, p)
}

// isOutput reports whether saving the model would replace the file at path. Remote files can
// be compared only by name.
func (c *command) isOutput(path string) bool {
	input, _ := os.Stat(path)
	output, _ := os.Stat(c.spec.Output)
	return os.SameFile(input, output) || filepath.Clean(path) == filepath.Clean(c.spec.Output)
}

// expand replaces each pattern by the files that it matches, in order of name.
func expand(ctx context.Context, patterns []string) (files []string, _ error) {
	for _, pattern := range patterns {
		fs, err := filesystem.New(ctx, pattern)
		if err != nil {
			return nil, err
		}
		matches, err := fs.List(ctx, pattern)
		fs.Close() // It was only read.
		if err != nil {
			return nil, fmt.Errorf("%s: %w", pattern, err)
		}
		if len(matches) == 0 {
			return nil, fmt.Errorf("no file matches %s", pattern)
		}
		slices.Sort(matches)
		files = append(files, matches...)
	}
	return files, nil
}
