package dataframe

import (
	"errors"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// readGota puts a gota frame's columns through the reader, as the cells of a file, so that one set
// of checks guards both. Dates stay text unless dates is set.
func readGota(cols []Column, dates bool, opts []Option) (*Frame, error) {
	given, err := New(cols...)
	if err != nil {
		return nil, err
	}
	var text []string
	for _, c := range cols {
		if c.kind == Text && c.staysText(dates) {
			text = append(text, c.name)
		}
	}
	c, err := newConfig(append([]Option{AsText(text...)}, opts...))
	if err != nil {
		return nil, err
	}
	c.path = "the gota frame"
	var read *Frame
	err = given.asTable().load(c, false, func(f *Frame) bool { read = f; return true })
	if e, ok := errors.AsType[*ReadError](err); ok {
		e.Path, e.Line = c.path, 0
		if !dates && len(e.Remedies) > 0 {
			e.Path += " (whose options go to ReadGota)"
		}
	}
	if err != nil {
		return nil, err
	}
	for j, col := range read.cols {
		original := cols[given.index[col.name]]
		_, asked := c.kinds[col.name]
		switch {
		case col.kind == Text && original.kind == Text && len(c.missing) == 0:
			read.cols[j] = original // to the byte, which a file's levels are not
		case original.kind == Bool && !asked:
			read.cols[j] = original // even if it has no value to show its kind
		}
		read.cols[j].integer = original.integer && col.kind == original.kind
	}
	read.warnings = c.warnings
	return read, nil
}

// staysText reports whether a series of strings is text by its maker's choice: gota could have
// parsed it all. Unless dates are to be read, so is one that is mostly dates.
func (c Column) staysText(dates bool) bool {
	unparsed := func(level string) bool {
		_, err := strconv.ParseFloat(level, 64)
		return err != nil && level != "true" && level != "false"
	}
	isDate := func(level string) bool {
		text := trim([]byte(level))
		return !isNumber(text) && (isValue(text) || endsInZone(text))
	}
	return !slices.ContainsFunc(c.levels, unparsed) || !dates && 2*count(c.levels, isDate) >= len(c.levels)
}

// asTable presents a frame as one part, with a record for each row.
func (f *Frame) asTable() *table {
	t := &table{header: header{names: f.Names(), unnamed: make([]bool, len(f.cols))}}
	t.open = func() (partReader, error) {
		return func(p *part) error { p.share, p.last = 1, true; return nil }, nil
	}
	t.records = func(_ *part, visit visitor) (int, error) {
		cells := make([]format.Cell, len(f.cols))
		for i := range f.rows {
			for j, c := range f.cols {
				cells[j] = format.Cell{Text: []byte(c.Cell(i)), Form: format.Quoted}
				if c.kind == Number && !c.IsMissing(i) {
					cells[j].Form = format.Numeric
				}
			}
			if err := visit(i+1, cells); err != nil {
				return 0, err
			}
		}
		return f.rows, nil
	}
	return t
}
