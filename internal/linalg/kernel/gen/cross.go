package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	// tileWidth is the number of rows of b in a tile, whose sums then fill 256 bits of a row of c.
	tileWidth = 4
	// stripRows is the most rows of a that are taken past b together.
	stripRows = 6
)

// crossBlock takes a strip of a, which stays in the first-level cache, past all of b.
// Every entry of c is summed in the same order, whatever the shape of its tile.
func crossBlock() {
	i, tallest := integer(0), target.registers*3/4/tileWidth
	for height := stripRows; height > 0; height-- {
		if height > tallest && height%tallest != 0 {
			continue
		}
		outerSteps(i, arg("m"), height, func() {
			j := integer(0)
			for _, width := range []int{tileWidth, 1} {
				outerSteps(j, arg("n"), width, func() {
					if height <= tallest {
						crossTile(i, j, height, width, panel{})
						return
					}
					// With few registers a strip takes several tiles. They share each fetch of b, and the next.
					for top := 0; top < height; top += tallest {
						share := width * tallest / height
						next := newPanel("b", plus(j, width+top/tallest*share), share)
						crossTile(plus(i, top), j, tallest, width, next)
					}
				})
			}
		})
	}
}

// crossTile prefetches the rows of ahead, if any.
func crossTile(i, j Register, height, width int, ahead panel) {
	a, b := newPanel("a", i, height), newPanel("b", j, width)
	sums := make([]vec, height)
	for row := range sums {
		sums[row] = zeros(width)
	}
	// Narrow registers leave too few products in a step to hide the loop's own instructions.
	unroll := 1
	if target == avx2 && height*width == 12 {
		unroll = 4
	}
	stream(arg("k"), unroll, func(c chunk) {
		held := height
		if c.tail != nil && target == avx2 {
			held = 2 // the mask needs a register
		}
		size := 8 * target.lanes
		for at := 0; at < c.count*size; at += size {
			for first := 0; first < height; first += held {
				x := build(min(held, height-first), func(row int, dst VecVirtual) {
					c.tail.load64(a.row(first+row).Offset(at), dst)
				})
				for col := range width {
					y := build(1, func(_ int, dst VecVirtual) { c.tail.load64(b.row(col).Offset(at), dst) })
					for row := range x {
						addProduct(sums[first+row][col:], x[row:row+1], y)
					}
				}
			}
			for row := 0; at%cacheLine == 0 && row < ahead.rows; row++ {
				PREFETCHT0(ahead.row(row).Offset(at))
			}
		}
		if c.tail == nil {
			for _, p := range []panel{a, b, ahead} {
				p.advance(c.count * size)
			}
		}
	})
	c, alpha := newPanel("c", i, height), scalar("alpha")[0]
	for _, p := range c.bases {
		LEAQ(item(p, j, 8), p)
	}
	for row, sum := range sums {
		x := totals(sum)
		if width == 1 {
			VFMADD213SD(c.row(row), alpha.AsX(), x.AsX())
		} else {
			VFMADD213PD(c.row(row), alpha.AsY(), x.AsY())
		}
		storeFirst(width, x, c.row(row))
	}
}

// A panel addresses consecutive rows of a matrix argument with one register for every three.
type panel struct {
	rows   int
	bases  []Register
	stride Register // in bytes
}

func newPanel(name string, first Register, rows int) panel {
	p := panel{rows: rows, stride: copyOf(arg("ld" + name))}
	SHLQ(U8(3), p.stride)
	for row := 0; row < rows; row += 3 {
		at := plus(first, row)
		IMULQ(p.stride, at)
		ADDQ(base(name), at)
		p.bases = append(p.bases, at)
	}
	return p
}

func (p panel) row(i int) Mem {
	if i%3 == 0 {
		return Mem{Base: p.bases[i/3]}
	}
	return item(p.bases[i/3], p.stride, i%3)
}

func (p panel) advance(bytes int) {
	for _, at := range p.bases {
		ADDQ(U8(bytes), at)
	}
}
