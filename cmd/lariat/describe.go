package main

import (
	"errors"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/parallel"
)

// describeCommand succeeds whatever it finds wrong, since its findings are its result.
func describeCommand() *cobra.Command {
	var (
		read        readFlags
		asJSON, all bool
	)
	cmd := &cobra.Command{
		Use:   "describe DATA",
		Short: "Show how a file is read, and what looks wrong in it",
		Long: `Describe shows a file's format, and each column's kind, gaps, and range or levels.
It then lists what looks wrong, such as identifiers, constants, codes for missing
values and misspelt levels, each with its remedy.`,
		Example: `  lariat describe houses.csv
  lariat describe survey.xlsx --missing -999 --json`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			d, err := describe(args[0], read.options)
			if err != nil {
				return err
			}
			warnBeside(cmd, d.Warnings, !asJSON)
			if asJSON {
				return printJSON(cmd, d)
			}
			return printText(cmd, d.text(all))
		},
	}
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		set.BoolVar(&asJSON, "json", false, "print JSON, with every column")
		set.BoolVar(&all, "all", false, "list every column and every problem, however many there are")
	})
	read.add(cmd)
	return cmd
}

// A description is what lariat describe knows of a file, with the keys of its JSON.
type description struct {
	File      string `json:"file"`
	Format    string `json:"format"`
	Gzipped   bool   `json:"gzipped,omitzero"`
	Encoding  string `json:"encoding,omitempty"`
	Delimiter string `json:"delimiter,omitempty"`
	Decimal   string `json:"decimal,omitempty"`
	DateOrder string `json:"date_order,omitempty"`
	FirstLine int    `json:"first_line,omitzero"`
	RowNames  bool   `json:"row_names,omitzero"`

	Rows     int        `json:"rows"`
	Complete int        `json:"complete_rows"`
	Columns  []*profile `json:"columns"`
	Warnings []string   `json:"warnings"`
}

func describe(path string, options []dataframe.Option) (*description, error) {
	d := &description{File: path}
	df, refusals, err := d.read(path, options)
	if err != nil {
		return nil, err
	}
	l := df.Layout()
	d.Format, d.Gzipped, d.Encoding, d.FirstLine, d.RowNames = l.Format, l.Gzipped, l.Encoding, l.FirstLine, l.RowNames
	d.Delimiter, d.Decimal = character(l.Delimiter), character(l.Decimal)
	d.DateOrder = [...]string{dataframe.DMY: "dmy", dataframe.MDY: "mdy", dataframe.YMD: "ymd"}[l.DateOrder]

	names := df.Names()
	d.Rows, d.Columns = df.Len(), make([]*profile, len(names))
	parallel.For(parallel.Threads(0), len(names), func(j, _ int) {
		c, _ := df.Column(names[j])
		d.Columns[j] = newProfile(c, refusals[names[j]])
	})
	findCopies(d.Columns)
	incomplete := make([]bool, d.Rows)
	for _, p := range d.Columns {
		for i := 0; p.Missing > 0 && i < d.Rows; i++ {
			incomplete[i] = incomplete[i] || p.column.IsMissing(i)
		}
	}
	d.Complete = len(slices.DeleteFunc(incomplete, func(lacks bool) bool { return lacks }))
	return d, nil
}

// mostRefusals bounds how often a file is read again.
const mostRefusals = 50

// read takes as text each column that the reader refuses, and returns why it did, so that one
// run shows all that a fit would stop at. A pipe cannot be read again, and so gets the first refusal.
func (d *description) read(path string, options []dataframe.Option) (
	df *dataframe.Frame, refusals map[string]*dataframe.ReadError, err error,
) {
	info, err := os.Stat(path)
	rereadable := err == nil && path != "-" && (info.Mode().IsRegular() || info.IsDir())
	options = append(slices.Clip(options), dataframe.OnWarning(func(doubt *dataframe.ReadError) {
		d.Warnings = append(d.Warnings, doubt.Explain(spellRemedy))
	}))
	refusals = map[string]*dataframe.ReadError{}
	for {
		d.Warnings = []string{}
		df, err = dataframe.Read(path, options...)
		e, refused := errors.AsType[*dataframe.ReadError](err)
		if !refused || !rereadable || e.Column == "" || refusals[e.Column] != nil || len(refusals) == mostRefusals {
			return df, refusals, err
		}
		refusals[e.Column], options = e, append(options, dataframe.AsText(e.Column))
	}
}

func character(r rune) string {
	if r == 0 {
		return ""
	}
	return string(r)
}
