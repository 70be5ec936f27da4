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
						sum, centre := sums[u%depth*g.width+col:], centres[col:col+1]
						if one.inPlace(e) {
							subProduct(sum, one.shortOf(centre, column), y)
						} else {
							addProduct(sum, one.clip(sub(one.widen(column, e), centre)), y)
						}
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
						d := one.clip(sub(one.load(column), centres[col:col+1]))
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
				// A narrow tile is too short a read for the processor to see what follows it.
				for at, size := 0, 8*target.lanes*c.count; c.inPlace(f64) && at < size; at += cacheLine {
					PREFETCHT0(c.in(column, f64).Offset(size + at))
				}
				for u := range c.count {
					switch one := c.part(u); {
					case one.inPlace(f64) && centred:
						subProduct(sum[u:], a, one.shortOf(mean, column))
					case one.inPlace(f64):
						VFMADD231PD(one.in(column, f64), a[0], sum[u])
					case centred:
						addProduct(sum[u:], a, sub(one.load(column), mean))
					default:
						addProduct(sum[u:], a, one.load(column))
					}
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
