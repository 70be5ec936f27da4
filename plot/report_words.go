package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// describeEffect puts one variable's effect in words. Of several outputs, it takes the one that changes most.
func describeEffect(res *lariat.Result, f *lariat.Effect) string {
	table := f.Frame()
	values, _ := table.Column("value")
	isCurve := values.Kind() == dataframe.Number || values.Kind() == dataframe.Time
	outputs, lines := effectLines(table, f.Variables)
	best, from, to := 0, effectPoint{}, effectPoint{}
	for k := range outputs {
		a, b := contrast(lines[k][0].points, isCurve)
		if k == 0 || math.Abs(b.effect-a.effect) > math.Abs(to.effect-from.effect) {
			best, from, to = k, a, b
		}
	}
	points := lines[best][0].points
	span := func(a, b effectPoint) float64 { return math.Abs(a.effect - b.effect) }
	// The gaps are worth a word if they differ from the usual values by more than those do.
	last := points[len(points)-1]
	gaps := last.isMissing() && max(span(last, from), span(last, to)) > span(from, to)
	start, end := from.label, to.label
	switch {
	case span(from, to) == 0 && gaps:
		return "What matters is whether it is missing."
	case span(from, to) == 0:
		return "It matters only in rare cases."
	case !isCurve:
		start, end = "“"+start+"”", "“"+end+"”"
	case values.Kind() == dataframe.Number:
		start, end = plainValue(from.value), plainValue(to.value)
	}
	change := changeInWords(res, f.Ratio, outputs[best], from.height, to.height)
	words := fmt.Sprintf("Going from %s to %s %s", start, end, change)
	if usual := usualPoints(points); isCurve && isAmong(usual, from) && isAmong(usual, to) {
		if span(from, usual[0])+span(to, usual[len(usual)-1]) > span(from, to)/5 {
			words += ", but elsewhere the trend turns"
		}
	}
	if gaps {
		words += ". It also matters whether it is missing"
	}
	return words + "."
}

func isAmong(points []effectPoint, p effectPoint) bool {
	return slices.ContainsFunc(points, func(other effectPoint) bool { return other.label == p.label })
}

// usualPoints returns a number's from its 10th percentile to its 90th, or the levels that
// have 2% of the rows or more.
func usualPoints(points []effectPoint) []effectPoint {
	total := 0.0
	for _, p := range points {
		total += p.rows
	}
	usual := slices.DeleteFunc(slices.Clone(points), func(p effectPoint) bool {
		return p.isMissing() || p.percentile < 10 || p.rows < total/50
	})
	if last := slices.IndexFunc(usual, func(p effectPoint) bool { return p.percentile >= 90 }); last >= 0 {
		return usual[:last+1]
	}
	return usual
}

// contrast returns the two usual points that differ most: a number's in order, or the lower
// level first. If those do not differ, it takes in the rest.
func contrast(points []effectPoint, isCurve bool) (from, to effectPoint) {
	byEffect := func(a, b effectPoint) int { return cmp.Compare(a.effect, b.effect) }
	all := slices.DeleteFunc(slices.Clone(points), effectPoint.isMissing)
	for _, among := range [][]effectPoint{usualPoints(points), all} {
		if len(among) > 0 && from.effect == to.effect {
			from, to = slices.MinFunc(among, byEffect), slices.MaxFunc(among, byEffect)
		}
	}
	if isCurve && from.value > to.value {
		return to, from
	}
	return from, to
}

// changeInWords is a verb and its object for the step between two heights of an effect.
func changeInWords(res *lariat.Result, ratio, output string, from, to float64) string {
	facts, what := describe(res), cmp.Or(output, "the prediction")
	switch classes := res.Classes(); {
	case facts.Response == family.EventTimes:
		what = "the risk"
	case facts.Response == family.TwoClasses && ratio != "":
		what = "the odds"
	case facts.Response == family.TwoClasses:
		what = "the chance"
	case facts.Response == family.OrderedClasses && ratio != "":
		what = "the odds of a higher class"
	case facts.Response == family.OrderedClasses:
		what = "the chance of a higher class"
	case classes != nil && output != "":
		what = "the chance of " + output
	}
	verb := "raises "
	if to < from {
		verb = "lowers "
	}
	switch {
	case ratio != "" && to >= 2*from:
		return "multiplies " + what + " by " + plain(to/from, 2)
	case ratio != "" && to <= from/10:
		return "divides " + what + " by " + plain(from/to, 2)
	case ratio != "":
		return verb + what + " by " + plain(100*math.Abs(to/from-1), 2) + "%"
	case hasIdentityLink(facts):
		return verb + what + " by " + plain(math.Abs(to-from), 3)
	}
	return verb + what
}

// hasIdentityLink reports whether the linear predictor is in the response's own units.
func hasIdentityLink(facts family.Description) bool {
	return facts.Quadratic || facts.Link != nil && facts.Link(2) == 2
}

// plain spells v to so many digits, with commas between its thousands.
func plain(v float64, digits int) string {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	if size := math.Abs(v); size >= 1000 && size < 1e9 {
		return document.Count(int(v))
	}
	return chart.Number(v)
}

// plainValue spells a variable's value. One of four digits has no comma, since it may be a year.
func plainValue(v float64) string {
	if math.Abs(v) < 10000 {
		return chart.Number(v)
	}
	return plain(v, 4)
}
