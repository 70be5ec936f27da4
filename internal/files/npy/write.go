package npy

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"unicode/utf8"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// WriteHeader starts a column-major matrix of [Float64], [Float32] or [Int8].
func WriteHeader(w io.Writer, t Type, rows, columns int) error {
	_, err := w.Write(appendHeader(nil, t, fmt.Sprintf("%d, %d", rows, columns)))
	return err
}

// Encode fills dst with values as [Float64], [Float32] or [Int8]. It returns the
// index of the first that is not finite or does not fit, or else −1. A float32
// is rounded, but never to zero or infinity.
func Encode(dst []byte, t Type, values []float64) int {
	switch t {
	case Int8:
		for i, v := range values {
			if !(v >= math.MinInt8 && v <= math.MaxInt8) || float64(int8(v)) != v {
				return i
			}
			dst[i] = byte(int8(v))
		}
	case Float32:
		for i, v := range values {
			if !(math.Abs(v) <= math.MaxFloat32) || v != 0 && float32(v) == 0 {
				return i
			}
			binary.LittleEndian.PutUint32(dst[4*i:], math.Float32bits(float32(v)))
		}
	default:
		for i, v := range values {
			if !numeric.Finite(v) {
				return i
			}
			binary.LittleEndian.PutUint64(dst[8*i:], math.Float64bits(v))
		}
	}
	return -1
}

// CheckNames reports a name that [ReadNames] would refuse.
func CheckNames(names []string) error {
	for j, name := range names {
		if utf8.RuneCountInString(name) > maxName {
			return fmt.Errorf("the name of column %d is longer than the limit of %d characters; shorten it",
				j+1, maxName)
		}
	}
	return nil
}

// WriteNames writes any names as an array of strings, to follow a matrix.
// NumPy ignores it, unless asked to load a second array from the open file.
func WriteNames(w io.Writer, names []string) error {
	if len(names) == 0 {
		return nil
	}
	longest := 1
	for _, name := range names {
		longest = max(longest, utf8.RuneCountInString(name))
	}
	t := Type{Kind: 'U', Size: longest * runeSize}
	if _, err := w.Write(appendHeader(nil, t, fmt.Sprintf("%d,", len(names)))); err != nil {
		return err
	}
	raw := make([]byte, t.Size)
	for _, name := range names {
		clear(raw)
		binary.Encode(raw, binary.LittleEndian, []rune(name)) // It fails only if raw is too short.
		if _, err := w.Write(raw); err != nil {
			return err
		}
	}
	return nil
}
