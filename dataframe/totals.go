package dataframe

import (
	"math"
	"strings"
)

// isTotal reports whether text is the label that spreadsheets give to a row of
// sums, in one of several languages.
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
	// The last row so far, and its first cell that is not empty.
	at            place
	column, label string

	sums []float64 // of each column's chunks
	ends []float64 // each column's last value
}

// add takes account of a chunk, passing over its missing values.
func (t *totals) add(f *Frame) {
	if t.sums == nil {
		t.sums, t.ends = make([]float64, len(f.cols)), make([]float64, len(f.cols))
	}
	for j, c := range f.cols {
		if c.kind != Number || f.rows == 0 {
			continue
		}
		sum := 0.0
		for _, v := range c.floats {
			if !math.IsNaN(v) {
				sum += v
			}
		}
		t.sums[j], t.ends[j] = t.sums[j]+sum, c.floats[f.rows-1]
	}
}

// check returns an error if the row that ends the last chunk is labelled as a
// total, and is one. If the last value of a column is the sum of the others, the
// whole column sums to twice that value. Giving the label's column a kind turns
// the check off.
func (t *totals) check(last *Frame, c *config) error {
	if _, asked := c.kinds[t.column]; asked || t.at.row < 3 || !isTotal(t.label) {
		return nil
	}
	t.add(last)
	for j, end := range t.ends {
		if math.Abs(t.sums[j]-2*end) < 1e-3*math.Abs(end) { // totals are often rounded
			return t.at.cellError(t.column, t.label,
				"labels a row that sums the rows above it; delete the row, unless it is data",
				Remedy{SetText, t.column})
		}
	}
	return nil
}
