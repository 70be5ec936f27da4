package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	cacheLine = 64
	// lookAhead is how many bytes ahead of its reads each column is prefetched.
	lookAhead = 1024
)

// A sweep reads columns of the argument data a few at a time, and prefetches those that follow.
type sweep struct {
	element element
	rows    Mem
	count   Mem
	listed  bool // whether the argument cols names the columns
}

// A group is the columns that a sweep reads together.
type group struct {
	sweep
	position Register
	width    int
}

// run calls body on groups of the given width, and then on the remaining columns singly.
func (s sweep) run(width int, body func(group)) {
	position := integer(0)
	for _, w := range []int{width, 1} {
		outerSteps(position, s.count, w, func() { body(group{s, position, w}) })
	}
}

// number turns a position in the sweep into the number of its column, in place.
func (s sweep) number(position GPVirtual) GPVirtual {
	if s.listed {
		MOVLQSX(item(base("cols"), position, 4), position)
	}
	return position
}

// locate turns the number of a column into its address, in place.
func (s sweep) locate(j GPVirtual) GPVirtual {
	IMULQ(arg("stride"), j)
	LEAQ(item(base("data"), j, int(s.element)), j)
	return j
}

// centres loads the centre of each column, which is zero if the argument centre is nil.
func (g group) centres() vec {
	centres := zeros(g.width)
	CMPQ(length("centre"), U8(0))
	unless(JE, func() {
		array := base("centre")
		for col, dst := range centres {
			VBROADCASTSD(item(array, g.number(plus(g.position, col)), 8), dst)
		}
	})
	return centres
}

// A loop runs body over the entries from i to n.
type loop func(i Register, n Op, body func(chunk))

// read runs body down the group's columns. Prefetching stays within them until their ends are near,
// then moves to the heads of later columns. The bulk is taken step entries at a time, and rest finishes.
func (g group) read(step, unroll int, rest loop, body func(c chunk, columns []Register)) {
	size := int(g.element)
	columns := make([]Register, g.width)
	for col := range columns {
		columns[col] = g.locate(g.number(plus(g.position, col)))
	}
	prefetching := func(from []Register, offset int) func(chunk) {
		return func(c chunk) {
			for _, column := range from {
				for at := 0; at < c.count*step/unroll*size; at += cacheLine {
					PREFETCHT0(item(column, c.index, size).Offset(offset + at))
				}
			}
			body(c, columns)
		}
	}
	i := integer(0)
	steps(i, plus(g.rows, -lookAhead/size), step, func() {
		prefetching(columns, lookAhead)(chunk{index: i, count: unroll})
	})
	later := g.later(i)
	rest(i, g.rows, prefetching(later, 0))
	end := copyOf(g.rows)
	for _, column := range later {
		PREFETCHT0(item(column, end, size).Offset(-1))
	}
}

// stream is read for columns that are widened to float64.
func (g group) stream(unroll int, body func(c chunk, columns []Register)) {
	rest := func(i Register, n Op, body func(chunk)) { streamFrom(i, n, unroll, body) }
	g.read(unroll*target.lanes, unroll, rest, body)
}

// later returns the columns to prefetch, displaced so that entry i is their head.
// The shorter the columns, the further down the list it looks.
func (g group) later(i Register) []Register {
	first := plus(g.position, g.width)
	for _, share := range []int{1, 2} {
		CMPQ(g.rows, I32(lookAhead/share/int(g.element)))
		CMOVQLE(plus(first, g.width*share), first)
	}
	columns := make([]Register, g.width)
	for col := range columns {
		position := plus(first, col)
		CMPQ(position, g.count)
		CMOVQGE(g.position, position)
		column, back := g.locate(g.number(position)), copyOf(i)
		NEGQ(back)
		LEAQ(item(column, back, int(g.element)), column)
		columns[col] = column
	}
	return columns
}

// store writes the sum of each register of v to the group's entries of the named array.
func (g group) store(name string, v vec) {
	storeFirst(g.width, totals(v), item(base(name), g.position, 8))
}
