// Package sas lets [dataframe.Read] and [dataframe.Scan] read SAS's .sas7bdat files,
// with either kind of compression, and its .xpt transport files of versions 5 and 8.
// Import it for that effect:
//
//	import _ "github.com/lariat-stats/lariat/dataframe/sas"
//
// The codes . and .A to .Z and ._ are missing. Numbers with the format of a date or a
// datetime become times, and times of day stay seconds. [dataframe.Sheet] picks one data
// set of a transport file that has several.
//
// SAS keeps value labels in a separate catalog, of which there is no public description.
// So coded variables are read as their codes, and [dataframe.AsText] makes them factors.
package sas

import (
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/dataframe/internal/cases"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

func init() { format.SAS = open }

// open is the [format.Columnar].
func open(file *io.SectionReader, request format.Request) (format.Table, error) {
	if !cases.NewCursor(file, nil, 0).Has(headerRecord) {
		return openDataSet(file).Table(request)
	}
	f, err := openTransport(file, request.Member)
	if err != nil {
		return format.Table{}, err
	}
	return f.Table(request)
}

// The names of the formats that show a count of seconds, or of days, as a date. Those that
// show a part such as YEAR or WEEKDAY do too. A name may end in a letter for its separator.
var (
	datetimeFormat = regexp.MustCompile(`^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|` +
		`(B|E|IS)8601(D[NTXZ]|LX)|NLDATM[A-Z]*|[A-Z]{3}DFDT)$`)
	dateFormat = regexp.MustCompile(`^(DATE|DAY|DOWNAME|JULDAY|JULIAN|MINGUO|MONNAME|MONTH|MONYY|NENGO|QTRR?|` +
		`YEAR|YYMON|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(WEEK|WORD)DAT[EX]|WEEKDAY|(YY)?WEEK[UVW]|` +
		`(B|E|IS)8601DA|NLDATE[A-Z]*|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX))$`)
)

// calendar returns the meaning of a number with the given format, or nil if it is no date.
func calendar(display string) func(float64) time.Time {
	switch name := strings.ToUpper(strings.TrimRight(display, "0123456789.")); {
	case datetimeFormat.MatchString(name):
		return cases.Since(cases.Year1960, cases.Second)
	case dateFormat.MatchString(name):
		return cases.Since(cases.Year1960, cases.Day)
	}
	return nil
}

// A field is the place of a variable in a row.
type field struct {
	at, width int
	numeric   bool
}

// variable returns the column in a field of rows of the given width. A number may be stored
// with fewer than 8 bytes, by leaving out the least significant.
func (f field) variable(name, display string, rowWidth int, number func([]byte) float64) cases.Variable {
	cases.Require(f.at >= 0 && f.at <= rowWidth && f.width >= 0 && f.width <= rowWidth-f.at &&
		(!f.numeric || f.width >= 2 && f.width <= 8), "a variable does not fit in its row")
	if f.numeric {
		value := func(row []byte) float64 { return number(row[f.at : f.at+f.width]) }
		return cases.Variable{Name: name, Number: value, Date: calendar(display)}
	}
	return cases.Variable{Name: name, Text: func(row []byte) []byte { return cases.Trim(row[f.at : f.at+f.width]) }}
}
