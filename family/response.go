package family

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/identity"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/stats/riskset"
)

// maxClasses stops an identifier, mistaken for a class, from exhausting memory.
const maxClasses = 1 << 16

// A Response holds the outcomes of n rows: numbers, classes or times to an event.
// It refers to the slices that it was made from, unless it has times to tie, and never modifies them.
type Response struct {
	kind      kind
	rows      int
	width     int
	columns   [][]float64
	labels    []int
	start     []float64
	stop      []float64
	events    []bool
	competing []bool
	strata    []int
	order     []int // the rows by stop time
	err       error
}

type kind int

const (
	numerical kind = iota + 1
	categorical
	timeToEvent
)

// Values returns a response of one number a row.
func Values(y []float64) Response { return Columns(y) }

// Columns returns a response of several numbers a row: successes and failures for
// [Binomial], a count per class for [Multinomial], or several responses for [Gaussian].
func Columns(cols ...[]float64) Response {
	if len(cols) == 0 {
		return Response{}
	}
	y := Response{kind: numerical, rows: len(cols[0]), width: len(cols), columns: cols}
	for k, col := range cols {
		y.requireRows(len(col), fmt.Sprintf("values in column %d", k))
	}
	return y
}

// Classes returns a response of one class a row. Classes are numbered from 0, and there
// are as many as the largest label implies.
func Classes(labels []int) Response {
	y := Response{kind: categorical, rows: len(labels), labels: labels}
	for i, label := range labels {
		if label < 0 || label >= maxClasses {
			y.err = rowErrorf(i, "the class is %d; number the classes 0, 1, 2, … up to at most %d",
				label, maxClasses-1)
			break
		}
		y.width = max(y.width, label+1)
	}
	return y
}

// Survival returns a right-censored response: row i is at risk up to and including time[i],
// when it has the event if event[i] is true and is censored otherwise.
//
// Times that are equal but for rounding, such as 0.1 + 0.2 and 0.3, are tied: all become the
// least of them. They differ by under about 1.5e-8 of a typical time.
func Survival(time []float64, event []bool) Response { return timesToEvent(nil, time, event) }

// Intervals is like [Survival], but row i is at risk only while start[i] < t ≤ stop[i].
// It describes late entry and predictors that change over time. Starts and stops are
// tied with each other too.
func Intervals(start, stop []float64, event []bool) Response {
	y := timesToEvent(start, stop, event)
	y.requireRows(len(start), "start times")
	for i, t := range y.start {
		if y.err == nil && !(t < y.stop[i]) {
			y.err = rowErrorf(i, "the interval starts at %v and stops at %v; "+
				"make it stop after it starts, by more than rounding error, or drop the row", start[i], stop[i])
		}
	}
	return y
}

// timesToEvent ties the times once, so that every subset, fold and statistic sees the same ties.
func timesToEvent(start, stop []float64, event []bool) Response {
	y := Response{kind: timeToEvent, rows: len(stop), width: 1, events: event}
	y.start, y.stop = riskset.Tie(start, stop)
	y.requireRows(len(event), "event indicators")
	if i := numeric.FirstNonFinite(stop); i >= 0 && y.err == nil {
		y.err = rowErrorf(i, "the time is %v; give a finite time or drop the row", stop[i])
	}
	return y.ordered()
}

// ordered sorts any survival times, once for all the losses that will be bound to them.
func (y Response) ordered() Response {
	if y.kind == timeToEvent {
		y.order = riskset.ByTime(y.stop)
	}
	return y
}

// Stratified returns the survival response y with row i in stratum[i]. Each stratum has a
// baseline hazard of its own. Any integers serve as labels.
func (y Response) Stratified(stratum []int) Response {
	if y.Err() == nil && y.kind != timeToEvent {
		y.err = errors.New("family: only a survival response has strata; make it with Survival or Intervals")
	}
	y.strata = stratum
	y.requireRows(len(stratum), "stratum labels")
	return y
}

func (y *Response) requireRows(got int, what string) {
	if y.err == nil && got != y.rows {
		y.err = fmt.Errorf("family: the response has %d rows but %d %s; give one for each row", y.rows, got, what)
	}
}

// Err reports a response that is malformed for every family, such as one whose columns
// differ in length or whose interval is empty. [Family.Loss] must return this error before
// it reads the response. Subset and Slice return a malformed response unchanged.
func (y Response) Err() error {
	if y.kind == 0 {
		return errors.New("family: there is no response; " +
			"make one with Values, Columns, Classes, Survival or Intervals")
	}
	return y.err
}

// Len returns the number of rows.
func (y Response) Len() int { return y.rows }

// Width returns the number of columns or classes. It is 1 for a survival response.
func (y Response) Width() int { return y.width }

// Column returns column k, for 0 ≤ k < Width. For classes that is the 0/1 indicator of
// class k, and for a survival response the stop time. The caller must not modify it.
func (y Response) Column(k int) []float64 {
	switch y.kind {
	case timeToEvent:
		return y.stop
	case categorical:
		indicator := make([]float64, y.rows)
		for i, label := range y.labels {
			if label == k {
				indicator[i] = 1
			}
		}
		return indicator
	}
	return y.columns[k]
}

// Labels returns each row's class, or nil unless y was made by [Classes].
func (y Response) Labels() []int { return y.labels }

// Times returns each row's start and stop time. Both are nil unless y is a survival
// response, and start is nil unless it was made by [Intervals].
func (y Response) Times() (start, stop []float64) { return y.start, y.stop }

// Events reports which rows end in the event. It is nil unless y is a survival response.
func (y Response) Events() []bool { return y.events }

// Strata returns each row's stratum, or nil unless y is [Response.Stratified].
func (y Response) Strata() []int { return y.strata }

// Subset returns a copy of the given rows, in that order. It keeps the number of classes.
func (y Response) Subset(rows []int) Response {
	if y.Err() != nil {
		return y
	}
	y.rows = len(rows)
	y.columns = slices.Clone(y.columns)
	for k, col := range y.columns {
		y.columns[k] = numeric.Pick(col, rows)
	}
	y.labels, y.strata = numeric.Pick(y.labels, rows), numeric.Pick(y.strata, rows)
	y.start, y.stop = numeric.Pick(y.start, rows), numeric.Pick(y.stop, rows)
	y.events, y.competing = numeric.Pick(y.events, rows), numeric.Pick(y.competing, rows)
	return y.ordered()
}

// Slice returns rows lo to hi−1 without copying them. It keeps the number of classes.
func (y Response) Slice(lo, hi int) Response {
	if y.Err() != nil {
		return y
	}
	y.rows = hi - lo
	y.columns = slices.Clone(y.columns)
	for k, col := range y.columns {
		y.columns[k] = window(col, lo, hi)
	}
	y.labels, y.strata = window(y.labels, lo, hi), window(y.strata, lo, hi)
	y.start, y.stop, y.events = window(y.start, lo, hi), window(y.stop, lo, hi), window(y.events, lo, hi)
	y.competing = window(y.competing, lo, hi)
	return y.ordered()
}

// is reports whether y and other are the same rows in the same memory.
func (y Response) is(other Response) bool {
	return slices.EqualFunc(y.columns, other.columns, identity.SameSlice) &&
		identity.SameSlice(y.labels, other.labels) && identity.SameSlice(y.competing, other.competing) &&
		identity.SameSlice(y.start, other.start) && identity.SameSlice(y.stop, other.stop) &&
		identity.SameSlice(y.events, other.events) && identity.SameSlice(y.strata, other.strata)
}

// describe names the shape of y for an error message.
func (y Response) describe() string {
	switch {
	case y.kind == timeToEvent:
		return "survival times"
	case y.kind == categorical && y.width == 1:
		return "a single class"
	case y.kind == categorical:
		return fmt.Sprintf("%d classes", y.width)
	case y.width == 1:
		return "one column of numbers"
	}
	return fmt.Sprintf("%d columns of numbers", y.width)
}

func window[T any](x []T, lo, hi int) []T {
	if x == nil {
		return nil
	}
	return x[lo:hi:hi]
}
