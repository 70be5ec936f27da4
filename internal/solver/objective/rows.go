package objective

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/recycle"
)

// Data are the rows of a problem.
type Data struct {
	X      columns.Store
	Y      family.Response
	Family family.Family
	// LossWeights go to the family. Weights also include its row totals, and sum to 1.
	LossWeights, Weights []float64
	Offset               []float64
	// Additive and Symmetric are as in [family.Description].
	Additive, Symmetric bool
	// Bound, if positive, times a row's weight stands in for its Hessian.
	Bound float64
	// Peak, if positive, says that the loss curves only in a band about each response, and how much.
	Peak float64
	// Stiff says that the band is so narrow that only a factored Hessian is of any use.
	Stiff bool
	// Arena, which may be nil, lends the vectors that have an entry for each row.
	Arena *recycle.Arena
}

// Rows is a [Source] that reads the rows in memory.
type Rows struct {
	Data
	ctx     context.Context
	view    *columns.View
	n       int
	threads int
	// tile is the number of rows read at a time. An additive loss is bound to each
	// tile, so that X is read from memory once for both η and the gradient.
	tile    int
	workers []tile
	mask    []float64 // see loadPanel
	// separable says that the loss is additive, with one output.
	separable bool
	losses    []family.Loss

	eta, residual []float64 // at the last point; the residual is ∂L/∂η
	// ordered is the residual an output after another, once ordering has run at the last point.
	ordered  []float64
	ordering sync.Once
	unsummed bool // ordering must take residualSums too
	// The view's sums, for each output in turn: of the residual, and of the vector last projected.
	residualSums, projectedSums []float64
	// curve is the anchored Hessian's diagonal in η, and couple, if the rest is not
	// zero, its product. Couples has that of each loss.
	curve   []float64
	couple  func(dst, v []float64)
	couples []func(dst, v []float64)
	floor   float64 // times a row's weight is added to its curvature
	damping float64 // is that floor as a share of any Peak
	// Scratch: a change in η, and its product with the Hessian, which only [Rows.spare] makes.
	change, product []float64

	// The selection is the listed columns of selected, which may be a copy of the view's.
	selected               *columns.View
	pack                   columns.Pack
	column, output         []int32
	viewColumn             []int32 // the view's numbers for column
	matrix                 coefMatrix
	lists                  []list
	reading                float64 // the cost of reading the selection once
	partial, images, panel []float64
	gram                   columns.Gram // under curve
	split                  splitHessian
	bands                  []band // by output
	pairs, blocks          gramSums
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
	r := &Rows{Data: data, ctx: ctx, n: n, threads: threads, tile: n, workers: make([]tile, threads)}
	r.view, r.pairs.byPairs, r.damping = columns.NewView(data.X, threads), true, firstDamping
	if err := r.bind(); err != nil {
		return nil, err
	}
	outputs := r.losses[0].Outputs()
	if outputs < 1 {
		return nil, errors.New("the family's loss has no outputs; its Outputs method must return 1 or more")
	}
	if outputs > 1 {
		r.mask = maskOf(data.Weights)
	}
	r.lists = make([]list, outputs)
	r.resizeSums()
	for _, v := range []*[]float64{&r.eta, &r.residual, &r.curve, &r.change} {
		*v = data.Arena.Vector(n * outputs)
	}
	return r, nil
}

// bind makes one loss for all the rows, or one for each tile.
func (r *Rows) bind() error {
	outputs := 0 // if the loss cannot be cut into tiles
	if r.Additive {
		// One row tells the number of outputs. Any fault in it shows again below.
		if first, err := r.Family.Loss(r.Y.Slice(0, 1), r.LossWeights[:1]); err == nil {
			outputs = first.Outputs()
		}
	}
	r.Additive, r.separable = outputs > 0, outputs == 1
	if !r.view.Sparse() {
		r.tile = tileRows(r.n, max(1, outputs))
	}
	if !r.Additive || r.tile == r.n {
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
func (r *Rows) Eta() []float64 { return r.byOutput(nil, r.eta) }

// Residual returns ∂L/∂η at the last point. The caller must not modify it.
func (r *Rows) Residual() []float64 {
	r.ordering.Do(func() {
		r.ordered = r.byOutput(r.ordered, r.residual)
		if r.unsummed {
			r.takeSums(r.residualSums, r.ordered)
		}
	})
	return r.ordered
}

// Curve returns the anchored diagonal of ∂²L/∂η². The caller must not modify it.
func (r *Rows) Curve() []float64 { return r.curve }

// spare returns product, which a table's fit seldom needs.
func (r *Rows) spare() []float64 {
	if r.product == nil {
		r.product = r.Arena.Vector(len(r.eta))
	}
	return r.product
}

func (r *Rows) part(v []float64, output int) []float64 { return v[output*r.n:][:r.n] }

func (r *Rows) resizeSums() {
	length := r.Outputs() * r.view.SumsLen()
	r.residualSums, r.projectedSums = make([]float64, length), make([]float64, length)
}

func (r *Rows) sumsOf(sums []float64, output int) []float64 {
	length := r.view.SumsLen()
	return sums[output*length:][:length]
}

// Standardise makes the first pass over X, at the last point.
func (r *Rows) Standardise(centred, scaled bool) (Design, error) {
	gradient, err := r.view.Standardise(r.ctx, r.Weights, r.Residual(), centred, scaled)
	r.resizeSums() // A table has them only now.
	r.takeSums(r.residualSums, r.Residual())
	return Design{&r.view.Scaling, gradient, newCovariances(r).of, r.view.Disjoint}, err
}

// Select implements [Source].
func (r *Rows) Select(column, output []int32) {
	r.selected, r.column = r.pack.Follow(r.view, column)
	r.viewColumn = column
	r.output, r.reading = output, float64(len(r.lists))*r.view.PassCost()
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
	r.arrange()
}

// Evaluate implements [Source]: η = offset + X·coef, and the gradient is Xᵀ·∂L/∂η.
func (r *Rows) Evaluate(gradient, coef []float64) float64 {
	r.combine(nil, coef)
	r.ordering = sync.Once{}
	var loss float64
	if r.fuses() {
		loss = r.projectTiles(gradient, r.evaluateTile)
	} else {
		r.expand(r.eta, r.Offset)
		loss = r.losses[0].Gradient(r.residual, r.eta)
		r.project(gradient, r.residual)
	}
	copy(r.residualSums, r.projectedSums)
	r.unsummed = r.matrix.used
	if !numeric.Finite(loss) || !numeric.Finite(kernel.Sum(gradient)) {
		return math.Inf(1)
	}
	return loss
}

// Gradient implements [Source].
func (r *Rows) Gradient(dst []float64, cols []int32, output int) {
	r.view.DotsGiven(dst, cols, r.part(r.Residual(), output), 0, r.sumsOf(r.residualSums, output))
}

// Anchor implements [Source].
func (r *Rows) Anchor() {
	r.gram.Weigh(r.part(r.curve, 0))
	r.pairs.reset()
	r.split.whole = r.split.whole[:0]
	r.blocks.reset()
	if r.Bound > 0 {
		for k := range r.lists {
			kernel.Centre(r.part(r.curve, k), r.Weights, 0, r.Bound, nil)
		}
		return
	}
	_, coupled := r.losses[0].(family.Coupled)
	r.couples = Resize(r.couples, len(r.losses))
	r.eachLoss(r.curve, func(curve []float64, t *tile) {
		eta := r.ofTile(r.eta, t)
		r.losses[t.number].Hessian(curve, eta)
		if coupled {
			r.couples[t.number] = r.losses[t.number].(family.Coupled).HessianAt(eta)
		}
	})
	// A loss can be flat in places. A trace of curvature keeps the steps finite.
	r.floor = max(1e-13*kernel.Sum(r.curve), r.damping*r.Peak)
	if r.floor == 0 {
		r.floor = 1
	}
	if coupled {
		// Its product subtracts, so it is accurate only beside the weights.
		r.couple, r.floor = r.coupleTiles, max(r.floor, 1e-14)
	}
	for k := range r.lists {
		kernel.Axpy(r.floor, r.Weights, r.part(r.curve, k))
	}
}

// Threads implements [Source].
func (r *Rows) Threads() int { return r.threads }

// Costs implements [Source]. The constants are nanoseconds, measured for each kernel.
func (r *Rows) Costs() Costs {
	m, cells := float64(len(r.column)), float64(len(r.eta))
	costs := Costs{Evaluate: 500 + 2*r.reading + 2*cells}
	if r.hasBands() && m <= largestStiff {
		costs.Hessian = 5 * m * m
		return costs
	}
	if !r.separable {
		costs.Hessian = min(r.byRowsCost(), r.byPairsCost(), r.splitCost(len(r.column)))
		return costs
	}
	costs.Hessian = r.view.GramCost(m, r.reading)
	if r.view.Sparse() || r.view.ByTerms() {
		// The Hessian is so cheap that keeping its factor up to date, the cube, counts too.
		costs.Hessian += m * m * m / 120
	}
	return costs
}
