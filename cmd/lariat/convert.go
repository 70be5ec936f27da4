package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat/convert"
)

// convertCommand leaves the reading to package convert, which holds a few rows at a time.
func convertCommand() *cobra.Command {
	var (
		opts convert.Options
		read readFlags
	)
	cmd := &cobra.Command{
		Use:   "convert DATA OUTPUT",
		Short: "Write a matrix file that can be fitted without loading it",
		Long: `Convert writes a table of numbers, or a .npy array of any order and type, as a
column-major .npy file, which --matrix reads from disk. The data need not fit in
memory, and the columns keep their names.`,
		Example: `  lariat convert study.csv snps.npy --type int8 --drop id,case
  lariat cv study.csv 'case ~ .' --matrix snps.npy`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			// Swapped arguments must not overwrite the data.
			if !strings.EqualFold(filepath.Ext(args[1]), ".npy") {
				return misuse("OUTPUT is %q; give a name that ends in .npy, after DATA", args[1])
			}
			opts.Read = read.options
			return convert.File(cmd.Context(), args[1], args[0], opts)
		},
	}
	section(cmd, "Output", func(set *pflag.FlagSet) {
		parsedVar(set, &opts.Type, "type",
			"the `TYPE` of the values: float64 (the default), float32 or int8",
			oneOf(convert.Float64, convert.Float32, convert.Int8))
		set.StringSliceVar(&opts.Drop, "drop", nil,
			"leave out these `COLUMNS` of a table, such as the response, with commas between")
	})
	read.add(cmd)
	return cmd
}
