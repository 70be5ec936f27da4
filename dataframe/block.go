package dataframe

import (
	"math"
	"slices"
	"sync"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
	"github.com/lariat-stats/lariat/internal/textsafe"
)

// A block is a part with its cells converted.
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
	texts  [][]byte
	times  []time.Time
}

// A surprise is a cell that does not suit the plan for its column.
type surprise struct {
	*ReadError
	source int
}

func (s surprise) Unwrap() error { return s.ReadError }

func (b *block) fill(t *table, plans []plan, c *config) (err error) {
	b.values, b.texts, b.times = b.values[:0], b.texts[:0], b.times[:0]
	b.label = nil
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
				if row[k], ok = b.value(*cell, p, c); !ok {
					return surprise{&ReadError{Line: at.line, Row: at.row, Column: p.name, Value: string(cell.Text)}, p.source}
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

func isCode(text []byte) bool { return (isPadded(text) || isLong(text)) && parse.IsDigits(text) }

// value converts a cell, and reports whether it suits the plan.
func (b *block) value(cell format.Cell, p *plan, c *config) (float64, bool) {
	text := trim(cell.Text)
	switch {
	case p.kind == Text:
		b.texts = append(b.texts, p.level(cell, c))
		return float64(len(b.texts) - 1), !c.garbled(cell.Text) && !(p.noNumbers && isValue(text))
	case c.isMissing(text):
		return math.NaN(), true
	case p.blank:
		return 0, false
	case p.kind == Bool:
		v, ok := parse.Bool(text)
		return indicator(v), ok
	case p.kind == Time:
		t, ok := parse.Date(text, parse.Order(p.order))
		b.times = append(b.times, t)
		return float64(len(b.times) - 1), ok
	}
	v, ok := p.number(text, cell.Form)
	if slices.Contains(c.missingNumbers, v) {
		v = math.NaN()
	}
	return v, ok
}

// level returns the text of a cell in a Text column, or nothing if it is missing.
func (p *plan) level(cell format.Cell, c *config) []byte {
	if len(cell.Text) == 0 || c.isMissingLevel(cell, p.known) {
		return nil
	}
	text := cell.Text
	if text[0] == '\'' {
		text = []byte(textsafe.FromSpreadsheet(string(text)))
	}
	if norm.NFC.QuickSpan(text) < len(text) && !p.known[string(text)] {
		text = norm.NFC.Bytes(text)
	}
	return text
}

func (p *plan) number(text []byte, form format.Form) (v float64, ok bool) {
	switch {
	case p.noCodes && isCode(text):
		return 0, false
	case form == format.Numeric:
		v, ok = parse.Number(text, '.')
	default:
		v, ok = parse.Number(text, p.mark)
	}
	if ok {
		return v, !p.hasUnit() && !(p.noGroups && slices.Contains(text, ','))
	}
	if number, unit, ok := parse.Quantity(text); ok && unit == p.unit && !(p.noGroups && slices.Contains(number, ',')) {
		return parse.Number(number, p.mark)
	}
	return 0, false
}

func (p *plan) hasUnit() bool { return len(p.unit) > len("#") }

// appendTo adds the block's rows to the builders, one for each plan, which will
// then hold the given share of their rows. First touching memory costs as much
// as parsing, so this too is done in parallel.
func (b *block) appendTo(cols []builder, share float64) {
	var done sync.WaitGroup
	for w, n := 0, workers(); w < n; w++ {
		done.Go(func() {
			for k := w * len(cols) / n; k < (w+1)*len(cols)/n && b.size.row > 0; k++ {
				cols[k].reserve(b.size.row, share)
				b.appendColumn(&cols[k], b.values[k:], len(cols))
			}
		})
	}
	done.Wait()
}

func (b *block) appendColumn(col *builder, values []float64, stride int) {
	switch col.kind {
	case Text:
		for i := 0; i < len(values); i += stride {
			col.codes = append(col.codes, col.dict.codeBytes(b.texts[int(values[i])]))
		}
	case Time:
		for i := 0; i < len(values); i += stride {
			var t time.Time
			if !math.IsNaN(values[i]) {
				t = b.times[int(values[i])]
			}
			col.times = append(col.times, t)
		}
	default:
		floats := col.floats
		for i := 0; i < len(values); i += stride {
			floats = append(floats, values[i])
		}
		col.floats = floats
	}
}
