package textsafe_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

func ExampleTerminal() {
	fmt.Println(textsafe.Terminal("\x1b[2Jgröße\n\u202e\u009b\xff"))
	// Output: \x1b[2Jgröße\n\u202e\u009b\xff
}

func ExampleWidth() {
	fmt.Println(textsafe.Width("age"), textsafe.Width("年齢"), textsafe.Width("a\u0302ge"))
	// Output: 3 4 3
}

func ExampleSpreadsheet() {
	for _, s := range []string{"=1+1", "+x", "@a", "-2+3", "-2.5", "'=1", "'tis"} {
		fmt.Print(textsafe.Spreadsheet(s), " ")
	}
	// Output: '=1+1 '+x '@a '-2+3 -2.5 ''=1 'tis
}

func TestSpreadsheetIsReversible(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := rapid.StringOfN(rapid.RuneFrom([]rune("'=+-@ \t1a")), 0, 5, -1).Draw(t, "s")
		if got := textsafe.FromSpreadsheet(textsafe.Spreadsheet(s)); got != s {
			t.Fatalf("%q came back as %q", s, got)
		}
	})
}
