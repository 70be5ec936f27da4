package explain

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/profile"
)

// mostPoints bounds the combinations of values at which an effect is evaluated.
const mostPoints = 2_000_000

// An Effect is how the linear predictor changes with one or more variables, at every
// combination of their values, relative to a base.
type Effect struct {
	Terms     []string // those that make it up
	Variables []string
	Ratio     string // names the effect as a ratio, or is empty
	Notes     []string

	radix   float64 // the ratio is this to the power of the effect
	lambda  float64
	outputs []string // nil for one
	axes    []axis

	// A point is a combination of values, in mixed radix with the first axis varying fastest.
	points []int
	base   int       // an index into points
	effect []float64 // one output after another

	// For each point, if the axes are all factors and the rows are known. The last two may be nil.
	rows, weight, exposure []float64

	// bands is nil unless this is the effect of a call of steps, by its levels or by those bands.
	bands *banding
}

// Effect returns the effect of a term, or of the variables that are named.
func (e *Explanation) Effect(name string) (*Effect, error) {
	s, err := e.find(name)
	if err != nil {
		return nil, err
	}
	f := &Effect{Terms: namesOf(s.terms), lambda: e.fit.Chosen.Lambda, outputs: e.severalOutputs()}
	f.Ratio, f.radix = e.fit.Ratio()
	f.axes, err = e.axes(s)
	if err != nil {
		return nil, err
	}
	f.Variables = model.Map(f.axes, func(a axis) string { return a.values.Name() })
	// The sum of the own parts is the terms themselves, with all that higher terms gave them.
	var pieces []piece
	for _, t := range s.terms {
		if p := e.parts[t]; p != nil {
			pieces = append(pieces, p.pieces...)
		}
	}
	if s.quantity && len(pieces) > 1 {
		pieces = pieces[:1]
		f.Notes = append(f.Notes, "the other terms of "+strings.Join(s.inputs, " and ")+" are held fixed")
	}
	higher := e.interactions(s)
	if slices.ContainsFunc(higher, func(t *profile.Term) bool { return e.profile.Tables[t.Start] == nil }) {
		return nil, e.needsRows("the effect of " + name + ", which is part of " + model.Listed(namesOf(higher)))
	}
	if higher != nil {
		f.Notes = append(f.Notes, "this is an average over "+e.rowsInWords()+"; for how it varies, see "+
			model.Listed(namesOf(higher)))
	} else if pieces == nil {
		f.Notes = append(f.Notes, "the model does not use "+strings.Join(s.inputs, " or ")+" at this λ")
	}
	if err := f.listPoints(); err != nil {
		return nil, err
	}
	if err := e.evaluate(f, pieces); err != nil {
		return nil, err
	}
	e.count(f, s.top())
	return f.inBands(), nil
}

// listPoints lists every combination of the axes' values.
func (f *Effect) listPoints() error {
	n := 1
	for _, a := range f.axes {
		f.base += a.base * n
		n *= a.values.Len()
		if n > mostPoints {
			return model.Errorf("%s take over %d combinations of values; name fewer variables",
				model.Listed(f.Variables), mostPoints)
		}
	}
	f.points = numeric.Sequence(n)
	return nil
}

// indices returns the index of each point's value along axis a.
func (f *Effect) indices(a int) []int {
	stride := 1
	for _, before := range f.axes[:a] {
		stride *= before.values.Len()
	}
	return model.Map(f.points, func(point int) int { return point / stride % f.axes[a].values.Len() })
}

// column returns each point's value along axis a.
func (f *Effect) column(a int) dataframe.Column {
	values, _ := dataframe.New(f.axes[a].values) // One named column is a frame,
	values, _ = values.Take(f.indices(a))        // and the indices lie within it.
	column, _ := values.Column(f.Variables[a])
	return column
}

// evaluate finds the pieces' sum at each point, less that at the base. It drops the points at
// which the formula is undefined, as 1/x is at 0, or that lie in no level.
func (e *Explanation) evaluate(f *Effect, pieces []piece) error {
	const mostDropped = 1000 // since each costs an evaluation
	for dropped := 0; ; dropped++ {
		evaluate, err := e.onPoints(f)
		if err != nil {
			return err
		}
		n := len(f.points)
		f.effect = make([]float64, n*e.outputs())
		err = addPieces(f.effect, pieces, evaluate.Once(), n)
		if err == nil {
			break
		}
		undefined, ok := errors.AsType[*formula.RowError](err)
		if !ok || n == 1 || dropped == mostDropped {
			return model.Errorf("the formula is undefined over much of the range of %s; see its contributions instead",
				model.Listed(f.Variables))
		}
		f.points = slices.Delete(f.points, undefined.Row-1, undefined.Row)
		if undefined.Row-1 < f.base || f.base == n-1 {
			f.base--
		}
	}
	for output := range slices.Chunk(f.effect, len(f.points)) {
		base := output[f.base]
		for i := range output {
			output[i] -= base
		}
	}
	return nil
}

// onPoints returns an evaluator at f's points. A variable that is an axis takes its values
// as they are, and any other variable is computed from the inputs, as for a prediction.
func (e *Explanation) onPoints(f *Effect) (profile.Evaluator, error) {
	var inputs []dataframe.Column
	given := map[string]formula.Values{}
	for a, axis := range f.axes {
		switch {
		case axis.variable == nil:
			inputs = append(inputs, f.column(a))
		case axis.isFactor():
			codes := model.Map(f.indices(a), func(level int) int32 { return int32(level) })
			given[axis.variable.Call] = formula.Values{Codes: codes}
		default:
			given[axis.variable.Call] = formula.Values{Columns: [][]float64{f.column(a).Floats()}}
		}
	}
	if e.matrixColumns() > 0 {
		return func(formula.Variable) (formula.Values, error) {
			return formula.Values{Columns: [][]float64{inputs[0].Floats()}}, nil
		}, nil
	}
	grid, err := dataframe.New(inputs...)
	if err != nil {
		return nil, err
	}
	fromInputs := e.fit.Schema.Evaluator(grid, numeric.Sequence(grid.Len()), formula.BuildOptions{Predict: true})
	return func(v formula.Variable) (formula.Values, error) {
		if values, ok := given[v.Call]; ok {
			return values, nil
		}
		return fromInputs(v)
	}, nil
}

// count gives each point its rows, if the axes are all factors of the term's table.
func (e *Explanation) count(f *Effect, t *profile.Term) {
	table := e.profile.Tables[t.Start]
	if table == nil || slices.ContainsFunc(f.axes, func(a axis) bool { return !a.isFactor() }) {
		return
	}
	shape := profile.NewShape(model.Map(table.Terms, e.terms.At))
	factors := model.Map(f.axes, func(a axis) formula.Variable { return *a.variable })
	if slices.ContainsFunc(factors, func(v formula.Variable) bool { return profile.IndexOf(shape.Factors, v) < 0 }) {
		return
	}
	pointOf := shape.Merge(table.Cells, factors)
	total := func(byCell []float64) []float64 {
		sums := make([]float64, len(f.points))
		for c, v := range byCell {
			sums[pointOf[c]] += v
		}
		return sums
	}
	f.rows = total(model.Map(table.Rows, func(rows int) float64 { return float64(rows) }))
	if weight := total(table.Weight); !slices.Equal(weight, f.rows) {
		f.weight = weight
	}
	if len(table.Exposure) > 0 {
		f.exposure = total(table.Exposure)
	}
	if slices.Contains(f.rows, 0) && !factors[0].Shrunk && !factors[0].Stepped {
		f.Notes = append(f.Notes, "where there are no rows, the effect rests on the form of the model alone")
	}
}

// ratios returns the effects as ratios, or nil if that has no meaning.
func (f *Effect) ratios() []float64 {
	if f.Ratio == "" {
		return nil
	}
	return model.Map(f.effect, func(effect float64) float64 { return math.Pow(f.radix, effect) })
}
