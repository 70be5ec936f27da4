package lariat

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/serve"
)

// A Predictor predicts one row at a time, as a service does. Its values and errors are those of
// [Result.PredictFrame] for that row, bit for bit. It is safe for concurrent use.
//
// T is a struct or a pointer to one, whose fields are read as [dataframe.FromStructs] reads them,
// or a map from the columns' names to such values. Nil, null, NaN and "" are missing values; a key
// that a map lacks is an error. Only the columns that the chosen model uses are needed.
//
// A struct takes no allocation, unless a value must be converted from another kind than training
// had or merged with another spelling, the row draws an error or a call of [OnWarning], or the kind
// is [MedianSurvival].
type Predictor[T any] struct {
	scorer  *serve.Scorer[T]
	result  *Result
	options []Option

	means        int  // in each row
	plainClasses bool // the model has classes, and they draw no warning
}

// NewPredictor returns the predictor of res at its chosen λ. It refuses a struct that lacks a
// column, and a model that was fitted to a matrix. A function given to [OnWarning] must be safe
// for concurrent use if the predictor is so used.
func NewPredictor[T any](res *Result, opts ...Option) (*Predictor[T], error) {
	var given newRows
	for _, set := range opts {
		set(&given)
	}
	scorer, err := serve.New[T](&res.fit, gatherOptions(opts), given.Warn != nil)
	if err != nil {
		return nil, public(err)
	}
	p := &Predictor[T]{scorer, res, slices.Clone(opts), len(res.fit.MeanNames()), res.Classes() != nil}
	if given.Warn != nil {
		res.fit.WarnIfThresholdMoved(func(string) { p.plainClasses = false })
	}
	return p, nil
}

// Predict returns the row's mean response, as [Result.Predict] does, which is NaN if the row
// lacks a value. For a model with several outputs, use [Predictor.Append].
func (p *Predictor[T]) Predict(row T) (float64, error) {
	if p.means > 1 {
		return math.NaN(), model.Errorf("the model has %d outputs; use Append, or Class", p.means)
	}
	var buffer [1]float64
	mean, err := p.Append(buffer[:0], row, Response)
	if err != nil {
		return math.NaN(), err
	}
	return mean[0], nil
}

// Append adds the row's predictions of any numeric kind to dst, one for each of [Result.Outputs].
// An ordinal model's [Response] has one for each of [Result.Classes].
// After an error, it returns dst as it was.
func (p *Predictor[T]) Append(dst []float64, row T, kind Prediction) ([]float64, error) {
	if kind == Class {
		return dst, model.Errorf("a class is not a number; use Class")
	}
	w, err := p.scorer.Read(row)
	defer w.Release()
	if err != nil {
		return dst, err
	}
	if p.direct(w, kind) {
		return append(dst, w.Values...), nil
	}
	columns, err := p.byFrame(w, kind)
	for _, c := range columns {
		dst = append(dst, c.Floats()[0])
	}
	return dst, err
}

// Class returns the row's [Class], which is "" if the row lacks a value.
func (p *Predictor[T]) Class(row T) (string, error) {
	w, err := p.scorer.Read(row)
	defer w.Release()
	if err != nil {
		return "", err
	}
	if p.plainClasses && p.direct(w, Response) {
		return p.scorer.Class(w.Values), nil
	}
	columns, err := p.byFrame(w, Class)
	if err != nil {
		return "", err
	}
	return columns[0].Cell(0), nil
}

// direct puts the predictions in w.Values, if it can do so without a frame.
func (p *Predictor[T]) direct(w *serve.Work[T], kind Prediction) bool {
	switch kind {
	case Link:
		return w.Link()
	case Response:
		return w.Link() && w.Mean()
	case Original:
		return w.Link() && w.Mean() && p.scorer.Original(w.Values)
	case Risk:
		return w.Link() && p.scorer.Risk(w.Values)
	}
	return false
}

// byFrame returns the columns of the predictions for the row as a frame.
func (p *Predictor[T]) byFrame(w *serve.Work[T], kind Prediction) ([]dataframe.Column, error) {
	df, err := w.Frame()
	if err == nil {
		df, err = p.result.PredictFrame(df, kind, p.options...)
	}
	if err != nil {
		return nil, err
	}
	return model.Map(df.Names(), func(name string) dataframe.Column {
		c, _ := df.Column(name) // The name is its own.
		return c
	}), nil
}
