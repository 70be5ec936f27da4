package columns

import (
	"context"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A sparseGram multiplies sparse columns with each other. It lists a batch of them
// by row, so that the work is in proportion to the products that are not zero.
// The zero value is ready, and keeps its scratch space between calls.
type sparseGram struct {
	// Row i of the batch has the entries start[i] up to start[i+1], in order of place.
	start, place []int32
	value        []float64 // weighted

	batch   []weightedPart
	product []float64
}

type weightedPart struct{ scale, constant, sum float64 }

// add is [Gram.Add] for a sparse view, under the weights w.
func (g *sparseGram) add(
	ctx context.Context, dst []float64, stride int, v *View, cols []int32, first int, w []float64,
) {
	total := kernel.Sum(w)
	const batchEntries = 1 << 20
	for top, end := first, first; top < len(cols); top = end {
		for entries := 0; end < len(cols) && entries < batchEntries; end++ {
			rows, _ := v.storedPart(cols[end])
			entries += len(rows)
		}
		g.index(v, cols[top:end], w)
		for o := 0; o < end && ctx.Err() == nil; o++ {
			from := max(0, o-top)
			other := g.multiply(v, cols[o], from, w)
			for at := from; at < len(g.batch); at++ {
				c := g.batch[at]
				dst[(top+at-first)*stride+o] += c.scale*other.scale*g.product[at] +
					c.constant*other.sum + other.constant*(c.sum+c.constant*total)
			}
		}
	}
}

// storedPart returns the entries of a sparse view's column. The intercept has none.
func (v *View) storedPart(j int32) (rows []int32, values []float64) {
	if j == Intercept {
		return nil, nil
	}
	return v.store.(*csc).column(int(j))
}

// index lists the batch by row, with a counting sort.
func (g *sparseGram) index(v *View, cols []int32, w []float64) {
	g.start = slices.Grow(g.start[:0], v.n+2)[:v.n+2]
	clear(g.start)
	for _, j := range cols {
		rows, _ := v.storedPart(j)
		for _, i := range rows {
			g.start[int(i)+2]++
		}
	}
	for i := range v.n {
		g.start[i+2] += g.start[i+1]
	}
	entries := int(g.start[v.n+1])
	g.place, g.value = slices.Grow(g.place[:0], entries)[:entries], slices.Grow(g.value[:0], entries)[:entries]
	g.batch, g.product = g.batch[:0], slices.Grow(g.product[:0], len(cols))[:len(cols)]
	for place, j := range cols {
		column, sum := v.Column(j), 0.0
		rows, values := v.storedPart(j)
		for k, i := range rows {
			at, weighted := g.start[i+1], w[i]*(values[k]-column.centre)
			g.place[at], g.value[at], g.start[i+1] = int32(place), weighted, at+1
			sum += weighted
		}
		g.batch = append(g.batch, weightedPart{column.scale, column.Constant, sum * column.scale})
	}
}

// multiply sets product for column j's stored part and those of the batch, from a place on.
func (g *sparseGram) multiply(v *View, j int32, from int, w []float64) weightedPart {
	column, sum, product := v.Column(j), 0.0, g.product
	clear(product[from:])
	rows, values := v.storedPart(j)
	for k, i := range rows {
		x := values[k] - column.centre
		sum += w[i] * x
		places := g.place[g.start[i]:g.start[i+1]]
		weighted := g.value[g.start[i]:][:len(places)]
		for at := len(places) - 1; at >= 0 && int(places[at]) >= from; at-- {
			product[places[at]] += x * weighted[at]
		}
	}
	return weightedPart{column.scale, column.Constant, sum * column.scale}
}
