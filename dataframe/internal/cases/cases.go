// Package cases makes frames of the files of statistical packages. Stata, SPSS and SAS all
// store each case as a row of fixed width, in which a variable is a number or text. A
// number's display format may make it a date, and labels for its values may make it a factor.
package cases

import (
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A File is what a format's dictionary says, with a way to read the rows.
type File struct {
	Variables []Variable
	// Encoding is that of all its text, by its IANA name. If it is empty or UTF-8, text
	// that is not UTF-8 is taken for Windows-1252.
	Encoding string
	// Rows starts a pass over the rows.
	Rows func() Rows
}

// Rows is a pass over the rows of a file.
type Rows interface {
	// Next returns a row that is valid until the next, or [io.EOF] after the last.
	Next() ([]byte, error)
	// Share returns the part of the file's bytes that has been read.
	Share() float64
}

// A Variable is a column. Its name and labels are in the file's encoding.
type Variable struct {
	Name string
	// One of these gives its value in a row: NaN or nothing if that is missing.
	Number func(row []byte) float64
	Text   func(row []byte) []byte
	// Date is set if the numbers are dates.
	Date    func(float64) time.Time
	Labels  map[Code]string
	Ordinal bool
}

// A Code is a value that may have a label: a number or a text.
type Code struct {
	Number float64
	Text   string
}

// A column gathers the values of a wanted variable for one chunk.
type column struct {
	Variable
	want   format.Want
	factor *factor // nil unless labels stand for its values

	numbers []float64
	texts   []string
	decoded map[string]string
}

type reader struct {
	File
	columns []*column
	text    *decoder
	missing []float64
	rows    Rows
}

// Table returns the wanted variables as a table. If any has labels, it first reads through
// the rows to see how many of its values they cover.
func (f File) Table(request format.Request) (t format.Table, err error) {
	r := &reader{File: f, missing: request.Missing, text: newDecoder(f.Encoding, request.Decoder)}
	if len(f.Variables) == 0 {
		return t, &dataframe.ReadError{Problem: "the file has no variables"}
	}
	names := make([]string, len(f.Variables))
	for j, v := range f.Variables {
		names[j] = r.text.decode(v.Name)
	}
	names, _ = format.DistinctNames(names)
	for j, v := range f.Variables {
		if want := request.Want(names[j]); want != format.Skip {
			v.Name = names[j]
			if want == format.AsStored && request.Codes[v.Name] && v.Number != nil {
				v.Labels = nil
			}
			r.columns = append(r.columns, &column{Variable: v, want: want, decoded: map[string]string{}})
		}
	}
	if err := r.findFactors(); err != nil {
		return t, err
	}
	r.rows, t.Next = f.Rows(), r.next
	t.Empty, err = r.frame()
	return t, err
}

func (r *reader) next() (chunk format.Chunk, err error) {
	for most := format.ChunkRows(len(r.columns)); chunk.Rows < most; chunk.Rows++ {
		row, err := r.rows.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return chunk, err
		}
		for _, c := range r.columns {
			r.add(c, row)
		}
	}
	chunk.Share = r.rows.Share()
	chunk.Frame, err = r.frame()
	return chunk, err
}

// code returns the value of a column in a row, and whether it has one.
func (r *reader) code(c *column, row []byte) (Code, bool) {
	if c.Text != nil {
		text := c.Text(row)
		return Code{Text: string(text)}, len(text) > 0
	}
	x := c.Number(row)
	return Code{Number: x}, !math.IsNaN(x) && !slices.Contains(r.missing, x)
}

// add appends a column's value in a row.
func (r *reader) add(c *column, row []byte) {
	switch {
	case c.factor != nil:
		code, _ := r.code(c, row)
		c.texts = append(c.texts, c.factor.levels[code]) // A missing code has no level.
	case c.Text != nil:
		raw := c.Text(row)
		text, seen := c.decoded[string(raw)]
		if !seen {
			key := string(raw)
			text = r.text.decode(key)
			c.decoded[key] = text
		}
		c.texts = append(c.texts, text)
	default:
		c.numbers = append(c.numbers, c.Number(row))
	}
}

// frame returns the rows that have been gathered, and forgets them.
func (r *reader) frame() (_ *dataframe.Frame, err error) {
	if r.text.err != nil {
		return nil, r.text.err
	}
	cols := make([]dataframe.Column, len(r.columns))
	for j, c := range r.columns {
		cols[j], err = c.finish()
		if err != nil {
			return nil, err
		}
		c.numbers, c.texts = make([]float64, 0, len(c.numbers)), c.texts[:0]
		clear(c.decoded)
	}
	return dataframe.New(cols...)
}

func (c *column) finish() (dataframe.Column, error) {
	switch {
	case c.factor != nil && c.Ordinal:
		return dataframe.Strings(c.Name, c.texts).AsOrdered(c.factor.order...)
	case c.factor != nil:
		return dataframe.Strings(c.Name, c.texts).AsFactor(c.factor.order...)
	case c.Text != nil:
		return dataframe.Strings(c.Name, c.texts), nil
	case c.Date != nil && c.want != format.AsNumber:
		return c.dates()
	}
	return dataframe.Numbers(c.Name, c.numbers), nil
}
