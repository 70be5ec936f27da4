package objective

import (
	"context"
	"errors"
	"math"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/internal/gram"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/parallel"
	"github.com/lariat-stats/lariat/internal/recycle"
)

// Data are the rows of a problem.
type Data struct {
	X      columns.Store
	Y      family.Response
	Family family.Family
	// LossWeights go to the family. Weights also include its row totals, and sum to 1.
	LossWeights, Weights []float64
	Offset               []float64
	// Separable says that the loss has one output and is a sum over rows.
	Separable bool
	// Bound, if positive, times a row's weight stands in for its Hessian.
	Bound float64
	// Shelf, which may be nil, lends the vectors that have an entry for each row.
	Shelf *recycle.Shelf
}

// Rows is a [Source] that reads the rows in memory.
type Rows struct {
	Data
	ctx     context.Context
	view    *columns.View
	n       int
	threads int
	// tile is the number of rows read at a time. A separable loss is bound to each
	// tile, so that X is read from memory once for both η and the gradient.
	tile   int
	losses []family.Loss

	eta, residual []float64 // at the last point; the residual is ∂L/∂η
	// By output: SumFor of the residual, and of the vector last projected.
	residualSums, projectedSums []float64
	// curve is the anchored Hessian's diagonal in η, and couple, if the rest is not
	// zero, its product.
	curve           []float64
	couple          func(dst, v []float64)
	floor           float64 // times a row's weight is added to its curvature
	change, product []float64

	// The selection is the listed columns of selected, which may be a copy of the view's.
	selected               *columns.View
	pack                   columns.Pack
	column, output         []int32
	lists                  []list
	reading                float64 // the cost of reading the selection once
	partial, images, panel []float64
	machine                *gram.Machine
	sparseGram             columns.SparseGram
}

// A list is the part of the selection that belongs to one output.
type list struct {
	cols, at []int32 // columns, and their coordinates
	start    int     // of the list, if all were laid end to end
	work     columns.Work
	sum      columns.Combination
}

// NewRows binds the family to the data. Only intercepts can be selected until
// [Rows.Standardise] has run.
func NewRows(ctx context.Context, data Data, threads int) (*Rows, error) {
	n, _ := data.X.Dims()
	r := &Rows{Data: data, ctx: ctx, view: columns.NewView(data.X, threads), n: n, threads: threads, tile: n, machine: gram.NewMachine(threads)}
	if !r.view.Sparse() {
		const tile = 512 // 4 KB of each column, and a hundred columns in the second-level cache
		tiles := max(1, (n+tile/2)/tile)
		r.tile = min(n, (n/tiles+8)&^7)
	}
	if err := r.bind(); err != nil {
		return nil, err
	}
	outputs := r.losses[0].Outputs()
	if outputs < 1 {
		return nil, errors.New("the family's loss has no outputs; its Outputs method must return 1 or more")
	}
	r.lists = make([]list, outputs)
	r.residualSums, r.projectedSums = make([]float64, outputs), make([]float64, outputs)
	for _, v := range []*[]float64{&r.eta, &r.residual, &r.curve, &r.change, &r.product} {
		*v = data.Shelf.Vector(n * outputs)
	}
	return r, nil
}

func (r *Rows) bind() error {
	if !r.Separable || r.tile == r.n {
		loss, err := r.Family.Loss(r.Y, r.LossWeights)
		r.losses = []family.Loss{loss}
		return err
	}
	for lo := 0; lo < r.n; lo += r.tile {
		hi := min(r.n, lo+r.tile)
		loss, err := r.Family.Loss(r.Y.Slice(lo, hi), r.LossWeights[lo:hi])
		if row := new(family.RowError); errors.As(err, &row) {
			row.Row += lo
		}
		if err != nil {
			return err
		}
		r.losses = append(r.losses, loss)
	}
	return nil
}

// Outputs returns the number of linear predictors in a row.
func (r *Rows) Outputs() int { return len(r.lists) }

// View returns the working columns.
func (r *Rows) View() *columns.View { return r.view }

// Eta returns the linear predictor at the last point. The caller must not modify it.
func (r *Rows) Eta() []float64 { return r.eta }

// Residual returns ∂L/∂η at the last point. The caller must not modify it.
func (r *Rows) Residual() []float64 { return r.residual }

// Curve returns the anchored diagonal of ∂²L/∂η². The caller must not modify it.
func (r *Rows) Curve() []float64 { return r.curve }

func (r *Rows) part(v []float64, output int) []float64 { return v[output*r.n:][:r.n] }

// Standardise makes the first pass over X, at the last point.
func (r *Rows) Standardise(centred, scaled bool) (Design, error) {
	gradient, err := r.view.Standardise(r.ctx, r.Weights, r.residual, centred, scaled)
	return Design{&r.view.Scaling, gradient, newCovariances(r).of}, err
}

// Select implements [Source].
func (r *Rows) Select(column, output []int32) {
	r.selected, r.column = r.pack.Follow(r.view, column)
	r.output, r.reading = output, 0
	for k := range r.lists {
		l := &r.lists[k]
		l.cols, l.at, l.work = l.cols[:0], l.at[:0], l.work[:0]
	}
	for c, j := range r.column {
		l := &r.lists[output[c]]
		l.cols, l.at = append(l.cols, j), append(l.at, int32(c))
		cost := r.selected.Cost(j)
		l.work.Add(cost)
		r.reading += cost
	}
	for k := 1; k < len(r.lists); k++ {
		r.lists[k].start = r.lists[k-1].start + len(r.lists[k-1].cols)
	}
}

// Evaluate implements [Source].
func (r *Rows) Evaluate(gradient, coef []float64) float64 {
	r.resetSums()
	for c, value := range coef {
		if value != 0 {
			r.selected.Include(&r.lists[r.output[c]].sum, r.column[c], value)
		}
	}
	var loss float64
	if len(r.losses) == 1 {
		r.expand(r.eta, r.Offset)
		loss = r.losses[0].Gradient(r.residual, r.eta)
		r.project(gradient, r.residual)
		copy(r.residualSums, r.projectedSums)
	} else {
		loss = r.fused(gradient, r.eta, r.Offset, r.residual, func(lo, hi int) float64 {
			return r.losses[lo/r.tile].Gradient(r.residual[lo:hi], r.eta[lo:hi])
		})
	}
	if !(math.Abs(loss+0*kernel.Sum(gradient)) <= math.MaxFloat64) {
		return math.Inf(1)
	}
	return loss
}

// Gradient implements [Source].
func (r *Rows) Gradient(dst []float64, cols []int32, output int) {
	r.view.DotsWithSum(dst, cols, r.part(r.residual, output), 0, r.residualSums[output])
}

// Anchor implements [Source].
func (r *Rows) Anchor() {
	switch {
	case r.Bound > 0:
		for k := range r.lists {
			kernel.Centre(r.part(r.curve, k), r.Weights, 0, r.Bound, nil)
		}
		return
	case len(r.losses) == 1:
		r.losses[0].Hessian(r.curve, r.eta)
	default:
		parallel.Ranges(r.threads, len(r.losses), 16, func(first, last, _ int) {
			for t := first; t < last; t++ {
				lo, hi := t*r.tile, min(r.n, (t+1)*r.tile)
				r.losses[t].Hessian(r.curve[lo:hi], r.eta[lo:hi])
			}
		})
	}
	// A loss can be flat in places. A trace of curvature keeps the steps finite.
	if r.floor = 1e-13 * kernel.Sum(r.curve); r.floor == 0 {
		r.floor = 1
	}
	if coupled, ok := r.losses[0].(family.Coupled); ok {
		// Its product subtracts, so it is accurate only beside the weights.
		r.couple, r.floor = coupled.HessianAt(r.eta), max(r.floor, 1e-14)
	}
	for k := range r.lists {
		kernel.Axpy(r.floor, r.Weights, r.part(r.curve, k))
	}
}

// Threads implements [Source].
func (r *Rows) Threads() int { return r.threads }

// Costs implements [Source].
func (r *Rows) Costs() Costs {
	m, cells := float64(len(r.column)), float64(len(r.eta))
	costs := Costs{Evaluate: 500 + 2*r.reading + 2*cells}
	switch {
	case r.view.Sparse() && r.Separable:
		// The Hessian is so cheap that keeping its factor up to date, the cube, counts too.
		costs.Hessian = r.reading*(8+r.reading/cells) + cells + m*m*(3+m/120)
	case r.view.Sparse():
		costs.Hessian = m * (r.reading/2 + 1.5*cells + m)
	case r.Separable:
		costs.Hessian = 2*r.reading + 3*cells + m*m*(0.5+float64(r.n)/70)
	default:
		costs.Hessian = 2*r.reading + 3*m*cells + m*m*(1+float64(r.n)/45)
	}
	return costs
}
