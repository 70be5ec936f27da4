package lariat

import (
	"errors"

	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/model/saved"
)

var (
	// ErrNoData is wrapped by the error for a request that needs the training data,
	// from a result that was loaded or streamed and so does not hold them.
	ErrNoData = fitted.ErrNoData
	// ErrFormat is wrapped by the error for a file that is not a saved model, or
	// is truncated or inconsistent.
	ErrFormat = saved.ErrFormat
	// ErrVersion is wrapped by the error for a model in a later version of the format.
	ErrVersion = saved.ErrVersion
)

// An InputError says which field of a [Model], or of the options given with
// it, cannot be used. A fault in one row of the data is a [*formula.RowError].
type InputError struct {
	Field  string // such as "Weights" or "Folds"
	Reason string // the fault and its remedy
}

// Error gives the field and then the reason.
func (e *InputError) Error() string { return (*model.InputError)(e).Error() }

// public gives an error from the packages behind this one its public type. Every
// error of theirs leaves through it.
func public(err error) error {
	input, ok := errors.AsType[*model.InputError](err)
	switch {
	case !ok:
		return err
	case err == error(input):
		return (*InputError)(input)
	}
	return wrappedInput{err.Error(), (*InputError)(input)}
}

// withPublic is [public] for a call that also returns a value.
func withPublic[T any](v T, err error) (T, error) { return v, public(err) }

// A wrappedInput is an [InputError] within a longer message, such as one that names a fold.
type wrappedInput struct {
	text  string
	input *InputError
}

func (e wrappedInput) Error() string { return e.text }
func (e wrappedInput) Unwrap() error { return e.input }
