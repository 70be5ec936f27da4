package stata

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/frametest"
)

// The files are from testdata/make.R and testdata/make.py.

func TestEveryRelease(t *testing.T) {
	for _, version := range []int{8, 12, 13, 14, 15} {
		frametest.Check(t, fmt.Sprintf("testdata/haven%d.dta", version), `
			health text poor,fair,good: good|poor||poor
			age number: 31|90|45.5|
			town text: Köln|NA||Köln
			born time: 1959-12-31|2024-02-29||1960-01-01
			seen time: 2024-01-02T03:04:05Z|||`)
	}
	for _, version := range []int{6, 7, 10} {
		frametest.Check(t, fmt.Sprintf("testdata/foreign%d.dta", version), `
			health text poor,good: good|
			n number: |-7
			x number: 0.5|
			town text: Bonn|Ulm`)
	}
	for _, format := range []int{114, 117, 118, 119} {
		frametest.Check(t, fmt.Sprintf("testdata/pandas%d.dta", format), `
			tiny number: -127|100
			small number: -32767|32740
			single number: 0.25|
			size text small,large: small|large
			note text: café|
			month time: 1959-11-01|2024-03-01`)
	}
}

func TestOptions(t *testing.T) {
	const path = "testdata/haven14.dta"
	frametest.Check(t, path, `
		health number: 3|1||1
		age text 31,45.5,90 or older: 31|90 or older|45.5|
		born number: -1|23435||0`,
		dataframe.Only("health", "age", "born"), dataframe.AsNumber("health", "born"), dataframe.AsText("age"))
	for _, word := range []string{"3", "good"} {
		frametest.Check(t, path, "health text poor,fair: |poor||poor", dataframe.Only("health"), dataframe.Missing(word))
	}
	frametest.Check(t, "testdata/pandas114.dta", "note text: cafй|", dataframe.Only("note"), dataframe.Encoding("cp1251"))
}

func TestCalendars(t *testing.T) {
	for _, c := range []struct {
		display string
		count   float64
		want    string
	}{
		{"%tw", -1, "1959-12-24T00:00:00Z"},
		{"%-tqCCYY", 5, "1961-04-01T00:00:00Z"},
		{"%th", -1, "1959-07-01T00:00:00Z"},
		{"%dD_m_Y", 366, "1961-01-01T00:00:00Z"},
		{"%tc", 1479596223001, "2006-11-19T22:57:03.001Z"},
		{"%tC", 1479596223001, "2006-11-19T22:56:40.001Z"}, // 23 leap seconds
	} {
		if got := calendar(c.display)(c.count).Format(time.RFC3339Nano); got != c.want {
			t.Errorf("%v as %s is %s, want %s", c.count, c.display, got, c.want)
		}
	}
	if calendar("%ty") != nil || calendar("%9.0g") != nil || calendar("") != nil {
		t.Error("a year or a plain number is taken for a date")
	}
}

func TestDamage(t *testing.T) {
	frametest.CheckCuts(t, "testdata/haven14.dta")
	file := frametest.Load(t, "testdata/haven14.dta")
	for old, c := range map[string]struct{ new, want string }{
		"<N>\x04\x00\x00\x00\x00": {"<N>\x04\x00\x00\x00\x7f", "declares more than it holds"},
		"<release>118":            {"<release>130", "format 130"},
	} {
		frametest.Refused(t, frametest.Save(t, bytes.Replace(file, []byte(old), []byte(c.new), 1)), c.want)
	}
}

func FuzzStata(f *testing.F) { frametest.Fuzz(f, "testdata/*.dta") }
