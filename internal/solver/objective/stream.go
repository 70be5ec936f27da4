package objective

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
)

// cheapHessian is the most columns, counted once for each output, whose Hessian
// costs less than reading them from a file. It is then taken on every pass.
const cheapHessian = 128

// Streamed is a [Source] whose rows come round only in passes. One pass gives
// the loss, the gradient of every column and, if wanted, their Hessian.
//
// Its sums are over centred but unscaled columns, since a fit may still exclude
// some. Each output has the intercept at place 0, and column j at place 1+j.
type Streamed struct {
	family         family.Family
	await          func() bool
	scaling        columns.Scaling
	covariances    func(cols []int32, worker int) func(i int) []float64
	width, outputs int
	all            []int32   // every column
	centre         []float64 // by column
	weight         float64   // of all the rows, as given

	column, output []int32
	// A refused step is followed by a return to the point before, which is kept to save a pass.
	last, before *evaluation
	anchor       *evaluation
	pending      *evaluation // what the pass under way is filling in
}

// An evaluation is what one pass learns at one point.
type evaluation struct {
	coef, gradient []float64
	loss           float64
	residual       float64 // Σ |∂L/∂η|
	// The rest is set only along with the Hessian, which has a square block for
	// each pair of outputs k ≥ l. Only a block's lower triangle has meaning.
	hessian  []float64
	rounding float64 // see [Streamed.Rounding]
}

// NewStreamed returns a source for rows whose columns have the moments m, under
// weights that include the family's totals. To make a pass it calls await, which
// must give every block of rows to [Streamed.Add], or report false. The loss is
// then +Inf.
func NewStreamed(f family.Family, outputs int, m *moments.Moments, centred, scaled bool, await func() bool) *Streamed {
	p, _ := m.Dims()
	_, design := NewQuadratic(m, centred, scaled, 1)
	s := &Streamed{
		family: f, await: await, scaling: *design.Scaling, covariances: design.Covariances,
		width: 1 + p, outputs: outputs, all: columns.Sequence(0, p), weight: m.Weight(),
	}
	for j := range p {
		s.centre = append(s.centre, s.scaling.Centre(j))
	}
	return s
}

// Design describes the columns, with their gradients at the last point.
func (s *Streamed) Design() Design {
	p := len(s.all)
	gradient := make([]float64, s.outputs*p)
	for k := range s.outputs {
		s.Gradient(gradient[k*p:], s.all, k)
	}
	return Design{Scaling: &s.scaling, Gradient: gradient, Covariances: s.covariances}
}

// Outputs returns the number of linear predictors in a row.
func (s *Streamed) Outputs() int { return s.outputs }

// ResidualSize returns Σ |∂L/∂η| at the last point.
func (s *Streamed) ResidualSize() float64 { return s.last.residual }

// Rounding returns how much residual an error of 1 in the relative size of η
// would produce at the anchor.
func (s *Streamed) Rounding() float64 { return s.curved().rounding }

// Curvature returns the trace of ∂²L/∂η² at the anchor.
func (s *Streamed) Curvature() (trace float64) {
	for k := range s.outputs {
		trace += s.block(s.curved(), k, k)[0]
	}
	return trace
}

// place returns where a column's sums are within an output, and the factor that
// makes them the working column's.
func (s *Streamed) place(column int32) (at int, inverse float64) {
	if column == columns.Intercept {
		return 0, 1
	}
	return 1 + int(column), s.scaling.Inverse[column]
}

// block returns the Hessian between outputs k ≥ l.
func (s *Streamed) block(e *evaluation, k, l int) []float64 {
	size := s.width * s.width
	return e.hessian[(k*(k+1)/2+l)*size:][:size]
}

// eager reports whether every pass takes the Hessian too.
func (s *Streamed) eager() bool { return len(s.all)*s.outputs <= cheapHessian }

// pass evaluates the loss at coef, by waiting for the rows to come round.
func (s *Streamed) pass(coef []float64, withHessian bool) *evaluation {
	e := &evaluation{coef: coef, gradient: make([]float64, len(coef))}
	if withHessian {
		e.hessian = make([]float64, s.outputs*(s.outputs+1)/2*s.width*s.width)
	}
	s.pending = e
	if !s.await() || !numeric.Finite(e.loss) || numeric.FirstNonFinite(e.gradient) >= 0 {
		e.loss = math.Inf(1)
	}
	return e
}

// curved returns the anchor, with its Hessian.
func (s *Streamed) curved() *evaluation {
	if s.anchor.hessian == nil {
		*s.anchor = *s.pass(s.anchor.coef, true)
	}
	return s.anchor
}

// Select implements [Source].
func (s *Streamed) Select(column, output []int32) { s.column, s.output = column, output }

// Evaluate implements [Source].
func (s *Streamed) Evaluate(gradient, coef []float64) float64 {
	full := make([]float64, s.outputs*s.width)
	for c, value := range coef {
		at, inverse := s.place(s.column[c])
		full[int(s.output[c])*s.width+at] = value * inverse
	}
	switch {
	case s.last != nil && slices.Equal(full, s.last.coef):
	case s.before != nil && slices.Equal(full, s.before.coef):
		s.last, s.before = s.before, s.last
	default:
		s.before = s.last
		s.last = s.pass(full, s.eager())
	}
	for c := range coef {
		s.Gradient(gradient[c:], s.column[c:c+1], int(s.output[c]))
	}
	return s.last.loss
}

// Gradient implements [Source].
func (s *Streamed) Gradient(dst []float64, cols []int32, output int) {
	for i, j := range cols {
		at, inverse := s.place(j)
		dst[i] = s.last.gradient[output*s.width+at] * inverse
	}
}

// Anchor implements [Source].
func (s *Streamed) Anchor() { s.anchor = s.last }

// Hessian implements [Source].
func (s *Streamed) Hessian(dst []float64, stride, first int) {
	// A loss can be flat in places. A trace of curvature keeps the steps finite.
	floor := max(1e-13*s.Curvature(), 1e-100)
	for c := first; c < len(s.column); c++ {
		row := dst[(c-first)*stride:]
		i, own := s.place(s.column[c])
		for other, column := range s.column[:c+1] {
			j, inverse := s.place(column)
			k, l := int(s.output[c]), int(s.output[other])
			row[other] += s.block(s.anchor, max(k, l), min(k, l))[max(i, j)*s.width+min(i, j)] * own * inverse
		}
		norm := 1.0
		if i > 0 {
			norm = s.scaling.Norm(i - 1)
		}
		row[c] += floor * norm * norm
	}
}

// Threads implements [Source]. A stream's threads are busy with its passes.
func (s *Streamed) Threads() int { return 1 }

// Costs implements [Source]. A pass counts as dear however short the stream is,
// so that the solver makes as few as it can.
func (s *Streamed) Costs() Costs {
	const pass = 1e10
	if s.eager() {
		return Costs{Evaluate: pass}
	}
	return Costs{Evaluate: pass, Hessian: pass * (1 + float64(len(s.all)*s.outputs)/(4*cheapHessian))}
}
