package dataframe

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// sqlNumber parses a number that a driver has handed over as text.
func sqlNumber(text string) (float64, bool) { return parse.Number([]byte(text), '.') }

var (
	commaDecimals = regexp.MustCompile(`,\d\d?$`)
	// Some currencies have three decimals, and others none but a point between thousands.
	pointInDoubt = regexp.MustCompile(`^-?[1-9]\d?\d?\.\d\d\d$`)
)

// sqlMoney parses an amount in the server's locale, such as -$1,200.50 or
// 1.200,50 €.
func sqlMoney(text string) (float64, bool) {
	if v, ok := parse.Plain([]byte(text), '.'); ok {
		return v, true
	}
	number, _, ok := parse.Quantity([]byte(text))
	if !ok || pointInDoubt.Match(number) {
		return 0, false
	}
	if v, ok := parse.Number(number, '.'); ok && !commaDecimals.Match(number) {
		return v, true
	}
	return parse.Number(number, ',')
}

// goZone matches what follows the offset where a driver has stored a time as Go
// prints it: the zone's name, and the monotonic clock.
var goZone = regexp.MustCompile(`( [+-]\d{4}) \S+( m=\S+)?$`)

// sqlTime parses a date. SQLite has no type for them, and keeps them as text, as
// Julian days or as Unix time. MySQL's zero date is missing.
func sqlTime(text string) (time.Time, bool) {
	if strings.HasPrefix(text, "0000-00-00") {
		return time.Time{}, true
	}
	v, numeric := parse.Plain([]byte(text), '.')
	if !numeric {
		return parse.Date([]byte(goZone.ReplaceAllString(text, "$1")), 0)
	}
	// As Unix time, Julian days and dates such as 20240131 would all fall in 1970.
	const firstDay, lastDay, unixDay = 1721425.5, 5373484.5, 2440587.5 // the years 1, 10000 and 1970
	const lastSecond = 1e11                                            // in 5138; as milliseconds, in 1973
	t, err := time.Parse("20060102", strconv.FormatFloat(v, 'f', -1, 64))
	switch {
	case err == nil && t.Year() >= 1800 && t.Year() <= 2200:
		return t, true
	case v >= firstDay && v < lastDay:
		v = (v - unixDay) * 24 * 60 * 60 * 1000
	case math.Abs(v) < lastSecond:
		v *= 1000
	}
	return time.UnixMilli(int64(math.Round(v))).UTC(), math.Abs(v) < 1000*lastSecond
}
