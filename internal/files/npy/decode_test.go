package npy

import (
	"bytes"
	"testing"
)

// With the top bit set, a signed integer and an unsigned one differ.
func TestIntegersWithEveryBitSet(t *testing.T) {
	for descr, want := range map[string]float64{
		"|i1": -1, "<i2": -1, "<i4": -1, "<i8": -1,
		"|u1": 255, "<u2": 65_535, "<u4": 4_294_967_295, "|b1": 1,
	} {
		typ, err := parseType(descr)
		if err != nil {
			t.Fatal(err)
		}
		if got, exact := typ.decoder()(bytes.Repeat([]byte{0xff}, typ.Size)); got != want || !exact {
			t.Errorf("%s is %v, exact %t; want exactly %v", descr, got, exact, want)
		}
	}
}
