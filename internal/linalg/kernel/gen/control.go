package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func address(c gotypes.Component) Mem {
	b, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return b.Addr
}

// arg and length locate a scalar argument and the length of a slice argument.
func arg(name string) Mem    { return address(Param(name)) }
func length(name string) Mem { return address(Param(name).Len()) }

// base loads the address of a slice argument.
func base(name string) GPVirtual { return copyOf(address(Param(name).Base())) }

// scalar loads a float64 argument into every lane.
func scalar(name string) vec {
	x := XMM()
	VMOVSD(arg(name), x)
	return build(1, func(_ int, dst VecVirtual) { VBROADCASTSD(x, dst) })
}

// result returns the first lane of v to the caller.
func result(v vec) { VMOVSD(v[0].AsX(), address(ReturnIndex(0))) }

func copyOf(x Op) GPVirtual {
	r := GP64()
	MOVQ(x, r)
	return r
}

func integer(n int) GPVirtual { return copyOf(I32(n)) }

// plus returns x + n in a new register, and leaves the flags alone.
func plus(x Op, n int) GPVirtual {
	from, ok := x.(Register)
	if !ok {
		from = copyOf(x)
	}
	r := GP64()
	LEAQ(Mem{Base: from, Disp: n}, r)
	return r
}

// item locates entry i of an array whose entries have the given size.
func item(array, i Register, size int) Mem { return Mem{Base: array, Index: i, Scale: uint8(size)} }

// labels counts the labels of the current function.
var labels int

func label(role string) LabelRef {
	labels++
	return LabelRef(fmt.Sprint(role, labels))
}

func place(l LabelRef) { Label(string(l)) }

// unless emits code that is skipped when the flags satisfy the jump.
func unless(jump func(Op), body func()) {
	skip := label("skip")
	jump(skip)
	body()
	place(skip)
}

// ifGiven emits body twice: for when a slice argument has entries, and for when it is nil.
func ifGiven(name string, body func(given bool)) {
	done := label("done")
	CMPQ(length(name), U8(0))
	unless(JE, func() {
		body(true)
		JMP(done)
	})
	body(false)
	place(done)
}

// steps emits: for ; i+step <= end; i += step { body() }.
func steps(i Register, end Op, step int, body func()) {
	last := plus(end, -step)
	CMPQ(i, last)
	unless(JG, func() {
		top := label("loop")
		place(top)
		body()
		ADDQ(I32(step), i)
		CMPQ(i, last)
		JLE(top)
	})
}

// outerSteps is steps for long bodies: it spends no register on the bound.
func outerSteps(i Register, end Op, step int, body func()) {
	top := label("outer")
	place(top)
	CMPQ(plus(i, step), end)
	unless(JG, func() {
		body()
		ADDQ(I32(step), i)
		JMP(top)
	})
}
