package model

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
)

// Faults that training, streaming and prediction share.
var (
	ErrNoFrame = Errorf("the data frame is nil")
	ErrNoRows  = Errorf("no row has all the values that the model needs")

	// ErrNotTrainedOn ends the error for a class or a stratum that training never saw.
	ErrNotTrainedOn = errors.New("correct its spelling, leave out the rows that have it, " +
		"or fit again on data that include it")
)

// An InputError has the fields of lariat.InputError, to which it is converted.
type InputError struct {
	Field  string // such as "Weights" or "Folds"
	Reason string // the fault and its remedy
}

// Error gives the field and then the reason.
func (e *InputError) Error() string { return "lariat: " + e.Field + ": " + e.Reason }

// BadOption reports a fault in a field of a model or of its options.
func BadOption(field, format string, args ...any) error {
	return &InputError{field, fmt.Sprintf(format, args...)}
}

// BadRow reports a fault at index i of a frame.
func BadRow(i int, term, format string, args ...any) error {
	return &formula.RowError{Row: i + 1, Term: term, Err: fmt.Errorf(format, args...)}
}

// Errorf is fmt.Errorf with the library's prefix.
func Errorf(format string, args ...any) error { return fmt.Errorf("lariat: "+format, args...) }

// Explain restates an error from the solver in the terms of the frame.
func (t *Training) Explain(err error) error { return t.ExplainRows(err, t.Rows) }

// ExplainRows is [Training.Explain] for a problem whose rows have the given indices
// in a frame. An error that it does not know, or nil, is returned as it is.
func (s *Spec) ExplainRows(err error, rows []int) error {
	if fold, ok := errors.AsType[*cv.FoldError](err); ok {
		return Errorf("in fold %d: %w", fold.Fold+1, s.ExplainRows(fold.Err, rows))
	}
	if option, ok := errors.AsType[*cv.InputError](err); ok {
		return &InputError{option.Field, option.Reason}
	}
	if input, ok := errors.AsType[*glmpath.InputError](err); ok {
		return s.explainInput(input, rows)
	}
	if row, ok := errors.AsType[*family.RowError](err); ok && row.Row >= 0 && row.Row < len(rows) {
		return BadRow(rows[row.Row], s.responseName(), "%s", row.Reason)
	}
	return err
}

// explainInput calls the faulty column, response or weights by name.
func (s *Spec) explainInput(e *glmpath.InputError, rows []int) error {
	place := e.Field
	switch {
	case e.Column >= 0 && e.Column < len(s.Names):
		place = s.Names[e.Column]
	case e.Field == "Y":
		place = s.responseName()
	case e.Field == "Weights" && s.Weights != "":
		place = s.Weights
	}
	switch {
	case e.Row >= 0 && e.Row < len(rows):
		return BadRow(rows[e.Row], place, "%s", e.Reason)
	case e.Field == "X" || e.Field == "Y":
		return Errorf("%s: %s", place, e.Reason)
	case e.Field == "Random":
		return BadOption("Formula", "%s", e.Reason)
	case e.Column >= 0:
		return BadOption(e.Field, "for %s, %s", place, e.Reason)
	}
	return &InputError{e.Field, e.Reason}
}

// Unprefixed returns err's text without the name of the package that made it.
func Unprefixed(err error) string {
	text := err.Error()
	for _, prefix := range []string{"lariat: ", "formula: ", "glmpath: ", "json: "} {
		text = strings.TrimPrefix(text, prefix)
	}
	return text
}
