package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
)

// A Type is a NumPy scalar type.
type Type struct {
	Kind      byte // NumPy's letter: f, i, u, b, U and so on
	Size      int  // in bytes
	BigEndian bool
}

// The types that the solvers read in place.
var (
	Float64 = Type{Kind: 'f', Size: 8}
	Float32 = Type{Kind: 'f', Size: 4}
	Int8    = Type{Kind: 'i', Size: 1}
)

// runeSize is the bytes in a character of kind U.
const runeSize = 4

var descrForm = regexp.MustCompile(`^([<>|=]?)([a-zA-Z])(\d{0,6})(\[\w+\])?$`)

func parseType(descr string) (Type, error) {
	parts := descrForm.FindStringSubmatch(descr)
	if parts == nil {
		return Type{}, errors.New("the array holds records or an unknown type; save a plain array of numbers")
	}
	t := Type{Kind: parts[2][0]}
	t.Size, _ = strconv.Atoi("0" + parts[3]) // six digits at most
	if t.Kind == 'U' {
		t.Size *= runeSize
	}
	t.BigEndian = parts[1] == ">" && t.Size > 1
	return t, nil
}

// descr spells a little-endian type for a header.
func (t Type) descr() string {
	switch {
	case t.Kind == 'U':
		return fmt.Sprintf("<U%d", t.Size/runeSize)
	case t.Size == 1:
		return fmt.Sprintf("|%c1", t.Kind)
	}
	return fmt.Sprintf("<%c%d", t.Kind, t.Size)
}

// String returns NumPy's name for the type.
func (t Type) String() string {
	if stem, ok := map[byte]string{'f': "float", 'i': "int", 'u': "uint", 'c': "complex"}[t.Kind]; ok {
		return stem + strconv.Itoa(8*t.Size)
	}
	if name, ok := map[byte]string{'b': "bool", 'U': "str", 'S': "bytes", 'O': "object", 'M': "datetime64", 'm': "timedelta64"}[t.Kind]; ok {
		return name
	}
	return string(t.Kind)
}

// Holder returns the narrowest of [Int8], [Float32] and [Float64] that suits every value of t.
func (t Type) Holder() Type {
	switch {
	case t.Size == 1 && t.Kind != 'u':
		return Int8
	case t.Size <= 2 || t.Kind == 'f' && t.Size == 4:
		return Float32
	}
	return Float64
}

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

// half widens an IEEE 754 binary16.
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
