package profile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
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
	for _, t := range wanted {
		inputs = append(inputs, t.Inputs...)
		shape := NewShape(append([]*Term{t}, all.Below(t)...))
		if shape.Cells <= mostCells {
			g.tables = append(g.tables, &sums{Shape: shape, slot: make([]int32, shape.Cells)})
		}
	}
	slices.Sort(inputs)
	g.ranges = newRanges(slices.Compact(inputs))
	return g
}

// Add takes in more rows. A term that cannot be evaluated in them, as one that is out of
// the model may not be in new data, is left out of the profile.
func (g *Gatherer) Add(rows Rows) {
	weights, exposure := rows.weights(g.spec), rows.exposure(g.spec)
	evaluate := Evaluator(g.spec.Schema.Evaluator(rows.Frame, rows.Indices, rows.Options))
	g.tables = slices.DeleteFunc(g.tables, func(s *sums) bool { return s.add(evaluate.Once(), weights, exposure) != nil })
	g.ranges.add(rows, weights)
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

// sums are those from which a table follows.
type sums struct {
	Shape
	slot        []int32 // for each cell, one more than its index in cells, or 0 until it has a row
	cells       []cellSums
	hasExposure bool
}

// cellSums are taken about the cell's first row, so that a distant origin costs no digits.
type cellSums struct {
	rows             int
	weight, exposure float64
	origin           []float64
	first, second    []float64 // Σ w·d and the lower triangle of Σ w·d·dᵀ, for d = numbers − origin
}

func (s *sums) add(e Evaluator, weights, exposure []float64) error {
	cells, err := e.Cells(s.Factors, len(weights))
	if err != nil {
		return err
	}
	s.hasExposure = exposure != nil
	d := make([]float64, s.Width)
	for lo := 0; lo < len(cells); lo += Block {
		hi := min(lo+Block, len(cells))
		var numbers [][]float64
		for _, t := range s.products {
			product, err := e.Product(t.Numbers, lo, hi)
			if err != nil {
				return err
			}
			numbers = append(numbers, product...)
		}
		for i, cell := range cells[lo:hi] {
			w := weights[lo+i]
			if cell < 0 || w == 0 {
				continue
			}
			if s.slot[cell] == 0 {
				s.open(cell, numbers, i)
			}
			c := &s.cells[s.slot[cell]-1]
			c.rows++
			c.weight += w
			if exposure != nil {
				c.exposure += exposure[lo+i]
			}
			second := c.second
			for j, column := range numbers {
				d[j] = column[i] - c.origin[j]
				weighted := w * d[j]
				c.first[j] += weighted
				for k, other := range d[:j+1] {
					second[k] += weighted * other
				}
				second = second[j+1:]
			}
		}
	}
	return nil
}

// open starts a cell's sums at row i of the numbers.
func (s *sums) open(cell int32, numbers [][]float64, i int) {
	s.cells = append(s.cells, cellSums{
		origin: model.Map(numbers, func(column []float64) float64 { return column[i] }),
		first:  make([]float64, s.Width), second: make([]float64, triangle(s.Width)),
	})
	s.slot[cell] = int32(len(s.cells))
}

func (s *sums) table() *Table {
	t := &Table{Terms: model.Map(s.Terms, func(t *Term) int { return t.Start })}
	for cell, slot := range s.slot {
		if slot == 0 {
			continue
		}
		c := s.cells[slot-1]
		t.Cells, t.Rows, t.Weight = append(t.Cells, cell), append(t.Rows, c.rows), append(t.Weight, c.weight)
		if s.hasExposure {
			t.Exposure = append(t.Exposure, c.exposure)
		}
		for j := range s.Width {
			shift := c.first[j] / c.weight
			t.Mean = append(t.Mean, c.origin[j]+shift)
			for k := range j + 1 {
				t.Covariance = append(t.Covariance, (c.second[triangle(j)+k]-shift*c.first[k])/c.weight)
			}
		}
	}
	if numeric.FirstNonFinite(t.Exposure) >= 0 {
		t.Exposure = nil
	}
	return t
}
