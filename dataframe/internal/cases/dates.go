package cases

import (
	"math"
	"strconv"
	"time"

	"github.com/lariat-stats/lariat/dataframe"
)

// Seconds in the units that dates are counted in.
const (
	Second = 1
	Day    = 24 * 60 * 60
)

// Year1960 is the start of the calendars of Stata and SAS.
var Year1960 = time.Date(1960, time.January, 1, 0, 0, 0, 0, time.UTC)

// Since returns the date of a count of units after an epoch. A float64 holds such a count
// only to about a microsecond, so it takes a whole millisecond where that is as near.
func Since(epoch time.Time, unit float64) func(float64) time.Time {
	return func(count float64) time.Time {
		seconds := count * unit
		whole := math.Floor(seconds)
		micros := math.Round((seconds - whole) * 1e6)
		if millis := math.Round(micros / 1e3); whole+millis/1e3 == seconds {
			micros = millis * 1e3
		}
		return time.Unix(epoch.Unix()+int64(whole), int64(micros)*1e3).UTC()
	}
}

// dates converts the numbers that have been gathered.
func (c *column) dates() (dataframe.Column, error) {
	const most = 1e15 // milliseconds in over 10,000 years; a larger count could overflow
	times := make([]time.Time, len(c.numbers))
	for i, x := range c.numbers {
		if math.IsNaN(x) {
			continue
		}
		times[i] = c.Date(x)
		if year := times[i].Year(); math.Abs(x) > most || year < 0 || year > 9999 {
			return dataframe.Column{}, &dataframe.ReadError{
				Row: i + 1, Column: c.Name, Value: strconv.FormatFloat(x, 'g', -1, 64),
				Problem:  "has the format of a date, but lies outside the years 0 to 9999",
				Remedies: []dataframe.Remedy{{Setting: dataframe.SetNumber, Value: c.Name}},
			}
		}
	}
	return dataframe.Times(c.Name, times), nil
}
