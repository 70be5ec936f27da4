package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// tileWidth is the number of rows of b in a tile, whose sums then fill 256 bits of a row of c.
const tileWidth = 4

// crossBlock takes a strip of a, which stays in the first-level cache, past all of b.
// Every entry of c is summed in the same order, whatever the shape of its tile.
func crossBlock() {
	i := integer(0)
	for height := target.registers * 3 / 4 / tileWidth; height > 0; height-- {
		outerSteps(i, arg("m"), height, func() {
			j := integer(0)
			for _, width := range []int{tileWidth, 1} {
				outerSteps(j, arg("n"), width, func() { crossTile(i, j, height, width) })
			}
		})
	}
}

func crossTile(i, j Register, height, width int) {
	a, b := newPanel("a", i, height), newPanel("b", j, width)
	sums := make([]vec, height)
	for row := range sums {
		sums[row] = zeros(width)
	}
	stream(arg("k"), 1, func(c chunk) {
		held := height
		if c.tail != nil && target == avx2 {
			held = 2 // the mask needs a register
		}
		for first := 0; first < height; first += held {
			x := build(min(held, height-first), func(row int, dst VecVirtual) { c.tail.load64(a.row(first+row), dst) })
			for col := range width {
				y := build(1, func(_ int, dst VecVirtual) { c.tail.load64(b.row(col), dst) })
				for row := range x {
					addProduct(sums[first+row][col:], x[row:row+1], y)
				}
			}
		}
		if c.tail == nil {
			a.advance()
			b.advance()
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
	bases  []Register
	stride Register // in bytes
}

func newPanel(name string, first Register, rows int) panel {
	p := panel{stride: copyOf(arg("ld" + name))}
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

func (p panel) advance() {
	for _, at := range p.bases {
		ADDQ(U8(8*target.lanes), at)
	}
}
