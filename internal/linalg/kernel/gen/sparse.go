package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// sparseDots takes a short column in one masked step. That spares the mispredicted branch
// with which a scalar loop ends each column. Scattered columns would each wait for memory
// twice, so it prefetches the start of a later column, and the entries of a nearer one.
func sparseDots() {
	dst, start, row, value, cols, v := base("dst"), base("start"), base("row"), base("value"), base("cols"), base("v")
	position := integer(0)
	steps(position, length("cols"), 1, func() {
		later := func(distance int) Mem {
			i := plus(position, distance)
			CMPQ(i, length("cols"))
			CMOVQGE(position, i)
			MOVLQSX(item(cols, i, 4), i)
			return item(start, i, 8)
		}
		PREFETCHT0(later(16))
		first := copyOf(later(8))
		PREFETCHT0(item(row, first, 4))
		PREFETCHT0(item(value, first, 8))
		PREFETCHT0(item(value, first, 8).Offset(56))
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
	if target == avx2 {
		return t.gatherSingly(array, m)
	}
	x, indices := zeros(1), YMM()
	var mask Register
	if t == nil {
		mask = K()
		KMOVW(integer(-1).As32(), mask)
		VMOVDQU(m, indices)
	} else {
		mask = t.mask
		VMOVDQU32_Z(m, mask, indices)
	}
	VGATHERDPD(item(array, indices, 8), mask, x[0])
	return x
}

// gatherSingly avoids the gather instruction, which is slow on most processors that lack
// AVX-512. Lanes past the end read the array's first entry, and are then cleared.
func (t *tail) gatherSingly(array Register, m Mem) vec {
	indices, x := XMM(), vec{YMM(), YMM()}
	if t != nil {
		t.loadHalf(m, indices)
	}
	for half, dst := range x {
		pair, low := GP64(), GP64()
		if t == nil {
			MOVQ(m.Offset(8*half), pair)
		} else {
			VPEXTRQ(U8(half), indices, pair)
		}
		MOVL(pair.As32(), low.As32())
		SHRQ(U8(32), pair)
		VMOVSD(item(array, low, 8), dst.AsX())
		VMOVHPD(item(array, pair, 8), dst.AsX(), dst.AsX())
	}
	VINSERTF128(U8(1), x[1].AsX(), x[0], x[0])
	return chunk{tail: t}.clip(x[:1])
}
