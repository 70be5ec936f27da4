package npy

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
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

// descrForm matches a byte order, a kind, a size and, for times, a unit, as in
// <f8 or <M8[ns].
var descrForm = regexp.MustCompile(`^([<>|=]?)([a-zA-Z])(\d{0,6})(\[\w+\])?$`)

// parseType reads a descr. Its size is in bytes, except that for U it is in
// characters.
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
	if stem, ok := sizedKinds[t.Kind]; ok {
		return stem + strconv.Itoa(8*t.Size)
	}
	return cmp.Or(otherKinds[t.Kind], string(t.Kind))
}

// NumPy's names for the kinds. Those of numbers end in a count of bits.
var (
	sizedKinds = map[byte]string{'f': "float", 'i': "int", 'u': "uint", 'c': "complex"}
	otherKinds = map[byte]string{
		'b': "bool", 'U': "str", 'S': "bytes", 'O': "object", 'M': "datetime64", 'm': "timedelta64",
	}
)

// Holder returns the narrowest of [Int8], [Float32] and [Float64] that suits
// every value of t. A float32 has 24 significant bits, enough for any type of
// two bytes.
func (t Type) Holder() Type {
	switch {
	case t.Size == 1 && t.Kind != 'u':
		return Int8
	case t.Size <= 2 || t.Kind == 'f' && t.Size == 4:
		return Float32
	}
	return Float64
}
