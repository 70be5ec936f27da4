package main

import (
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set for which every kernel is emitted.
type isa struct {
	name      string
	lanes     int // float64 values in a register
	registers int
	register  func() VecVirtual
}

var (
	avx2   = &isa{"AVX2", 4, 16, YMM}
	avx512 = &isa{"AVX512", 8, 32, ZMM}

	// target is the instruction set being emitted.
	target *isa
)

// A vec is a few registers that undergo the same operations. Interleaving them hides latency.
// A vec of one register pairs with a vec of any length.
type vec []VecVirtual

func (v vec) at(i int) VecVirtual { return v[i%len(v)] }

// build returns n new registers, each written by set.
func build(n int, set func(i int, dst VecVirtual)) vec {
	v := make(vec, n)
	for i := range v {
		v[i] = target.register()
		set(i, v[i])
	}
	return v
}

func zeros(n int) vec {
	return build(n, func(_ int, dst VecVirtual) { VXORPD(dst, dst, dst) })
}

func broadcast(m Mem) vec {
	return build(1, func(_ int, dst VecVirtual) { VBROADCASTSD(m, dst) })
}

// spread returns n copies of a.
func spread(n int, a vec) vec {
	return build(n, func(i int, dst VecVirtual) { VMOVAPD(a.at(i), dst) })
}

// pool holds the constants that the kernels use.
var pool []uint64

func bits(b uint64) vec {
	if !slices.Contains(pool, b) {
		pool = append(pool, b)
	}
	return broadcast(NewDataAddr(NewStaticSymbol("pool"), 8*slices.Index(pool, b)))
}

func constant(x float64) vec { return bits(math.Float64bits(x)) }

func emitPool() {
	GLOBL("pool", RODATA|NOPTR)
	for i, b := range pool {
		DATA(8*i, U64(b))
	}
}

// An instruction takes its operands in the Go assembler's order, with the destination last.
type instruction func(...Op)

func apply(op instruction, a, b vec) vec {
	return build(max(len(a), len(b)), func(i int, dst VecVirtual) { op(b.at(i), a.at(i), dst) })
}

// update is apply with the result left in a.
func update(op instruction, a, b vec) {
	for i := range b {
		op(b[i], a[i], a[i])
	}
}

func add(a, b vec) vec { return apply(VADDPD, a, b) }
func sub(a, b vec) vec { return apply(VSUBPD, a, b) }
func mul(a, b vec) vec { return apply(VMULPD, a, b) }
func div(a, b vec) vec { return apply(VDIVPD, a, b) }
func abs(a vec) vec    { return apply(VANDPD, a, bits(1<<63-1)) }
func negate(a vec) vec { return apply(VXORPD, a, bits(1<<63)) }

// atLeast and atMost clamp a, and let NaN through.
func atLeast(a vec, low float64) vec { return apply(VMAXPD, constant(low), a) }
func atMost(a vec, high float64) vec { return apply(VMINPD, constant(high), a) }

// addProduct and subProduct change the first registers of sum by a·b, rounding once.
func addProduct(sum, a, b vec) vec { return fuse(VFMADD231PD, sum, a, b) }
func subProduct(sum, a, b vec) vec { return fuse(VFNMADD231PD, sum, a, b) }

// timesPlus replaces p with p·x + c.
func timesPlus(p, x, c vec) vec { return fuse(VFMADD213PD, p, x, c) }

func fuse(op instruction, dst, a, b vec) vec {
	for i := range max(len(a), len(b)) {
		op(b.at(i), a.at(i), dst[i])
	}
	return dst
}

func shift(op instruction, a vec, by uint8) vec {
	return build(len(a), func(i int, dst VecVirtual) { op(U8(by), a[i], dst) })
}

// round rounds to the nearest integer, ties to even.
func round(a vec) vec {
	return build(len(a), func(i int, dst VecVirtual) {
		if target == avx512 {
			VRNDSCALEPD(U8(8), a[i], dst)
		} else {
			VROUNDPD(U8(8), a[i], dst)
		}
	})
}

// Predicates of VCMPPD and VCMPPS.
const (
	equal     U8 = 0x00
	unordered U8 = 0x03
	less      U8 = 0x11
	notLess   U8 = 0x15
	notAtMost U8 = 0x16
)

// where returns yes in the lanes in which a and b satisfy the predicate, and no elsewhere.
func where(a vec, predicate U8, b, yes, no vec) vec {
	return build(len(a), func(i int, dst VecVirtual) {
		if target == avx512 {
			holds := K()
			VCMPPD(predicate, b.at(i), a[i], holds)
			VMOVAPD(no.at(i), dst)
			VMOVAPD(yes.at(i), holds, dst)
		} else {
			VCMPPD(predicate, b.at(i), a[i], dst)
			VBLENDVPD(dst, yes.at(i), no.at(i), dst)
		}
	})
}

// merge folds the registers of v into one.
func merge(op instruction, v vec) vec {
	for len(v) > 1 {
		v = apply(op, v[:len(v)/2], v[len(v)/2:])
	}
	return v
}

// narrow folds x in place into its first 128 bits.
func narrow(op instruction, x VecVirtual) Register {
	upper := YMM()
	if target == avx512 {
		VEXTRACTF64X4(U8(1), x, upper)
		op(upper, x.AsY(), x.AsY())
	}
	VEXTRACTF128(U8(1), x.AsY(), upper.AsX())
	op(upper.AsX(), x.AsX(), x.AsX())
	return x.AsX()
}

// reduce folds all lanes of v into the first lane of the result.
func reduce(op instruction, v vec) vec {
	v = merge(op, v)
	x, upper := narrow(op, v[0]), XMM()
	VUNPCKHPD(x, x, upper)
	op(upper, x, x)
	return v
}

// totals returns the sums of up to four registers in the first lanes of one.
// The order of addition is the same for each, so that a sum does not depend on its company.
func totals(v vec) VecVirtual {
	pairs := func(a, b vec) vec { return add(apply(VUNPCKLPD, a, b), apply(VUNPCKHPD, a, b)) }
	blocks := func(even, odd U8, a, b vec) vec {
		pick := func(which U8) vec {
			return build(1, func(_ int, dst VecVirtual) {
				if target == avx512 {
					VSHUFF64X2(which, b[0], a[0], dst)
				} else {
					VPERM2F128(which, b[0], a[0], dst)
				}
			})
		}
		return add(pick(even), pick(odd))
	}
	low := pairs(v[:1], vec{v.at(1)})
	high := low
	if len(v) > 2 {
		high = pairs(v[2:3], vec{v.at(3)})
	}
	if target == avx2 {
		return blocks(0x20, 0x31, low, high)[0]
	}
	halves := blocks(0x88, 0xdd, low, high)
	return blocks(0x08, 0x0d, halves, halves)[0]
}

// storeFirst writes the first 1, 2 or 4 lanes of x.
func storeFirst(n int, x VecVirtual, m Mem) {
	switch n {
	case 1:
		VMOVSD(x.AsX(), m)
	case 2:
		VMOVUPD(x.AsX(), m)
	default:
		VMOVUPD(x.AsY(), m)
	}
}
