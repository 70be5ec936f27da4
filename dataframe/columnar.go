package dataframe

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// loadColumnar yields a file of typed columns as one frame, or in chunks.
func loadColumnar(read format.Columnar, file *io.SectionReader, c *config, chunked bool, yield func(*Frame) bool) error {
	var whole []builder
	rows := 0
	for chunk, err := range read(file, c.want) {
		if err == nil {
			err = c.adjust(chunk.Frame.(*Frame))
		}
		if e, ok := errors.AsType[*ReadError](err); ok && e.Row > 0 {
			e.Row += rows
		}
		if err != nil {
			return err
		}
		f := chunk.Frame.(*Frame)
		if rows += f.rows; chunked {
			if !yield(f) {
				return nil
			}
			continue
		}
		cells := float64(rows) * float64(len(f.cols)) / cmp.Or(chunk.Share, 1)
		if limit := format.MaxExpanded(file.Size()); cells > float64(limit) {
			return problemf("the file declares %.0f cells, more than the limit of %d for its size; if it is sound, read it in chunks", cells, limit)
		}
		for j, col := range f.cols {
			if j == len(whole) {
				whole = append(whole, builder{name: col.name, kind: col.kind})
			}
			whole[j].reserve(f.rows, chunk.Share)
			whole[j].appendColumn(col)
		}
	}
	if chunked {
		return nil
	}
	f, err := finish(whole)
	if err == nil {
		yield(f)
	}
	return err
}

func finish(builders []builder) (*Frame, error) {
	cols := make([]Column, len(builders))
	for j := range builders {
		cols[j] = builders[j].finish()
	}
	return New(cols...)
}

// adjust applies the options to a frame that nobody else has seen yet.
func (c *config) adjust(f *Frame) error {
	for j, col := range f.cols {
		want := c.want(col.name)
		if want == format.AsText && col.kind != Text {
			col = Strings(col.name, col.cells())
		}
		if col.kind == Text && len(c.missing) > 0 {
			for i, code := range col.codes {
				if code >= 0 && c.missing[col.levels[code]] && !c.levels[col.name][col.levels[code]] {
					col.codes[i] = -1
				}
			}
			col = textColumn(col.name, col.levels, col.codes)
		}
		if want == format.AsNumber && col.kind != Number {
			var err error
			if col, err = c.toNumbers(col); err != nil {
				return err
			}
		}
		if col.kind == Number && len(c.missingNumbers) > 0 {
			for i, v := range col.floats {
				if slices.Contains(c.missingNumbers, v) {
					col.floats[i] = math.NaN()
				}
			}
		}
		f.cols[j] = col
	}
	return nil
}

func (c *config) toNumbers(col Column) (Column, error) {
	floats := make([]float64, col.Len())
	for i := range floats {
		text, ok := trim([]byte(col.Cell(i))), true
		switch {
		case c.isMissing(text):
			floats[i] = math.NaN()
		case c.decimal == 0:
			floats[i], ok = parse.Plain(text, '.')
		default:
			floats[i], ok = parse.Number(text, byte(c.decimal))
		}
		if !ok {
			return col, &ReadError{
				Row: i + 1, Column: col.name, Value: string(text), Problem: "is not a number",
				Remedies: []Remedy{{SetMissing, string(text)}},
			}
		}
	}
	return Numbers(col.name, floats), nil
}

func (c Column) cells() []string {
	cells := make([]string, c.Len())
	for i := range cells {
		cells[i] = c.Cell(i)
	}
	return cells
}
