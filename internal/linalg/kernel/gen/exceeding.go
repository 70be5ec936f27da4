package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// exceeding works in float32, on a whole number of registers.
func exceeding() {
	score, reach, slot := base("score"), base("reach"), base("slot")
	gain, drift := copyOf(arg("gain")), copyOf(arg("drift"))
	limit := build(1, func(_ int, dst VecVirtual) {
		VMOVSS(arg("limit"), dst.AsX())
		VBROADCASTSS(dst.AsX(), dst)
	})[0]
	i, count := integer(0), integer(0)
	collect, prepare := collectBits, lookUpPairs
	if target == avx512 {
		collect, prepare = collectCompressed, lookUpPermuted
	}
	keep, lookUp := collect(base("dst"), count, i, limit), prepare(gain, drift)
	steps(i, length("score"), 2*target.lanes, func() {
		bound, slack := lookUp(item(slot, i, 1))
		VMULPS(item(score, i, 4), bound, bound)
		VMULPS(item(reach, i, 4), slack, slack)
		VADDPS(slack, bound, bound)
		keep(bound)
	})
	Store(count, ReturnIndex(0))
}

// lookUpPermuted returns the code that reads two tables of 32 float32 values at a register's worth of slots.
func lookUpPermuted(first, second Register) func(slots Mem) (a, b VecVirtual) {
	return func(slots Mem) (a, b VecVirtual) {
		indices := ZMM()
		VPMOVZXBD(slots, indices)
		read := func(table Register) VecVirtual {
			x := ZMM()
			VMOVUPS(Mem{Base: table}, x)
			VPERMT2PS(Mem{Base: table, Disp: 64}, indices, x)
			return x
		}
		return read(first), read(second)
	}
}

// lookUpPairs is lookUpPermuted by loads from one table of pairs. With narrow registers that is
// quicker than permuting each quarter of each table.
func lookUpPairs(first, second Register) func(slots Mem) (a, b VecVirtual) {
	pairs := GP64()
	LEAQ(AllocLocal(32*8), pairs)
	for at := 0; at < 32*4; at += 16 {
		x, y := XMM(), XMM()
		VMOVUPS(Mem{Base: first, Disp: at}, x)
		for half, unpack := range []instruction{VUNPCKLPS, VUNPCKHPS} {
			unpack(Mem{Base: second, Disp: at}, x, y)
			VMOVUPS(y, Mem{Base: pairs, Disp: 2*at + 16*half})
		}
	}
	return func(slots Mem) (a, b VecVirtual) {
		pair := func(lane int) Mem {
			index := GP64()
			MOVBQZX(slots.Offset(lane), index)
			return item(pairs, index, 8)
		}
		x := build(4, func(i int, dst VecVirtual) {
			VMOVSD(pair(2*i), dst.AsX())
			VMOVHPD(pair(2*i+1), dst.AsX(), dst.AsX())
		})
		for i := range 2 {
			VINSERTF128(U8(1), x[i+2].AsX(), x[i], x[i])
		}
		a, b = YMM(), YMM()
		VSHUFPS(U8(0x88), x[1], x[0], a)
		VSHUFPS(U8(0xdd), x[1], x[0], b)
		return a, b
	}
}

// collectCompressed returns the code that appends to dst the numbers of the lanes that exceed the limit.
func collectCompressed(dst, count, _ Register, limit VecVirtual) func(bound VecVirtual) {
	first, numbers, stride := GP32(), ZMM(), bits(16<<32|16)
	VPUNPCKLQDQ(bits(0x0f0e0d0c0b0a0908)[0].AsX(), bits(0x0706050403020100)[0].AsX(), numbers.AsX())
	VPMOVZXBD(numbers.AsX(), numbers)
	MOVL(arg("base"), first)
	update(VPADDD, vec{numbers}, build(1, func(_ int, dst VecVirtual) { VPBROADCASTD(first, dst) }))
	return func(bound VecVirtual) {
		over, found := K(), GP64()
		VCMPPS(notAtMost, limit, bound, over)
		VPCOMPRESSD_Z(numbers, over, bound)
		VMOVUPS(bound, item(dst, count, 4))
		KMOVW(over, found.As32())
		POPCNTL(found.As32(), found.As32())
		ADDQ(found, count)
		update(VPADDD, vec{numbers}, stride)
	}
}

// collectBits is collectCompressed one lane at a time.
func collectBits(dst, count, i Register, limit VecVirtual) func(bound VecVirtual) {
	return func(bound VecVirtual) {
		over, number, next := GP32(), GP64(), label("lane")
		VCMPPS(notAtMost, limit, bound, bound)
		VMOVMSKPS(bound, over)
		TESTL(over, over)
		unless(JE, func() {
			place(next)
			TZCNTL(over, number.As32())
			ADDQ(i, number)
			ADDL(arg("base"), number.As32())
			MOVL(number.As32(), item(dst, count, 4))
			INCQ(count)
			BLSRL(over, over)
			JNE(next)
		})
	}
}
