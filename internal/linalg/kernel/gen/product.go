package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// productBlock takes two registers' width of b, which stays in the first-level cache, past all of a.
// The width n must be a multiple of that, and k positive.
func productBlock() {
	j := integer(0)
	outerSteps(j, arg("n"), 2*target.lanes, func() {
		i := integer(0)
		for height := stripRows; height > 0; height-- {
			outerSteps(i, arg("m"), height, func() { productTile(i, j, height) })
		}
	})
}

func productTile(i, j Register, height int) {
	a, b := newPanel("a", i, height), newPanel("b", integer(0), 1)
	LEAQ(item(b.bases[0], j, 8), b.bases[0])
	sums, size := make([]vec, height), 8*target.lanes
	for row := range sums {
		sums[row] = zeros(2)
	}
	left, top := copyOf(arg("k")), label("loop")
	place(top)
	y := build(2, func(u int, dst VecVirtual) { VMOVUPD(b.row(0).Offset(u*size), dst) })
	for row, sum := range sums {
		addProduct(sum, broadcast(a.row(row)), y)
	}
	for at := 0; at < 2*size; at += cacheLine {
		PREFETCHT0(b.row(0).Offset(4*size + at)) // the processor cannot follow so many rows by itself
	}
	a.advance(8)
	ADDQ(b.stride, b.bases[0])
	SUBQ(U8(1), left)
	JNE(top)
	c := newPanel("c", i, height)
	for _, p := range c.bases {
		LEAQ(item(p, j, 8), p)
	}
	for row, sum := range sums {
		for u, x := range sum {
			VMOVUPD(x, c.row(row).Offset(u*size))
		}
	}
}
