package format

import (
	"fmt"
	"io"

	"golang.org/x/text/transform"
)

// Columnar opens a file of typed columns. It and its table may meet bad bytes with a
// panic, so they run within [Try]. Any error but a *dataframe.ReadError is damage.
type Columnar func(file *io.SectionReader, request Request) (Table, error)

// UnnamedIndex starts the name under which pandas saves an index that has none.
const UnnamedIndex = "__index_level_"

// A Request holds the options that a reader itself must apply.
type Request struct {
	Want func(column string) Want
	// Member picks one table of a file that holds several.
	Member string
	// Missing lists more numbers that stand for no value, for codes that become labels.
	Missing []float64
	// Codes has the columns whose value labels are ignored, unless they are wanted as text.
	Codes map[string]bool
	// Decoder overrides the file's own encoding, unless it is nil.
	Decoder transform.Transformer
}

// A Frame is a *dataframe.Frame, which this package cannot name.
type Frame interface{ Len() int }

// A Table is an open file of typed columns.
type Table struct {
	// Empty has the wanted columns and no rows.
	Empty Frame
	Notes
	// Next returns the next rows, and none after the last.
	Next func() (Chunk, error)
}

// Notes are what a writer says of a table's columns by name.
type Notes struct {
	// Index names those that label the rows.
	Index []string
	// Factors names those that are factors, some of which may be keys of the file's folder.
	Factors []string
}

// A Chunk is some consecutive rows of a file.
type Chunk struct {
	Frame Frame
	// Rows counts them even if no column is wanted.
	Rows int
	// Share is the part of the file read so far, or 0 if that is unknown.
	Share float64
}

// ChunkRows returns the number of rows in a chunk of about 4 MiB.
func ChunkRows(columns int) int { return max(16, (1<<19)/max(1, columns)) }

// Try runs a step of decoding, and returns its panic as an error.
func Try[T any](step func() (T, error)) (_ T, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%v", r)
		}
	}()
	return step()
}
