package fitted

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// NewRows says how rows that were not trained on are read.
type NewRows struct {
	Matrix            mat.Matrix // for a model that was fitted to one
	UnseenAsReference bool
	UnseenAsAverage   bool
	Warn              func(string) // gets each warning that training did not give
	Weights           *string      // the column that replaces the model's in scoring, or "" for none
	Given             []float64    // the time that every row, or each, is known to have survived
}

// An Evaluation is the chosen model applied to the usable rows of a frame.
type Evaluation struct {
	*formula.Design
	result  *Result
	length  int              // of the frame
	link    []float64        // with the offset; row Rows[i] of output k is at k*len(Rows)+i
	centred bool             // link is less that of the mean training row
	curves  *survival.Curves // of a Cox model's rows out of fold
	// An ordinal model's rows out of fold have the thresholds of folds[foldOf[i]].
	folds  []family.Description
	foldOf []int
	given  []float64 // as in NewRows
}

// Evaluate computes η = intercept + Xβ + offset for the rows of df that have every predictor.
func (r *Result) Evaluate(df *dataframe.Frame, o NewRows) (Evaluation, error) {
	e, err := r.evaluate(df, formula.BuildOptions{Predict: true}, o)
	if err != nil || e.Unexposed == nil {
		return e, err
	}
	// An exposure of 0 makes η = −∞, whatever the predictors. Such a model has one output.
	link := slices.Repeat([]float64{math.Inf(-1)}, e.length)
	offset := slices.Clone(link)
	for k, i := range e.Rows {
		link[i], offset[i] = e.link[k], e.Offset[0][k]
	}
	rows := slices.Sorted(slices.Values(slices.Concat(e.Rows, e.Unexposed)))
	e.Design, e.link = &formula.Design{Rows: rows, Dropped: e.Dropped, Imputed: e.Imputed}, numeric.Pick(link, rows)
	e.Offset = [][]float64{numeric.Pick(offset, rows)}
	return e, nil
}

// evaluate is [Result.Evaluate] on the rows of a design with the given options. Unless
// that is for prediction, it also reads the response and the weights.
func (r *Result) evaluate(df *dataframe.Frame, opts formula.BuildOptions, o NewRows) (e Evaluation, err error) {
	o.Matrix, err = r.AlignMatrix(o.Matrix, o.Warn)
	if err != nil {
		return e, err
	}
	df, err = r.frameFor(df, o.Matrix)
	if err != nil {
		return e, err
	}
	doubts := df.Warnings()
	df = r.Merger().Merge(df)
	schema := r.Used()
	if !opts.Predict {
		df = r.withReserved(df, schema)
	}
	e.result, e.length, e.given = r, df.Len(), o.Given
	opts = r.WithUnseen(opts, o)
	opts.Weights = r.Weights
	e.Design, err = schema.Build(df, opts)
	if err == nil {
		err = r.CheckExposure(e.Design)
	}
	if err != nil {
		return e, r.explainUnseen(err, df, opts)
	}
	switch {
	case len(e.Rows) == 0:
		r.warnOfRows(doubts, e.Design, opts.Predict, o.Warn)
		return e, nil
	case o.Matrix == nil && opts.Predict:
		e.link = r.linkInOrder(e.Design)
	case o.Matrix == nil:
		e.link, err = r.Chosen.Link(model.Predictors(e.Design))
	default:
		// The matrix is not copied: all its rows are evaluated, and the usable ones picked.
		e.link, err = r.Chosen.Link(o.Matrix)
		e.link = model.Gather(e.link, e.Rows, e.length)
	}
	if err == nil {
		err = r.addAverages(e.link, e.Design)
	}
	if err != nil {
		return e, err
	}
	r.warnOfRows(doubts, e.Design, opts.Predict, o.Warn)
	r.ShareOffset(e.Design)
	if offset := slices.Concat(e.Offset...); offset != nil {
		if len(offset) != len(e.link) {
			return e, model.Errorf("the offset has %d columns, which does not suit the model", len(e.Offset))
		}
		floats.Add(e.link, offset)
	}
	r.warnOfCrossings(e.link, o.Warn)
	return e, nil
}

// trainingLink returns the chosen model's η for the problem's rows, which r must hold.
func (r *Result) trainingLink() ([]float64, error) {
	prob := &r.Data.Problem
	link, err := r.Chosen.Link(prob.X)
	if err == nil && prob.Offset != nil {
		floats.Add(link, prob.Offset)
	}
	return link, err
}

// explainUnseen gives the remedy for a class or a stratum that training never saw. Unlike
// a predictor's level it has no reference to stand in for it, which is how it is told apart.
func (r *Result) explainUnseen(err error, df *dataframe.Frame, opts formula.BuildOptions) error {
	if opts.Predict || !errors.Is(err, formula.ErrUnseenLevel) {
		return err
	}
	opts.UnseenAsReference = true
	_, remaining := r.Used().Build(df, opts)
	row, ok := errors.AsType[*formula.RowError](remaining)
	if !ok || !errors.Is(row, formula.ErrUnseenLevel) {
		return err
	}
	return model.BadRow(row.Row-1, row.Term, "%w; %w", row.Err, model.ErrNotTrainedOn)
}

// frameFor checks that the model has been given a matrix if and only if it needs
// one, and returns a frame with the same rows.
func (r *Result) frameFor(df *dataframe.Frame, x mat.Matrix) (*dataframe.Frame, error) {
	switch needed := r.Schema.Options().Matrix; {
	case needed && x == nil:
		return nil, model.BadOption("Matrix", "the model was fitted to a matrix; give the new rows as one too")
	case !needed && x != nil:
		return nil, model.BadOption("Matrix",
			"the model was fitted to the columns of a data frame, and takes no matrix")
	case !needed && df == nil:
		return nil, model.ErrNoFrame
	case !needed:
		return df, nil
	}
	n, p := x.Dims()
	if p != len(r.Names) {
		return nil, model.BadOption("Matrix", "it has %d columns; give the model's %d, in the same order",
			p, len(r.Names))
	}
	// Names can be compared only if both matrices have them.
	if names := model.MatrixNames(x); names != nil && !slices.Equal(names, r.Names) && r.HasOwnNames() {
		return nil, model.BadOption("Matrix", "its columns are %s; give the model's, %s, in the same order",
			model.Quoted(names), model.Quoted(r.Names))
	}
	// A frame of the right length stands in, since the schema then reads no column.
	if df == nil {
		return dataframe.New(dataframe.Numbers("(row)", make([]float64, n)))
	}
	return df, model.CheckMatrixRows(x, df)
}

// OutOfFold evaluates each training row by the fold that held it out. A row that no
// fold held out has NaN on the curve, and is left out.
func (r *Result) OutOfFold() (e Evaluation, _ error) {
	if r.Data == nil {
		return e, model.Errorf("there are no out-of-fold predictions: %w", ErrNoData)
	}
	if !r.Data.Options.KeepPredictions {
		return e, model.Errorf("there are no out-of-fold predictions; " +
			"cross-validate with KeepPredictions set, or call SolveOutOfFold")
	}
	return r.SolveOutOfFold(context.Background()) // which has nothing to solve
}

// SolveOutOfFold is OutOfFold, but solves the folds again if their predictions were not kept.
func (r *Result) SolveOutOfFold(ctx context.Context) (Evaluation, error) {
	e, err := r.outOfFold(func(curve *cv.Curve, k int) ([]float64, error) {
		if curve.Link != nil {
			return curve.Link[k], nil
		}
		return r.Validated.OutOfFold(ctx, r.Data.Posed(), r.Data.Options, pointOn(curve, k))
	})
	if err == nil && r.IsOrdinal() {
		return r.withThresholds(ctx, e)
	}
	return e, err
}

func pointOn(curve *cv.Curve, k int) cv.Point {
	return cv.Point{
		Index: k, Alpha: curve.Alpha, Concavity: curve.Concavity, Gamma: curve.Gamma, Lambda: curve.Lambda[k],
	}
}

// outOfFold has predict give the held-out η of the problem's rows at the chosen point.
func (r *Result) outOfFold(predict func(curve *cv.Curve, k int) ([]float64, error)) (e Evaluation, _ error) {
	curve, k := r.PlaceOnCurve()
	switch {
	case r.Data == nil:
		return e, model.Errorf("there are no out-of-fold predictions: %w", ErrNoData)
	case r.Validated == nil:
		return e, model.Errorf("there are no out-of-fold predictions; cross-validate the model")
	case curve == nil:
		return e, model.Errorf("the folds were not solved at the chosen λ and γ; choose a point of the grid")
	}
	link, err := predict(curve, k)
	if err != nil {
		return e, r.Data.Explain(err)
	}
	n := len(r.Data.Rows)
	held := slices.DeleteFunc(numeric.Sequence(n), func(i int) bool { return math.IsNaN(link[i]) })
	return Evaluation{
		Design: &formula.Design{Rows: model.Gather(r.Data.Rows, held, n)},
		result: r, length: r.Data.Frame.Len(), link: slices.Clone(model.Gather(link, held, n)),
	}, nil
}

// Link returns η for every row of the frame, one output after another, with NaN
// for a row that was left out.
func (e Evaluation) Link() []float64 {
	if len(e.Rows) == 0 {
		return numeric.NaNs(e.length * len(e.result.Chosen.Intercept))
	}
	return model.Spread(e.link, e.Rows, e.length, math.NaN())
}

// Mean is like [Evaluation.Link] for the means. It overwrites η, so it is e's last use.
func (e Evaluation) Mean() ([]float64, error) {
	if e.result.IsOrdinal() {
		return e.classMeans(), nil
	}
	if err := e.checkRiskFromZero(); err != nil {
		return nil, err
	}
	if err := e.result.toMean(e.link); err != nil {
		return nil, err
	}
	return e.Link(), nil
}

// Classes is like [Evaluation.Mean] for the predicted classes, with "" for a row left out.
func (e Evaluation) Classes() ([]string, error) {
	r := e.result
	if r.ClassNames() == nil {
		return nil, model.Errorf(
			"a %s model has no classes to predict; ask for the response or the link", r.FamilyName())
	}
	probability, err := e.Mean()
	if err != nil {
		return nil, err
	}
	classes := make([]string, e.length)
	for i := range classes {
		if !math.IsNaN(probability[i]) {
			classes[i] = r.Classes[r.classOf(probability[i:], e.length)]
		}
	}
	return classes, nil
}

// toMean turns linear predictors into means, in place. A family with several outputs
// takes one row's at a time.
func (r *Result) toMean(link []float64) error {
	if absent, ok := r.Family.(model.AbsentFamily); ok {
		return absent.Err()
	}
	settled, row := r.Settled(), make([]float64, len(r.Chosen.Intercept))
	if len(row) == 1 {
		settled.Mean(link)
		return nil
	}
	n := len(link) / len(row)
	for i := range n {
		for k := range row {
			row[k] = link[k*n+i]
		}
		settled.Mean(row)
		for k, mean := range row {
			link[k*n+i] = mean
		}
	}
	return nil
}

// classOf returns the class of the largest of every nth probability. A single one is
// that of class 1, and is judged by any threshold. A tie goes to the earlier class.
func (r *Result) classOf(probability []float64, n int) (class int) {
	const tie = 1e-10 // as in scoring, so that rounding does not part equal classes
	if len(probability) <= n && score.IsEvent(probability[0], r.Threshold.Probability) {
		return 1
	}
	for k := 1; k*n < len(probability); k++ {
		if probability[k*n] > probability[class*n]+tie {
			class = k
		}
	}
	return class
}
