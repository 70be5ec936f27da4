package dataframe

import (
	"fmt"
	"strings"
	"testing"
)

// column returns a tab-separated file whose column x has the given cells.
func column(cells ...string) string {
	return "x\tk\n" + strings.Join(cells, "\tk\n") + "\tk\n"
}

func runColumnCases(t *testing.T, cases []fileCase) {
	for i := range cases {
		cases[i].opts = append(cases[i].opts, Only("x"))
	}
	runCases(t, cases)
}

func TestMissingAndStrayWords(t *testing.T) {
	var tickets []string
	for i := range 20 {
		tickets = append(tickets, fmt.Sprint("PC ", i), fmt.Sprint(1000+i), fmt.Sprint(2000+i))
	}
	runColumnCases(t, []fileCase{
		{name: "usual words", file: column("1", "", "NA", "n/a", "NaN", "NULL", "#N/A", "None", ".", "-", "?", `"NA"`), want: "x:number=1|||||||||||"},
		{name: "levels that only look missing", file: column("a", "None", "Na", "-", "NA", `"NA"`), want: "x:text=a|None|Na|-||NA"},
		{name: "all missing", file: column("", "NA"), want: "x:number=|"},
		{name: "stray word", file: column("1", "2", "12,5 kg", "4"), fails: says("row 3 (line 4)", `column "x"`, `"12,5 kg"`, `Missing("12,5 kg")`, `AsText("x")`)},
		{name: "one number, one word", file: column("1.5", "oops"), fails: says("row 2", "oops")},
		{name: "mostly a note", file: column("refused", "refused", "refused", "refused", "1", "2", "3"), fails: says("refused")},
		{name: "spreadsheet error", file: column("1", "#DIV/0!", "3"), fails: says("#DIV/0!")},
		{name: "censored", file: column("<1", "<2", "<3", "<4", ">9", "5.5"), fails: says(`"<1"`)},
		{name: "overflow", file: column("1", "1e999", "3"), fails: says("1e999")},
		{name: "Go syntax", file: column("1", "2", "1_000", "0x10"), fails: says("1_000")},
		{name: "units row", file: column("kg", "1", "2"), fails: says("units")},
		{name: "own words", file: column("1", "refused", "NA", "-999.0"), opts: with(Missing("refused", "-999")), want: "x:number=1|||"},
		{name: "no usual words", file: column("NA", "FR", ""), opts: with(Missing("")), want: "x:text=NA|FR|"},
		{name: "known levels", file: column("NA", "01", "N/A"), opts: with(KnownLevels("x", "NA")), want: "x:text=NA|01|"},
		{name: "as text", file: column("1", "2", "3+"), opts: with(AsText("x")), want: "x:text=1|2|3+"},
		{name: "as number", file: column("a", "b"), opts: with(AsNumber("x")), fails: says("row 1", "not a number")},
		{name: "labels", file: column("A", "B", "C", "1"), want: "x:text=A|B|C|1"},
		{name: "tickets", file: column(tickets...), want: "x:text=" + strings.Join(tickets, "|")},
		{name: "females", file: column("F", "F"), want: "x:text=F|F"},
	})
}

func TestNumbers(t *testing.T) {
	runColumnCases(t, []fileCase{
		{name: "infinities", file: column("Inf", "-infinity"), want: "x:number=Inf|-Inf"},
		{name: "three decimals", file: column("1.234", "5.678"), want: "x:number=1.234|5.678"},
		{name: "comma either way", file: column("1,234", "5"), fails: says("row 1", "Decimal('.')", "Decimal(',')")},
		{name: "comma, said", file: column("1,234"), opts: with(Decimal(',')), want: "x:number=1.234"},
		{name: "point, said", file: column("1,234"), opts: with(Decimal('.')), want: "x:number=1234"},
		{name: "wrongly said", file: column("1,5"), opts: with(Decimal('.')), fails: says("Decimal(',')")},
		{name: "lakhs", file: column("12,34,567", "1,234"), want: "x:number=1234567|1234"},
		{name: "both marks", file: column("1.5", "2.5", "3,5"), fails: says("row 3", "3,5")},
		{name: "postcodes", file: column("01234", "90210"), want: "x:text=01234|90210"},
		{name: "one padded", file: column("1", "20", "007"), fails: says("leading zero", "AsText", "AsNumber")},
		{name: "padded, said", file: column("01", "12"), opts: with(AsNumber("x")), want: "x:number=1|12"},
		{name: "identifiers", file: column("9007199254740993", "9007199254740992"), want: "x:text=9007199254740993|9007199254740992"},
		{name: "units", file: column("1.5 kg", "2 kg", "3 kg"), fails: says("unit", `AsNumber("x")`)},
		{name: "money", file: column(`$1,200.50`, "-$3", "($4)"), opts: with(AsNumber("x")), want: "x:number=1200.5|-3|-4"},
		{name: "mixed units", file: column("1 kg", "2 lb"), opts: with(AsNumber("x")), fails: says("2 lb", "same unit")},
		{name: "doses", file: column("5 mg", "10 mg", "5 mg"), want: "x:text=5 mg|10 mg|5 mg"},
		{name: "brackets", file: column("1", "(2)", "3-"), fails: says(`AsNumber("x")`)},
		{name: "brackets, said", file: column("1", "(2)", "3-"), opts: with(AsNumber("x")), want: "x:number=1|-2|-3"},
	})
	const mixed = "a;b\n1.5;2,5\n"
	runCases(t, []fileCase{
		{name: "point either way", file: "a;b\n1.234;5\n", fails: says("Decimal")},
		{name: "shown by another column", file: "a;b\n1.234;5,5\n", want: "a:number=1234 b:number=5.5"},
		{name: "columns disagree", file: mixed, fails: says(`AsNumber("b")`)},
		{name: "columns disagree, said", file: mixed, opts: with(AsNumber("b")), want: "a:number=1.5 b:number=2.5"},
	})
}

func TestDates(t *testing.T) {
	const want = "x:time=2024-01-02|2024-03-14"
	runColumnCases(t, []fileCase{
		{name: "ISO", file: column("2024-01-02", "2024/3/14"), want: want},
		{name: "day first", file: column("02.01.2024", "14/03/2024"), want: want},
		{name: "month first", file: column("1/2/24", "3/14/24"), want: want},
		{name: "names", file: column("2-Jan-24", "March 14, 2024"), want: want},
		{name: "clock", file: column("2024-01-02T03:04:05.5+01:00", "3/14/2024 1:05 PM", "NA"), want: "x:time=2024-01-02T02:04:05.5Z|2024-03-14T13:05:00Z|"},
		{name: "either order", file: column("01/02/2024"), fails: says("row 1", "DateOrder(dataframe.DMY)", "DateOrder(dataframe.MDY)")},
		{name: "order, said", file: column("01/02/03"), opts: with(DateOrder(YMD)), want: "x:time=2001-02-03"},
		{name: "order does not matter", file: column("01/01/2024"), want: "x:time=2024-01-01"},
		{name: "wrongly said", file: column("14/03/2024"), opts: with(DateOrder(MDY)), fails: says("order mdy", "DMY")},
		{name: "both orders", file: column("14/03/2024", "15/03/2024", "03/16/2024"), fails: says("row 3")},
		{name: "no such day", file: column("2023-02-28", "2023-02-29", "2023-03-01"), fails: says("row 2", "not a date")},
		{name: "named zones", file: column("2024-01-02 10:00 CST", "2024-01-03 10:00 CST"), fails: says("row 1", "time zone")},
		{name: "versions", file: column("1.2.10", "1.3.11"), want: "x:text=1.2.10|1.3.11"},
	})
	runCases(t, []fileCase{
		{name: "shown by another column", file: "a,b\n01/02/2024,14/03/2024\n", want: "a:time=2024-02-01 b:time=2024-03-14"},
	})
}
