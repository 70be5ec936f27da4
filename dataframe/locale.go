package dataframe

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// chooseMarks gives each Number column its decimal mark: the one asked for, or
// that its own cells show, or that the rest of the file shows. A number such as
// 1,234 shows nothing, since it is valid under both marks. It is an error unless
// other cells settle the matter.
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
		// 1.234 is in doubt only where the file gives reason to expect decimal commas.
		unsure := e.eitherComma
		if unsure.n == 0 && (s.table.delimiter == ';' || points > 0 && commas > 0) {
			unsure = e.eitherPoint
		}
		against, fitting := e.comma, e.point
		if p.mark == ',' {
			against, fitting = fitting, against
		}
		problem, asText := fmt.Sprintf("is not a number if the decimal mark is %q", p.mark), Remedy{SetText, p.name}
		switch {
		case against.n > 0 && fitting.n > 0:
			return s.errorAt(j, against, problem+", as elsewhere in its column; correct the cell", asText)
		case against.n > 0 && s.decimal != 0:
			return s.errorAt(j, against, problem, Remedy{SetDecimal, otherMark[p.mark]}, asText)
		case against.n > 0:
			return s.errorAt(j, against, problem+", as in other columns", Remedy{SetNumber, p.name}, asText)
		case unsure.n > 0 && s.decimal == 0 && fitting.n == 0 && (points > 0) == (commas > 0):
			return s.errorAt(j, unsure, "could have a decimal mark or a thousands separator",
				Remedy{SetDecimal, "."}, Remedy{SetDecimal, ","})
		}
	}
	return nil
}

var otherMark = map[byte]string{'.': ",", ',': "."}

// commonerMark returns the decimal mark that more cells need; the point, in a
// tie.
func commonerMark(points, commas int) byte {
	if commas > points {
		return ','
	}
	return '.'
}

var orderNames = [...]string{DMY: "dmy", MDY: "mdy", YMD: "ymd"}

// chooseOrders gives each Time column its order: the one asked for, or the only
// one that fits its dates, or the one that the rest of the file shows. The order
// stays 0 while no date has needed one, so that the first that does is a
// mismatch.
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
		p.orderFree = e.ordered.n == 0 && s.complete && len(fit) > 1
		var remedies []Remedy
		for _, o := range fit {
			remedies = append(remedies, Remedy{SetDateOrder, orderNames[o]})
		}
		remedies = append(remedies, Remedy{SetText, p.name})
		switch {
		case slices.Contains(fit, s.order):
			p.order = s.order
		case s.order != 0 || len(fit) == 0:
			order := cmp.Or(s.order, e.likeliestOrder())
			return s.errorAt(p.source, e.misfit[order], "is not a date in the order "+orderNames[order], remedies...)
		case len(fit) == 1 || e.ordered.n == 0 && s.complete:
			p.order = fit[0]
		case len(shown) == 1 && slices.Contains(fit, shown[0]):
			p.order = shown[0]
		case e.ordered.n > 0:
			return s.errorAt(p.source, e.ordered, "could be more than one date, "+
				"and no other cell shows the order of day and month", remedies...)
		}
	}
	return nil
}

// orders returns those that fit every date.
func (e *evidence) orders() []Order {
	return slices.DeleteFunc([]Order{DMY, MDY, YMD}, func(o Order) bool { return e.misfit[o].n > 0 })
}

// likeliestOrder returns the order that fails on the fewest dates.
func (e *evidence) likeliestOrder() Order {
	return slices.MinFunc([]Order{DMY, MDY, YMD}, func(a, b Order) int { return e.misfit[a].n - e.misfit[b].n })
}
