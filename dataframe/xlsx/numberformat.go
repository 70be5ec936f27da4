package xlsx

import (
	"cmp"
	"math"
	"reflect"
	"regexp"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// display is what a number format makes of a number.
type display uint8

const (
	asNumber display = iota
	asMoney
	asDate
	asClock // a time of day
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

var (
	// literals matches the parts of a format code that are not placeholders.
	literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|general|standard|am/pm|a/p`)
	// elapsed matches the codes for hours, minutes or seconds that do not wrap round.
	elapsed = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	// fraction matches the decimals of seconds, whose zeros do not make a format numeric.
	fraction = regexp.MustCompile(`s[.,]0+`)
	// month matches the m that is no minute, since it has a name or stands beside a day.
	month = regexp.MustCompile(`mmm|ddd|m[^hs:]*d|d[^hs:]*m`)
	// currency matches a sign, or a code such as [$CHF-807], but not a bare locale such as [$-409].
	currency = regexp.MustCompile(`\[\$[^-\]]|(^|[^[])\p{Sc}`)
)

// displayOf follows ECMA-376, part 1, §18.8.30 and §18.8.31. The first numbers
// the built-in formats, and the second gives the codes of custom ones. A length
// of time, such as mm:ss, stays in days.
func displayOf(style *excelize.Style) display {
	if style.CustomNumFmt != nil {
		return displayOfCode(strings.ToLower(*style.CustomNumFmt))
	}
	switch id := style.NumFmt; {
	case id >= 5 && id <= 8, id == 42, id == 44:
		return asMoney
	case id >= 18 && id <= 21, id == 32, id == 33, id == 75, id == 76:
		return asClock
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58, id >= 71 && id <= 77, id == 81:
		return asDate
	}
	return asNumber
}

// displayOfCode reads a custom format. The code m is a minute beside hours or
// seconds, and otherwise a month.
func displayOfCode(code string) display {
	placeholders := fraction.ReplaceAllString(literals.ReplaceAllString(code, ""), "s")
	has := func(codes string) bool { return strings.ContainsAny(placeholders, codes) }
	switch {
	case has("0#?") && currency.MatchString(code):
		return asMoney
	case has("0#?"), elapsed.MatchString(code):
		return asNumber
	case has("ye"), month.MatchString(placeholders), has("dm") && !has("hs"):
		return asDate
	case has("h") && !has("d"):
		return asClock
	}
	return asNumber
}

// forgetDefaultStyles removes the styles of whole rows and columns from the sheets
// that are loaded. They apply only to cells that are typed later, but excelize
// gives them to every cell of the General style, which would turn counts into
// dates. It has no call for this, but its sheets' fields are exported.
func forgetDefaultStyles(book *excelize.File) {
	for _, loaded := range book.Sheet.Range {
		sheet := reflect.ValueOf(loaded).Elem()
		sheet.FieldByName("Cols").SetZero()
		for _, row := range sheet.FieldByName("SheetData").FieldByName("Row").Seq2() {
			row.FieldByName("S").SetZero()
		}
	}
}

// time converts a count of days, to the millisecond that Excel keeps. In the
// usual system day 1 is 1 January 1900; in that of old Macs, day 0 is 1 January
// 1904. LibreOffice writes earlier dates as negative days.
func (s *sheet) time(days float64) time.Time {
	whole, part := math.Modf(days)
	start := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if s.from1904 {
		start = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days >= 0 && whole < 60 {
		whole++ // Excel counts a 29 February 1900
	}
	return start.AddDate(0, 0, int(whole)).Add(time.Duration(part * float64(24*time.Hour)).Round(time.Millisecond))
}
