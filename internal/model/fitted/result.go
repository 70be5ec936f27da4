// Package fitted takes a solved path to a result: it stands at one λ of the path,
// and from there predicts, scores and gives survival curves.
//
// The linear predictors of n rows are held one output after another, with row i of
// output k at k*n+i, and always include the offset.
package fitted

import (
	"context"
	"errors"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/profile"
	"github.com/lariat-stats/lariat/internal/stats/folds"
	"github.com/lariat-stats/lariat/internal/stats/infer"
	"github.com/lariat-stats/lariat/penalty"
)

// ErrNoData is lariat.ErrNoData.
var ErrNoData = errors.New("the result does not hold its training data")

// A Result is a fitted path, with any cross-validation, standing at one point.
// It never changes once it has been returned: what moves it returns a copy.
type Result struct {
	*model.Spec
	Penalty string // its name
	Path    *glmpath.Path

	Validated  *cv.Result     // nil without cross-validation
	Folds      string         // how the rows were split, in words
	Assessment *cv.Assessment // of nested cross-validation; nil unless asked for
	Selection  *cv.Selection  // likewise, of an information criterion
	HeldOuts   *HeldOuts      // of the cross-validation, for intervals
	Table      *infer.Table   // nil unless the only λ is 0

	Chosen    Point
	Threshold Threshold  // of a model of two classes
	Baselines []Baseline // of a Cox model, at each point that it has stood at
	MeanRow   *MeanRow   // of a Cox model, unless its file lacks it

	Data    *model.Training  // nil if the rows are not at hand
	Profile *profile.Profile // in place of Data, if the result was loaded or streamed
	Passes  int              // over a stream
}

// Failed reports whether a fit left nothing to return. One that was cancelled after
// some solutions did not: its caller returns them beside the error.
func Failed(ctx context.Context, path *glmpath.Path, err error) bool {
	return err != nil && (ctx.Err() == nil || path == nil || len(path.Solutions) == 0)
}

// WithPath completes r with a path that was solved under pen. The result stands at
// the smallest λ, and at the plain refit if the path is relaxed.
func (r Result) WithPath(path *glmpath.Path, pen penalty.Penalty) (*Result, error) {
	if len(path.Solutions) == 0 {
		return nil, model.BadOption("MaxNonzero",
			"even the first model is larger; raise the limit, or give larger values of λ")
	}
	path, err := r.narrow(path)
	if err != nil {
		return nil, err
	}
	r.Spec, r.Path, r.Penalty = r.WithScaled(path.Family), path, penaltyName(pen, path)
	last := Point{Rule: ByDefault, Base: path.Solutions[len(path.Solutions)-1], Gamma: 1}
	if last.Base.Relaxed != nil {
		last.Gamma = 0
	}
	return r.StandAt(last)
}

// WithCV completes r with a cross-validation, whose folds are described in words.
// The result stands at the λ of the one-standard-error rule.
func (r Result) WithCV(validated *cv.Result, folds string) (*Result, error) {
	path, err := r.narrow(validated.Path)
	if err != nil {
		return nil, err
	}
	r.Validated, r.Folds = validated, folds
	r.usePath(path)
	r.Penalty = penaltyName(validated.Penalty, validated.Path)
	r.Spec, r.HeldOuts = r.WithScaled(r.Path.Family), new(HeldOuts)
	best, err := r.AtRule(ByMin) // in passing, so that a saved Cox model has the baselines of both
	if err != nil {
		return nil, err
	}
	return best.AtRule(ByOneSE)
}

// FoldOf returns the first repeat's folds by row of the frame, or nil if they are not known.
func (r *Result) FoldOf() []int {
	if r.Validated == nil || r.Data == nil {
		return nil
	}
	return model.Spread(slices.Clone(r.Validated.FoldOf[0]), r.Data.Rows, r.Data.Frame.Len(), folds.None)
}

// Outputs names each linear predictor.
func (r *Result) Outputs() []string { return slices.Clone(r.OutputNames(len(r.Chosen.Intercept))) }

// ClassNames returns the classes that the model predicts. A Cox model's statuses are not such.
func (r *Result) ClassNames() []string {
	if r.IsSurvival() {
		return nil
	}
	return slices.Clone(r.Classes)
}

// AllWarnings returns those about the data, the fit and the cross-validation, in a new slice.
func (r *Result) AllWarnings() []string {
	all := slices.Concat(r.Warnings, r.Path.Warnings, r.ParameterRemarks(r.Chosen.Parameters))
	if r.Validated != nil {
		all = append(all, r.Validated.Warnings...)
	}
	if r.Assessment != nil {
		all = append(all, r.Assessment.Warnings...)
	}
	return append(all, r.convexityWarnings()...)
}

// Coef returns the named column's coefficient for each output. A column that is
// itself called "(Intercept)" hides the intercept.
func (r *Result) Coef(name string) ([]float64, error) {
	j := slices.Index(r.Names, name)
	if j < 0 && name == model.InterceptName {
		return slices.Clone(r.Intercepts(r.Chosen.Solution)), nil
	}
	if k := slices.Index(r.ParameterNames(), name); j < 0 && k >= 0 && r.IsOrdinal() {
		return []float64{r.Chosen.Parameters[k]}, nil
	}
	if j < 0 {
		// The name may be that of a term with a single column.
		columns, err := r.Finder()(name)
		if err != nil {
			return nil, err
		}
		if r.IsVariable(name) {
			return nil, model.Errorf("%s has no coefficient of its own; name one of %s",
				name, model.Quoted(numeric.Pick(r.Names, columns)))
		}
		if len(columns) != 1 {
			return nil, model.Errorf("the term %s has several columns; name one of %s",
				name, model.Quoted(model.Gather(r.Names, columns, len(r.Names))))
		}
		j = columns[0]
	}
	return CoefficientsOf(r.Chosen.Solution, j), nil
}

// CoefficientsOf returns column j's coefficient for each output.
func CoefficientsOf(s glmpath.Solution, j int) []float64 {
	coef := make([]float64, len(s.Slopes))
	if at, ok := slices.BinarySearch(s.Support, j); ok {
		for k := range coef {
			coef[k] = s.Slopes[k][at]
		}
	}
	return coef
}

// ByOutput cuts values into a column for each output, named after what they are.
func (r *Result) ByOutput(what string, values []float64) []dataframe.Column {
	return columnsOf(what, r.Outputs(), values)
}

func columnsOf(what string, outputs []string, values []float64) []dataframe.Column {
	n := len(values) / len(outputs)
	columns := make([]dataframe.Column, len(outputs))
	for k, output := range outputs {
		name := what
		if len(outputs) > 1 {
			name += "[" + output + "]"
		}
		columns[k] = dataframe.Numbers(name, values[k*n:][:n])
	}
	return columns
}
