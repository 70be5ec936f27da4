package lariat

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/suggest"
)

// An outcome says how the left side of a formula becomes a family's response.
type outcome struct {
	family    family.Family
	responses []string // the names of the left side's columns
	// classes names the classes, or a Cox model's two statuses. An event is last.
	classes []string
	// labelled says that the last column holds those names, not counts or shares.
	labelled bool
}

// manyClasses is how many levels a response may have before it is taken for a
// mistake, if it also has under two rows for each.
const manyClasses = 20

// learnOutcome settles the family and the classes from the training response.
func (m Model) learnOutcome(schema *formula.Schema, response []dataframe.Column) (o outcome, err error) {
	o.family = m.Family
	for _, c := range response {
		o.responses = append(o.responses, c.Name())
	}
	form := schema.Formula().Form()
	switch _, cox := o.family.(family.Cox); {
	case form == formula.NoResponse:
		err = badOption("Formula", "it has no response; name one before the ~")
	case form == formula.Surv:
		o.learnStatus(response[len(response)-1])
	case cox:
		err = badOption("Family", "a Cox model needs a response such as Surv(time, status)")
	case len(response) > 1:
		o.learnColumns()
	default:
		err = o.learnSingle(response[0], schema.Classes())
	}
	if err != nil {
		return o, err
	}
	if form != formula.Surv && schema.Strata() != nil {
		return o, badOption("Formula", "strata() applies only to a response such as Surv(time, status)")
	}
	return o, o.setEvent(m.Event)
}

func (o *outcome) learnStatus(status dataframe.Column) {
	if o.family == nil {
		o.family = family.Cox{}
	}
	o.labelled, o.classes = true, []string{"0", "1"}
	switch values := status.Floats(); {
	case status.Kind() == dataframe.Bool:
		o.classes = []string{"false", "true"}
	case slices.Contains(values, 2) && !slices.Contains(values, 0):
		o.classes = []string{"1", "2"} // R's other coding
	}
}

func (o *outcome) learnColumns() {
	switch o.family.(type) {
	case nil:
		o.family = family.Gaussian{}
	case family.Binomial:
		o.classes = []string{o.responses[1], o.responses[0]}
	case family.Multinomial:
		o.classes = o.responses
	}
}

func (o *outcome) learnSingle(y dataframe.Column, levels []string) error {
	_, binomial := o.family.(family.Binomial)
	_, multinomial := o.family.(family.Multinomial)
	switch {
	case y.Kind() == dataframe.Text:
		o.classes = levels
	case y.Kind() == dataframe.Bool && (o.family == nil || binomial || multinomial):
		o.classes = []string{"false", "true"}
	case multinomial:
		o.classes = labelsOf(sortedDistinct(y.Floats()))
	case binomial:
		values := sortedDistinct(y.Floats())
		if len(values) != 2 || values[0] >= 0 && values[1] <= 1 && (values[0] != 0 || values[1] != 1) {
			o.classes = []string{"0", "1"} // of which the response is the share
			return nil
		}
		o.classes = labelsOf(values)
	case o.family == nil && isBinary(y.Floats()):
		o.classes = []string{"0", "1"}
	case o.family == nil:
		o.family = family.Gaussian{}
		return nil
	default:
		return nil
	}
	o.labelled = true
	return o.suitClasses(y)
}

// suitClasses finds or checks the family for a response of classes.
func (o *outcome) suitClasses(y dataframe.Column) error {
	k := len(o.classes)
	if k < 2 {
		return errorf("the response %s has only the class %s; a model of classes needs at least two", y.Name(), quoted(o.classes))
	}
	if k > manyClasses && 2*k > y.Len() {
		return errorf("the response %s has %d different values in %d rows (%s), which is too many for classes; merge the rare ones, or model it as numbers",
			y.Name(), k, y.Len(), quoted(o.classes))
	}
	switch o.family.(type) {
	case nil:
		if o.family = (family.Multinomial{}); k == 2 {
			o.family = family.Binomial{}
		}
	case family.Binomial:
		if k > 2 {
			return badOption("Family", "the response %s has %d classes (%s); use the multinomial family, or write it as %s == %q",
				y.Name(), k, quoted(o.classes), y.Name(), o.classes[k-1])
		}
	case family.Multinomial:
	default:
		if isBuiltIn(o.family) {
			return badOption("Family", "the %s family needs numbers, but the response %s holds classes (%s); use the binomial or multinomial family",
				nameOf(o.family), y.Name(), quoted(o.classes))
		}
	}
	return nil
}

func (o *outcome) hasEvent() bool {
	_, multinomial := o.family.(family.Multinomial)
	return len(o.classes) == 2 && !multinomial
}

func (o *outcome) setEvent(event string) error {
	if event == "" {
		return nil
	}
	if !o.labelled || !o.hasEvent() {
		return badOption("Event", "it applies only to a binomial response of two classes, or to a Cox model's status")
	}
	at := slices.Index(o.classes, event)
	if at < 0 {
		at = slices.IndexFunc(o.classes, func(class string) bool { return strings.EqualFold(class, event) })
	}
	if _, cox := o.family.(family.Cox); cox && at < 0 {
		return badOption("Event", "%q is not among the statuses %s; for other codes, write the status in Surv() as %s == %s",
			event, quoted(o.classes), o.responses[len(o.responses)-1], event)
	}
	if at < 0 {
		return badOption("Event", "%q is not among the classes %s%s", event, quoted(o.classes), suggest.Hint(event, o.classes))
	}
	o.classes = []string{o.classes[1-at], o.classes[at]}
	return nil
}

// response returns the left side of a design as the family takes it. Errors
// give the rows of the design's frame.
func (s *spec) response(d *formula.Design) (y family.Response, err error) {
	columns := make([][]float64, len(d.Response))
	for k, c := range d.Response {
		columns[k] = c.Floats()
	}
	if !s.labelled {
		if len(columns) == 1 {
			return family.Values(columns[0]), nil
		}
		return family.Columns(columns...), nil
	}
	labels, err := s.classify(d.Response[len(columns)-1], d.Rows)
	if err != nil {
		return y, err
	}
	if !s.isSurvival() {
		// A last label of the last class keeps the number of classes, whichever occur.
		return family.Classes(append(labels, len(s.classes)-1)).Slice(0, len(labels)), nil
	}
	events := make([]bool, len(labels))
	for i, label := range labels {
		events[i] = label == 1
	}
	if y = family.Survival(columns[0], events); len(columns) == 3 {
		y = family.Intervals(columns[0], columns[1], events)
	}
	if d.Strata != nil {
		y = y.Stratified(d.Strata)
	}
	return y, nil
}

func (s *spec) isSurvival() bool { return s.schema.Formula().Form() == formula.Surv }

// classify returns the index in the classes of each of c's values.
func (s *spec) classify(c dataframe.Column, rows []int) ([]int, error) {
	index, values := indexOf(s.classes), c.Floats()
	labels := make([]int, c.Len(), c.Len()+1)
	for i := range labels {
		name := ""
		if c.Kind() == dataframe.Number || c.Kind() == dataframe.Time {
			name = labelOf(values[i])
		} else {
			name = c.Cell(i)
		}
		label, ok := index[name]
		switch {
		case ok:
			labels[i] = label
		case s.isSurvival():
			return nil, badRow(rows[i], c.Name(), "the status is %s, not one of %s; put the status last in Surv(), and if it has other codes say which is the event, as in %s == %s", name, quoted(s.classes), c.Name(), name)
		default:
			return nil, badRow(rows[i], c.Name(), "%q is not among the model's classes, %s", name, quoted(s.classes))
		}
	}
	return labels, nil
}

// outputs names the model's k linear predictors.
func (o *outcome) outputs(k int) []string {
	switch {
	case k == 1:
		return o.responses[len(o.responses)-1:]
	case k == len(o.classes) && distinct(o.classes):
		return o.classes
	case k == len(o.responses) && distinct(o.responses):
		return o.responses
	}
	return numbered("y", k)
}

func isBinary(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 && v != 1 }) &&
		slices.Contains(values, 0) && slices.Contains(values, 1)
}

// looksLikeCounts reports whether every value is a whole number of 0 or more.
func looksLikeCounts(response []dataframe.Column) bool {
	return !slices.ContainsFunc(response, func(c dataframe.Column) bool {
		return slices.ContainsFunc(c.Floats(), func(v float64) bool { return v < 0 || v != math.Trunc(v) })
	})
}

func sortedDistinct(values []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

// labelOf spells a number as a class. Adding 0 turns −0 into 0.
func labelOf(v float64) string { return strconv.FormatFloat(v+0, 'f', -1, 64) }

func labelsOf(values []float64) []string {
	labels := make([]string, len(values))
	for k, v := range values {
		labels[k] = labelOf(v)
	}
	return labels
}
