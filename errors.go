package lariat

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
)

// ErrNoData is wrapped by the error for a request that needs the training data,
// from a result that was loaded or streamed and so does not hold them.
var ErrNoData = errors.New("the result does not hold its training data")

var (
	errNoFrame = errorf("the data frame is nil")
	errNoRows  = errorf("no row has all the values that the model needs")
)

// An InputError says which field of a [Model], or of the options given with
// it, cannot be used. A fault in one row of the data is a [*formula.RowError].
type InputError struct {
	Field  string // such as "Weights" or "Folds"
	Reason string // the fault and its remedy
}

// Error gives the field and then the reason.
func (e *InputError) Error() string { return "lariat: " + e.Field + ": " + e.Reason }

func badOption(field, format string, args ...any) error {
	return &InputError{field, fmt.Sprintf(format, args...)}
}

// badRow reports a fault at index i of a frame.
func badRow(i int, term, format string, args ...any) error {
	return &formula.RowError{Row: i + 1, Term: term, Err: fmt.Errorf(format, args...)}
}

func errorf(format string, args ...any) error { return fmt.Errorf("lariat: "+format, args...) }

// explain restates an error from the solver in the terms of the frame.
func (t *training) explain(err error) error { return t.explainRows(err, t.rows) }

// explainRows is explain for a problem whose rows have the given indices in a frame.
func (s *spec) explainRows(err error, rows []int) error {
	if fold, ok := errors.AsType[*cv.FoldError](err); ok {
		return errorf("in fold %d: %w", fold.Fold+1, s.explainRows(fold.Err, rows))
	}
	if option, ok := errors.AsType[*cv.InputError](err); ok {
		return &InputError{option.Field, option.Reason}
	}
	if input, ok := errors.AsType[*glmpath.InputError](err); ok {
		return s.explainInput(input, rows)
	}
	if row, ok := errors.AsType[*family.RowError](err); ok && row.Row >= 0 && row.Row < len(rows) {
		return badRow(rows[row.Row], s.responseName(), "%s", row.Reason)
	}
	return err
}

func (s *spec) explainInput(e *glmpath.InputError, rows []int) error {
	place := e.Field
	switch {
	case e.Column >= 0 && e.Column < len(s.names):
		place = s.names[e.Column]
	case e.Field == "Y":
		place = s.responseName()
	case e.Field == "Weights" && s.weights != "":
		place = s.weights
	}
	switch {
	case e.Row >= 0 && e.Row < len(rows):
		return badRow(rows[e.Row], place, "%s", e.Reason)
	case e.Field == "X" || e.Field == "Y":
		return errorf("%s: %s", place, e.Reason)
	case e.Column >= 0:
		return badOption(e.Field, "for %s, %s", place, e.Reason)
	}
	return &InputError{e.Field, e.Reason}
}

// responseName spells the left side of the formula.
func (s *spec) responseName() string {
	joined := strings.Join(s.responses, ", ")
	switch s.schema.Formula().Form() {
	case formula.Surv:
		return "Surv(" + joined + ")"
	case formula.Cbind:
		return "cbind(" + joined + ")"
	}
	return joined
}

// unprefixed returns err's text without the name of the package that made it.
func unprefixed(err error) string {
	text := err.Error()
	for _, prefix := range []string{"lariat: ", "formula: ", "glmpath: ", "json: "} {
		text = strings.TrimPrefix(text, prefix)
	}
	return text
}

// quoted lists the first few names.
func quoted(names []string) string {
	const most = 5
	var list []string
	for _, name := range names[:min(len(names), most)] {
		list = append(list, strconv.Quote(name))
	}
	if len(names) > most {
		list = append(list, "…")
	}
	return strings.Join(list, ", ")
}

// nameOf returns the name of a family or a penalty: its own, or else its type's.
func nameOf(v any) string {
	if named, ok := v.(fmt.Stringer); ok {
		return named.String()
	}
	name := fmt.Sprintf("%T", v)
	return name[strings.LastIndex(name, ".")+1:]
}
