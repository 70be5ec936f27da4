package chart

import (
	"math"
	"time"
)

const secondsPerDay = 24 * 60 * 60

// dateOf returns the time that is so many days after the start of 1970.
func dateOf(days float64) time.Time { return time.Unix(int64(math.Round(days*secondsPerDay)), 0).UTC() }

// A period is a step of the calendar, in months or else in seconds.
type period struct {
	months, seconds int
	layout          string
}

var periods = []period{
	{0, 1, time.TimeOnly}, {0, 10, time.TimeOnly}, {0, 60, "15:04"}, {0, 600, "15:04"},
	{0, 3600, "2 Jan 15:04"}, {0, 3 * 3600, "2 Jan 15:04"}, {0, 12 * 3600, "2 Jan 15:04"},
	{0, secondsPerDay, time.DateOnly}, {0, 2 * secondsPerDay, time.DateOnly},
	{0, 7 * secondsPerDay, time.DateOnly}, {0, 14 * secondsPerDay, time.DateOnly},
	{1, 0, "Jan 2006"}, {3, 0, "Jan 2006"}, {6, 0, "Jan 2006"},
	{12, 0, "2006"}, {24, 0, "2006"}, {60, 0, "2006"}, {120, 0, "2006"}, {240, 0, "2006"}, {600, 0, "2006"},
	{1200, 0, "2006"}, {6000, 0, "2006"}, {24000, 0, "2006"},
}

func (p period) days() float64 { return float64(p.months)*30.44 + float64(p.seconds)/secondsPerDay }

// dateTicks returns the starts of periods between two dates, fewer as coarseness grows.
func dateTicks(least, most float64, coarseness int) (ticks []Tick) {
	const mostTicks = 12
	at := 0
	for at < len(periods) && periods[at].days()*mostTicks < most-least {
		at++
	}
	if at+coarseness >= len(periods) {
		return nil
	}
	p, first := periods[at+coarseness], dateOf(least)
	t := first.Truncate(time.Duration(p.seconds) * time.Second)
	if p.months > 0 {
		month := 12*first.Year() + int(first.Month()) - 1
		t = time.Date(0, time.Month(1+month-month%p.months), 1, 0, 0, 0, 0, time.UTC)
	}
	for ; !t.After(dateOf(most)); t = t.AddDate(0, p.months, 0).Add(time.Duration(p.seconds) * time.Second) {
		if !t.Before(first) {
			ticks = append(ticks, Tick{float64(t.Unix()) / secondsPerDay, t.Format(p.layout)})
		}
	}
	return ticks
}
