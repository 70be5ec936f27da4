package dataframe

import (
	"math"
	"strings"
)

func isTotal(text string) bool {
	switch strings.ToLower(strings.TrimRight(text, ": ")) {
	case "total", "totals", "grand total", "sum", "summe", "gesamt", "totale", "totaal", "итого", "合计", "合計":
		return true
	}
	return false
}

// totals watches the chunks of a table for a last row that sums the others,
// which would otherwise be fitted as one huge observation.
type totals struct {
	sums []float64
	rows int
	last *Frame
	line int // of the last row
}

func (t *totals) add(f *Frame) {
	if f.rows == 0 {
		return
	}
	if t.last == nil {
		t.sums = make([]float64, len(f.cols))
	}
	t.last, t.rows = f, t.rows+f.rows
	if !f.hasText() {
		return
	}
	for j, c := range f.cols {
		sum := 0.0
		for _, v := range c.floats {
			if !math.IsNaN(v) {
				sum += v
			}
		}
		t.sums[j] += sum
	}
}

func (f *Frame) hasText() bool {
	for _, c := range f.cols {
		if c.kind == Text {
			return true
		}
	}
	return false
}

// check returns an error if the last row is labelled as a total, and is one.
func (t *totals) check(c *config) error {
	if t.rows < 3 {
		return nil
	}
	var label *Column
	summed, i := false, t.last.rows-1
	for j, col := range t.last.cols {
		switch _, asked := c.kinds[col.name]; {
		case col.kind == Text && !asked && isTotal(col.Cell(i)):
			label = &t.last.cols[j]
		case col.kind == Number:
			v := col.floats[i]
			summed = summed || math.Abs(t.sums[j]-2*v) < 1e-3*math.Abs(v) // totals are often rounded
		}
	}
	if label == nil || !summed {
		return nil
	}
	return &ReadError{
		Line: t.line, Row: t.rows, Column: label.name, Value: label.Cell(i),
		Problem:  "labels a row that sums the rows above it; delete the row, unless it is data",
		Remedies: []Remedy{{SetText, label.name}},
	}
}
