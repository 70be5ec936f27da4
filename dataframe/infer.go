package dataframe

import (
	"fmt"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A plan says how to read the cells of one column.
type plan struct {
	reading
	known map[string]bool // levels that are never missing
	// The rest is what the rows surveyed cannot vouch for. A cell that tests
	// it calls for a survey of them all.
	noGroups  bool // nothing has shown which mark groups thousands
	noCodes   bool // no number has had a leading zero or too many digits
	noNumbers bool // a Text column has held nothing but a few words
}

// A reading is the part of a plan that gives cells their values.
type reading struct {
	name   string
	source int // index in the record
	kind   Kind
	blank  bool // nameless and empty, and so left out
	mark   byte
	unit   string
	order  Order
}

// plans decides how to read each column that is wanted. After a survey of only
// some rows, each plan also records what those rows took for granted.
func (s *survey) plans() ([]plan, error) {
	var plans []plan
	for j, name := range s.names {
		want, e := s.table.want(j, s.config), &s.columns[j]
		if want == format.Skip {
			continue
		}
		kind, err := s.kind(j, want)
		if err != nil {
			return nil, err
		}
		p := plan{reading: reading{name: name, source: j, kind: kind}, known: s.levels[name]}
		if want == format.AsNumber && e.unit != "" {
			p.unit = e.unit
		} else if want == format.AsStored {
			p.blank = s.unnamed[j] && e.filled == 0
			p.noCodes = !s.complete && e.digits == e.filled
			p.noNumbers = !s.complete && e.numbers() == 0 && len(e.wordVariety) <= fewWords
		}
		plans = append(plans, p)
	}
	if err := s.chooseMarks(plans); err != nil {
		return nil, err
	}
	return plans, s.chooseOrders(plans)
}

// fewWords is how many distinct words may be notes, such as "refused", in a
// column of numbers.
const fewWords = 3

// kind decides the kind of column j. A column is of a kind only if every cell
// that is not missing fits it. One that nearly fits is an error, not Text: a
// single slip would otherwise turn a numeric predictor into a factor with a
// level for each row.
func (s *survey) kind(j int, want format.Want) (Kind, error) {
	e := &s.columns[j]
	numbers, dates := e.numbers(), e.dates()
	switch {
	case e.garbled.n > 0:
		err := s.encodingError(e.garbled.first.text)
		err.Line, err.Row, err.Column = e.garbled.first.line, e.garbled.first.row, s.names[j]
		return 0, err
	case want == format.AsText:
		return Text, nil
	case want == format.AsNumber && e.notNumber.n > 0:
		return 0, s.errorAt(j, e.notNumber, "is not a number", Remedy{SetMissing, e.notNumber.first.text})
	case want == format.AsNumber && e.otherUnit.n > 0:
		return 0, s.errorAt(j, e.otherUnit, "does not have the same unit as the cells above it; correct the column")
	case want == format.AsNumber:
		return Number, nil
	case numbers == e.filled:
		return s.numbersOrCodes(j)
	case e.bools == e.filled:
		return Bool, nil
	case dates == e.filled:
		return Time, nil
	case dates > numbers && 2*dates >= e.filled:
		return 0, s.strayError(j, e.notDate, "date", dates)
	case 2*e.zoned > e.filled:
		return 0, s.errorAt(j, e.notDate, "ends in a time zone that cannot be told from its name; "+
			"write an offset such as -05:00", Remedy{SetText, s.names[j]})
	case e.hasStrayWords():
		return 0, s.strayError(j, e.notNumber, "number", numbers)
	case e.quantities == e.filled && e.otherUnit.n == 0 && len(e.wordVariety) >= min(manyValues, max(3, e.filled)):
		return 0, s.errorAt(j, e.notNumber, "is a number with a unit or sign, like the rest of its column",
			Remedy{SetNumber, s.names[j]}, Remedy{SetText, s.names[j]})
	}
	return Text, nil
}

// hasStrayWords tells numbers that are spoilt by words from labels of which some
// are numbers. They are numbers if nine cells in ten are, or if half are and the
// rest do not look like codes, or if the words are a few notes among more varied
// numbers.
func (e *evidence) hasStrayWords() bool {
	numbers := e.numbers()
	switch {
	case numbers == 0:
		return false
	case 10*(numbers+e.quantities) >= 9*e.filled:
		return true
	case e.digits == numbers && len(e.wordVariety) == manyValues:
		return false // codes, such as 113803 and PC 17599 on tickets
	}
	return 2*numbers >= e.filled || len(e.wordVariety) <= fewWords && len(e.numberVariety) > 2*len(e.wordVariety)
}

// numbersOrCodes keeps postcodes and long identifiers as text. Digits are codes
// if some would be lost, and either all cells have one width or most are
// affected. If only a few are, the user must say.
func (s *survey) numbersOrCodes(j int) (Kind, error) {
	e := &s.columns[j]
	remedies := []Remedy{{SetText, s.names[j]}, {SetNumber, s.names[j]}}
	switch {
	case e.digits < e.filled || e.padded.n+e.long.n == 0:
		return Number, nil
	case e.width > 0 || 2*(e.padded.n+e.long.n) > e.filled:
		return Text, nil
	case e.padded.n > 0:
		return 0, s.errorAt(j, e.padded, "has a leading zero, so the column may hold codes rather than numbers",
			remedies...)
	}
	return 0, s.errorAt(j, e.long, format.TooLong, remedies...)
}

// strayError reports the first cell that is not of its column's kind, with
// advice for the usual causes: a row of totals, a row of units, or an
// accountant's brackets.
func (s *survey) strayError(j int, stray tally, kind string, others int) error {
	problem := fmt.Sprintf("is not a %s, unlike %s of its column", kind, plural(others, "cell"))
	remedies := []Remedy{{SetMissing, stray.first.text}, {SetText, s.names[j]}}
	switch e := &s.columns[j]; {
	case isTotal(stray.first.text):
		problem += "; delete the row if it holds totals"
	case e.quantities == e.notNumber.n && e.otherUnit.n == 0:
		remedies[0] = Remedy{SetNumber, s.names[j]} // an accountant's negatives
	case stray.first.row == 1 && s.wordsFirst && s.above > 0:
		problem += "; delete the row if it holds units"
		remedies = append(remedies, Remedy{SetHeaderRow, strconv.Itoa(stray.first.line)})
	}
	return s.errorAt(j, stray, problem, remedies...)
}

// errorAt returns an error that points to the first cell of a tally, in column
// j.
func (s *survey) errorAt(j int, t tally, problem string, remedies ...Remedy) error {
	return t.first.cellError(s.names[j], t.first.text, problem, remedies...)
}
