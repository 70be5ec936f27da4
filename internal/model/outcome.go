package model

import (
	"cmp"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// An Outcome says how the left side of a formula becomes a family's response.
type Outcome struct {
	// Given is the family as the analyst gave it, or as it was inferred. Family is
	// the one that it stands for, by which everything is computed.
	Given, Family family.Family
	// Responses names the left side's columns.
	Responses []string
	// Classes names the classes, or a Cox model's two statuses. An event is second.
	// Under competing risks the statuses are that of censoring, the event, and then the others.
	Classes []string
	// Labelled says that the last column holds those names, not counts or shares.
	Labelled bool
}

// manyClasses is how many levels a response may have before it is taken for a
// mistake, if it also has under two rows for each.
const manyClasses = 20

// LearnOutcome settles the classes from the training response, and the family too
// if resolved, which comes from [Definition.ResolveFamily], is nil.
func (m Definition) LearnOutcome(
	schema *formula.Schema, resolved family.Family, response []dataframe.Column,
) (o Outcome, err error) {
	o.Given, o.Family = m.Family, resolved
	for _, c := range response {
		o.Responses = append(o.Responses, c.Name())
	}
	form := schema.Formula().Form()
	switch {
	case form == formula.NoResponse:
		err = BadOption("Formula", "it has no response; name one before the ~")
	case form == formula.Surv && o.Describe().CompetingRisks:
		return o, o.learnCauses(response, m.Event)
	case form == formula.Surv:
		err = o.learnStatus(response[len(response)-1])
	case o.Describe().Response == family.EventTimes:
		err = BadOption("Family", "a %s model needs a response such as Surv(time, status)", o.timesModel())
	case len(response) > 1:
		o.learnColumns()
	default:
		err = o.learnSingle(response[0], schema.Classes())
		err = cmp.Or(err, o.checkOrder(response[0], schema.OrderedClasses()))
	}
	if err != nil {
		return o, err
	}
	if resolved == nil {
		o.Given = o.Family
	}
	if form != formula.Surv && schema.Strata() != nil {
		return o, BadOption("Formula", "strata() applies only to a response such as Surv(time, status)")
	}
	return o, o.setEvent(m.Event)
}

// learnStatus finds the coding of a survival response's status.
func (o *Outcome) learnStatus(status dataframe.Column) error {
	if o.Family == nil {
		o.Family = family.Cox{}
	}
	o.Labelled, o.Classes = true, []string{"0", "1"}
	switch values := status.Floats(); {
	case status.Kind() == dataframe.Text:
		return BadOption("Formula", `the status is text; name the event, as in %s == "dead", `+
			"or for competing risks use the fine-gray family", status.Name())
	case status.Kind() == dataframe.Bool:
		o.Classes = []string{"false", "true"}
	case slices.Contains(values, 2) && !slices.Contains(values, 0):
		o.Classes = []string{"1", "2"} // R's other coding
	}
	return nil
}

// learnColumns reads several columns as responses, or as counts of each class.
func (o *Outcome) learnColumns() {
	switch kind := o.Describe().Response; {
	case o.Family == nil:
		o.Family = family.Gaussian{}
	case kind == family.TwoClasses:
		// As in R, the successes come first. They are the event, which is listed last.
		o.Classes = []string{o.Responses[1], o.Responses[0]}
	case kind == family.ManyClasses || kind == family.OrderedClasses:
		o.Classes = o.Responses
	}
}

// learnSingle decides whether one column holds classes, and which. Text always does.
// Numbers do if the family asks for classes, or if there is none and they are 0 and 1.
func (o *Outcome) learnSingle(y dataframe.Column, levels []string) error {
	switch kind := o.Describe().Response; {
	case y.Kind() == dataframe.Text:
		o.Classes = levels
	case y.Kind() == dataframe.Bool && (o.Family == nil || kind.HasClasses()):
		o.Classes = []string{"false", "true"}
	case kind == family.ManyClasses || kind == family.OrderedClasses:
		o.Classes = Labels(SortedDistinct(y.Floats()))
	case kind == family.TwoClasses:
		values := SortedDistinct(y.Floats())
		// Two values are classes if they are 0 and 1, or if either lies outside [0, 1]. Any others
		// are proportions.
		if len(values) != 2 || values[0] >= 0 && values[1] <= 1 && (values[0] != 0 || values[1] != 1) {
			o.Classes = []string{"0", "1"} // of which the response is the share
			return nil
		}
		o.Classes = Labels(values)
	case o.Family == nil && isBinary(y.Floats()):
		o.Classes = []string{"0", "1"}
	case o.Family == nil:
		o.Family = family.Gaussian{}
		return nil
	default:
		return nil
	}
	o.Labelled = true
	return o.suitClasses(y)
}

// suitClasses finds or checks the family for a response of classes.
func (o *Outcome) suitClasses(y dataframe.Column) error {
	k := len(o.Classes)
	if k < 2 {
		return Errorf("the response %s has only the class %s; a model of classes needs at least two",
			y.Name(), Quoted(o.Classes))
	}
	if k > manyClasses && 2*k > y.Len() {
		return Errorf("the response %s has %d different values in %d rows (%s), which is too many for classes; "+
			"merge the rare ones, or model it as numbers",
			y.Name(), k, y.Len(), Quoted(o.Classes))
	}
	switch kind := o.Describe().Response; {
	case o.Family == nil:
		o.Family = family.Resolve(nil, classResponse(nil, k))
	case kind == family.TwoClasses && k > 2:
		return BadOption("Family",
			"the response %s has %d classes (%s); use the multinomial family, or write it as %s == %q",
			y.Name(), k, Quoted(o.Classes), y.Name(), o.Classes[k-1])
	case kind == family.Numbers:
		return BadOption("Family", "the %s family needs numbers, but the response %s holds classes (%s); "+
			"use the binomial or multinomial family", o.FamilyName(), y.Name(), Quoted(o.Classes))
	}
	return nil
}

// HasEvent reports whether the model is of one class against another.
func (o *Outcome) HasEvent() bool {
	d := o.Describe()
	return d.CompetingRisks || len(o.Classes) == 2 && d.Response != family.ManyClasses && !o.IsOrdinal()
}

// setEvent puts the named class last. Its case matters only if that tells the two apart.
func (o *Outcome) setEvent(event string) error {
	if event == "" {
		return nil
	}
	if !o.Labelled || !o.HasEvent() {
		return BadOption("Event", "it applies only to a binomial response of two classes, or to a Cox model's status")
	}
	at := indexIgnoringCase(o.Classes, event)
	if at < 0 && o.Describe().Response == family.EventTimes {
		return BadOption("Event",
			"%q is not among the statuses %s; for other codes, write the status in Surv() as %s == %s",
			event, Quoted(o.Classes), o.Responses[len(o.Responses)-1], event)
	}
	if at < 0 {
		return BadOption("Event", "%q is not among the classes %s%s",
			event, Quoted(o.Classes), suggest.Hint(event, o.Classes))
	}
	o.Classes = []string{o.Classes[1-at], o.Classes[at]}
	return nil
}

// OutputNames names the model's k linear predictors.
func (o *Outcome) OutputNames(k int) []string {
	switch taus := o.Describe().Quantiles; {
	case k > 1 && k == len(taus):
		return Labels(taus)
	case k == 1:
		return o.Responses[len(o.Responses)-1:]
	case k == len(o.Classes) && Distinct(o.Classes):
		return o.Classes
	case k == len(o.Responses) && Distinct(o.Responses):
		return o.Responses
	}
	return Numbered("y", k)
}

// isBinary reports whether the values are 0 and 1, with some of each.
func isBinary(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 && v != 1 }) &&
		slices.Contains(values, 0) && slices.Contains(values, 1)
}
