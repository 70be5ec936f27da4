package xlsx

import (
	"cmp"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// display is what a number format makes of a number.
type display uint8

const (
	asNumber display = iota
	asDate
	asClock
)

// display returns how a cell's number is shown. A workbook has few styles, so
// each is examined once.
func (s *sheet) display(cell string) (display, error) {
	id, err := s.book.GetCellStyle(s.name, cell)
	if _, known := s.styles[id]; err == nil && !known {
		style, _ := s.book.GetStyle(id) // A workbook with no styles at all has none to get.
		s.styles[id] = displayOf(cmp.Or(style, &excelize.Style{}))
	}
	return s.styles[id], err
}

// literals matches the parts of a format code that are not placeholders.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|general|am/pm`)

// elapsed matches the codes for hours or minutes that do not wrap round.
var elapsed = regexp.MustCompile(`\[h|\[mm?\]`)

// displayOf follows ECMA-376, part 1, §18.8.30 and §18.8.31. The first numbers
// the built-in formats, and the second gives the codes of custom ones. The code
// m means both month and minute, so it decides nothing.
func displayOf(style *excelize.Style) display {
	if style.CustomNumFmt != nil {
		code := strings.ToLower(*style.CustomNumFmt)
		switch placeholders := literals.ReplaceAllString(code, ""); {
		case elapsed.MatchString(code), strings.ContainsAny(placeholders, "#?"):
			return asNumber // elapsed time stays in days
		case strings.ContainsAny(placeholders, "yd"):
			return asDate
		case strings.Contains(placeholders, ":"):
			return asClock
		}
		return asNumber
	}
	switch id := style.NumFmt; {
	case id >= 18 && id <= 21, id == 32, id == 33, id == 45, id == 47:
		return asClock
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return asDate
	}
	return asNumber
}

// time converts a count of days, to the millisecond that Excel keeps. In the
// usual system day 1 is 1 January 1900; in that of old Macs, day 0 is 1 January
// 1904.
func (s *sheet) time(days float64) time.Time {
	whole, fraction := math.Modf(days)
	start := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if s.from1904 {
		start = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if whole < 60 {
		whole++ // Excel counts a 29 February 1900
	}
	return start.AddDate(0, 0, int(whole)).Add(time.Duration(fraction * float64(24*time.Hour)).Round(time.Millisecond))
}
