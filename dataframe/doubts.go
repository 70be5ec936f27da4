package dataframe

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// A doubt is a way in which cells of one column may have been misread.
type doubt struct {
	source int
	reason reason
}

type reason uint8

const (
	errorValue     reason = iota // a spreadsheet's, read as missing
	strayNote                    // read as missing, on request
	guessedCentury               // puts a date in the future
)

// doubts tallies the cells that call for a warning.
type doubts map[doubt]tally

func (d *doubts) add(source int, why reason, at place, text []byte) {
	if *d == nil {
		*d = doubts{}
	}
	t := (*d)[doubt{source, why}]
	t.add(at, text)
	(*d)[doubt{source, why}] = t
}

// merge takes in the doubts of a block that starts below top.
func (d doubts) merge(block doubts, top place) {
	for key, more := range block {
		t := d[key]
		if t.n == 0 {
			t.first = &occurrence{top.plus(more.first.place), more.first.text}
		}
		t.n += more.n
		d[key] = t
	}
}

// report gives a warning for each doubt, column by column.
func (d doubts) report(names []string, c *config) {
	byColumn := func(a, b doubt) int { return cmp.Or(a.source-b.source, int(a.reason)-int(b.reason)) }
	for _, key := range slices.SortedFunc(maps.Keys(d), byColumn) {
		t := d[key]
		others := ""
		if t.n > 1 {
			others = fmt.Sprintf(", like %s below it", plural(t.n-1, "cell"))
		}
		warning := t.first.cellError(names[key.source], t.first.text, "")
		switch key.reason {
		case errorValue:
			warning.Problem = "is a spreadsheet's error value, and was read as missing" + others
		case strayNote:
			warning.Problem = "was taken for a note, and read as missing" + others
		case guessedCentury:
			warning.Problem = "has a year of two digits, which a guess at the century puts in the future" + others
			warning.Remedies = []Remedy{{SetCentury, strconv.Itoa(c.thisYear - 99)}, {SetCentury, "2000"}}
		}
		c.warn(warning)
	}
}
