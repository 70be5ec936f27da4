package dataframe

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// Transpose turns rows into columns, as for a table with genes in rows and samples in columns.
// The values of the column labels name the new columns; if labels is "", they are V1, V2 and
// so on. The other columns must be of one kind. Their names fill a first column, of Text,
// which is called name.
func (f *Frame) Transpose(labels, name string) (*Frame, error) {
	names, body, err := f.cutLabels(labels)
	if err != nil {
		return nil, err
	}
	if len(body.cols) == 0 {
		return nil, errors.New("there are no columns to transpose")
	}
	// The last column is the likeliest to be data, since notes on the rows come first.
	last := body.cols[len(body.cols)-1]
	for _, c := range body.cols {
		if c.kind != last.kind {
			return nil, fmt.Errorf("column %q is %v, but column %q is %v, and a row cannot hold both; drop one",
				c.name, c.kind, last.name, last.kind)
		}
	}
	cols := make([]Column, 1+f.rows)
	cols[0] = Strings(name, body.Names())
	all, cells := stack(body.cols...), make([]int, len(body.cols))
	for i := range f.rows {
		for j := range cells {
			cells[j] = j*f.rows + i
		}
		cols[1+i] = all.take(cells)
		cols[1+i].name, cols[1+i].index = names[i], false
	}
	return New(cols...)
}

// cutLabels returns a distinct name for each row, and the frame without the column that gives them.
func (f *Frame) cutLabels(column string) (names []string, rest *Frame, err error) {
	if column == "" {
		for i := range f.rows {
			names = append(names, "V"+strconv.Itoa(i+1))
		}
		return names, f, nil
	}
	c, err := f.Column(column)
	if err != nil {
		return nil, nil, fmt.Errorf(`%w (a file's unnamed column of row names is read by dataframe.AsText("V1"))`, err)
	}
	names, rowOf := c.cells(), make(map[string]int, f.rows)
	for i, name := range names {
		switch first, repeated := rowOf[name]; {
		case name == "":
			return nil, nil, fmt.Errorf("column %q, row %d: the label is missing; fill it in, or filter the row out",
				column, i+1)
		case repeated:
			return nil, nil, fmt.Errorf("column %q has %s in rows %d and %d, but each new column needs its own name; "+
				"merge such rows with GroupBy, or use other labels", column, excerpt(name), first+1, i+1)
		}
		rowOf[name] = i
	}
	rest, err = f.Drop(column)
	return names, rest, err
}

// stack returns the rows of some columns of one kind, one after another, under the first's name.
// Levels that the first's declared order lacks go at its end, and it is then no longer a ranking.
func stack(cols ...Column) Column {
	c := cols[0]
	if len(cols) == 1 {
		return c
	}
	if c.kind == Text {
		return stack(cols[:len(cols)/2]...).stackText(stack(cols[len(cols)/2:]...))
	}
	rows := 0
	for _, next := range cols {
		rows += next.Len()
	}
	c.floats, c.times = make([]float64, 0, rows), nil
	for _, next := range cols {
		c.floats, c.times = append(c.floats, next.floats...), append(c.times, next.times...)
		c.integer = c.integer && next.integer
	}
	return c
}

// stackText merges two sorted lists of levels, which for a million keys is far quicker than hashing them.
func (c Column) stackText(d Column) Column {
	levels := make([]string, 0, max(len(c.levels), len(d.levels)))
	// Entry code + 1 translates a code, so that entry 0 serves for a missing value.
	fromC, fromD := []int32{-1}, []int32{-1}
	for a, b := c.levels, d.levels; len(a)+len(b) > 0; {
		code := int32(len(levels))
		if len(b) == 0 || len(a) > 0 && a[0] < b[0] {
			levels = append(levels, a[0])
		} else {
			levels, fromD, b = append(levels, b[0]), append(fromD, code), b[1:]
		}
		if len(a) > 0 && a[0] == levels[code] {
			fromC, a = append(fromC, code), a[1:]
		}
	}
	codes := make([]int32, 0, len(c.codes)+len(d.codes))
	for _, code := range c.codes {
		codes = append(codes, fromC[code+1])
	}
	for _, code := range d.codes {
		codes = append(codes, fromD[code+1])
	}
	if c.order != nil {
		var order dictionary
		for _, level := range slices.Concat(c.order, d.order, d.levels) {
			order.code(level)
		}
		c.order, c.ordered = order.levels, c.ordered && len(order.levels) == len(c.order)
	}
	c.levels, c.codes, c.integer = levels, codes, c.integer && d.integer
	return c
}
