// Package format is where the readers of heavy file formats meet package
// dataframe, which must not import them.
package format

import (
	"io"

	"github.com/lariat-stats/lariat/internal/files/gunzip"
)

// Limits on text files. docs/data.md states them.
const (
	MaxCellBytes = 1 << 20
	MaxColumns   = 1 << 20
	MaxDepth     = 32
)

// TooLong is the problem with a whole number beyond 2⁵³.
const TooLong = "has more digits than a number can hold exactly"

// MaxExpanded returns how many bytes a file of the given size may unpack to.
func MaxExpanded(size int64) int64 { return gunzip.Limit(size) }

// The readers, each set when its package is imported.
var (
	// Workbook returns the rows of the named sheet, or of the only one with data.
	Workbook func(file *io.SectionReader, sheet string) ([]Row, error)

	Parquet, Arrow, Stata, SPSS, SAS Columnar
)

// A Cell is one value as the file spells it.
type Cell struct {
	Text []byte
	Form Form
}

// Form is what a file says about a cell beyond its text.
type Form uint8

// The forms of cell.
const (
	Bare    Form = iota // trimmed, and open to any reading
	Quoted              // as text, to be taken literally
	Numeric             // a number in Go's syntax, whatever the locale
)

// A Row is a record and the line, from 1, on which it starts.
type Row struct {
	Line  int
	Cells []Cell
}

// Want is what the caller asks of a column.
type Want uint8

// The ways to read a column.
const (
	AsStored Want = iota
	AsText
	AsNumber
	Skip
)
