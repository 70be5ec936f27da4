package main

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
)

// writeEach writes, as one table of CSV, what tabulate makes of d's frame or of each of its
// chunks. The header comes once, and an error counts its row from the start of the file.
func (d newData) writeEach(cmd *cobra.Command, tabulate func(*dataframe.Frame) (*dataframe.Frame, error)) error {
	chunks := d.chunks
	if chunks == nil {
		chunks = func(yield func(*dataframe.Frame, error) bool) { yield(d.df, nil) }
	}
	out, before := &skipper{Writer: cmd.OutOrStdout()}, 0
	for df, err := range chunks {
		if err := cmp.Or(err, cmd.Context().Err()); err != nil {
			return err
		}
		table, err := tabulate(df)
		if row, ok := errors.AsType[*formula.RowError](err); ok && before > 0 {
			return &formula.RowError{Row: before + row.Row, Term: row.Term, Err: row.Err}
		} else if err != nil {
			return err
		}
		// Each later chunk starts with the same header, which a table of no rows measures.
		var header bytes.Buffer
		empty := table.Filter(func(int) bool { return false })
		if err := cmp.Or(table.WriteCSV(out), empty.WriteCSV(&header)); err != nil {
			return err
		}
		before, out.skip = before+table.Len(), header.Len()
	}
	return nil
}

// A skipper leaves out so many of the next bytes.
type skipper struct {
	io.Writer
	skip int
}

// Write counts the skipped bytes as written, as [io.Writer] requires.
func (s *skipper) Write(p []byte) (int, error) {
	skipped := min(s.skip, len(p))
	s.skip -= skipped
	n, err := s.Writer.Write(p[skipped:])
	return skipped + n, err
}
