// Package kernel holds the vector kernels: assembly for AVX-512, AVX2 and NEON, each with a portable twin.
//
// The best variant that the processor supports is chosen at start-up. Setting LARIAT_KERNEL to avx512,
// avx2, neon or portable forces another, if it is supported; the build tag purego leaves out all assembly.
// Variants may differ in rounding, but none depends on the alignment of its arguments.
//
// The first input sets the length, and a slice that is too short causes a panic; only the data that
// lists of indices point into goes unchecked. No kernel allocates.
// Assembly cannot be pre-empted, so callers keep each call's work bounded.
package kernel

import "os"

//go:generate go run -C gen .

// A variant is a set of kernels for one kind of processor.
type variant uint8

const (
	portable variant = iota
	neon
	avx2
	avx512
)

func (v variant) String() string { return [...]string{"portable", "neon", "avx2", "avx512"}[v] }

// active is the variant that runs.
var active = choose(os.Getenv("LARIAT_KERNEL"), supported())

// Name says which variant runs: avx512, avx2, neon or portable.
func Name() string { return active.String() }

// choose returns the named variant if it is among those supported, and otherwise the first.
func choose(name string, supported []variant) variant {
	for _, v := range supported {
		if v.String() == name {
			return v
		}
	}
	return supported[0]
}
