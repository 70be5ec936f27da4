package parse

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

var decimalSyntax = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// checkPlain compares with strconv, bit for bit, under both decimal marks.
func checkPlain(t *testing.T, s string) {
	want, err := strconv.ParseFloat(s, 64)
	valid := err == nil && decimalSyntax.MatchString(s)
	for mark, text := range map[byte]string{'.': s, ',': strings.NewReplacer(".", ",", ",", ".").Replace(s)} {
		if got, ok := Plain([]byte(text), mark); ok != valid || ok && math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("Plain(%q) = %v, %v; want %v, %v", text, got, ok, want, valid)
		}
	}
}

func TestPlainIsCorrectlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		v := random.NormFloat64() * math.Pow(10, float64(random.IntN(30)-12))
		checkPlain(t, strconv.FormatFloat(v, "ffe"[random.IntN(3)], random.IntN(24)-1, 64))
	}
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{
		"", "-0", ".", "+.5", "5.", "1e", "1e1_0", "0x1p3", "9007199254740993", "18446744073709551617", "2.2250738585072011e-308",
		"1e999", "1,234.5", "($1.5)", "(1-", "Jan 2, 2024 3:04:05.6 PM +01:00", "01/02/03",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) {
		checkPlain(t, s)
		if v, ok := Number([]byte(s), ','); ok && math.IsNaN(v) {
			t.Errorf("Number(%q) is NaN", s)
		}
		if number, unit, ok := Quantity([]byte(s)); ok && (len(number) == 0 || !strings.Contains(unit, "#")) {
			t.Errorf("Quantity(%q) = %q, %q", s, number, unit)
		}
		if got, ok := Date([]byte(s), 0); ok {
			if again, ok := Date([]byte(s), DMY); !ok || !again.Equal(got) {
				t.Errorf("%q needs no order, yet is %v and %v", s, got, again)
			}
		}
	})
}

func TestBadGroups(t *testing.T) {
	for _, s := range []string{"1,23", "1234,567", "0,123", "1,234,5", "1,,234", ",123", "1 234,567", "1.234,567", "--1", "1,234x"} {
		if v, ok := Number([]byte(s), '.'); ok {
			t.Errorf("Number(%q) = %v", s, v)
		}
	}
}

func TestDate(t *testing.T) {
	for text, want := range map[string]string{
		"2024-02-29":                       "2024-02-29T00:00:00Z",
		"2024-01-02 03:04:05+0130":         "2024-01-02T01:34:05Z",
		"2024-01-02 03:04:05.25 -0500 UTC": "2024-01-02T08:04:05.25Z",
		"2024-01-02T03:04:05.123456789Z":   "2024-01-02T03:04:05.123456789Z",
		"02JAN2024:12:30:00":               "2024-01-02T12:30:00Z",
		"Sept. 3, 1999, 12:05 am":          "1999-09-03T00:05:00Z",
		"Tue, 02 Jan 2024 03:04:05 GMT":    "2024-01-02T03:04:05Z",
		"1 jan 69":                         "1969-01-01T00:00:00Z",
		"1 jan 68":                         "2068-01-01T00:00:00Z",
		"2023-02-29":                       "",
		"2024-01-02 25:00":                 "",
		"2024-01-02 13:00 pm":              "",
		"2024-01-02 03:04 EST":             "",
		"2024-01/02":                       "",
		"May 2024":                         "",
		"Jan 1999":                         "",
		"01/02/2024":                       "",
	} {
		got, ok := Date([]byte(text), 0)
		if ok != (want != "") || ok && got.Format(time.RFC3339Nano) != want {
			t.Errorf("Date(%q) = %v, %v; want %q", text, got, ok, want)
		}
	}
}
