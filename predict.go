package lariat

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
)

// A Prediction is a kind of predicted value.
type Prediction uint8

const (
	// Response is the mean: an expected value or count, a probability, or a Cox
	// model's relative risk.
	Response Prediction = iota
	// Link is the linear predictor, with any offset.
	Link
	// Class is the likeliest class.
	Class
)

// String returns "response", "link" or "class".
func (p Prediction) String() string { return nameAmong(p, "response", "link", "class") }

func nameAmong[T ~uint8](v T, names ...string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return fmt.Sprintf("unknown (%d)", uint8(v))
}

// An Option changes how new rows are read.
type Option func(*newRows)

type newRows struct {
	matrix            mat.Matrix
	unseenAsReference bool
	warn              func(string)
}

// WithMatrix gives the new rows of a model that was fitted to [Model.Matrix].
// The frame may then be nil, unless it has to supply an offset, strata or the
// response.
func WithMatrix(x mat.Matrix) Option { return func(o *newRows) { o.matrix = x } }

// UnseenAsReference treats a level that training did not see as the factor's
// reference level. Otherwise it is an error that wraps [formula.ErrUnseenLevel].
func UnseenAsReference() Option { return func(o *newRows) { o.unseenAsReference = true } }

// OnWarning has warn called with each warning about the new rows, such as
// values beyond a spline's boundary.
func OnWarning(warn func(warning string)) Option { return func(o *newRows) { o.warn = warn } }

// Predict returns the mean response of each row of df, whose columns are found
// by name. For a binomial model that is the probability of the event. A row that
// lacks a predictor gets NaN. With several outputs, row i of output k is at
// k*df.Len()+i.
//
// To line the predictions up with a file, read it with [dataframe.KeepEmptyRows].
func (r *Result) Predict(df *dataframe.Frame, opts ...Option) ([]float64, error) {
	e, err := r.evaluate(df, true, opts)
	if err != nil {
		return nil, err
	}
	if err := r.toMean(e.link); err != nil {
		return nil, err
	}
	return r.inPlace(e.link, e.Rows, e.length), nil
}

// PredictFrame returns predictions of any kind, with a row for each row of df
// that is missing where a predictor is. The column is named after the kind, as
// "response", or for several outputs "response[a]" and so on.
func (r *Result) PredictFrame(df *dataframe.Frame, kind Prediction, opts ...Option) (*dataframe.Frame, error) {
	e, err := r.evaluate(df, true, opts)
	if err != nil {
		return nil, err
	}
	return r.tabulate(kind, e.link, e.Rows, e.length)
}

// OutOfFold is like [Result.PredictFrame] for the training rows, each predicted
// by the fold that held it out. It needs [cv.Options.KeepPredictions] and a λ on
// the path. These predictions are not saved.
func (r *Result) OutOfFold(kind Prediction) (*dataframe.Frame, error) {
	if r.data == nil {
		return nil, errorf("there are no out-of-fold predictions: %w", ErrNoData)
	}
	curve, k := r.placeOnCurve()
	switch {
	case !r.data.options.KeepPredictions:
		return nil, errorf("there are no out-of-fold predictions; cross-validate with KeepPredictions set")
	case curve == nil:
		return nil, errorf("the folds were not solved at the chosen λ and γ; choose a point of the grid")
	}
	link, n := curve.Link[k], len(r.data.rows)
	held := slices.DeleteFunc(indices(n), func(i int) bool { return math.IsNaN(link[i]) })
	return r.tabulate(kind, slices.Clone(gather(link, held, n)), gather(r.data.rows, held, n), r.data.frame.Len())
}

// An evaluation is the chosen model applied to the usable rows of a frame.
type evaluation struct {
	*formula.Design
	length int       // of the frame
	link   []float64 // with the offset; row Rows[i] of output k is at k*len(Rows)+i
}

// evaluate builds the design of df, without its response if predictorsOnly.
func (r *Result) evaluate(df *dataframe.Frame, predictorsOnly bool, opts []Option) (e evaluation, err error) {
	o := newRows{warn: func(string) {}}
	for _, set := range opts {
		set(&o)
	}
	if df, err = r.frameFor(df, o.matrix); err != nil {
		return e, err
	}
	if !predictorsOnly {
		df = r.withReserved(df)
	}
	e.length = df.Len()
	if e.Design, err = r.schema.Build(df, formula.BuildOptions{Predict: predictorsOnly, UnseenAsReference: o.unseenAsReference}); err != nil {
		return e, err
	}
	for _, warning := range e.Warnings {
		if !slices.Contains(r.warnings, warning) {
			o.warn(warning)
		}
	}
	switch {
	case len(e.Rows) == 0:
		return e, nil
	case o.matrix == nil:
		e.link, err = r.chosen.Link(predictors(e.Design))
	default:
		e.link, err = r.chosen.Link(o.matrix)
		e.link = gather(e.link, e.Rows, e.length)
	}
	if err != nil {
		return e, err
	}
	if offset := flatten(e.Offset); offset != nil {
		if len(offset) != len(e.link) {
			return e, errorf("the offset has %d columns, which does not suit the model", len(e.Offset))
		}
		floats.Add(e.link, offset)
	}
	return e, nil
}

// frameFor checks that the model has been given a matrix if and only if it needs
// one, and returns a frame with the same rows.
func (r *Result) frameFor(df *dataframe.Frame, x mat.Matrix) (*dataframe.Frame, error) {
	switch needed := r.schema.Options().Matrix; {
	case needed && x == nil:
		return nil, badOption("Matrix", "the model was fitted to a matrix; give the new rows as one too")
	case !needed && x != nil:
		return nil, badOption("Matrix", "the model was fitted to the columns of a data frame, and takes no matrix")
	case !needed && df == nil:
		return nil, errNoFrame
	case !needed:
		return df, nil
	}
	n, p := x.Dims()
	if p != len(r.names) {
		return nil, badOption("Matrix", "it has %d columns; give the model's %d, in the same order", p, len(r.names))
	}
	if names := namesOf(x); names != nil && !slices.Equal(names, r.names) && r.hasOwnNames() {
		return nil, badOption("Matrix", "its columns are %s; give the model's, %s, in the same order", quoted(names), quoted(r.names))
	}
	if df == nil {
		return dataframe.New(dataframe.Numbers("(row)", make([]float64, n)))
	}
	return df, checkMatrixRows(x, df)
}

// toMean turns linear predictors into means, in place.
func (r *Result) toMean(link []float64) error {
	if absent, ok := r.family.(absentFamily); ok {
		return absent.err()
	}
	row := make([]float64, len(r.chosen.Intercept))
	if len(row) == 1 {
		r.family.Mean(link)
		return nil
	}
	n := len(link) / len(row)
	for i := range n {
		for k := range row {
			row[k] = link[k*n+i]
		}
		r.family.Mean(row)
		for k, mean := range row {
			link[k*n+i] = mean
		}
	}
	return nil
}

// inPlace puts each output's values at the given rows of n, with NaN elsewhere.
func (r *Result) inPlace(values []float64, rows []int, n int) []float64 {
	if len(rows) == 0 {
		return missing(n * len(r.chosen.Intercept))
	}
	return spread(values, rows, n, math.NaN())
}

// tabulate turns the linear predictors of some of n rows into a frame, overwriting them.
func (r *Result) tabulate(kind Prediction, link []float64, rows []int, n int) (*dataframe.Frame, error) {
	switch {
	case kind > Class:
		return nil, errorf("the kind of prediction is %v; use Response, Link or Class", kind)
	case kind == Class && r.Classes() == nil:
		return nil, errorf("a %s model has no classes to predict; ask for the response or the link", nameOf(r.family))
	case kind != Link:
		if err := r.toMean(link); err != nil {
			return nil, err
		}
	}
	values := r.inPlace(link, rows, n)
	if kind != Class {
		return dataframe.New(r.byOutput(kind.String(), values)...)
	}
	classes := make([]string, n)
	for i := range classes {
		if !math.IsNaN(values[i]) {
			classes[i] = r.classes[likeliest(values[i:], n)]
		}
	}
	return dataframe.New(dataframe.Strings(kind.String(), classes))
}

// likeliest returns the class of the largest of every nth probability. A single
// one is that of class 1. A tie goes to the earlier class.
func likeliest(probability []float64, n int) (class int) {
	const tie = 1e-10 // as in scoring, so that rounding does not part equal classes
	if len(probability) <= n && probability[0] > 0.5+tie {
		return 1
	}
	for k := 1; k*n < len(probability); k++ {
		if probability[k*n] > probability[class*n]+tie {
			class = k
		}
	}
	return class
}

func missing(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
