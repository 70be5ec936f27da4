package model

import (
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
)

// IsSurvival reports whether the formula's left side is Surv().
func (s *Spec) IsSurvival() bool { return s.Schema.Formula().Form() == formula.Surv }

// response returns the left side of a design as the family takes it. Errors
// give the rows of the design's frame.
func (s *Spec) response(d *formula.Design) (y family.Response, err error) {
	columns := make([][]float64, len(d.Response))
	for k, c := range d.Response {
		columns[k] = c.Floats()
	}
	if !s.Labelled {
		if len(columns) == 1 {
			return family.Values(columns[0]), nil
		}
		return family.Columns(columns...), nil
	}
	labels, err := s.classify(d.Response[len(columns)-1], d.Rows)
	if err != nil {
		return y, err
	}
	if !s.IsSurvival() {
		return classResponse(labels, len(s.Classes)), nil
	}
	// The columns of Surv() are the time and the status, or the start, the stop and the
	// status.
	events := make([]bool, len(labels))
	for i, label := range labels {
		events[i] = label == 1
	}
	switch {
	case len(columns) == 3:
		y = family.Intervals(columns[0], columns[1], events)
	case s.Describe().CompetingRisks:
		y = family.CompetingRisks(columns[0], labels, 1)
	default:
		y = family.Survival(columns[0], events)
	}
	if d.Strata != nil {
		y = y.Stratified(d.Strata)
	}
	return y, nil
}

// classResponse returns a response of k classes, whichever of them occur. A last
// label of the last class fixes their number, and is then cut off.
func classResponse(labels []int, k int) family.Response {
	return family.Classes(append(labels, k-1)).Slice(0, len(labels))
}

// classify returns the index in the classes of each of c's values.
func (s *Spec) classify(c dataframe.Column, rows []int) ([]int, error) {
	index, values := IndexOf(s.Classes), c.Floats()
	// The spare place is for classResponse.
	labels := make([]int, c.Len(), c.Len()+1)
	for i := range labels {
		var name string
		if c.Kind() == dataframe.Number || c.Kind() == dataframe.Time {
			name = Label(values[i])
		} else {
			name = c.Cell(i)
		}
		label, ok := index[name]
		switch {
		case ok:
			labels[i] = label
		case s.Describe().CompetingRisks && c.Kind() == dataframe.Number && !isFractional(values[i]):
			labels[i] = len(s.Classes) // Every other code competes.
		case s.Describe().CompetingRisks:
			return nil, BadRow(rows[i], c.Name(), "the status is %s, not one of %s; spell it as in training",
				name, Quoted(s.Classes))
		case s.IsSurvival():
			return nil, BadRow(rows[i], c.Name(), "the status is %s, not one of %s; "+
				"put the status last in Surv(), and if it has other codes say which is the event, as in %s == %s, "+
				"or for competing risks use the fine-gray family",
				name, Quoted(s.Classes), c.Name(), name)
		default:
			return nil, BadRow(rows[i], c.Name(), "%q is not among the model's classes, %s; %w",
				name, Quoted(s.Classes), ErrNotTrainedOn)
		}
	}
	return labels, nil
}

// responseName spells the left side of the formula.
func (s *Spec) responseName() string {
	joined := strings.Join(s.Responses, ", ")
	switch s.Schema.Formula().Form() {
	case formula.Surv:
		return "Surv(" + joined + ")"
	case formula.Cbind:
		return "cbind(" + joined + ")"
	}
	return joined
}
