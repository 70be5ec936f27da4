package stata

import (
	"math"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/dataframe/internal/cases"
)

// calendar returns the meaning of a number with the given display format, or nil if it is
// no date. All count from the start of 1960, but for years, which stay numbers.
func calendar(display string) func(float64) time.Time {
	display = strings.TrimLeft(display, "%-")
	if strings.HasPrefix(display, "d") { // as before Stata 10
		display = "td"
	}
	switch display[:min(2, len(display))] {
	case "tc":
		return milliseconds
	case "tC":
		return withLeapSeconds
	case "td":
		return cases.Since(cases.Year1960, cases.Day)
	case "tw": // A year has 52 weeks, and the last is longer.
		return func(count float64) time.Time {
			years := math.Floor(count / 52)
			return cases.Year1960.AddDate(int(years), 0, 7*int(count-52*years))
		}
	case "tm":
		return months(1)
	case "tq":
		return months(3)
	case "th":
		return months(6)
	}
	return nil
}

func milliseconds(count float64) time.Time {
	return time.UnixMilli(cases.Year1960.UnixMilli() + int64(math.Round(count))).UTC()
}

func months(each int) func(float64) time.Time {
	return func(count float64) time.Time { return cases.Year1960.AddDate(0, each*int(math.Floor(count)), 0) }
}

// leapSeconds has the year and the month, as YYYYMM, that each leap second preceded.
var leapSeconds = []int{
	197207, 197301, 197401, 197501, 197601, 197701, 197801, 197901, 198001, 198107, 198207, 198307, 198507, 198801,
	199001, 199101, 199207, 199307, 199407, 199601, 199707, 199901, 200601, 200901, 201207, 201507, 201701,
}

// withLeapSeconds takes out of a count of milliseconds the leap seconds that it includes.
func withLeapSeconds(count float64) time.Time {
	t := milliseconds(count)
	for _, month := range leapSeconds {
		if 100*t.Year()+int(t.Month()) >= month {
			t = t.Add(-time.Second)
		}
	}
	return t
}
