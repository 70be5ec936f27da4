package fitted

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// ErrNoAverage is wrapped by the error for a new level in a model that was saved without its
// columns' means.
var ErrNoAverage = errors.New("the model was saved without the training means that an average effect needs")

// Used returns the part of the schema that the chosen model has coefficients for.
func (r *Result) Used() *formula.Schema { return r.Schema.Using(r.Chosen.Support) }

// WithUnseen returns opts with o's treatment of new levels. In a model that pools levels, a factor
// that had none to pool gives a new one the average effect, unless the reference is asked for.
func (r *Result) WithUnseen(opts formula.BuildOptions, o NewRows) formula.BuildOptions {
	opts.UnseenAsReference = o.UnseenAsReference
	opts.UnseenAsAverage = o.UnseenAsAverage || r.Schema.Options().Pool > 0 && !o.UnseenAsReference
	return opts
}

// linkInOrder returns intercept + Xβ for a design to predict from. Each product is rounded and
// then added, in the order of the columns. So a row's η has the same bits whatever the other
// rows, the storage and the processor, and one row can be predicted alone to the same bits.
func (r *Result) linkInOrder(d *formula.Design) []float64 {
	n, x := len(d.Rows), storage.Of(model.Predictors(d))
	link, products := make([]float64, n*len(r.Chosen.Intercept)), make([]float64, n)
	for k, slopes := range r.Chosen.Slopes {
		eta := link[k*n:][:n]
		columns.Fill(eta, r.Chosen.Intercept[k]+0) // Adding 0 turns −0 into 0, which further zeros leave alone.
		for at, j := range r.Chosen.Support {
			if columns.IsSparse(x) {
				columns.NonZeros(x, j, func(i int, v float64) { eta[i] += float64(slopes[at] * v) })
				continue
			}
			x.Load(products, j, 0, slopes[at], nil, 0)
			floats.Add(eta, products)
		}
	}
	return link
}

// averageEffect returns a term's weighted mean over the training rows, for each output.
func (r *Result) averageEffect(t formula.Term) ([]float64, error) {
	if r.Means == nil {
		return nil, model.Errorf("%s has a level that training did not see, and %w; "+
			"fit it again, or treat the level as the reference", t.Name, ErrNoAverage)
	}
	support, effect := r.Chosen.Support, make([]float64, len(r.Chosen.Slopes))
	for at, _ := slices.BinarySearch(support, t.Start); at < len(support) && support[at] < t.End; at++ {
		for k, slopes := range r.Chosen.Slopes {
			effect[k] += slopes[at] * r.Means[support[at]]
		}
	}
	return effect, nil
}

// addAverages adds to η the average effect of each term, in the rows where it has a new level.
func (r *Result) addAverages(link []float64, d *formula.Design) error {
	for _, unseen := range d.Unseen {
		effect, err := r.averageEffect(unseen.Term)
		if err != nil {
			return err
		}
		for k, average := range effect {
			for _, i := range unseen.Rows {
				link[k*len(d.Rows)+i] += average
			}
		}
	}
	return nil
}

// warnOfRows passes on what the reader and the design of new rows warn of, unless training did too.
func (r *Result) warnOfRows(doubts []*dataframe.ReadError, d *formula.Design, predicting bool, warn func(string)) {
	leftOut := model.Lacking(d.Lacking).Dropped
	if predicting {
		leftOut = model.Lacking(d.Lacking).Unpredicted
	}
	dropped := leftOut(r.Schema, d.Dropped, len(d.Rows)+len(d.Unexposed))
	for _, warning := range slices.Concat(model.ReadingWarnings(r.Schema, doubts), d.Warnings, dropped) {
		if !slices.Contains(r.Warnings, warning) {
			warn(warning)
		}
	}
}
