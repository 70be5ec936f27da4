package plot

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// How many drivers get a bar on the first screen, and how many a plot.
const (
	driversShown = 5
	effectsShown = 12
)

// A driver is all the terms of the same inputs, which a reader takes as one thing.
type driver struct {
	Name, Sentence string
	Percent        int // of the largest driver's size

	inputs []string
	terms  []string
	size   float64
	effect *lariat.Effect // nil if it is not known, or the driver is a minor one
}

// driversOf returns the drivers, the largest first. The parts of one's terms are uncorrelated,
// so their squares add up.
func driversOf(res *lariat.Result, e *lariat.Explanation) (drivers []driver) {
	table, index := e.Importance(), map[string]int{}
	for i, size := range numbersIn(table, "importance") {
		if !(size > 0) {
			continue
		}
		term, inputs := cellIn(table, "term", i), cellIn(table, "inputs", i)
		if _, known := index[inputs]; !known {
			index[inputs] = len(drivers)
			drivers = append(drivers, driver{Name: inputs, inputs: splitInputs(res, inputs)})
		}
		d := &drivers[index[inputs]]
		d.terms, d.size = append(d.terms, term), math.Hypot(d.size, size)
	}
	slices.SortStableFunc(drivers, func(a, b driver) int { return cmp.Compare(b.size, a.size) })
	for i := range drivers[:min(len(drivers), effectsShown)] {
		d := &drivers[i]
		d.Percent = max(1, int(math.Round(100*d.size/drivers[0].size)))
		// Without a profile, or with too many combinations of values, there is only the bar.
		d.effect, _ = e.Effect(d.terms[0])
		if d.effect == nil {
			continue
		}
		if variables := d.effect.Variables; len(variables) > 1 {
			d.Name, d.Sentence = strings.Join(variables, " with "), "The effect of each depends on the other."
			continue
		}
		if len(d.inputs) > 1 {
			d.Name = d.effect.Variables[0]
			if inner, ok := strings.CutPrefix(d.Name, "I("); ok {
				d.Name = strings.TrimSuffix(inner, ")")
			}
		}
		d.Sentence = describeEffect(res, d.effect)
	}
	return drivers
}

// splitInputs parts the names that colons join. A name may hold colons too, as chr1:1200 does.
func splitInputs(res *lariat.Result, joined string) (names []string) {
	if !strings.Contains(joined, ":") || res.Schema().Options().Matrix {
		return []string{joined}
	}
	inputs, words := res.Schema().Inputs(), strings.Split(joined, ":")
	for len(words) > 0 {
		end := len(words)
		isName := func(in formula.Input) bool { return in.Name == strings.Join(words[:end], ":") }
		for end > 1 && !slices.ContainsFunc(inputs, isName) {
			end--
		}
		names, words = append(names, strings.Join(words[:end], ":")), words[end:]
	}
	return names
}

// driverRemarks say what the bars leave out, and what they do not mean.
func driverRemarks(e *lariat.Explanation, drivers []driver) (remarks []string) {
	switch {
	case e.Warnings() != nil:
		remarks = append(remarks, "Some variables are not ranked, since the model was saved without a profile of "+
			"its rows. Give the report some data to see them all.")
	case drivers == nil:
		remarks = append(remarks, "Nothing: no variable is in the model.")
	}
	if drivers == nil {
		return remarks
	}
	remark := "A longer bar moves the predictions more. These are patterns in the data, and need not be causes."
	if rest := drivers[min(len(drivers), driversShown):]; len(rest) > 0 {
		names := model.Map(rest, func(d driver) string { return d.Name })
		remark = "Also in the model: " + model.Listed(names) + ". " + remark
	}
	return append(remarks, remark)
}

// lead says what the model predicts, and from how much.
func lead(res *lariat.Result, e *lariat.Explanation) string {
	what, outputs, classes := "", res.Outputs(), res.Classes()
	switch kind := describe(res).Response; {
	case kind == family.EventTimes:
		what = "the risk of an event (" + outputs[0] + ") over time"
	case kind == family.TwoClasses && len(classes) == 2 && !slices.Contains(classes, outputs[0]):
		what = "the chance that " + outputs[0] + " is " + classes[1]
	case kind == family.TwoClasses && len(classes) == 2:
		what = "the chance of " + classes[1] + " against " + classes[0]
	case classes != nil:
		what = "the chance of each of " + model.Listed(classes)
	case describe(res).Quantiles != nil:
		response, _, _ := strings.Cut(res.Schema().Formula().String(), "~")
		what = "the value of " + strings.TrimSpace(response) + " that " +
			model.Listed(model.Map(describe(res).Quantiles, percent)) + " of cases fall below"
	case logarithmOf(res).Of != "":
		what = logarithmOf(res).Of
	default:
		what = model.Listed(outputs)
	}
	table, used := e.Importance(), map[string]bool{}
	for i, nonzero := range numbersIn(table, "nonzero") {
		for _, name := range splitInputs(res, cellIn(table, "inputs", i)) {
			if nonzero > 0 {
				used[name] = true
			}
		}
	}
	return "From " + document.Plural(len(used), "variable") + ", this model predicts " + what + "."
}

// logarithmOf returns the transform of a model's one response, if that is a plain logarithm
// and is fitted by least squares. Errors and effects are then shares of the original.
func logarithmOf(res *lariat.Result) formula.Transform {
	all := res.Schema().Formula().Transforms()
	if len(all) == 1 && all[0].Base > 1 && all[0].Shift == 0 && describe(res).Quadratic {
		return all[0]
	}
	return formula.Transform{}
}
