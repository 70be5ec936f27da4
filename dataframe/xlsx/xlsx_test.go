package xlsx_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-stats/lariat/dataframe"
)

const first = "Sheet1"

func ok(err error) {
	if err != nil {
		panic(err)
	}
}

// workbook has the rows on its first sheet, keyed by their first cell's name.
func workbook(rows map[string][]any) *excelize.File {
	book := excelize.NewFile()
	for cell, row := range rows {
		ok(book.SetSheetRow(first, cell, &row))
	}
	return book
}

func style(book *excelize.File, from, to string, s excelize.Style) {
	id, err := book.NewStyle(&s)
	ok(err)
	ok(book.SetCellStyle(first, from, to, id))
}

func encode(book *excelize.File) []byte {
	buf, err := book.WriteToBuffer()
	ok(err)
	return buf.Bytes()
}

// withSheet replaces the XML inside a workbook's first sheet.
func withSheet(book []byte, xml string) []byte {
	const name = "xl/worksheets/sheet1.xml"
	archive, err := zip.NewReader(bytes.NewReader(book), int64(len(book)))
	ok(err)
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for _, member := range archive.File {
		if member.Name != name {
			ok(w.Copy(member))
		}
	}
	sheet, err := w.CreateHeader(&zip.FileHeader{Name: name})
	ok(err)
	fmt.Fprintf(sheet, `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">%s</worksheet>`, xml)
	ok(w.Close())
	return file.Bytes()
}

func read(t *testing.T, file []byte, opts ...dataframe.Option) (*dataframe.Frame, error) {
	path := filepath.Join(t.TempDir(), "book.xlsx")
	ok(os.WriteFile(path, file, 0o600))
	return dataframe.Read(path, opts...)
}

// check looks for want in the frame's records, or else in the error.
func check(t *testing.T, file []byte, want string, opts ...dataframe.Option) {
	t.Helper()
	f, err := read(t, file, opts...)
	got := fmt.Sprint(err)
	if err == nil {
		got = fmt.Sprint(f.Records())
	}
	if !strings.Contains(got, want) {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestCellsAreReadAsStored(t *testing.T) {
	day := time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC)
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		ok(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
		for cell, row := range map[string][]any{
			"B1": {"Trial results"},
			"B3": {"site", "share", "ok", "day", "zip", "typed", "clock"},
			"B4": {" north ", nil, true, day, "01234", "1,5", 0.5},
			"B6": {nil, 1.234, false, day.Add(90 * time.Minute), "90210"},
		} {
			ok(book.SetSheetRow(first, cell, &row))
		}
		ok(book.SetCellDefault(first, "C4", "0.33333333333333331")) // SetSheetRow keeps 15 digits
		ok(book.MergeCell(first, "B4", "B6"))
		style(book, "C4", "C6", excelize.Style{CustomNumFmt: new(`0% "daily"`)})
		style(book, "E4", "E4", excelize.Style{CustomNumFmt: new("[$-407]dd.mm.yy")})
		style(book, "H4", "H4", excelize.Style{NumFmt: 20})
		check(t, encode(book), "[[site share ok day zip typed clock] [north 0.3333333333333333 true 2024-01-02 01234 1.5 12:00:00] "+
			"[north 1.234 false 2024-01-02T01:30:00Z 90210 NaN NaN]]")
	}
}

func TestSheets(t *testing.T) {
	book := workbook(nil)
	add := func(name string) {
		_, err := book.NewSheet(name)
		ok(err)
		ok(book.SetSheetCol(name, "A1", &[]any{name, 1}))
	}
	check(t, encode(book), "empty")
	ok(book.SetSheetCol(first, "A1", &[]any{"Read me", "Exported in June"}))
	add("May")
	check(t, encode(book), "[[May] [1]]")
	add("June")
	check(t, encode(book), `use dataframe.Sheet("May") or dataframe.Sheet("June")`)
	check(t, encode(book), "[[June] [1]]", dataframe.Sheet("June"))
	check(t, encode(book), `no sheet "Jnue"; use dataframe.Sheet("June")`, dataframe.Sheet("Jnue"))
}

func TestFaults(t *testing.T) {
	book := workbook(map[string][]any{"A2": {"x"}, "A3": {1}, "A4": {"lots"}, "A5": {2}})
	check(t, encode(book), `row 2 (line 4), column "x": "lots"`)
	const head = `<sheetData><row r="1"><c r="A1" t="s"><v>0</v></c></row><row r="2"><c r="A2">`
	check(t, withSheet(encode(book), head+`<f>1+1</f><v/></c></row></sheetData>`), "A2 has no saved result")
	check(t, withSheet(encode(book), head+`<v>1</v></c></row><row r="3"><c r`), "not an xlsx workbook")
	check(t, encode(book)[:500], "not an xlsx workbook")
	check(t, encode(workbook(map[string][]any{"A1": {"x"}, "XFD5000": {1}})), "more than the limit")

	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", UncompressedSize64: 1 << 40})
	ok(errors.Join(err, w.Close()))
	check(t, bomb.Bytes(), "limit")
}

// FuzzSheet varies the XML of a sheet, since a changed archive fails its checksum.
func FuzzSheet(f *testing.F) {
	f.Add(`<sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c t="inlineStr"><is><t>y</t></is></c></row>` +
		`<row r="2"><c r="A2" s="1"><v>45000.5</v></c><c r="B2" t="b"><f>1=1</f><v>1</v></c></row></sheetData>` +
		`<mergeCells><mergeCell ref="A2:A3"/></mergeCells>`)
	f.Add(`<cols><col min="1" max="2" style="1"/></cols><sheetData><row r="1" s="1"><c r="A1"><v>-3</v></c>` +
		`<c r="B1" t="e"><v>#DIV/0!</v></c><c r="C1" t="str"><v>-</v></c></row></sheetData>`)
	book := encode(workbook(map[string][]any{"A1": {"x", time.Now()}}))
	f.Fuzz(func(t *testing.T, xml string) {
		_, err := read(t, withSheet(book, xml))
		if _, explained := errors.AsType[*dataframe.ReadError](err); err != nil && !explained {
			t.Errorf("%v is not a *ReadError", err)
		}
	})
}

func TestKeepEmptyRows(t *testing.T) {
	file := encode(workbook(map[string][]any{"A2": {"x", "y"}, "A4": {1, 2}, "A6": {3, 4}}))
	df, err := read(t, file, dataframe.KeepEmptyRows())
	ok(err)
	y, err := df.Column("y")
	ok(err)
	if got := fmt.Sprint(y.Floats()); got != "[NaN 2 NaN 4]" {
		t.Errorf("got %s", got)
	}
}

// Day 60 is a 29 February 1900 that never was, so those before it have another origin.
func TestDatesAroundTheFalseLeapDay(t *testing.T) {
	book := workbook(nil)
	ok(book.SetSheetCol(first, "A1", &[]any{"day", 1, 59, 61}))
	style(book, "A2", "A4", excelize.Style{NumFmt: 14})
	check(t, encode(book), "[[day] [1900-01-01] [1900-02-28] [1900-03-01]]")
}
