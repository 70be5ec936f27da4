package parse

import (
	"cmp"
	"strings"
	"time"
)

// Order is the order of day, month and year where a date does not show it.
type Order uint8

// The orders, numbered as in package dataframe.
const (
	DMY Order = iota + 1
	MDY
	YMD
)

// A field is a number in a date, or the name of a month.
type field struct {
	value  int
	digits int // 0 for a name
}

// Date parses a date and perhaps a time of day, which is in UTC unless it gives
// an offset. A leading four-digit year or a month's name overrides the order;
// with order 0, only such dates are accepted. Years of two digits run from 1969
// to 2068. A day that its month lacks is refused, where [time.Date] would carry
// it over.
func Date(b []byte, order Order) (time.Time, bool) {
	t, _, ok := DateFrom(b, order, 0)
	return t, ok
}

// DateFrom is [Date] with years of two digits in the hundred that starts at
// century, unless that is 0. It also reports whether the year had two digits.
func DateFrom(b []byte, order Order, century int) (t time.Time, short, ok bool) {
	const shortest, longest = len("1/2/03"), 64
	if len(b) < shortest || len(b) > longest || !hasTwoNumbers(b) {
		return time.Time{}, false, false
	}
	s := scanner{rest: b}
	s.weekday()
	var f [3]field
	var gaps [2]byte
	for i := range f {
		if i > 0 {
			gaps[i-1] = s.oneOf("-/., ")
			s.oneOf(",")
			s.oneOf(" ")
		}
		f[i] = s.field()
		if s.failed {
			return time.Time{}, false, false
		}
	}
	year, month, day, ok := arrange(f, gaps, order)
	if !ok || day.digits == 0 || day.digits > 2 || month.digits > 2 || year.digits != 2 && year.digits != 4 {
		return time.Time{}, false, false
	}
	if year.digits == 2 {
		century = cmp.Or(century, 1969) // the POSIX rule
		year.value = century + (year.value+100-century%100)%100
	}
	t = time.Date(year.value, time.Month(month.value), day.value, 0, 0, 0, 0, time.UTC)
	if _, m, d := t.Date(); int(m) != month.value || d != day.value {
		return time.Time{}, false, false
	}
	if len(s.rest) > 0 {
		t = t.Add(s.clock() - s.offset())
	}
	return t, year.digits == 2, !s.failed && len(s.rest) == 0
}

// hasTwoNumbers reports whether b has two runs of digits, as a day and a year are. It spares
// most labels the search for the names of days and months.
func hasTwoNumbers(b []byte) bool {
	runs := bit(isDigit(b[0]))
	for i := 1; i < len(b); i++ {
		runs += bit(isDigit(b[i])) &^ bit(isDigit(b[i-1]))
	}
	return runs >= 2
}

// arrange assigns the fields of a date, given the separators between them. Three
// numbers are a date only with the same one of - / . in both gaps.
func arrange(f [3]field, gaps [2]byte, order Order) (year, month, day field, ok bool) {
	switch {
	case f[0].digits == 0:
		order = MDY
	case f[1].digits == 0 && (f[0].digits == 4 || order == YMD && f[2].digits == 2):
		order = YMD
	case f[1].digits == 0:
		order = DMY
	case gaps[0] != gaps[1] || strings.IndexByte("-/.", gaps[0]) < 0:
		order = 0
	case f[0].digits == 4:
		order = YMD
	case gaps[0] == '.' && f[2].digits == 2 && f[0].digits+f[1].digits < 4:
		order = 0 // 1.2.10 is a version
	}
	switch order {
	case DMY:
		return f[2], f[1], f[0], true
	case MDY:
		return f[2], f[0], f[1], true
	}
	return f[0], f[1], f[2], order == YMD
}

// A scanner consumes text, and remembers whether any step failed.
type scanner struct {
	rest   []byte
	failed bool
}

// oneOf consumes and returns the next byte if it is in set, or else returns 0.
func (s *scanner) oneOf(set string) byte {
	if len(s.rest) == 0 || strings.IndexByte(set, s.rest[0]) < 0 {
		return 0
	}
	c := s.rest[0]
	s.rest = s.rest[1:]
	return c
}

// word consumes w, in any case, if it comes next.
func (s *scanner) word(w string) bool {
	found := len(s.rest) >= len(w) && isWord(s.rest[:len(w)], w)
	if found {
		s.rest = s.rest[len(w):]
	}
	return found
}

// number consumes from one to width digits that make at most limit.
func (s *scanner) number(width, limit int) field {
	n, end := digits(s.rest[:min(width, len(s.rest))], 0, 0)
	s.rest = s.rest[end:]
	s.failed = s.failed || end == 0 || int(n) > limit
	return field{int(n), end}
}

// weekday consumes the name of a day, if there is one. It is not checked against
// the date.
func (s *scanner) weekday() {
	for d := time.Sunday; d <= time.Saturday && !isDigit(s.rest[0]); d++ {
		if name := d.String(); s.word(name) || s.word(name[:3]) {
			s.oneOf(",")
			s.oneOf(" ")
			return
		}
	}
}

// field consumes a number, or the English name of a month: in full, in three
// letters, or Sept.
func (s *scanner) field() field {
	if len(s.rest) > 0 && !isDigit(s.rest[0]) {
		for m := time.January; m <= time.December; m++ {
			if name := m.String(); s.word(name[:3]) {
				_ = s.word(name[3:]) || m == time.September && s.word("t")
				return field{value: int(m)}
			}
		}
	}
	return s.number(4, 9999)
}

// clock consumes a separator and hh:mm[:ss[.fraction]] [am|pm], and returns the
// time since midnight. Second 60 is a leap second. Some systems put a narrow
// no-break space before am.
func (s *scanner) clock() time.Duration {
	s.oneOf(",")
	s.failed = s.oneOf("T :") == 0
	hour := s.number(2, 23).value
	s.failed = s.oneOf(":") == 0 || s.failed
	d := time.Duration(s.number(2, 59).value) * time.Minute
	if s.oneOf(":") != 0 {
		d += time.Duration(s.number(2, 60).value) * time.Second
		if s.oneOf(".,") != 0 {
			fraction := s.number(9, 1e9)
			d += time.Duration(fraction.value) * time.Duration(exactPowers[9-fraction.digits])
		}
	}
	_ = s.word(" ") || s.word("\u202f")
	if pm := s.word("pm"); pm || s.word("am") {
		s.failed = s.failed || hour > 12
		hour = hour%12 + 12*bit(pm)
		s.oneOf(" ")
	}
	return d + time.Duration(hour)*time.Hour
}

// offset consumes any zone, written as Z, UTC, GMT or ±hh[[:]mm], and returns
// how far it is ahead of UTC. Other names, such as CST, mean different zones in
// different countries.
func (s *scanner) offset() (d time.Duration) {
	_ = s.word("Z") || s.word("UTC") || s.word("GMT")
	sign := s.oneOf("+-")
	if sign == 0 {
		return 0
	}
	d = time.Duration(s.number(2, 23).value) * time.Hour
	if s.oneOf(":") != 0 || len(s.rest) > 0 && isDigit(s.rest[0]) {
		d += time.Duration(s.number(2, 59).value) * time.Minute
	}
	s.word(" UTC") // as Go prints a time
	if sign == '-' {
		return -d
	}
	return d
}
