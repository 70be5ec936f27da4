package dataframe

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A table is a file of records whose cells are text, and whose columns' kinds
// must be inferred: delimited text, JSON Lines or a sheet. The three formats
// differ only in open and records; the survey, the plans and the conversion are
// common to them.
type table struct {
	header
	above   int  // lines above the first record
	footer  int  // rows below the last, which the user has left out
	dialect      // zero unless the file is delimited
	ownNull bool // the format marks missing values, so that in a Text column NA is text
	// open starts a pass over the records.
	open func() (partReader, error)
	// records visits those of one part, and returns its number of lines. It may
	// run on several parts at once. Lines count from the start of the part.
	records func(*part, visitor) (lines int, err error)
}

// A part is a run of whole records. It can be split into cells without the rest
// of the file, and so is the unit of parallel work.
type part struct {
	data  []byte  // nil for a sheet, which is one part
	share float64 // of the file, up to the end of this part
	last  bool
	cells []format.Cell // room for one record
}

// A partReader loads the next part, reusing its memory.
type partReader func(*part) error

// A visitor is given a record, and may end the pass by returning an error.
type visitor func(line int, cells []format.Cell) error

// errStop ends a pass that has seen enough.
var errStop = errors.New("stop")

// A place counts the lines and the rows of data up to some point.
type place struct{ line, row int }

func (p place) plus(q place) place { return place{p.line + q.line, p.row + q.row} }

// cellError returns the error for a cell in the record at p.
func (p place) cellError(column, value, problem string, remedies ...Remedy) *ReadError {
	return &ReadError{Line: p.line, Row: p.row, Column: column, Value: value, Problem: problem, Remedies: remedies}
}

// shift moves an error that is placed within a part to below p. Parts are
// converted before the lines above them have been counted.
func (p place) shift(err error) error {
	if e, ok := errors.AsType[*ReadError](err); ok && e.Line > 0 {
		e.Line += p.line
		if e.Row > 0 {
			e.Row += p.row
		}
	}
	return err
}

// visit calls f with each record of p, padded or cut to the header's width, and
// its place in p. It returns the size of p. A record may lack only the cells
// under nameless columns at the end, and may have extra cells only if they are
// empty.
func (t *table) visit(p *part, f func(place, []format.Cell) error) (size place, err error) {
	width := len(t.names)
	p.cells = slices.Grow(p.cells, width)
	var ragged *ReadError
	size.line, err = t.records(p, func(line int, cells []format.Cell) error {
		size.row++
		if len(cells) != width {
			if used := len(trimRow(cells)); used > 0 && len(cells) < t.required || used > width {
				ragged = t.raggedError(place{line, size.row}, cells)
				return ragged
			}
			cells = append(cells, make([]format.Cell, max(0, width-len(cells)))...)
		}
		return f(place{line, size.row}, cells[:width])
	})
	if ragged != nil && ragged.Remedies == nil {
		ragged.Remedies = t.footerFrom(p, size.row)
	}
	return size, err
}

// raggedError describes a record with too many cells or too few.
func (t *table) raggedError(at place, cells []format.Cell) *ReadError {
	err := &ReadError{Line: at.line, Row: at.row, Value: string(cells[0].Text)}
	err.Problem = fmt.Sprintf("starts a row of %s, but the table has %s; ",
		plural(len(cells), "cell"), plural(len(t.names), "column"))
	if err.Value == "" {
		err.Problem = "an empty cell " + err.Problem
	}
	if len(cells) > len(t.names) {
		err.Problem += fmt.Sprintf("name every column, and put quotes round cells that hold %q", t.delimiter)
	} else {
		err.Problem += "complete the row, or delete it if it is a note"
	}
	err.Remedies = t.raggedRemedies(cells, len(cells) < len(t.names))
	return err
}
