package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func quantise() {
	dst, centre, a := base("dst"), scalar("c"), scalar("a")
	accumulate(func(c chunk, x, sum vec) {
		for u := range x {
			exact := c.part(u).clip(mul(a, sub(vec{x[u]}, centre)))
			level := round(atMost(apply(VMAXPD, exact, constant(-127)), 127)) // NaN becomes −127
			miss := sub(exact, level)
			addProduct(sum[u:], miss, miss)
			c.part(u).storeBytes(dst, level)
		}
	})
}

// dotsInt8 multiplies bytes, for which both instruction sets want one unsigned operand. VNNI gets
// x+128 and takes 128·Σv off the result; AVX2 gets |v| and moves v's sign to x.
func dotsInt8() {
	width := 8 * target.lanes
	whole := func(i Register, n Op, body func(chunk)) {
		steps(i, n, cacheLine, func() { body(chunk{index: i, count: cacheLine / width}) })
	}
	load := func(c chunk, u int, array Register) vec {
		return build(1, func(_ int, dst VecVirtual) { VMOVUPD(item(array, c.index, 1).Offset(u*width), dst) })
	}
	excess := zeros(1)
	var multiply func(sum, x, v vec)
	if target == avx512 {
		bias, v := bits(0x8080808080808080), base("v")
		whole(integer(0), length("v"), func(c chunk) { fuse(VPDPBUSD, excess, bias, load(c, 0, v)) })
		multiply = func(sum, x, v vec) { fuse(VPDPBUSD, sum, apply(VXORPD, x, bias), v) }
	} else {
		ones := bits(0x0001000100010001)
		multiply = func(sum, x, v vec) {
			size := build(1, func(_ int, dst VecVirtual) { VPABSB(v[0], dst) })
			VPSIGNB(v[0], x[0], x[0])
			update(VPADDD, sum, apply(VPMADDWD, apply(VPMADDUBSW, size, x), ones))
		}
	}
	start := apply(VPSUBD, zeros(1), excess)
	listedColumns(i8).run(4, func(g group) {
		v, sums := base("v"), spread(g.width, start)
		g.read(cacheLine, cacheLine/width, whole, func(c chunk, columns []Register) {
			for u := range c.count {
				y := load(c, u, v)
				for col, column := range columns {
					multiply(sums[col:], load(c, u, column), y)
				}
			}
		})
		if x, dst := integerTotals(sums), item(base("dst"), g.position, 4); g.width == 1 {
			VMOVD(x, dst)
		} else {
			VMOVDQU(x, dst)
		}
	})
}

// integerTotals is totals for lanes of int32.
func integerTotals(v vec) Register {
	zip := func(low, high instruction, a, b vec) vec { return apply(VPADDD, apply(low, a, b), apply(high, a, b)) }
	pairs := zip(VPUNPCKLDQ, VPUNPCKHDQ, vec{v.at(0), v.at(2)}, vec{v.at(1), v.at(3)})
	return narrow(VPADDD, zip(VPUNPCKLQDQ, VPUNPCKHQDQ, pairs[:1], pairs[1:])[0])
}
