package textsafe

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestCellsRoundTrip(t *testing.T) {
	pieces := []string{"'", "=", "a", `\`, `\x1b`, `\x5c`, `\u202e`, "x1b", "\x1b", "\x00", "\u009b", "\u202e", "\r", "\n", "\t", "\xff"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		s := ""
		for range random.IntN(6) {
			s += pieces[random.IntN(len(pieces))]
		}
		cell := Spreadsheet(s)
		if FromSpreadsheet(cell) != s || strings.ContainsAny(strings.ReplaceAll(cell, "\r\n", ""), "\x1b\x00\u009b\u202e\r") {
			t.Fatalf("%q was written as %q, and read as %q", s, cell, FromSpreadsheet(cell))
		}
	}
	for _, s := range []string{`C:\x1b`, `'C:\new'`, "a\r\nb\tc", "שלום\u200f"} {
		if Spreadsheet(s) != s || FromSpreadsheet(s) != s {
			t.Errorf("%q was changed", s)
		}
	}
}
