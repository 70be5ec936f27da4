package objective

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A splitLoss has one output, and an anchored Hessian in η of the form D − S·F·Fᵀ·S, where D and
// S are diagonal and F has few columns. Cox's is so, with a column for each event time.
type splitLoss interface {
	// SplitRank returns the number of columns of F.
	SplitRank() int
	// SplitHessian sets diag to D, and returns S and a function that sets dst to Fᵀ·v.
	SplitHessian(diag []float64) (scale []float64, project func(dst, v []float64))
}

// A splitHessian forms the Hessian of a splitLoss as XᵀDX − MᵀM, with M = FᵀSX.
type splitHessian struct {
	// whole is empty, or is the Hessian of the intercept and every column of the view.
	// A coefficient then enters without a pass over the rows.
	whole []float64
	// entered counts the coefficients that have entered since the first Hessian at the last
	// anchor, once there has been one.
	entered int
	begun   bool

	gram   columns.Gram
	images []float64 // M
}

// firstEntrants is how many coefficients are expected to enter at the first anchor of a path.
const firstEntrants = 64

// splitCost estimates the nanoseconds for so many columns. It is +Inf where the loss does
// not split, or M would be large.
func (r *Rows) splitCost(count int) float64 {
	loss, ok := r.losses[0].(splitLoss)
	if !ok || loss.SplitRank()*count > 1<<22 {
		return math.Inf(1)
	}
	n, m, rank := float64(r.n), float64(count), float64(loss.SplitRank())
	reading := r.reading * m / float64(max(1, len(r.column)))
	return r.view.GramCost(m, reading) + 2*n + m*(0.8*n+4*rank) + m*m*rank/70
}

// hessianBySplit is [Rows.Hessian], unless that is quicker by rows. It reports which.
func (r *Rows) hessianBySplit(dst []float64, stride, first int) bool {
	s, m, order := &r.split, len(r.column), 1+len(r.view.Inverse)
	selection, byRows := r.splitCost(m), r.byRowsCost()
	if first == 0 {
		// As many are likely to enter at this anchor as did at the last.
		entrants := min(firstEntrants, order-m)
		if s.begun {
			entrants = min(s.entered, order-m)
		}
		s.entered, s.begun = 0, true
		entry := (byRows + r.reading*float64(entrants)/2) / float64(m)
		if order <= 1<<10 && r.splitCost(order) < min(selection, byRows)+float64(entrants)*entry {
			s.whole = Resize(s.whole[:0], order*order)
			r.addSplit(s.whole, order, r.view, columns.Sequence(int(columns.Intercept), order-1))
		}
	} else {
		s.entered += m - first
	}
	switch {
	case len(s.whole) == order*order:
		for c := first; c < m; c++ {
			row, i := dst[(c-first)*stride:], int(r.viewColumn[c]-columns.Intercept)
			for other, column := range r.viewColumn[:c+1] {
				j := int(column - columns.Intercept)
				row[other] += s.whole[max(i, j)*order+min(i, j)]
			}
		}
	case first == 0 && selection < byRows:
		r.addSplit(dst, stride, r.selected, r.column)
	default:
		return false
	}
	return true
}

// addSplit adds the lower triangle of the listed columns' Hessian to dst.
func (r *Rows) addSplit(dst []float64, stride int, view *columns.View, cols []int32) {
	s, loss := &r.split, r.losses[0].(splitLoss)
	diag, column := r.spare(), r.change
	scale, project := loss.SplitHessian(diag)
	kernel.Axpy(r.floor, r.Weights, diag)
	s.gram.Weigh(diag)
	s.gram.Add(r.ctx, dst, stride, view, cols, 0)

	rank := loss.SplitRank()
	width := kernel.PanelStride(rank)
	s.images = grow(s.images, len(cols)*width)
	for c := 0; c < len(cols) && r.ctx.Err() == nil; c++ {
		view.Load(column, cols[c], scale, 0)
		project(s.images[c*width:], column)
	}
	kernel.CrossLower(dst, stride, s.images, width, len(cols), s.images, width, rank, 0, -1)
}
