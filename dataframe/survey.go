package dataframe

import (
	"bytes"
	"hash/maphash"
	"slices"
	"time"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// A tally counts the cells of some class, and keeps the first for a message.
type tally struct {
	n     int
	first *sighting
}

type sighting struct {
	place
	text string
}

func (t *tally) add(at place, text []byte) {
	if t.n++; t.n == 1 {
		t.first = &sighting{at, string(text)}
	}
}

// manyValues is the number of distinct values that a hand-made factor seldom has.
const manyValues = 13

// A variety counts distinct values as far as manyValues.
type variety []uint64

var varietySeed = maphash.MakeSeed()

func (v *variety) add(text []byte) {
	if len(*v) < manyValues {
		if h := maphash.Bytes(varietySeed, text); !slices.Contains(*v, h) {
			*v = append(*v, h)
		}
	}
}

// evidence is what the cells of one column have shown about its kind.
type evidence struct {
	filled int // cells that are not missing
	// Cells that are not of each kind. A word is of none.
	notNumber, notDate tally
	words, bools       int
	zoned              int // words that are a time and the name of a zone
	garbled            tally

	numberVariety, wordVariety variety

	// Numbers that need a decimal point or a decimal comma, and those such as
	// 1.234 and 1,234 that have a different value under each.
	point, comma, eitherPoint, eitherComma tally

	// Numbers that are all digits, and those that may be codes: with a leading
	// zero, or too long for a float64.
	digits, width int // width is −1 if it varies
	padded, long  tally

	quantities int    // words that are numbers with a unit
	unit       string // of the first number or quantity
	otherUnit  tally

	misfit  [YMD + 1]tally // dates that each order cannot read
	ordered tally          // dates that differ by order
}

func (e *evidence) numbers() int { return e.filled - e.notNumber.n }
func (e *evidence) dates() int   { return e.filled - e.notDate.n }

// observe takes note of a cell. With units, a quantity counts as a number.
func (e *evidence) observe(cell format.Cell, at place, c *config, units bool) {
	text := trim(cell.Text)
	if c.isMissing(text) {
		return
	}
	e.filled++
	if e.observeNumber(text, cell.Form, at) {
		e.observeUnit("#", text, at)
		e.notDate.add(at, text)
		return
	}
	if e.observeDate(text, at) {
		e.notNumber.add(at, text)
		return
	}
	e.notDate.add(at, text)
	if number, unit, ok := parse.Quantity(text); ok && isNumber(number) {
		e.observeUnit(unit, text, at)
		if units && e.observeNumber(number, format.Bare, at) {
			return
		}
		e.quantities++
	}
	e.notNumber.add(at, text)
	e.words++
	e.wordVariety.add(text)
	if _, ok := parse.Bool(text); ok {
		e.bools++
	} else if c.garbled(text) {
		e.garbled.add(at, text)
	} else if last := bytes.LastIndexByte(text, ' '); last > 0 && bytes.IndexByte(text[:last], ':') > 0 && isValue(text[:last]) {
		e.zoned++
	}
}

func (e *evidence) observeUnit(unit string, text []byte, at place) {
	if e.unit == "" {
		e.unit = unit
	} else if unit != e.unit {
		e.otherUnit.add(at, text)
	}
}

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
		if e.digits++; e.digits == 1 {
			e.width = len(text)
		} else if e.width != len(text) {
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

func isPadded(digits []byte) bool { return len(digits) > 1 && digits[0] == '0' }

// isLong reports whether digits exceed 2⁵³, beyond which a float64 cannot tell
// neighbouring whole numbers apart.
func isLong(digits []byte) bool {
	const exact = "9007199254740992"
	return len(digits) > len(exact) || len(digits) == len(exact) && string(digits) > exact
}

func (e *evidence) observeDate(text []byte, at place) bool {
	if _, ok := parse.Date(text, 0); ok {
		return true
	}
	var fits [YMD + 1]bool
	var readings []time.Time
	for o := DMY; o <= YMD; o++ {
		var t time.Time
		if t, fits[o] = parse.Date(text, parse.Order(o)); fits[o] && !slices.Contains(readings, t) {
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

// A survey gathers evidence from the top of a table down.
type survey struct {
	*table
	*config
	columns  []evidence
	rows     int
	complete bool // every row has been seen
	wordyTop bool // the first row has no number or date
}

// survey reads whole parts until enough returns true, or to the end.
func (t *table) survey(c *config, enough func(*survey) bool) (*survey, error) {
	next, err := t.open()
	if err != nil {
		return nil, err
	}
	s := &survey{table: t, config: c, columns: make([]evidence, len(t.names))}
	wants := make([]format.Want, len(t.names))
	for j := range wants {
		wants[j] = t.want(j, c)
	}
	var p part
	for top := (place{line: t.above}); !s.complete && !enough(s); {
		if err := next(&p); err != nil {
			return nil, top.shift(err)
		}
		size, err := t.visit(&p, func(at place, cells []format.Cell) error {
			if top.row+at.row == 1 {
				s.wordyTop = countValues(cells) == 0
			}
			for j, cell := range cells {
				if wants[j] != format.Skip {
					s.columns[j].observe(cell, top.plus(at), c, wants[j] == format.AsNumber)
				}
			}
			return nil
		})
		if err != nil {
			return nil, top.shift(err)
		}
		top = top.plus(size)
		s.rows, s.complete = top.row, p.last
	}
	return s, nil
}

// want says how to read column j. Row names are left out unless asked for.
func (t *table) want(j int, c *config) format.Want {
	want := c.want(t.names[j])
	if j == 0 && t.rowNames && want == format.AsStored && c.only == nil {
		return format.Skip
	}
	return want
}
