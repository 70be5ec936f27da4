// Package periods puts labels of text in order of time, where that order is certain.
//
// Each way of reading the labels, such as day/month/year, either fails on one of them or
// gives an order. The order is certain if some way succeeds, and all that do agree.
package periods

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A reading has a key for each label. Keys compare by their first difference.
type reading [][]float64

// Rank numbers distinct labels from 0 in order of time, or reports false if that is not
// certain. Two spellings of one period share a number. The labels come in the order of
// their first rows, which matters only for the bare names of months and weekdays.
func Rank(labels []string) (ranks []int, ok bool) {
	if len(labels) < 2 {
		return make([]int, len(labels)), true
	}
	lower := make([]string, len(labels))
	for i, label := range labels {
		lower[i] = strings.ToLower(strings.TrimSpace(label))
	}
	readings := append(asFields(lower), asNumbers(lower), asCycle(lower, months), asCycle(lower, weekdays))
	for _, r := range readings {
		if r == nil {
			continue
		}
		if ranks != nil && !slices.Equal(ranks, r.ranks()) {
			return nil, false
		}
		ranks = r.ranks()
	}
	return ranks, ranks != nil
}

func (r reading) ranks() []int {
	sorted := slices.CompactFunc(slices.SortedFunc(slices.Values(r), slices.Compare), slices.Equal)
	ranks := make([]int, len(r))
	for i, key := range r {
		ranks[i], _ = slices.BinarySearchFunc(sorted, key, slices.Compare)
	}
	return ranks
}

// stemmed matches one number with any text around it. A hyphen is a minus sign at the
// start or after a space, and otherwise part of the stem, as in week-3.
var stemmed = regexp.MustCompile(`^(?:(\D* )?([-+]\d+(?:\.\d+)?)|(\D*)(\d+(?:\.\d+)?))(\D*)$`)

// asNumbers reads labels that differ only in one number, or returns nil.
func asNumbers(labels []string) (r reading) {
	var stem string
	for i, label := range labels {
		m := stemmed.FindStringSubmatch(label)
		if m == nil {
			return nil
		}
		own := m[1] + m[3] + "#" + m[5]
		value, err := strconv.ParseFloat(m[2]+m[4], 64)
		if err != nil || i > 0 && own != stem || isUnordered(label) {
			return nil
		}
		stem, r = own, append(r, []float64{value})
	}
	return r
}

// unordered matches the marks of numbers that need not rise with time: those of a
// twelve-hour clock, and those that count backwards.
var unordered = regexp.MustCompile(`\d ?[ap]\.?m\b|\b(ago|before|prior|bce?)\b|^(t ?-|lag\D?)\d`)

func isUnordered(label string) bool { return unordered.MatchString(label) }

var (
	months = strings.Fields("january february march april may june july august september october november december")

	weekdays = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
)

// placeIn returns the place from 1 of the name that word spells in three or more letters, or 0.
func placeIn(names []string, word string) int {
	spelled := func(name string) bool { return len(word) >= 3 && strings.HasPrefix(name, word) }
	return 1 + slices.IndexFunc(names, spelled)
}

// asCycle reads bare names of months or weekdays, or returns nil. A year or a week may
// start anywhere, so the calendar's order holds only if the rows show it too, or if the
// names are one unbroken run that leaves some out.
func asCycle(labels, names []string) (r reading) {
	places := make([]int, len(labels))
	for i, label := range labels {
		places[i] = placeIn(names, strings.TrimSuffix(label, "."))
		if places[i] == 0 {
			return nil
		}
		r = append(r, []float64{float64(places[i])})
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(places)))
	span := 1 + distinct[len(distinct)-1] - distinct[0]
	if slices.IsSorted(places) || span == len(distinct) && span < len(names) {
		return r
	}
	return nil
}
