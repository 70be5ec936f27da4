package xlsx_test

import (
	"os"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-stats/lariat/dataframe"
)

// saved returns a file that testdata/make.py had another program write.
func saved(name string) []byte {
	file, err := os.ReadFile("testdata/" + name)
	ok(err)
	return file
}

func TestFilesOfOtherPrograms(t *testing.T) {
	var warnings []string
	warn := dataframe.OnWarning(func(w *dataframe.ReadError) { warnings = append(warnings, w.Column+" "+w.Value) })
	check(t, saved("libreoffice.xlsx"), "[[lap month cost grade] [0.03125 2024-01-01 1200.5 a] "+
		"[0.015625 2024-02-01 0 NaN] [0.0078125 2024-03-01 -3 NaN]]", warn)
	check(t, saved("libreoffice.csv"), "[[cost grade] [1200.5 a] [0 NaN] [-3 NaN]]",
		dataframe.Only("cost", "grade"), dataframe.AsNumber("cost"), warn)
	if len(warnings) != 2 || warnings[0] != "grade #DIV/0!" || warnings[1] != warnings[0] {
		t.Errorf("the warnings are about %q", warnings)
	}
	check(t, saved("openpyxl.xlsx"), "[[a b] [1 2] [3 4]]")
}

func TestNumberFormats(t *testing.T) {
	for want, codes := range map[string][]string{
		"0.5": {"mm:ss", "mm:ss.000", "[h]:mm:ss", "[mm]:ss", "[ss]", "ss.0", `m"m" s"s"`, "d hh:mm", "0.00E+00", `0.0\ "days"`,
			"0.0 m", "# ?/?", "@", ";;;", "[Red]General", "Standard", `[$€-407]#,##0.00`},
		"12:00:00":             {"h:mm", "hh:mm:ss.00", "h AM/PM", `hh"h"mm`, "[$-F400]h:mm:ss"},
		"1899-12-31T12:00:00Z": {"mmm", "mmmm", "mm", "d", "yyyy", "dddd", "ddd h:mm", "d/m h:mm", "[$-411]ge", "yyyy-mm-dd hh:mm:ss.000"},
	} {
		for _, code := range codes {
			t.Run(code, func(t *testing.T) {
				book := workbook(map[string][]any{"A1": {"x"}, "A2": {0.5}})
				style(book, "A2", "A2", excelize.Style{CustomNumFmt: &code})
				check(t, encode(book), "[[x] ["+want+"]]")
			})
		}
	}
}

func TestCellsAreReadBesideTheirColumn(t *testing.T) {
	book := workbook(map[string][]any{
		"A1": {"long", "clock", "cost", "size", "born", "lap"},
		"A2": {0.5, 0.25, 5, 5, -1, 0.5},
		"A3": {1.5, 0.75, "-", "-", 61, 0.25},
	})
	style(book, "A2", "B3", excelize.Style{NumFmt: 21})
	style(book, "C2", "C3", excelize.Style{NumFmt: 44})
	style(book, "E2", "E3", excelize.Style{NumFmt: 14})
	style(book, "F2", "F3", excelize.Style{NumFmt: 45})
	check(t, encode(book), "[0.5 0.25 5 5 1899-12-29 0.5] [1.5 0.75 0 NaN 1900-03-01 0.25]", dataframe.AsNumber("clock"))
}

func TestNoteAboveASheetWithNoHeader(t *testing.T) {
	file := encode(workbook(map[string][]any{"A1": {"Trial 7"}, "A2": {5, 1}, "A3": {4, 2}, "A4": {"Source: us"}}))
	check(t, file, "[[V1 V2] [5 1] [4 2]]", dataframe.NoHeader(), dataframe.SkipFooter(1))
}
