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
	collect := collectBits
	if target == avx512 {
		collect = collectCompressed
	}
	keep := collect(base("dst"), count, i, limit)
	steps(i, length("score"), 2*target.lanes, func() {
		slots := target.register()
		VPMOVZXBD(item(slot, i, 1), slots)
		bound, slack := lookUp(gain, slots), lookUp(drift, slots)
		VMULPS(item(score, i, 4), bound, bound)
		VMULPS(item(reach, i, 4), slack, slack)
		VADDPS(slack, bound, bound)
		keep(bound)
	})
	Store(count, ReturnIndex(0))
}

// lookUp returns the entries of a table of 32 float32 values that the lanes of slots name.
func lookUp(table Register, slots VecVirtual) VecVirtual {
	at := Mem{Base: table}
	if target == avx512 {
		x := ZMM()
		VMOVUPS(at, x)
		VPERMT2PS(at.Offset(64), slots, x)
		return x
	}
	x := build(4, func(i int, dst VecVirtual) { VPERMPS(at.Offset(32*i), slots, dst) })
	for bit := uint8(4); len(x) > 1; bit-- {
		upper := shift(VPSLLD, vec{slots}, 31-bit)[0]
		x = build(len(x)/2, func(i int, dst VecVirtual) { VBLENDVPS(upper, x[len(x)/2+i], x[i], dst) })
	}
	return x[0]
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
