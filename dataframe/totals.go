package dataframe

import (
	"math"
	"slices"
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

// totals watches the chunks of a table for a row that sums the others, which
// would otherwise be fitted as one huge observation.
type totals struct {
	// The last row so far, and its first cell that is not empty.
	at            place
	column, label string

	columns []columnSum
}

// tailRows is how far from the end a row of sums may be: means and notes often
// follow it.
const tailRows = 4

// A columnSum is what the chunks of a Number column have shown.
type columnSum struct {
	sum     float64
	nonzero int // counted only until there are plenty
	first   float64
	tail    []float64 // the last values, at most tailRows
}

// add takes account of a chunk, passing over its missing values. Summing a whole
// frame would slow its reading, and is needless where no end stands out.
func (t *totals) add(f *Frame, whole bool) {
	const plenty = 3 + tailRows
	if t.columns == nil {
		t.columns = make([]columnSum, len(f.cols))
	}
	for j, c := range f.cols {
		if c.kind != Number || f.rows == 0 {
			continue
		}
		s := &t.columns[j]
		if s.tail == nil {
			s.first = c.floats[0]
		}
		s.tail = append(s.tail, c.floats[max(0, f.rows-tailRows):]...)
		s.tail = s.tail[max(0, len(s.tail)-tailRows):]
		for i := 0; i < f.rows && s.nonzero < plenty; i++ {
			s.nonzero += int(indicator(largest(c.floats[i:i+1]) > 0))
		}
		if whole && f.rows > surveyRows && max(largest(s.tail), largest(c.floats[:1])) <= largest(c.floats[1:100]) {
			s.sum = math.NaN()
		} else {
			s.sum += sum(c.floats)
		}
	}
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		if !math.IsNaN(v) {
			total += v
		}
	}
	return total
}

// largest returns the greatest magnitude, passing over missing values.
func largest(values []float64) (most float64) {
	for _, v := range values {
		if math.Abs(v) > most {
			most = math.Abs(v)
		}
	}
	return most
}

// A sumMatch says how well one row is the sum of the others.
type sumMatch struct {
	filled  int // its numbers other than 0
	rounded int // those that are their column's sum, to the three digits that a total may keep
	telling int // those of them that sum three or more values other than 0
	exact   int // those of these that are not rounded
}

// match compares a row with the rest, but for the given number of rows below it.
// If a value is the sum of the others, they and it sum to twice that value. The
// first row is asked for by −1.
func (t *totals) match(below int) (m sumMatch) {
	for _, s := range t.columns {
		if len(s.tail) <= max(0, below) {
			continue
		}
		v, after := s.first, s.tail[len(s.tail)-max(0, below):]
		if below >= 0 {
			v = s.tail[len(s.tail)-1-below]
		}
		if v == 0 || math.IsNaN(v) {
			continue
		}
		m.filled++
		miss := math.Abs((s.sum-sum(after))/v - 2)
		if miss < 1e-3 {
			m.rounded++
			if s.nonzero-len(after) > 3 {
				m.telling++
				m.exact += int(indicator(miss < 1e-9))
			}
		}
	}
	return m
}

// isSum reports whether chance is a poor explanation for the match. Some of the
// row's cells may be means or rates. One sum alone needs two more signs: that it
// is exact, that its row has a gap, or that more than a few rows lie above.
func (m sumMatch) isSum(rows int, gap bool) bool {
	const fewRows = 6
	signs := indicator(m.exact > 0) + indicator(gap) + indicator(rows > fewRows)
	return 4*m.telling >= m.filled && (m.telling > 1 || m.telling == 1 && signs >= 2)
}

// check ends the watch with the last chunk of so many rows. A last row that is
// labelled as a total, and is one, is an error, unless its label's column was
// given a kind. Any other row of sums at either end draws a warning.
func (t *totals) check(last *Frame, rows int, source *table, c *config) error {
	_, asked := c.kinds[t.column]
	labelled := t.at.row >= 3 && isTotal(t.label)
	if labelled && asked {
		return nil
	}
	t.add(last, last.rows == rows && !labelled)
	if labelled && t.match(0).rounded > 0 {
		return t.at.cellError(t.column, t.label,
			"labels a row that sums the rows above it; delete the row, unless it is data",
			source.skipping(1), Remedy{SetText, t.column})
	}
	for below := range min(tailRows, rows) {
		i := last.rows - 1 - below
		gap := i >= 0 && slices.ContainsFunc(last.cols, func(c Column) bool { return c.IsMissing(i) })
		if row := rows - below; t.match(below).isSum(row, gap) {
			c.warn(&ReadError{Row: row, Remedies: []Remedy{source.skipping(max(1, t.at.row-row+1))},
				Problem: "this row is the sum of those above it, so it may hold totals rather than data"})
			return nil
		}
	}
	if t.match(-1).isSum(rows, false) {
		c.warn(&ReadError{Row: 1, Problem: "this row is the sum of those below it; delete it, unless it is data"})
	}
	return nil
}
