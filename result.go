package lariat

import (
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/infer"
	"github.com/lariat-stats/lariat/penalty"
)

// A Result is a fitted path, with any cross-validation, standing at one chosen
// λ. Its coefficients, summary and predictions are those of that λ. [Result.At],
// [Result.Solve], [Result.Select] and [Result.Blend] return one that stands
// elsewhere.
//
// A Result never changes, and is safe for concurrent use. What its methods
// return by pointer or in a [glmpath.Solution] is shared, and must not be
// modified. One that was fitted, not loaded, keeps its training data in memory.
type Result struct {
	*spec
	penalty string // its name
	path    *glmpath.Path

	validated *cv.Result     // nil without cross-validation
	folds     string         // how the rows were split, in words
	nested    *cv.Assessment // nil unless asked for
	selection *cv.Selection  // likewise
	table     *infer.Table   // nil unless the only λ is 0

	chosen    point
	baselines []baseline // of a Cox model, at each point that it has stood at

	data   *training // nil if the rows are not at hand
	passes int       // over a stream
}

// interceptName heads the intercept in a table of coefficients.
const interceptName = "(Intercept)"

// pathResult is the step from a path to a result. The data may be nil.
func (s *spec) pathResult(path *glmpath.Path, pen penalty.Penalty, data *training) (*Result, error) {
	if len(path.Solutions) == 0 {
		return nil, badOption("MaxNonzero", "even the first model is larger; raise the limit, or give larger values of λ")
	}
	r := &Result{spec: s, penalty: penaltyName(pen), path: path, data: data}
	last := point{rule: byDefault, base: path.Solutions[len(path.Solutions)-1], gamma: 1}
	if last.base.Relaxed != nil {
		last.gamma = 0
	}
	return r.standAt(last)
}

// cvResult is the step from a cross-validation to a result. The data may be nil.
func (s *spec) cvResult(validated *cv.Result, folds string, data *training) (*Result, error) {
	r := &Result{spec: s, penalty: penaltyName(validated.Penalty), path: validated.Path, validated: validated, folds: folds, data: data}
	r, err := r.At(Min) // in passing, so that a saved Cox model has the baselines of both
	if err != nil {
		return nil, err
	}
	return r.At(OneSE)
}

func penaltyName(pen penalty.Penalty) string {
	switch pen := pen.(type) {
	case nil:
		return nameOf(penalty.Lasso{})
	case penalty.ElasticNet:
		switch pen.Alpha {
		case 0:
			return nameOf(penalty.Ridge{})
		case 1:
			return nameOf(penalty.Lasso{})
		}
	case penalty.GroupElasticNet:
		if pen.Alpha == 1 {
			return nameOf(penalty.Group{})
		}
	}
	return nameOf(pen)
}

// problem returns the training problem under the penalty that the path has.
func (r *Result) problem(purpose string) (glmpath.Problem, error) {
	if r.data == nil {
		return glmpath.Problem{}, errorf("cannot %s: %w; fit the model again", purpose, ErrNoData)
	}
	prob := r.data.problem
	if r.validated != nil {
		prob.Penalty = r.validated.Penalty
	}
	return prob, nil
}

// Path returns the solutions on all rows, at the best α if several were tried.
func (r *Result) Path() *glmpath.Path { return r.path }

// CV returns the cross-validated curves, or nil after [Model.Fit]. Its rows are
// those that were not dropped. In a loaded result it has no Penalty, FoldOf or
// out-of-fold predictions.
func (r *Result) CV() *cv.Result { return r.validated }

// Selection returns the criterion that [Result.Select] computed, or nil.
func (r *Result) Selection() *cv.Selection { return r.selection }

// Assessment returns the errors that [Result.Nested] estimated, or nil.
func (r *Result) Assessment() *cv.Assessment { return r.nested }

// Solution returns the model at the chosen λ, blended if it is relaxed.
func (r *Result) Solution() glmpath.Solution { return r.chosen.Solution }

// Schema returns the formula with what it learned from the training data.
func (r *Result) Schema() *formula.Schema { return r.schema }

// Family returns the model's family, as given or as inferred.
func (r *Result) Family() family.Family { return r.family }

// Names returns the names of the design's columns, which solutions index.
func (r *Result) Names() []string { return slices.Clone(r.names) }

// Outputs names each linear predictor: the classes of a multinomial, the
// responses if there are several, or else the one response.
func (r *Result) Outputs() []string { return slices.Clone(r.outputs(len(r.chosen.Intercept))) }

// Classes returns the classes of a binomial model, with the event last, or of
// a multinomial one. For other models it returns nil.
func (r *Result) Classes() []string {
	if r.isSurvival() {
		return nil
	}
	return slices.Clone(r.classes)
}

// Warnings returns what a reader of the result should know about the data, the
// fit and the cross-validation.
func (r *Result) Warnings() []string {
	all := slices.Concat(r.warnings, r.path.Warnings)
	if r.validated != nil {
		all = append(all, r.validated.Warnings...)
	}
	if r.nested != nil {
		all = append(all, r.nested.Warnings...)
	}
	return all
}

// Coef returns the coefficient of the named column of the design, such as
// "age", "race[b]" or "(Intercept)", with a value for each of [Result.Outputs].
func (r *Result) Coef(name string) ([]float64, error) {
	j := slices.Index(r.names, name)
	if j < 0 && name == interceptName {
		return slices.Clone(r.chosen.Intercept), nil
	}
	if j < 0 {
		columns, err := r.finder()(name)
		if err != nil {
			return nil, err
		}
		if len(columns) != 1 {
			return nil, errorf("the term %s has several columns; name one of %s", name, quoted(gather(r.names, columns, len(r.names))))
		}
		j = columns[0]
	}
	return coefficientsOf(r.chosen.Solution, j), nil
}

// coefficientsOf returns column j's coefficient for each output.
func coefficientsOf(s glmpath.Solution, j int) []float64 {
	coef := make([]float64, len(s.Slopes))
	if at, ok := slices.BinarySearch(s.Support, j); ok {
		for k := range coef {
			coef[k] = s.Slopes[k][at]
		}
	}
	return coef
}

// Coefficients returns a row for any intercept and for each column of the
// design, zero or not. The column "term" has the names. The values are in
// "coefficient", or for several outputs in "coefficient[a]" and so on.
func (r *Result) Coefficients() *dataframe.Frame {
	names, coef := r.names, make([][]float64, len(r.chosen.Slopes))
	if r.schema.Intercept() {
		names = slices.Concat([]string{interceptName}, names)
	}
	for k := range coef {
		if coef[k] = r.chosen.Coef(k); r.schema.Intercept() {
			coef[k] = slices.Insert(coef[k], 0, r.chosen.Intercept[k])
		}
	}
	return frameOf(append([]dataframe.Column{dataframe.Strings("term", names)}, r.byOutput("coefficient", slices.Concat(coef...))...))
}

// byOutput cuts values into a column for each output, named after what they are.
func (r *Result) byOutput(what string, values []float64) []dataframe.Column {
	outputs := r.Outputs()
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

// frameOf joins columns that are known to have one length and distinct names.
func frameOf(columns []dataframe.Column) *dataframe.Frame {
	frame, err := dataframe.New(columns...)
	if err != nil {
		panic(err)
	}
	return frame
}
