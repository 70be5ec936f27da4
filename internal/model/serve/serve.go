// Package serve predicts one Go value at a time.
//
// An ordinary row goes from its fields through a [formula.Row] to its linear predictors, and
// allocates nothing. Any other, such as one that is an error, draws a warning or has a value
// of another kind than training had, becomes a frame of one row and takes the usual way. So
// every message and conversion has one definition.
package serve

import (
	"math"
	"sync"
	"time"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/govalue"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
)

// A Scorer applies a model to values of type T. It is safe for concurrent use.
type Scorer[T any] struct {
	*fitted.RowModel
	inputs  []input
	outputs int
	warns   bool // someone listens for warnings
	works   sync.Pool
}

// New returns the scorer of r's chosen model, or says why T cannot supply its inputs.
func New[T any](r *fitted.Result, o fitted.NewRows, warns bool) (*Scorer[T], error) {
	if r.Schema.Options().Matrix || o.Matrix != nil {
		return nil, model.BadOption("Matrix",
			"a predictor takes the columns of a formula by name; predict the rows of a matrix with Result.Predict")
	}
	schema, opts := r.Used(), r.WithUnseen(formula.BuildOptions{}, o)
	inputs, err := inputsOf[T](schema, r.MergesLevels())
	if err != nil {
		return nil, err
	}
	s := &Scorer[T]{RowModel: r.RowModel(), inputs: inputs, outputs: len(r.Outputs()), warns: warns}
	s.works.New = func() any {
		w := &Work[T]{scorer: s, row: schema.NewRow(opts), Values: make([]float64, len(r.MeanNames()))}
		w.source = newSource(&w.value, inputs)
		return w
	}
	return s, nil
}

// A Work is the memory for one row. It belongs to one goroutine, from Read until Release.
type Work[T any] struct {
	Values []float64 // one for each output, or after Mean for each mean

	scorer *Scorer[T]
	value  T // a copy, so that the caller's does not escape to the heap
	source *source
	row    *formula.Row
}

// Read takes in a value. The caller releases the work, even after an error.
func (s *Scorer[T]) Read(value T) (*Work[T], error) {
	w := s.works.Get().(*Work[T])
	w.value = value
	return w, w.source.read(w.source.others)
}

// Release gives the memory back.
func (w *Work[T]) Release() {
	var none T
	w.value = none
	w.scorer.works.Put(w)
}

// Link sets w.Values to the linear predictors, which are NaN if the row lacks a value. It
// reports false if the row must instead be predicted from its [Work.Frame].
func (w *Work[T]) Link() bool {
	s := w.scorer
	w.Values = w.Values[:s.outputs]
	if !w.source.set(w.row) || !w.row.Build() || s.warns && (w.row.Dropped || w.row.Doubtful) {
		return false
	}
	if !w.row.Dropped {
		return s.RowModel.Link(w.Values, w.row)
	}
	for k := range w.Values {
		w.Values[k] = math.NaN()
	}
	return true
}

// Mean turns w.Values from the linear predictors into the means, or reports false as Link does.
func (w *Work[T]) Mean() bool {
	w.Values = w.Values[:cap(w.Values)]
	return w.scorer.Mean(w.Values)
}

// Frame returns the row as a frame.
func (w *Work[T]) Frame() (*dataframe.Frame, error) {
	if err := w.source.read(numeric.Sequence(len(w.scorer.inputs))); err != nil {
		return nil, err
	}
	// The first column gives the frame its row, even if the model reads none.
	columns := []dataframe.Column{dataframe.Numbers("\x00row", []float64{0})}
	for j, in := range w.scorer.inputs {
		if !w.source.absent[j] {
			columns = append(columns, columnOf(in.Name, w.source.cells[j]))
		}
	}
	return dataframe.New(columns...)
}

func columnOf(name string, c govalue.Cell) dataframe.Column {
	switch {
	case c.Kind == govalue.Text:
		return dataframe.Strings(name, []string{c.Text})
	case c.Kind == govalue.Time:
		return dataframe.Times(name, []time.Time{c.Time})
	case c.Kind == govalue.Bool && !c.IsMissing():
		return dataframe.Bools(name, []bool{c.Number != 0})
	}
	return dataframe.Numbers(name, []float64{c.Number})
}
