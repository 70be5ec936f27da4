package main

import . "github.com/mmcloughlin/avo/build"

// unroll is the number of registers that a simple loop has in flight.
const unroll = 4

// accumulate returns to the caller the sum of what body adds up over the entries of x.
func accumulate(body func(c chunk, x, sum vec)) {
	x, sum := base("x"), zeros(unroll)
	stream(length("x"), unroll, func(c chunk) { body(c, c.load(x), sum) })
	result(reduce(VADDPD, sum))
}

// transform stores in the named array what body makes of the entries of x.
func transform(name string, unroll int, body func(c chunk, x vec) vec) {
	dst, x := base(name), base("x")
	stream(length("x"), unroll, func(c chunk) { c.store(dst, body(c, c.load(x))) })
}

func dot() {
	y := base("y")
	accumulate(func(c chunk, x, sum vec) { addProduct(sum, x, c.load(y)) })
}

func dotCentred() {
	y, centre := base("y"), scalar("c")
	accumulate(func(c chunk, x, sum vec) { addProduct(sum, c.clip(sub(x, centre)), c.load(y)) })
}

func total() {
	accumulate(func(_ chunk, x, sum vec) { update(VADDPD, sum, x) })
}

func dist2() {
	y, a := base("y"), scalar("a")
	accumulate(func(c chunk, x, sum vec) {
		d := c.clip(subProduct(x, a, c.load(y)))
		addProduct(sum, d, d)
	})
}

// distMax keeps a sum beside the maximum, because VMAXPD forgets NaN.
func distMax() {
	x, y, a := base("x"), base("y"), scalar("a")
	most, sum := zeros(2), zeros(2)
	stream(length("x"), 2, func(c chunk) {
		d := c.clip(abs(subProduct(c.load(x), a, c.load(y))))
		update(VMAXPD, most, d)
		update(VADDPD, sum, d)
	})
	most, sum = reduce(VMAXPD, most), reduce(VADDPD, sum)
	result(where(sum, unordered, sum, sum, most))
}

func axpy() {
	y, a := base("y"), scalar("a")
	transform("y", unroll, func(c chunk, x vec) vec { return addProduct(c.load(y), a, x) })
}

// weighted is transform on w∘(x−c).
func weighted(name string, body func(c chunk, wd vec) vec) {
	w, centre := base("w"), scalar("c")
	ifGiven("w", func(given bool) {
		transform(name, unroll, func(c chunk, x vec) vec {
			d := sub(x, centre)
			if given {
				d = mul(c.load(w), d)
			}
			return body(c, d)
		})
	})
}

func axpyCentred() {
	y, a := base("y"), scalar("a")
	weighted("y", func(c chunk, wd vec) vec { return addProduct(c.load(y), a, wd) })
}

func centred() {
	a := scalar("a")
	weighted("dst", func(_ chunk, wd vec) vec { return mul(a, wd) })
}

func product() {
	y := base("y")
	transform("dst", unroll, func(c chunk, x vec) vec { return mul(x, c.load(y)) })
}

func widen(e element) func() {
	return func() {
		dst, src := base("dst"), base("src")
		stream(length("src"), unroll, func(c chunk) { c.store(dst, c.widen(src, e)) })
	}
}
