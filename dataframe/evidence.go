package dataframe

import (
	"bytes"
	"cmp"
	"hash/maphash"
	"slices"
	"time"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// A tally counts the cells of some class, and keeps the first for a message.
type tally struct {
	n     int
	first *occurrence
}

// An occurrence is a cell's place and a copy of its text.
type occurrence struct {
	place
	text string
}

func (t *tally) add(at place, text []byte) {
	t.n++
	if t.n == 1 {
		t.first = &occurrence{at, string(text)}
	}
}

// manyValues is the number of distinct values that a hand-made factor seldom has.
const manyValues = 13

// A variety counts distinct values as far as manyValues. It keeps hashes, so
// that a survey of many columns holds on to no text.
type variety []uint64

func (v *variety) add(text []byte) {
	if len(*v) < manyValues {
		if h := maphash.Bytes(hashSeed, text); !slices.Contains(*v, h) {
			*v = append(*v, h)
		}
	}
}

// evidence is what the cells of one column have shown about its kind. It takes
// constant memory, however many rows it has seen.
type evidence struct {
	filled int // cells that are not missing
	// Cells that are not of each kind. A word is of none.
	notNumber, notDate tally
	bools              int
	zoned              int // words that are a time and the name of a zone
	errorValues        int // words that a spreadsheet wrote for a failed formula
	clocks             int // words such as 1:30:05
	garbled            tally

	numberVariety, wordVariety variety

	// Numbers that need a decimal point or a decimal comma, and those such as
	// 1.234 and 1,234 that have a different value under each.
	point, comma, eitherPoint, eitherComma tally

	// Numbers that are all digits, and those that may be codes: with a leading
	// zero, or too long for a float64.
	digits, width int // width is −1 if it varies
	padded, long  tally

	quantities tally  // words that are numbers with a unit
	unit       string // of the first number or quantity
	otherUnit  tally
	unitless   int // numbers that have none

	misfit  [YMD + 1]tally // dates that each order cannot read
	ordered tally          // dates that differ by order
}

func (e *evidence) numbers() int { return e.filled - e.notNumber.n }

func (e *evidence) dates() int { return e.filled - e.notDate.n }

// observe takes note of a cell. With units, a quantity counts as a number. A
// cell is tried as a number, then as a date, and is otherwise a word.
func (e *evidence) observe(cell format.Cell, at place, c *config, units bool) {
	text := trim(cell.Text)
	if c.isMissing(text) {
		return
	}
	e.filled++
	if e.observeNumber(text, cell.Form, at) {
		e.observeUnit("#", text, at)
		e.notDate.add(at, text)
		e.unitless++
		return
	}
	if e.observeDate(text, at, c.century) {
		e.notNumber.add(at, text)
		return
	}
	e.notDate.add(at, text)
	if number, unit, ok := parse.Quantity(text); ok && isNumber(number) {
		e.observeUnit(unit, text, at)
		if units && e.observeNumber(number, format.Bare, at) {
			return
		}
		e.quantities.add(at, text)
	} else if _, ok := parse.Clock(text); ok {
		if units {
			e.observeUnit(clockUnit, text, at)
			return
		}
		e.clocks++
	}
	e.notNumber.add(at, text)
	e.wordVariety.add(text)
	if _, ok := parse.Bool(text); ok {
		e.bools++
	} else if c.garbled(text) {
		e.garbled.add(at, text)
	} else if endsInZone(text) {
		e.zoned++
	} else if c.isErrorValue(text) {
		e.errorValues++
	}
}

// endsInZone reports whether text is a date and a time followed by a word, as in
// "2024-01-02 10:30 EST".
func endsInZone(text []byte) bool {
	last := bytes.LastIndexByte(text, ' ')
	return last > 0 && bytes.IndexByte(text[:last], ':') > 0 && isValue(text[:last])
}

// observeUnit takes the first unit for the column's, and tallies the cells with
// another.
func (e *evidence) observeUnit(unit string, text []byte, at place) {
	e.unit = cmp.Or(e.unit, unit)
	if unit != e.unit {
		e.otherUnit.add(at, text)
	}
}

// observeNumber reports whether text is a number, and notes what it shows of the
// decimal mark or of being a code.
func (e *evidence) observeNumber(text []byte, form format.Form, at place) bool {
	withPoint, pointFits := parse.Number(text, '.')
	withComma, commaFits := withPoint, pointFits
	if form != format.Numeric && (bytes.IndexByte(text, '.') >= 0 || bytes.IndexByte(text, ',') >= 0) {
		withComma, commaFits = parse.Number(text, ',')
	}
	switch {
	case !pointFits && !commaFits:
		return false
	case !commaFits:
		e.point.add(at, text)
	case !pointFits:
		e.comma.add(at, text)
	case withPoint != withComma && bytes.IndexByte(text, '.') >= 0:
		e.eitherPoint.add(at, text)
	case withPoint != withComma:
		e.eitherComma.add(at, text)
	case parse.IsDigits(text):
		e.digits++
		e.width = cmp.Or(e.width, len(text))
		if e.width != len(text) {
			e.width = -1
		}
		if isPadded(text) {
			e.padded.add(at, text)
		} else if isLong(text) {
			e.long.add(at, text)
		}
	}
	e.numberVariety.add(text)
	return true
}

// observeDate reports whether text is a date in some order. It notes the orders
// that cannot read it, and whether those that can disagree.
func (e *evidence) observeDate(text []byte, at place, century int) bool {
	if _, _, ok := parse.DateFrom(text, 0, century); ok {
		return true
	}
	var fits [YMD + 1]bool
	var readings []time.Time
	for o := DMY; o <= YMD; o++ {
		var t time.Time
		t, _, fits[o] = parse.DateFrom(text, parse.Order(o), century)
		if fits[o] && !slices.Contains(readings, t) {
			readings = append(readings, t)
		}
	}
	if len(readings) == 0 {
		return false
	}
	for o := DMY; o <= YMD; o++ {
		if !fits[o] {
			e.misfit[o].add(at, text)
		}
	}
	if len(readings) > 1 {
		e.ordered.add(at, text)
	}
	return true
}
