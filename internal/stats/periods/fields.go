package periods

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A field is a run of digits in a label, or the name of a month, which has no digits.
type field struct{ value, digits int }

// token leaves out punctuation, but for the colon of a clock and what may be a sign.
var token = regexp.MustCompile(`\d+|\pL+|[-:+]`)

// split returns a label's fields, and its frame: the other words, with # for each field.
func split(label string) (fields []field, frame string, ok bool) {
	for _, word := range token.FindAllString(label, -1) {
		value, err := strconv.Atoi(word)
		switch month := placeIn(months, word); {
		case err == nil:
			fields, frame = append(fields, field{value, len(word)}), frame+"#"
		case month > 0:
			fields, frame = append(fields, field{month, 0}), frame+"#"
		default:
			frame += word
		}
	}
	// A leading minus sign would be taken for a separator.
	signed := strings.HasPrefix(label, "-") || strings.Contains(label, " -")
	return fields, frame, !signed && !isUnordered(label)
}

// Each letter of a layout is a field: year, month, day, another part of a year such as
// a quarter or a week, hour, minute (n) and second.
const bySignificance = "ympdhns"

// layouts returns those that labels of a frame may have.
func layouts(frame string) []string {
	dates := []string{"ymd", "dmy", "mdy"}
	clock := map[int]string{1: "hn", 2: "hns"}[strings.Count(frame, ":")]
	switch {
	case strings.Contains(frame, "+"):
		return nil
	case clock != "":
		return []string{clock, dates[0] + clock, dates[1] + clock, dates[2] + clock}
	case frame == "fy#":
		return []string{"y"}
	}
	return append(dates, "ym", "my", "yp", "py")
}

// calendarFrame matches the frames in which two digits may be a year.
var calendarFrame = regexp.MustCompile(`^(fy|[-#:qhtz])*$`)

// asFields returns the readings of labels that share a frame.
func asFields(labels []string) (readings []reading) {
	var frame string
	rows := make([][]field, len(labels))
	for i, label := range labels {
		fields, own, ok := split(label)
		if !ok || i > 0 && own != frame {
			return nil
		}
		rows[i], frame = fields, own
	}
	for _, layout := range layouts(frame) {
		// Years of two digits may lie in one century, or either side of the turn of one.
		for _, pivot := range []int{0, 50} {
			readings = append(readings, asLayout(rows, layout, calendarFrame.MatchString(frame), pivot))
		}
	}
	return append(readings, asOneField(rows))
}

// asLayout reads fields by a layout, or returns nil. Any years of two digits that are
// below the pivot lie in the later century.
func asLayout(rows [][]field, layout string, shortYears bool, pivot int) (r reading) {
	for _, fields := range rows {
		if len(fields) != len(layout) {
			return nil
		}
		key := make([]float64, len(bySignificance))
		for k, f := range fields {
			role := layout[k]
			if !f.suits(role, shortYears) || role == 'y' && f.digits != rows[0][k].digits {
				return nil
			}
			if role == 'y' && f.value < pivot {
				f.value += 100
			}
			key[strings.IndexByte(bySignificance, role)] = float64(f.value)
		}
		r = append(r, key)
	}
	return r
}

// suits reports whether f could be the field that a layout's letter stands for.
func (f field) suits(role byte, shortYears bool) bool {
	switch role {
	case 'y':
		return f.digits == 4 && f.value >= 1500 && f.value < 2500 || f.digits == 2 && shortYears
	case 'm':
		return f.value >= 1 && f.value <= 12
	case 'd':
		return f.digits > 0 && f.value >= 1 && f.value <= 31
	}
	return f.digits > 0
}

// asOneField reads labels in which just one number varies, as in site3-day10, or returns nil.
// A month's name does not count, since with no year it may have come round again.
func asOneField(rows [][]field) (r reading) {
	varying := -1
	for k, first := range rows[0] {
		if !slices.ContainsFunc(rows, func(fields []field) bool { return fields[k].value != first.value }) {
			continue
		}
		if varying >= 0 || first.digits == 0 {
			return nil
		}
		varying = k
	}
	for i := 0; varying >= 0 && i < len(rows); i++ {
		r = append(r, []float64{float64(rows[i][varying].value)})
	}
	return r
}
