package profile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/model"
)

// Rows are some rows of a frame that a model can use.
type Rows struct {
	Frame   *dataframe.Frame
	Matrix  mat.Matrix // of a model that was fitted to one
	Options formula.BuildOptions

	Indices []int // ascending; the rest have an entry for each, or are empty
	Weights []float64
	Offset  []float64
	Y       family.Response // needed only for its trials
}

// RowsOf returns the rows of a training design, which has the response y. They have
// their own weights, without those of their classes.
func RowsOf(s *model.Spec, df *dataframe.Frame, d *formula.Design, y family.Response) Rows {
	rows := Rows{Frame: df, Indices: d.Rows, Offset: slices.Concat(d.Offset...), Y: y}
	if s.Weights != "" {
		rows.Weights = model.Reserved(d, s.Weights).Floats()
	}
	return rows
}

// Of returns the profile that explains the given columns, which ascend, in one set of rows.
func Of(s *model.Spec, columns []int, rows Rows) (*Profile, error) {
	terms := NewTerms(s, columns)
	if rows.Matrix != nil {
		return ofMatrix(terms.All, rows, rows.weights(s))
	}
	g := NewGatherer(s, terms, terms.Using(columns))
	g.Add(rows)
	return g.Profile(), nil
}

// weights returns the weight of each row as the fit has it, which counts a row's trials.
func (r Rows) weights(s *model.Spec) []float64 {
	weights := slices.Clone(r.Weights)
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(r.Indices))
	}
	if s.Classes == nil || s.Labelled || r.Y.Width() < 2 {
		return weights
	}
	for i := range weights {
		trials := 0.0
		for k := range r.Y.Width() {
			trials += r.Y.Column(k)[i]
		}
		weights[i] *= trials
	}
	return weights
}

// exposure returns exp(offset) if that multiplies the mean, and otherwise nil.
func (r Rows) exposure(s *model.Spec) []float64 {
	link := s.Describe().Link
	if link == nil || link(2) != math.Log(2) || len(r.Offset) != len(r.Indices) {
		return nil
	}
	return model.Map(r.Offset, math.Exp)
}

// A Gatherer makes the profile of a formula's rows in one pass, in memory that does not
// grow with them.
type Gatherer struct {
	spec   *model.Spec
	tables []*sums
	ranges *ranges
}

// NewGatherer returns a gatherer for some of a model's terms.
func NewGatherer(s *model.Spec, all *Terms, wanted []*Term) *Gatherer {
	g := &Gatherer{spec: s}
	var inputs []string
	var quantities []*Term
	for _, t := range wanted {
		inputs = append(inputs, t.Inputs...)
		if t.IsQuantity() {
			quantities = append(quantities, t)
		}
		shape := NewShape(append([]*Term{t}, all.Below(t)...))
		if shape.Cells <= mostCells {
			g.tables = append(g.tables, &sums{Shape: shape, slot: make([]int32, shape.Cells)})
		}
	}
	slices.Sort(inputs)
	g.ranges = newRanges(slices.Compact(inputs), quantities)
	return g
}

// Add takes in more rows. A term that cannot be evaluated in them, as one that is out of
// the model may not be in new data, is left out of the profile.
func (g *Gatherer) Add(rows Rows) {
	weights, exposure := rows.weights(g.spec), rows.exposure(g.spec)
	allWeighted := !slices.Contains(weights, 0)
	evaluate := Evaluator(g.spec.Schema.Evaluator(rows.Frame, rows.Indices, rows.Options))
	g.tables = slices.DeleteFunc(g.tables, func(s *sums) bool {
		return s.add(evaluate.Once(), weights, exposure, allWeighted) != nil
	})
	g.ranges.add(rows, evaluate, weights)
}

// Profile returns that of the rows so far.
func (g *Gatherer) Profile() *Profile {
	p := &Profile{Tables: map[int]*Table{}, Ranges: g.ranges.result()}
	for _, s := range g.tables {
		if t := s.table(); len(t.Cells) > 0 && t.isFinite() {
			p.Tables[t.Terms[0]] = t
		}
	}
	return p
}
