package dataframe

import (
	"math"
	"slices"
	"time"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// A block is a part with its cells converted. One goroutine fills it, apart from
// the frame, so it holds texts where the frame will hold codes: those depend on
// the rows above.
type block struct {
	part
	size place
	// The last record, and its first cell that is not empty.
	end         place
	labelSource int
	label       []byte
	// values has a row for each record and a column for each plan. For Text
	// and Time it holds indices into texts and times.
	values []float64
	texts  texts
	times  []time.Time
	doubts doubts
}

// A mismatch is a cell that does not suit the plan for its column. It is seldom
// the user's fault: more often the plan came from too few rows, and the loader
// makes another.
type mismatch struct {
	*ReadError
	source int
}

func (s mismatch) Unwrap() error { return s.ReadError }

// fill converts the part's records by the plans, and stops at the first
// mismatch. Plain numbers, which are most cells of most files, skip the tests
// for padding and missing values. That is sound unless the user has named a
// missing value, which may itself be a number.
func (b *block) fill(t *table, plans []plan, c *config) (err error) {
	b.values, b.times = b.values[:0], b.times[:0]
	b.texts.reset()
	b.label, b.doubts = nil, nil
	plain := len(c.missing) == 0
	b.size, err = t.visit(&b.part, func(at place, cells []format.Cell) error {
		start := len(b.values)
		b.values = slices.Grow(b.values, len(plans))[:start+len(plans)]
		row := b.values[start:]
		for k := range plans {
			p, ok := &plans[k], false
			cell := &cells[p.source]
			if plain && p.kind == Number && !p.blank && !p.hasUnit() && !(p.noCodes && isCode(cell.Text)) {
				row[k], ok = parse.Plain(cell.Text, p.mark)
			}
			if !ok {
				row[k], ok = b.value(*cell, at, p, c)
				if !ok {
					return mismatch{at.cellError(p.name, string(cell.Text), ""), p.source}
				}
			}
		}
		if j := slices.IndexFunc(cells, isFilled); j >= 0 {
			b.end, b.labelSource, b.label = at, j, cells[j].Text
		}
		return nil
	})
	return err
}

// value converts a cell, and reports whether it suits the plan. The result is
// NaN if the cell is missing, and for Text and Time an index into the block's
// lists.
func (b *block) value(cell format.Cell, at place, p *plan, c *config) (v float64, ok bool) {
	if p.kind == Text {
		index, ok := b.texts.add(cell, p, c)
		if b.texts.list[index].failed {
			b.doubts.add(p.source, errorValue, at, cell.Text)
		}
		return float64(index), ok
	}
	text := trim(cell.Text)
	switch {
	case p.money && parse.IsDash(text) && !c.missing[string(text)]:
		return 0, true
	case c.isMissing(text):
		return math.NaN(), true
	case p.blank:
		return 0, false
	case p.kind == Bool:
		var truth bool
		truth, ok = parse.Bool(text)
		v = indicator(truth)
	case p.kind == Time:
		v, ok = b.time(text, at, p, c)
	default:
		v, ok = p.number(text, cell.Form)
		if slices.Contains(c.missingNumbers, v) {
			v = math.NaN()
		}
	}
	switch {
	case ok || !p.notes:
		return v, ok
	case c.isErrorValue(text):
		b.doubts.add(p.source, errorValue, at, text)
	default:
		b.doubts.add(p.source, strayNote, at, text)
	}
	return math.NaN(), true
}

// time lists a date, and returns its index. A guess at the century is doubted
// once it puts a date beyond next year, as it does most dates of birth.
func (b *block) time(text []byte, at place, p *plan, c *config) (float64, bool) {
	t, short, ok := parse.DateFrom(text, parse.Order(p.order), c.century)
	if ok && short && c.century == 0 && t.Year() > c.thisYear+1 {
		b.doubts.add(p.source, guessedCentury, at, text)
	}
	b.times = append(b.times, t)
	return float64(len(b.times) - 1), ok
}

// number parses a cell of a Number column. A cell suits the plan only if it has
// the column's unit, and raises no doubt that the survey left open.
func (p *plan) number(text []byte, form format.Form) (float64, bool) {
	if p.noCodes && isCode(text) {
		return 0, false
	}
	if p.unit == clockUnit {
		return parse.Clock(text)
	}
	mark := p.mark
	if form == format.Numeric {
		mark = '.'
	}
	if v, ok := parse.Number(text, mark); ok {
		return v, !p.hasUnit() && !(p.noGroups && slices.Contains(text, ','))
	}
	if number, unit, ok := parse.Quantity(text); ok && unit == p.unit && !(p.noGroups && slices.Contains(number, ',')) {
		return parse.Number(number, p.mark)
	}
	return 0, false
}

// clockUnit is the unit of cells such as 1:30:05.
const clockUnit = "#:#"

// hasUnit reports whether the unit is more than the # that stands for the
// number.
func (p *plan) hasUnit() bool { return len(p.unit) > len("#") }
