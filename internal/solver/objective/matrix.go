package objective

import "github.com/lariat-stats/lariat/internal/linalg/kernel"

// A columnSet lists distinct columns, which may include the intercept, in the order in which they came.
type columnSet struct {
	cols   []int32
	places []int32 // at 1+j, one more than column j's place in cols
}

func (s *columnSet) reset() {
	for _, j := range s.cols {
		s.places[1+j] = 0
	}
	s.cols = s.cols[:0]
}

func (s *columnSet) add(cols []int32) {
	for _, j := range cols {
		s.places = Resize(s.places, max(len(s.places), 2+int(j)))
		if s.places[1+j] == 0 {
			s.cols = append(s.cols, j)
			s.places[1+j] = int32(len(s.cols))
		}
	}
}

func (s *columnSet) place(j int32) int { return int(s.places[1+j]) - 1 }

// A coefMatrix lays a selection out with a row for each output and a column for each column
// that any of them uses. Where the outputs mostly use the same ones, η and the gradient are
// then matrix products, which load each value once for several outputs.
type coefMatrix struct {
	columnSet
	used   bool
	at     []int32 // by coordinate
	values []float64
	// panels has one for each tile while they are small enough to keep, and is otherwise empty.
	panels []panel
}

// keptWords is the most values in the panels that are kept: 8 MB.
const keptWords = 1 << 20

func (m *coefMatrix) panelOf(t *tile) *panel {
	if len(m.panels) == 0 {
		return &t.scratch
	}
	return &m.panels[t.number]
}

// arrange follows the selection, and takes the matrix if it reads the rows for less.
func (r *Rows) arrange() {
	m, outputs := &r.matrix, len(r.lists)
	m.used = false
	if outputs == 1 || !r.Additive {
		return
	}
	m.reset()
	m.add(r.viewColumn)
	kept, perRow := len(m.cols)*r.n <= keptWords, 0.04*float64(outputs)
	if !kept {
		m.panels, perRow = nil, perRow+0.1
	}
	reading := float64(len(m.cols)) * (10 + float64(r.n)*(0.03+perRow))
	if r.view.Sparse() || r.view.ByTerms() && !kept || reading >= r.reading {
		return
	}
	if kept {
		m.panels = Resize(m.panels, r.tiles())
	}
	m.used, r.reading = true, reading
	m.at, m.values = m.at[:0], Resize(m.values, outputs*len(m.cols))
	for c, j := range r.viewColumn {
		m.at = append(m.at, r.output[c]*int32(len(m.cols))+int32(m.place(j)))
	}
}

// expandByMatrix sets a tile's in to base, which may be nil, plus the matrix times its panel.
func (r *Rows) expandByMatrix(t *tile, base []float64) {
	width := len(r.matrix.cols)
	kernel.Product(t.in, t.rows(), r.matrix.values, width, len(r.lists), t.panel, r.panelStride(), t.rows(), width)
	for k := 0; base != nil && k < len(r.lists); k++ {
		kernel.Axpy(1, r.part(base, k)[t.lo:t.hi], t.in[k*t.rows():])
	}
}

// projectByMatrix adds the products of a tile's out with its panel to totals, which are laid out as the matrix is.
func (r *Rows) projectByMatrix(totals []float64, t *tile) {
	width := len(r.matrix.cols)
	kernel.Cross(totals, width, t.out, t.stride, len(r.lists), t.panel, r.panelStride(), width, t.rows(), 1)
}
