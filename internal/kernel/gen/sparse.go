package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// sparseDots takes a short column in one masked step. That spares the mispredicted branch
// with which a scalar loop ends each column.
func sparseDots() {
	dst, start, row, value, cols, v := base("dst"), base("start"), base("row"), base("value"), base("cols"), base("v")
	position := integer(0)
	steps(position, length("cols"), 1, func() {
		j, sum := GP64(), zeros(1)
		MOVLQSX(item(cols, position, 4), j)
		k, end := copyOf(item(start, j, 8)), copyOf(item(start, j, 8).Offset(8))
		take := func(t *tail) {
			c := chunk{index: k, count: 1, tail: t}
			addProduct(sum, c.load(value), t.gather(v, item(row, k, 4)))
		}
		steps(k, plus(end, -1), target.lanes, func() { take(nil) })
		SUBQ(k, end)
		take(newTail(end))
		VMOVSD(reduce(VADDPD, sum)[0].AsX(), item(dst, position, 8))
	})
}

// gather loads the entries of an array that the int32 values at m name. It uses up the tail's mask.
func (t *tail) gather(array Register, m Mem) vec {
	x, indices := zeros(1), YMM()
	var mask Register
	switch {
	case target == avx512 && t == nil:
		mask = K()
		KMOVW(integer(-1).As32(), mask)
		VMOVDQU(m, indices)
	case target == avx512:
		mask = t.mask
		VMOVDQU32_Z(m, mask, indices)
	case t == nil:
		mask = zeros(1)[0]
		VPCMPEQD(mask, mask, mask)
		VMOVDQU(m, indices.AsX())
	default:
		mask = t.mask
		t.loadHalf(m, indices.AsX())
	}
	if target == avx512 {
		VGATHERDPD(item(array, indices, 8), mask, x[0])
	} else {
		VGATHERDPD(mask, item(array, indices.AsX(), 8), x[0])
	}
	return x
}
