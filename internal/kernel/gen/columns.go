package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func listedColumns(e element) sweep {
	return sweep{element: e, rows: length("v"), count: length("cols"), listed: true}
}

func dots(e element) func() {
	return func() {
		depth := target.registers / 16
		listedColumns(e).run(4, func(g group) {
			v, centres, sums := base("v"), g.centres(), zeros(g.width*depth)
			g.stream(2, func(c chunk, columns []Register) {
				for u := range c.count {
					one := c.part(u)
					y := one.load(v)
					for col, column := range columns {
						addProduct(sums[u%depth*g.width+col:], one.clip(sub(one.widen(column, e), centres[col])), y)
					}
				}
			})
			if depth > 1 {
				sums = add(sums[:g.width], sums[g.width:])
			}
			g.store("dst", sums)
		})
	}
}

func moments() {
	ifGiven("w", func(weighted bool) {
		sweep{element: f64, rows: length("r"), count: length("sum")}.run(target.registers/8, func(g group) {
			w, r, centres := base("w"), base("r"), g.centres()
			sum, square, cross := zeros(g.width), zeros(g.width), zeros(g.width)
			g.stream(cacheLine/8/target.lanes, func(c chunk, columns []Register) {
				for u := range c.count {
					one := c.part(u)
					residual := one.load(r)
					var weight vec
					if weighted {
						weight = one.load(w)
					}
					for col, column := range columns {
						d := one.clip(sub(one.load(column), centres[col]))
						wd := d
						if weighted {
							wd = mul(weight, d)
						}
						update(VADDPD, sum[col:], wd)
						addProduct(square[col:], wd, d)
						addProduct(cross[col:], residual, d)
					}
				}
			})
			g.store("sum", sum)
			g.store("square", square)
			g.store("cross", cross)
		})
	})
}

// combine holds a tile of v in registers while it adds every column to it.
func combine() {
	s, tallest := listedColumns(f64), target.registers/2
	ifGiven("centre", func(centred bool) {
		v, coef, centre := base("v"), base("coef"), base("centre")
		tile := func(c chunk) {
			sum, position := c.load(v), integer(0)
			steps(position, s.count, 1, func() {
				j, a := s.number(copyOf(position)), broadcast(item(coef, position, 8))
				var mean vec
				if centred {
					mean = broadcast(item(centre, j, 8))
				}
				column := s.locate(j)
				for u := range c.count {
					x := c.part(u).load(column)
					if centred {
						x = sub(x, mean)
					}
					addProduct(sum[u:], a, x)
				}
			})
			c.store(v, sum)
		}
		i, done := integer(0), label("done")
		outerSteps(i, s.rows, tallest*target.lanes, func() { tile(chunk{index: i, count: tallest}) })
		left := copyOf(s.rows)
		SUBQ(i, left)
		JE(done)
		for count := 1; count <= tallest; count++ {
			CMPQ(left, I32(count*target.lanes))
			unless(JG, func() {
				tile(chunk{index: i, count: count, tail: newTail(plus(left, (1-count)*target.lanes))})
				JMP(done)
			})
		}
		place(done)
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
