package suggest_test

import (
	"fmt"
	"testing"

	"github.com/lariat-stats/lariat/internal/text/suggest"
)

func ExampleHint() {
	fmt.Println(`no column "wieght"` + suggest.Hint("wieght", []string{"age", "height", "weight"}))
	// Output: no column "wieght"; did you mean "weight"?
}

func TestNearest(t *testing.T) {
	known := []string{"x", "age", "Größe", "income_2023", "income_2024"}
	for name, want := range map[string]string{
		"AGE": "age", "aeg": "age", "ages": "age", "große": "Größe", "X": "x",
		"income2024": "income_2024", "income_202": "income_2023",
		"y": "", "": "", "colour": "",
	} {
		if got, ok := suggest.Nearest(name, known); got != want || ok != (want != "") {
			t.Errorf("Nearest(%q) = %q, %v; want %q", name, got, ok, want)
		}
	}
}
