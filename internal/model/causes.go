package model

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// censoringWords are the text statuses that can only mean that no event was seen, the surest first.
var censoringWords = []string{"0", "censored", "censor", "censoring", "cens", "alive"}

// timesModel names the kind of model of event times in a message.
func (o *Outcome) timesModel() string {
	if o.Describe().CompetingRisks {
		return "Fine-Gray"
	}
	return "Cox"
}

// learnCauses sorts the statuses of competing risks into censoring, the event and the rest.
func (o *Outcome) learnCauses(response []dataframe.Column, event string) error {
	if len(response) > 2 {
		return BadOption("Formula", "a Fine-Gray model needs each row's whole history from time 0; write "+
			"Surv(time, status), or for intervals fit a Cox model of the cause-specific hazard")
	}
	status := response[1]
	statuses, censored, err := statusesOf(status)
	if err != nil {
		return err
	}
	causes := slices.DeleteFunc(statuses, func(s string) bool { return s == censored })
	if event == "" && status.Kind() != dataframe.Number && len(causes) == 1 {
		event = causes[0]
	}
	at := indexIgnoringCase(causes, cmp.Or(event, "1"))
	switch {
	case len(causes) == 0:
		return Errorf("%s is %s in every row, so all are censored; a model needs some events", status.Name(), censored)
	case strings.EqualFold(event, censored):
		return BadOption("Event", "%q stands for censoring; name one of the causes %s", event, Quoted(causes))
	case at < 0 && event == "":
		return BadOption("Event", "name the cause to model: one of %s", Quoted(causes))
	case at < 0:
		return BadOption("Event", "%q is not among the causes %s%s", event, Quoted(causes), suggest.Hint(event, causes))
	}
	o.Labelled, o.Classes = true, slices.Concat([]string{censored, causes[at]}, causes[:at], causes[at+1:])
	return nil
}

// statusesOf returns a column's distinct statuses, and the one that stands for censoring.
func statusesOf(status dataframe.Column) (statuses []string, censored string, err error) {
	switch status.Kind() {
	case dataframe.Bool:
		statuses, censored = distinctCells(status), "false"
	case dataframe.Text:
		statuses = distinctCells(status)
		for _, word := range censoringWords {
			if at := indexIgnoringCase(statuses, word); at >= 0 {
				return statuses, statuses[at], nil
			}
		}
		return nil, "", BadOption("Formula", "none of the statuses %s is known to mean censoring; "+
			`say which does, as in ifelse(%s == "none", "censored", %[2]s), or code it as 0`,
			Quoted(statuses), status.Name())
	default:
		values := SortedDistinct(status.Floats())
		statuses, censored = Labels(values), "0"
		if slices.ContainsFunc(values, isFractional) || len(values) > manyClasses && 2*len(values) > status.Len() {
			return nil, "", BadOption("Formula", "the status %s holds %s, which are no codes of causes; "+
				"put the time first in Surv(), and the status last", status.Name(), Quoted(statuses))
		}
	}
	return statuses, censored, nil
}

func isFractional(v float64) bool { return v != math.Trunc(v) }

// distinctCells returns those of a column, in sort order.
func distinctCells(c dataframe.Column) []string {
	cells, seen := []string{}, map[string]bool{}
	for i := range c.Len() {
		if cell := c.Cell(i); !seen[cell] {
			cells, seen[cell] = append(cells, cell), true
		}
	}
	slices.Sort(cells)
	return cells
}

// indexIgnoringCase finds a name, whose case matters only if that tells two apart.
func indexIgnoringCase(names []string, name string) int {
	if at := slices.Index(names, name); at >= 0 {
		return at
	}
	return slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

// adviseOnCauses says when the statuses of competing risks may not be coded as they were read.
func (s *Spec) adviseOnCauses(events, competing []bool) {
	if competing == nil {
		return
	}
	name, ended := s.Responses[1], 0
	for i := range events {
		if events[i] || competing[i] {
			ended++
		}
	}
	if len(s.Classes) == 2 {
		s.Notes = append(s.Notes, "no value of "+name+" competes with the event, so this is a Cox model")
	} else if ended == len(events) {
		s.Notes = append(s.Notes, name+" is never 0, so no row is taken as censored; "+
			"if some code means that, make it 0")
	}
}
