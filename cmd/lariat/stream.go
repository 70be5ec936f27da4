package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
)

// A streamFlag has DATA read in chunks, rather than held.
type streamFlag bool

// add defines the flag, under which DATA may be several files.
func (f *streamFlag) add(cmd *cobra.Command) {
	section(cmd, "Model", func(set *pflag.FlagSet) {
		set.BoolVar((*bool)(f), "stream", false,
			"read DATA in chunks, in memory that does not grow with the rows; it may be several files, or a pattern")
	})
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if *f && len(args) > 2 {
			return nil
		}
		return arguments(cmd, args)
	}
}

// trainingData are in a frame, or else in shards.
type trainingData struct {
	frame  *dataframe.Frame
	shards []lariat.Shard
}

func (d trainingData) fit(ctx context.Context, m lariat.Model) (*lariat.Result, error) {
	if d.shards != nil {
		return m.FitStream(ctx, d.shards)
	}
	return m.Fit(ctx, d.frame)
}

func (d trainingData) cv(ctx context.Context, m lariat.Model, opts cv.Options) (*lariat.Result, error) {
	if d.shards != nil {
		return m.CVStream(ctx, d.shards, opts)
	}
	return m.CV(ctx, d.frame, opts)
}

// withData is [modelFlags.withData] for data that may be streamed. A stream's formula is the
// last argument, since a shell may have expanded DATA into many.
func (f streamFlag) withData(model *modelFlags, cmd *cobra.Command, args []string, tuned bool,
	use func(lariat.Model, trainingData) error) error {
	if !f {
		return model.withData(cmd, args, tuned, func(m lariat.Model, df *dataframe.Frame) error {
			return use(m, trainingData{frame: df})
		})
	}
	for _, name := range []string{"matrix", "criterion", "exact", "nested", "out-of-fold"} {
		if cmd.Flags().Changed(name) {
			return misuse("--%s needs the rows at hand, so it cannot be combined with --stream", name)
		}
	}
	m, err := model.build(cmd, args[len(args)-1], tuned)
	if err != nil {
		return err
	}
	parsed, err := formula.Parse(m.Formula)
	if err != nil {
		return usageError{err}
	}
	paths, err := expand(args[:len(args)-1])
	if err != nil {
		return err
	}
	options := model.read.options
	if columns, dot := parsed.Columns(); !dot {
		options = onlyIfPresent(paths[0], columnsUsed(columns, m), options)
	}
	return use(m, trainingData{shards: lariat.Files(paths, options...)})
}

// expand replaces patterns by the files that they match, and finds any missing
// file before the others are read.
func expand(args []string) (paths []string, _ error) {
	for _, arg := range args {
		matches := []string{arg}
		if _, err := os.Stat(arg); err != nil && arg != "-" {
			matches, _ = filepath.Glob(arg)
			if matches == nil {
				return nil, err
			}
		}
		paths = append(paths, matches...)
	}
	return paths, nil
}

// onlyIfPresent adds an option to read just the named columns, unless the file
// lacks one. The error for that can suggest another only if it sees them all.
func onlyIfPresent(path string, columns []string, options []dataframe.Option) []dataframe.Option {
	only := append(slices.Clip(options), dataframe.Only(columns...))
	shard := lariat.Files([]string{path}, only...)[0]
	if shard.Once { // A pipe cannot spare its first chunk for a trial.
		return only
	}
	for df, err := range shard.Chunks {
		if settled(df, err, columns) {
			return only
		}
		break
	}
	return options
}

// reportPasses says how often a stream was read, since that is what its fit costs.
func reportPasses(cmd *cobra.Command, res *lariat.Result) {
	if res != nil && res.Passes() > 0 {
		shown.clear()
		fmt.Fprintln(cmd.ErrOrStderr(), "lariat: passes over the data:", res.Passes())
	}
}
