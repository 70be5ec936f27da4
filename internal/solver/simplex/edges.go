package simplex

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A hold is what an edge keeps in place for as long as the point does not move along it.
type hold uint8

const (
	row   hold = iota // a residual, at zero
	value             // a coordinate: at zero, at a bound, or where it started
	free              // nothing: the edge lies along the face
)

// A plane is where a row's fit or a coordinate's value is constant. Its normal is the row, or a unit vector.
type plane struct {
	holds hold
	index int // of the row or the coordinate
}

// An edge is a direction that has the product 1 with its own plane's normal, and 0 with that
// of every other edge. Free edges have no plane. They are orthonormal under the ridge part's Hessian.
type edge struct {
	plane
	square float64 // of its length
	slope  float64 // its product with the gradient
}

// edges are a basis of the coordinates. For a vertex they are the inverse of the matrix of normals.
type edges struct {
	list     []edge
	data     []float64
	stride   int
	all      []int32 // counts up from 0
	products []float64
}

func (d *edges) of(e int) []float64 { return d.data[e*d.stride:][:len(d.list)] }

// addTo adds a times edge e to dst.
func (d *edges) addTo(dst []float64, a float64, e int) { kernel.Axpy(a, d.of(e), dst) }

func (d *edges) measure(e int) { d.list[e].square = kernel.Dot(d.of(e), d.of(e)) }

func (d *edges) count(kind hold) (count int) {
	for _, e := range d.list {
		if e.holds == kind {
			count++
		}
	}
	return count
}

// times returns each edge's product with v, in scratch space.
func (d *edges) times(v []float64) []float64 {
	k := len(d.list)
	kernel.Dots(d.products[:k], d.data, d.stride, d.all[:k], nil, v[:k])
	return d.products[:k]
}

// identity makes each edge hold one coordinate.
func (d *edges) identity(k int) {
	for e := range k {
		clear(d.of(e))
		d.of(e)[e], d.list[e] = 1, edge{plane: plane{value, e}, square: 1}
	}
}

// extend adds a coordinate and an edge that holds it, given the entries of its column.
func (d *edges) extend(entry func(row int) float64) {
	k := len(d.list)
	if k == d.stride {
		stride := kernel.PanelStride(k + k/4 + 16)
		data := kernel.Aligned(stride * stride)
		for e := range k {
			copy(data[e*stride:], d.of(e))
		}
		d.data, d.stride, d.all, d.products = data, stride, columns.Sequence(0, stride), make([]float64, stride)
	}
	d.list = append(d.list, edge{plane: plane{value, k}})
	added := d.of(k)
	clear(added)
	for e, old := range d.list[:k] {
		d.of(e)[k] = 0
		if old.holds == row {
			d.addTo(added, -entry(old.index), e)
		}
	}
	added[k] = 1
	d.measure(k)
}

// shrink drops coordinate c and the edge that holds it, and renumbers the last coordinate as c.
func (d *edges) shrink(c int) {
	last := len(d.list) - 1
	gone := slices.IndexFunc(d.list, func(e edge) bool { return e.plane == plane{value, c} })
	copy(d.of(gone), d.of(last))
	d.list[gone] = d.list[last]
	for e := range last {
		d.of(e)[c] = d.of(e)[last]
		if d.list[e].plane == (plane{value, last}) {
			d.list[e].index = c
		}
	}
	d.list = d.list[:last]
}

// exchange gives a new plane to edge e, and makes the other edges lie in it.
func (d *edges) exchange(e int, to plane, normal []float64) {
	products, pivot := d.times(normal), d.of(e)
	kernel.Centre(pivot, pivot, 0, 1/products[e], nil)
	if to.holds == value {
		pivot[to.index] = 1 // exactly, so that the others get exactly 0
	}
	for other, product := range products {
		if other != e && product != 0 {
			kernel.Axpy(-product, pivot, d.of(other))
			d.measure(other)
		}
	}
	d.list[e].plane = to
	d.measure(e)
}

// gather reflects the free edges among themselves, which keeps them orthonormal, so that only
// one of them crosses the plane of the given normal. It returns that one, and overwrites scratch.
//
// With a their products with the normal, the reflection is Householder's, along h = a ± ‖a‖·eₚ.
func (d *edges) gather(normal, scratch []float64) (pivot int) {
	h, square := d.products[:len(d.list)], 0.0
	for e := range h {
		h[e] = 0
		if d.list[e].holds == free {
			h[e] = kernel.Dot(d.of(e), normal)
		}
		square += h[e] * h[e]
		if math.Abs(h[e]) > math.Abs(h[pivot]) {
			pivot = e
		}
	}
	length := math.Copysign(math.Sqrt(square), h[pivot])
	h[pivot] += length
	clear(scratch)
	for e, a := range h {
		if a != 0 {
			d.addTo(scratch, a, e)
		}
	}
	for e, a := range h {
		if a != 0 {
			kernel.Axpy(-a/(length*h[pivot]), scratch, d.of(e))
			d.measure(e)
		}
	}
	return pivot
}
