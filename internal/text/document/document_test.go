package document_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/internal/text/document"
)

func ExampleDocument_Text() {
	d := document.Document{Title: "Title", Notes: []string{"numbers line up at the point"}}
	d.Add("Rows", document.Count(1234567))
	d.Tables = append(d.Tables, document.Table{
		Header: []string{"Term", "Value"},
		Rows:   [][]string{{"age", document.Number(-12.3456)}, {"weight", document.Number(0.5)}},
	})
	fmt.Println(d.Text())
	// Output:
	// Title
	// ==============================================================================
	// Rows   1,234,567
	// ------------------------------------------------------------------------------
	// Term        Value
	// age      -12.35
	// weight     0.5000
	// ==============================================================================
	// Note: numbers line up at the point
}

func TestNumber(t *testing.T) {
	for v, want := range map[float64]string{
		0: "0", 1: "1.000", 9.9996: "10.00", 0.001: "0.001000", -123456.7: "-123457", 2e-9: "2.000e-09", 3e12: "3.000e+12", math.Inf(1): "+Inf",
	} {
		if got := document.Number(v); got != want {
			t.Errorf("%g gave %s, want %s", v, got, want)
		}
	}
}

func TestWideCharactersLineUp(t *testing.T) {
	text := document.Document{Tables: []document.Table{{Header: []string{"", "n"}, Rows: [][]string{{"東京", "1"}, {"Paris", "2"}}}}}.Text()
	if !strings.Contains(text, "東京    1\nParis   2") {
		t.Errorf("got\n%s", text)
	}
}

func TestWideTablesContinueBelow(t *testing.T) {
	row := append([]string{strings.Repeat("long", 50) + "[b]"}, slices.Repeat([]string{"1.234"}, 40)...)
	text := document.Document{Tables: []document.Table{{Header: slices.Repeat([]string{"h"}, 41), Rows: [][]string{row}}}}.Text()
	if strings.Count(text, "1.234") != 40 || !strings.Contains(text, "long[b]") || slices.ContainsFunc(strings.Split(text, "\n"), func(line string) bool { return len([]rune(line)) > 110 }) {
		t.Errorf("got\n%s", text)
	}
}
