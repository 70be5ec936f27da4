package dataframe

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// A plan says how to read the cells of one column.
type plan struct {
	reading
	known     map[string]bool // levels that are never missing
	ownNull   bool            // see [table]
	money     bool            // a dash is 0, as in accounts
	notes     bool            // a cell that is not of the column's kind is missing
	warning   *ReadError      // about the column as a whole
	orderFree bool            // its dates read alike in any order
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
		p := plan{reading: reading{name: name, source: j, kind: kind}, known: s.levels[name], ownNull: s.ownNull}
		p.notes = e.hasOthersThan(kind)
		if want == format.AsNumber && e.otherUnit.n > 0 {
			p.unit, p.notes = "#", true // those with a unit are the notes, such as <5
		} else if want == format.AsNumber && e.unit != "" {
			p.unit, p.money = e.unit, parse.IsMoney(e.unit)
		} else if want == format.AsStored {
			p.blank = s.unnamed[j] && e.filled == 0
			p.noCodes = !s.complete && e.digits == e.filled
			p.noNumbers = !s.complete && e.numbers() == 0 && len(e.wordVariety) <= fewWords
			if kind == Text && e.clocks == e.filled && e.isVaried() {
				p.warning = s.errorAt(j, e.notNumber, "is a time, like the rest of its column, and was read as "+
					"a level rather than as a fraction of a day", Remedy{SetNumber, name}, Remedy{SetText, name})
			}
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
	case want == format.AsNumber:
		return Number, s.checkNumbers(j)
	case numbers == e.filled:
		return s.numbersOrCodes(j)
	case e.errorValues == e.filled:
		return Number, nil
	case e.bools+e.errorValues == e.filled:
		return Bool, nil
	case dates == e.filled:
		return Time, nil
	case e.hasStrayDates():
		return Time, s.strayError(j, e.notDate, "date", dates)
	case 2*e.zoned > e.filled:
		return 0, s.errorAt(j, e.notDate, "ends in a time zone that cannot be told from its name; "+
			"write an offset such as -05:00", Remedy{SetText, s.names[j]})
	case e.hasStrayWords():
		return Number, s.strayError(j, e.notNumber, "number", numbers)
	case 10*e.quantities.n >= 9*e.filled && e.otherUnit.n == 0 && e.isVaried():
		return 0, s.errorAt(j, e.quantities, "is a number with a unit or sign, like the rest of its column",
			Remedy{SetNumber, s.names[j]}, Remedy{SetText, s.names[j]})
	}
	return Text, nil
}

// checkNumbers refuses a column that was asked for as numbers, if it has other
// cells that the user has not called notes. Those with a unit can be notes only
// among plain numbers.
func (s *survey) checkNumbers(j int) error {
	e := &s.columns[j]
	mostlyPlain := 2*e.unitless > e.numbers()
	switch {
	case e.notNumber.n > 0 && !s.notesMissing:
		return s.errorAt(j, e.notNumber, "is not a number", s.wordRemedies(j, e.notNumber)...)
	case e.otherUnit.n > 0 && !(s.notesMissing && mostlyPlain):
		err := s.errorAt(j, e.otherUnit, "does not have the same unit as the cells above it; correct the column")
		if mostlyPlain {
			err.Remedies = []Remedy{{SetNotesAsMissing, ""}}
		}
		return err
	}
	return nil
}

// hasOthersThan reports whether some cell is neither missing nor of a kind.
func (e *evidence) hasOthersThan(kind Kind) bool {
	return kind == Number && e.notNumber.n > 0 || kind == Time && e.notDate.n > 0 || kind == Bool && e.bools < e.filled
}

// isVaried reports whether the words are too many to be a factor's levels.
func (e *evidence) isVaried() bool { return len(e.wordVariety) >= min(manyValues, max(3, e.filled)) }

// hasStrayDates reports whether most cells are dates, but not all.
func (e *evidence) hasStrayDates() bool {
	return e.notDate.n > 0 && e.dates() > e.numbers() && 2*e.dates() >= e.filled-e.errorValues
}

// hasStrayWords tells numbers that are spoilt by words from labels of which some
// are numbers. They are numbers if nine cells in ten are, or if half are and the
// rest do not look like codes, or if the words are a few notes among more varied
// numbers.
func (e *evidence) hasStrayWords() bool {
	numbers := e.numbers()
	switch {
	case numbers == 0 || numbers == e.filled:
		return false
	case 10*(numbers+e.quantities.n) >= 9*(e.filled-e.errorValues):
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
// accountant's brackets. It returns nil if the user has called such cells notes.
func (s *survey) strayError(j int, stray tally, kind string, others int) error {
	problem := fmt.Sprintf("is not a %s, unlike %s of its column", kind, plural(others, "cell"))
	remedies := append(s.wordRemedies(j, stray), Remedy{SetText, s.names[j]})
	below := s.rows - stray.first.row
	switch e := &s.columns[j]; {
	case isTotal(stray.first.text):
		problem += "; delete the row if it holds totals"
		if s.complete && below < longestFooter {
			remedies[0] = s.skipping(below + 1)
		}
	case e.quantities.n == e.notNumber.n && e.otherUnit.n == 0:
		remedies = []Remedy{{SetNumber, s.names[j]}, {SetText, s.names[j]}} // an accountant's negatives
	case s.notesMissing:
		return nil
	case stray.first.row == 1 && s.wordsFirst && s.above > 0:
		problem += "; delete the row if it holds units"
		remedies = append(remedies, Remedy{SetHeaderRow, strconv.Itoa(stray.first.line)})
	}
	return s.errorAt(j, stray, problem, remedies...)
}

// wordRemedies gives the ways to make the stray words of column j missing. The
// first serves for the whole file.
func (s *survey) wordRemedies(j int, stray tally) []Remedy {
	remedies := []Remedy{{SetMissing, stray.first.text}}
	for k := range s.columns {
		e := &s.columns[k]
		spoilt := k == j || e.hasStrayWords() || e.hasStrayDates()
		if spoilt && !slices.Equal(e.wordVariety, wordsOnly(stray.first.text)) {
			return slices.Insert(remedies, 0, Remedy{SetNotesAsMissing, ""})
		}
	}
	return remedies
}

// wordsOnly returns the variety of a column whose only word is the given one.
func wordsOnly(word string) (v variety) {
	v.add([]byte(word))
	return v
}

// errorAt returns an error that points to the first cell of a tally, in column
// j.
func (s *survey) errorAt(j int, t tally, problem string, remedies ...Remedy) *ReadError {
	return t.first.cellError(s.names[j], t.first.text, problem, remedies...)
}
