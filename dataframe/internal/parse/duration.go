package parse

import (
	"regexp"
	"strconv"
	"strings"
)

const secondsPerDay = 24 * 60 * 60

// Clock parses h:mm[:ss[.fraction]] [am|pm] as days, which is how a spreadsheet
// keeps it. The hours may pass 23. As there, m:ss.fraction has no hours.
func Clock(b []byte) (days float64, ok bool) {
	if len(b) < len("1:00") || !isDigit(b[0]) {
		return 0, false
	}
	s := scanner{rest: b}
	hours := s.number(5, 99999).value
	if s.oneOf(":") == 0 {
		return 0, false
	}
	minutes := s.number(2, 59)
	seconds, unit := float64(60*hours+minutes.value), 60.0
	if s.oneOf(":") != 0 {
		seconds, unit = 60*seconds+float64(s.number(2, 59).value), 1
	}
	if s.oneOf(".,") != 0 {
		fraction := s.number(9, 1e9)
		seconds, unit = seconds+float64(fraction.value)/exactPowers[fraction.digits], 1
	}
	seconds *= unit
	_ = s.word(" ") || s.word("\u202f")
	if pm := s.word("pm"); pm || s.word("am") {
		s.failed = s.failed || hours > 12
		seconds += float64(3600 * (hours%12 + 12*bit(pm) - hours))
	}
	return seconds / secondsPerDay, !s.failed && minutes.digits == 2 && len(s.rest) == 0
}

// secondsIn gives the units of an interval. A year and a month have the lengths
// that PostgreSQL's EXTRACT(EPOCH …) gives them.
var secondsIn = map[string]float64{
	"year": 365.25 * secondsPerDay, "mon": 30 * secondsPerDay, "month": 30 * secondsPerDay, "week": 7 * secondsPerDay,
	"day": secondsPerDay, "hour": 3600, "min": 60, "minute": 60, "sec": 1, "second": 1,
}

var (
	isoInterval = regexp.MustCompile(strings.ReplaceAll(`^P(?:#Y)?(?:#M)?(?:#W)?(?:#D)?(?:T(?:#H)?(?:#M)?(?:#S)?)?$`,
		"#", `(-?\d+(?:\.\d+)?)`))
	isoUnits      = []string{"year", "month", "week", "day", "hour", "minute", "second"}
	yearsAndMonth = regexp.MustCompile(`^(\d+)-(\d+)$`)
	timeOfDay     = regexp.MustCompile(`^(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?$`)
)

// Interval parses an SQL interval as seconds. It takes the standard's "1-2 3
// 4:05:06", ISO 8601's "P3DT4H", and PostgreSQL's "3 days 04:05:06" and "@ 3 days
// ago".
func Interval(text string) (seconds float64, ok bool) {
	if parts := isoInterval.FindStringSubmatch(text); parts != nil {
		return total(parts[1:], isoUnits...), len(text) > len("PT")
	}
	text, ago := strings.CutSuffix(strings.TrimPrefix(text, "@"), " ago")
	fields := strings.Fields(text)
	// In the standard's form, a sign at the start that is the only one covers every field.
	if rest := strings.Join(fields, " "); strings.HasPrefix(rest, "-") && strings.ToUpper(rest) == rest &&
		!strings.Contains(rest, " -") && !strings.Contains(rest, " +") {
		fields[0], ago = fields[0][1:], true
	}
	for i := 0; i < len(fields); i++ {
		field, negative := strings.CutPrefix(strings.TrimPrefix(fields[i], "+"), "-")
		v, plain := Plain([]byte(field), '.')
		following := ""
		if i+1 < len(fields) {
			following = strings.TrimSuffix(fields[i+1], "s")
		}
		switch {
		case yearsAndMonth.MatchString(field):
			v = total(yearsAndMonth.FindStringSubmatch(field)[1:], "year", "month")
		case timeOfDay.MatchString(field):
			v = total(timeOfDay.FindStringSubmatch(field)[1:], "hour", "minute", "second")
		case plain && secondsIn[following] > 0:
			v, i = v*secondsIn[following], i+1
		case plain && (v == 0 || strings.Contains(following, ":")):
			v *= secondsPerDay
		default:
			return 0, false
		}
		seconds += v * float64(1-2*bit(negative != ago))
	}
	return seconds, len(fields) > 0
}

// total adds up amounts of the given units. An amount is a number, or is empty.
func total(amounts []string, units ...string) (seconds float64) {
	for k, amount := range amounts {
		v, _ := strconv.ParseFloat(amount, 64) // 0 if it is empty
		seconds += v * secondsIn[units[k]]
	}
	return seconds
}
