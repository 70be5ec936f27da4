package parse

import (
	"math"
	"strings"
	"testing"
)

// FuzzCells checks that no text is accepted without a value.
func FuzzCells(f *testing.F) {
	for _, seed := range []string{"$ -", "R$ (1,5)", "3- €", "kr.5", "1:02.5", "6:00 pm", "@ 1 day -2 hours ago", "-1-2", "P-1DT2H"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if number, unit, ok := Quantity([]byte(text)); ok && (len(number) == 0 || !strings.Contains(unit, "#")) {
			t.Errorf("Quantity gives %q and %q", number, unit)
		}
		if days, ok := Clock([]byte(text)); ok && !(days >= 0) {
			t.Errorf("Clock gives %v", days)
		}
		if seconds, ok := Interval(text); ok && len(text) < 10 && math.IsNaN(seconds) {
			t.Errorf("Interval gives %v", seconds)
		}
	})
}
