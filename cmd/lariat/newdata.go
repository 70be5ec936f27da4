package main

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/matrix"
)

// newDataFlags apply a saved model to a file, for any command that takes MODEL DATA.
type newDataFlags struct {
	saved  savedFlags
	unseen unseenFlags
	stream bool
	matrix matrixFlag
	read   readFlags
	also   []string // columns to read beside the model's
}

func (f *newDataFlags) add(cmd *cobra.Command) {
	f.saved.add(cmd)
	section(cmd, "New rows", func(set *pflag.FlagSet) {
		f.unseen.add(set)
		f.matrix.add(set)
	})
	f.read.add(cmd)
}

// newData is a saved model with the rows to apply it to.
type newData struct {
	res     *lariat.Result
	df      *dataframe.Frame                   // nil if a matrix is all there is
	chunks  iter.Seq2[*dataframe.Frame, error] // in place of df, if the rows are streamed
	options []lariat.Option
}

// with calls use with the model and the rows that the arguments MODEL and DATA
// give. The response is read only if observed is set.
func (f *newDataFlags) with(cmd *cobra.Command, args []string, observed bool, use func(newData) error) (err error) {
	if len(args) < 2 && f.matrix.path == "" {
		return misuse("DATA is missing; write lariat %s MODEL DATA", cmd.Name())
	}
	var d newData
	d.options, err = f.unseen.options()
	if err != nil {
		return err
	}
	d.options = append(d.options, warnings(cmd))
	d.res, err = f.saved.load(args[0])
	if err != nil {
		return err
	}
	f.warnIfUnchosen(cmd, d.res)
	defer f.matrix.close()
	x, err := f.matrix.open(matrix.MinColumns(d.res.Solution().Columns))
	if err != nil {
		return err
	}
	d.options = append(d.options, lariat.WithMatrix(x))
	schema := d.res.Schema()
	if cmd.Name() == "predict" || cmd.Name() == "score" { // Others may describe a term that is out of the model.
		schema = schema.Using(d.res.Solution().Support)
	}
	columns, options := inputsOf(schema, observed)
	columns = withColumns(columns, f.also...)
	if x == nil { // a matrix fixes the rows, and DATA is checked against it
		options = append(options, dataframe.KeepEmptyRows())
	}
	switch {
	case len(args) < 2 || f.matrix.isData(args[1]) && !observed:
	case f.matrix.isData(args[1]):
		d.df, err = f.matrix.labels()
	case f.stream:
		d.chunks = dataframe.Scan(args[1], onlyIfPresent(args[1], columns, append(options, f.read.options...))...)
	default:
		d.df, err = f.read.read(args[1], columns, options...)
	}
	if err != nil {
		return err
	}
	err = use(d)
	if errors.Is(err, dataframe.ErrNoColumn) && len(args) > 1 {
		return fmt.Errorf("%s lacks what the model needs: %s", args[1], packagePrefix.ReplaceAllString(err.Error(), ""))
	}
	return err
}

// warnIfUnchosen says so if neither the fit nor --at chose where res stands.
func (f *newDataFlags) warnIfUnchosen(cmd *cobra.Command, res *lariat.Result) {
	if f.saved.at.choice == nil && standsAtEnd(res) {
		warn(cmd, "the model stands at the smallest λ of its path, and may overfit; choose another with --at")
	}
}

// standsAtEnd reports whether res is at the last λ of its path only because none was chosen.
func standsAtEnd(res *lariat.Result) bool {
	grid := res.Path().Lambda()
	return res.CV() == nil && res.Selection() == nil && len(grid) > 1 && res.Solution().Lambda == grid[len(grid)-1]
}

// inputsOf returns the columns that a schema reads, and the options that keep its levels as text.
// Without them, new rows that hold only the level 01 would be read as the number 1. The strata
// of a Cox model are needed even without the response, to pick each row's baseline.
func inputsOf(schema *formula.Schema, observed bool) (columns []string, options []dataframe.Option) {
	columns = []string{} // not nil, which would read them all
	reserved := schema.Options().Reserved
	stratified := schema.Strata() != nil
	for _, in := range schema.Inputs() {
		if in.Predict || observed || stratified && !slices.Contains(reserved, in.Name) {
			columns = append(columns, in.Name)
		}
		if in.Kind == dataframe.Text {
			options = append(options, dataframe.KnownLevels(in.Name, in.Levels...))
		} else {
			options = append(options, dataframe.KnownNumbers(in.Name))
		}
	}
	return columns, options
}
