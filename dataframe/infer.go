package dataframe

import (
	"cmp"
	"fmt"
	"slices"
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

// plans decides how to read each column that is wanted.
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
	case e.hasStrayWords():
		return 0, s.strayError(j, e.notNumber, "number", numbers)
	case e.quantities == e.filled && e.otherUnit.n == 0 && len(e.wordVariety) >= min(manyValues, max(3, e.filled)):
		return 0, s.errorAt(j, e.notNumber, "is a number with a unit or sign, like the rest of its column",
			Remedy{SetNumber, s.names[j]}, Remedy{SetText, s.names[j]})
	}
	return Text, nil
}

// hasStrayWords tells numbers that are spoilt by words from labels of which
// some are numbers.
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

// numbersOrCodes keeps postcodes and long identifiers as text.
func (s *survey) numbersOrCodes(j int) (Kind, error) {
	e := &s.columns[j]
	remedies := []Remedy{{SetText, s.names[j]}, {SetNumber, s.names[j]}}
	switch {
	case e.digits < e.filled || e.padded.n+e.long.n == 0:
		return Number, nil
	case e.width > 0 || 2*(e.padded.n+e.long.n) > e.filled:
		return Text, nil
	case e.padded.n > 0:
		return 0, s.errorAt(j, e.padded, "has a leading zero, so the column may hold codes rather than numbers", remedies...)
	}
	return 0, s.errorAt(j, e.long, format.TooLong, remedies...)
}

func (s *survey) strayError(j int, stray tally, kind string, others int) error {
	problem := fmt.Sprintf("is not a %s, unlike %s of its column", kind, plural(others, "cell"))
	remedies := []Remedy{{SetMissing, stray.first.text}, {SetText, s.names[j]}}
	switch e := &s.columns[j]; {
	case isTotal(stray.first.text):
		problem += "; delete the row if it holds totals"
	case e.quantities == e.notNumber.n && e.otherUnit.n == 0:
		remedies[0] = Remedy{SetNumber, s.names[j]} // an accountant's negatives
	case stray.first.row == 1 && s.wordyTop && s.above > 0:
		problem += "; delete the row if it holds units"
		remedies = append(remedies, headerAt(stray.first.line))
	}
	return s.errorAt(j, stray, problem, remedies...)
}

func headerAt(line int) Remedy { return Remedy{SetHeaderRow, strconv.Itoa(line)} }

func (s *survey) errorAt(j int, t tally, problem string, remedies ...Remedy) error {
	return &ReadError{
		Line: t.first.line, Row: t.first.row, Column: s.names[j], Value: t.first.text,
		Problem: problem, Remedies: remedies,
	}
}

// chooseMarks gives each Number column its decimal mark: the one asked for, or
// that its own cells show, or that the rest of the file shows.
func (s *survey) chooseMarks(plans []plan) error {
	var points, commas int
	for _, p := range plans {
		if e := &s.columns[p.source]; p.kind == Number {
			points, commas = points+e.point.n, commas+e.comma.n
		}
	}
	shown := byte(s.decimal)
	if shown == 0 && points+commas > 0 {
		shown = commonerMark(points, commas)
	}
	for i := range plans {
		p := &plans[i]
		if p.kind != Number {
			continue
		}
		j, e := p.source, &s.columns[p.source]
		p.mark, p.noGroups = cmp.Or(shown, '.'), shown == 0
		if s.decimal == 0 && e.point.n+e.comma.n > 0 && s.config.want(p.name) == format.AsNumber {
			p.mark = commonerMark(e.point.n, e.comma.n)
		}
		unsure := e.eitherComma
		if unsure.n == 0 && (s.table.delimiter == ';' || points > 0 && commas > 0) {
			unsure = e.eitherPoint
		}
		against, fitting := e.comma, e.point
		if p.mark == ',' {
			against, fitting = fitting, against
		}
		switch problem := fmt.Sprintf("is not a number if the decimal mark is %q", p.mark); {
		case against.n > 0 && fitting.n > 0:
			return s.errorAt(j, against, problem+", as elsewhere in its column; correct the cell", Remedy{SetText, p.name})
		case against.n > 0 && s.decimal != 0:
			return s.errorAt(j, against, problem, Remedy{SetDecimal, string('.' + ',' - rune(p.mark))}, Remedy{SetText, p.name})
		case against.n > 0:
			return s.errorAt(j, against, problem+", as in other columns", Remedy{SetNumber, p.name}, Remedy{SetText, p.name})
		case unsure.n > 0 && s.decimal == 0 && fitting.n == 0 && (points > 0) == (commas > 0):
			return s.errorAt(j, unsure, "could have a decimal mark or a thousands separator", Remedy{SetDecimal, "."}, Remedy{SetDecimal, ","})
		}
	}
	return nil
}

func commonerMark(points, commas int) byte {
	if commas > points {
		return ','
	}
	return '.'
}

var orderNames = [...]string{DMY: "dmy", MDY: "mdy", YMD: "ymd"}

// chooseOrders gives each Time column its order: the one asked for, or the only
// one that fits its dates, or the one that the rest of the file shows.
func (s *survey) chooseOrders(plans []plan) error {
	var shown []Order
	for _, p := range plans {
		if fit := s.columns[p.source].orders(); p.kind == Time && len(fit) == 1 && !slices.Contains(shown, fit[0]) {
			shown = append(shown, fit[0])
		}
	}
	for i := range plans {
		p := &plans[i]
		if p.kind != Time {
			continue
		}
		e := &s.columns[p.source]
		fit := e.orders()
		var remedies []Remedy
		for _, o := range fit {
			remedies = append(remedies, Remedy{SetDateOrder, orderNames[o]})
		}
		remedies = append(remedies, Remedy{SetText, p.name})
		switch {
		case slices.Contains(fit, s.order):
			p.order = s.order
		case s.order != 0 || len(fit) == 0:
			order := s.order
			if order == 0 {
				order = slices.MinFunc([]Order{DMY, MDY, YMD}, func(a, b Order) int { return e.misfit[a].n - e.misfit[b].n })
			}
			return s.errorAt(p.source, e.misfit[order], "is not a date in the order "+orderNames[order], remedies...)
		case len(fit) == 1 || e.ordered.n == 0 && s.complete:
			p.order = fit[0]
		case len(shown) == 1 && slices.Contains(fit, shown[0]):
			p.order = shown[0]
		case e.ordered.n > 0:
			return s.errorAt(p.source, e.ordered, "could be more than one date, and no other cell shows the order of day and month", remedies...)
		}
	}
	return nil
}

// orders returns those that fit every date.
func (e *evidence) orders() (fit []Order) {
	for o := DMY; o <= YMD; o++ {
		if e.misfit[o].n == 0 {
			fit = append(fit, o)
		}
	}
	return fit
}
