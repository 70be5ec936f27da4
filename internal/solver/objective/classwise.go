package objective

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

// classwise stands in for a symmetric loss's Hessian where the whole is too large. It keeps each
// output's own block Dₖ, and couples them just so that shifting all outputs alike costs nothing:
//
//	Hₖₗ = δₖₗ·Dₖ − Dₖ·(Σ D)⁻¹·Dₗ.
//
// That is nearly exact where no class is much likelier than the rest, and its products read no rows.
type classwise struct {
	rows *Rows
	set  *blocks.Set
	// own has the lines of each Dₖ in turn, and solved those of Dₖ·(Σ D)⁻¹. All are width long.
	own, solved []float64
	width       int
	total       cholesky.Factor
	index       []int32 // of each coordinate's line
	// During a sweep that has moved by v, product holds each Dₖ·vₖ, and common is (Σ D)⁻¹ times their sum.
	product, common []float64
	lines           []int32 // 0, 1, 2, …
	factors         []float64
}

// costs estimates the nanoseconds of taking the blocks and of a product. They are +Inf where it does not apply.
func (h *classwise) costs() (build, multiply float64) {
	r := h.rows
	if !r.symmetric() {
		return math.Inf(1), math.Inf(1)
	}
	u, outputs := float64(len(r.matrix.cols)), float64(len(r.lists))
	return r.sumsCost(u, outputs) + 0.3*outputs*u*u*u, outputs * (60 + u*(10+0.3*u))
}

func (h *classwise) line(lines []float64, at int32) []float64 {
	return lines[int(at)*h.width:][:h.width]
}

// part returns the entries of v for the output of a line.
func (h *classwise) part(v []float64, at int32) []float64 { return h.line(v, at/int32(h.width)) }

func (h *classwise) update(order, known int) {
	r, outputs := h.rows, len(h.rows.lists)
	s := &r.blocks
	if added := r.cover(s, outputs, outputs); len(added) > 0 || known == 0 {
		h.width = len(s.cols)
		size := outputs * h.width
		h.own, h.lines = Resize(h.own, size*h.width), columns.Sequence(0, size)
		h.product, h.factors, h.common = Resize(h.product, size), Resize(h.factors, size), Resize(h.common, h.width)
		for at := range int32(size) {
			k, i := int(at)/h.width, int(at)%h.width
			for j := range h.width {
				h.line(h.own, at)[j] = s.line(i, j)[k]
			}
		}
		h.solve()
	}
	h.number(order)
}

// solve factorises Σ D, made a little larger so that rounding cannot leave H indefinite.
func (h *classwise) solve() {
	const margin = 1e-9
	h.total.Reset()
	h.total.Extend(h.width, margin, func(i int, dst []float64) {
		for j := range dst {
			dst[j] = kernel.Sum(h.rows.blocks.line(i, j))
		}
		dst[i] *= 1 + margin
	})
	h.solved = append(h.solved[:0], h.own...)
	for _, at := range h.lines {
		h.total.Solve(h.line(h.solved, at))
	}
}

func (h *classwise) keep(kept []int32) { h.number(len(kept)) }

// number finds the lines of the first so many coordinates.
func (h *classwise) number(order int) {
	h.index = h.index[:0]
	for c, j := range h.set.Column[:order] {
		h.index = append(h.index, h.set.Output[c]*int32(h.width)+int32(h.rows.blocks.place(j)))
	}
}

func (h *classwise) release() { h.own, h.solved = nil, nil }

func (h *classwise) entry(a, b int32) float64 {
	own := h.line(h.own, a)
	return own[int(b)%h.width] - kernel.Dot(own, h.line(h.solved, b))
}

func (h *classwise) diagonal(dst []float64, first int) {
	for c := first; c < len(h.index); c++ {
		dst[c] = h.entry(h.index[c], h.index[c])
	}
}

func (h *classwise) row(dst []float64, c int32, among []int32) {
	for i, other := range among {
		dst[i] = h.entry(h.index[c], h.index[other])
	}
}

func (h *classwise) multiply(dst []float64, at []int32, v []float64) {
	clear(h.factors)
	for i, c := range at {
		h.factors[h.index[c]] += v[i]
	}
	h.begin()
	for lo := 0; lo < len(h.factors); lo += h.width {
		product := h.product[lo:][:h.width]
		kernel.Dots(product, h.own, h.width, h.lines[lo:][:h.width], nil, h.factors[lo:][:h.width])
		kernel.Axpy(1, product, h.common)
	}
	h.total.Solve(h.common)
	h.finish(dst, nil, nil)
}

func (h *classwise) begin() {
	clear(h.product)
	clear(h.common)
}

func (h *classwise) change(c int32) float64 {
	return h.product[h.index[c]] - kernel.Dot(h.line(h.own, h.index[c]), h.common)
}

func (h *classwise) shift(c int32, delta float64) {
	at := h.index[c]
	kernel.Axpy(delta, h.line(h.own, at), h.part(h.product, at))
	kernel.Axpy(delta, h.line(h.solved, at), h.common)
}

func (h *classwise) finish(dst []float64, _ []int32, _ []float64) {
	kernel.Dots(dst, h.own, h.width, h.index, nil, h.common)
	for c, at := range h.index {
		dst[c] = h.product[at] - dst[c]
	}
}

// Approximate reports whether the model's Hessian only stands in for the loss's at the anchor.
func (l *Local) Approximate() bool { return l.curvature == curvature(l.classwise) }

// Refine gives that up for good. Anchor must follow.
func (l *Local) Refine() { l.refined = true }

// worthApproximating reports whether [classwise] applies, and is cheap beside a pass over the rows.
func (l *Local) worthApproximating() bool {
	// Rare levels would soon outdate it.
	if l.refined || l.implied == nil || l.implied.rows.view.ManyLevels() {
		return false
	}
	build, multiply := l.classwise.costs()
	pass := l.costs.Evaluate
	if l.Approximate() {
		pass *= 1.5 // so that the choice does not flicker
	}
	return build <= 20*pass && 10*multiply <= pass
}
