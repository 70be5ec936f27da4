package npy

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// maxWhole is the last of the consecutive integers in a float64.
const maxWhole = 1 << 53

// decoder returns a function that reads one little-endian value and reports
// whether it is exact, or nil if t is not a real number.
func (t Type) decoder() func(b []byte) (float64, bool) {
	le := binary.LittleEndian
	switch fmt.Sprintf("%c%d", t.Kind, t.Size) {
	case "f8":
		return func(b []byte) (float64, bool) { return math.Float64frombits(le.Uint64(b)), true }
	case "f4":
		return func(b []byte) (float64, bool) { return float64(math.Float32frombits(le.Uint32(b))), true }
	case "f2":
		return func(b []byte) (float64, bool) { return half(le.Uint16(b)), true }
	case "i1":
		return func(b []byte) (float64, bool) { return float64(int8(b[0])), true }
	case "i2":
		return func(b []byte) (float64, bool) { return float64(int16(le.Uint16(b))), true }
	case "i4":
		return func(b []byte) (float64, bool) { return float64(int32(le.Uint32(b))), true }
	case "i8":
		return func(b []byte) (float64, bool) {
			v := int64(le.Uint64(b))
			return float64(v), -maxWhole <= v && v <= maxWhole
		}
	case "b1":
		return func(b []byte) (float64, bool) { return float64(min(1, b[0])), true }
	case "u1":
		return func(b []byte) (float64, bool) { return float64(b[0]), true }
	case "u2":
		return func(b []byte) (float64, bool) { return float64(le.Uint16(b)), true }
	case "u4":
		return func(b []byte) (float64, bool) { return float64(le.Uint32(b)), true }
	case "u8":
		return func(b []byte) (float64, bool) { return float64(le.Uint64(b)), le.Uint64(b) <= maxWhole }
	}
	return nil
}

// half widens an IEEE 754 binary16. That has a sign, five bits of exponent
// biased by 15, and ten of fraction. Exponent 0 is subnormal, and 31 is an
// infinity or NaN.
func half(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

// swap reverses the bytes of each word of the given size.
func swap(data []byte, size int) {
	for word := range slices.Chunk(data, size) {
		slices.Reverse(word)
	}
}
