package dataframe

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

// written returns a file that testdata/written/make.sh had another program write.
func written(t testing.TB, name string) string {
	t.Helper()
	file, err := os.ReadFile("testdata/written/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(file)
}

// lines repeats a format with the numbers from 1 to n.
func lines(n int, format string) string {
	var file strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&file, format+"\n", i)
	}
	return file.String()
}

func TestQuotesAndEscapes(t *testing.T) {
	const parts = "y:number=1|2|3 part:text=6\" nail, bent|C:\\new\\|two\nlines \""
	const inches = "y\tnote\n1\t\"big\n2\tplain\n3\t6\"\n"
	const inchFrame = `y:number=1|2|3 note:text="big|plain|6"`
	commas := strings.ReplaceAll(inches, "\t", ",")
	runCases(t, []fileCase{
		{name: "pandas, escaped", file: written(t, "pandas-escaped.csv"), want: parts},
		{name: "pandas, unquoted", file: written(t, "pandas-unquoted.csv"), want: parts},
		{name: "pandas, apostrophes", file: written(t, "pandas-apostrophes.csv"), want: parts},
		{name: "R", file: written(t, "r-table.txt"), want: `y:number=1|2 part:text=6" nail, bent|C:\new`},
		{name: "COPY", file: written(t, "postgres-copy.tsv") + "\\.\n",
			want: "y:number=1|2||4 part:text=\"big one|tab\tand\nline|about 6\"|C:\\new land:text=NA||\\N|DE"},
		{name: "MySQL", file: "y\tnote\n1\ta\\\tb\n2\tc\\\nd\n3\t\\N\n", want: "y:number=1|2|3 note:text=a\tb|c\nd|"},
		{name: "inch marks", file: inches, want: inchFrame},
		{name: "inch marks, pipes", file: strings.ReplaceAll(inches, "\t", "|"), want: inchFrame},
		{name: "inch marks, words alone", file: "a\tb\nx\t\"big\ny\t6\"\n", want: `a:text=x|y b:text="big|6"`},
		{name: "inch marks, gaps", file: "y\ta\tb\n\t\"big\tu\n\t6\"\tv\n", want: `y:number=| a:text="big|6" b:text=u|v`},
		{name: "inch marks, commas", file: commas, fails: says("line 2", `"\"big"`, "Quote(0)", `Quote('"')`)},
		{name: "no quote, said", file: commas, opts: with(Quote(0)), want: inchFrame},
		{name: "quote, said", file: commas, opts: with(Quote('"')), want: "y:number=1 note:text=big\n2,plain\n3,6"},
		{name: "prose", file: "y,note\n1,\"Hello\nagain, all\"\n", want: "y:number=1 note:text=Hello\nagain, all"},
		{name: "indented", file: "y\tnote\n1\t\"a\n\tb\"\n", want: "y:number=1 note:text=a\n\tb"},
		{name: "a path in quotes", file: "y,dir\n1,\"C:\\\"\n2,\"D:\\\"\n", want: `y:number=1|2 dir:text=C:\|D:\`},
		{name: "a path between tabs", file: "y\tdir\n1\tC:\\temp\\new\n", want: `y:number=1 dir:text=C:\temp\new`},
		{name: "escapes, said", file: "y\tdir\n1\ta\\tb\n", opts: with(Escape('\\')), want: "y:number=1 dir:text=a\tb"},
		{name: "no escapes, said", file: "y\tdir\n\\N\ta\\tb\n", opts: with(Escape(0)), want: `y:number= dir:text=a\tb`},
		{name: "apostrophes in cells", file: "y,a\n1,'x, y'\n2,z\n3,z\n", fails: says(`Quote('\'')`)},
	})
}

// Below the sample, the error must name the option that reads the file.
func TestLateQuotes(t *testing.T) {
	top := "y\tnote\n" + lines(10000, "%d\tplain")
	for tail, c := range map[string]struct {
		remedy string
		option Option
		rows   int
	}{
		"1\t\"big\n2\t6\"\n":      {"Quote(0)", Quote(0), 2},
		"1\t\"big\n2\tsmall\n":    {"Quote(0)", Quote(0), 2},
		"1\t\"a 6\\\" nail\"\n":   {`Escape('\\')`, Escape('\\'), 1},
		"1\tone\\\ttwo\n2\tend\n": {`Escape('\\')`, Escape('\\'), 2},
	} {
		path := save(t, top+tail)
		_, err := Read(path)
		wantError(t, err, "line 10002", "use dataframe."+c.remedy)
		if f, err := Read(path, c.option); err != nil || f.Len() != 10000+c.rows {
			t.Errorf("%q with %s: %v, %v", tail, c.remedy, f, err)
		}
	}
}

func TestCommentedHeaders(t *testing.T) {
	const want = "y:number=0|3 a:number=1.5|4.5 b:number=2|5"
	runCases(t, []fileCase{
		{name: "blanks", file: written(t, "numpy-blanks.txt"), want: want},
		{name: "commas", file: written(t, "numpy-commas.txt"), want: want},
		{name: "tabs", file: written(t, "numpy-tabs.txt"), want: want},
		{name: "line given", file: written(t, "numpy-blanks.txt"), opts: with(HeaderRow(2)), want: want},
		{name: "rule below", file: "# y a b\n# - - -\n#\n0 1.5 2\n3 4.5 5\n", want: want},
		{name: "names below", file: "# one, two, three\ny a b\n0 1.5 2\n3 4.5 5\n", want: want},
		{name: "quoted", file: "# \"y\",\"a\",\"b\"\n0,1.5,2\n3,4.5,5\n", want: want},
		{name: "below a title", file: "Run 7\n# y,a,b\n0,1.5,2\n3,4.5,5\n", want: want},
		{name: "a word in the first row", file: "# y,a\n0,lost\n3,4\n", fails: says("row 1", `"lost"`)},
		{name: "one column", file: "# y\n1\n2\n", want: "y:number=1|2"},
		{name: "no names", file: "# one run of many\n1 5 3\n4 2 6\n", fails: says("line 2", "NoHeader()")},
		{name: "number of", file: "# of rooms,y\n1,2\n", want: "# of rooms:number=1 y:number=2"},
		{name: "numbers of", file: "# beds,# baths\n1,2\n", want: "# beds:number=1 # baths:number=2"},
		{name: "asked for", file: "# beds,y\n1,2\n", opts: with(Only("# beds")), want: "# beds:number=1"},
		{name: "rank", file: "# y\n1 2\n3 4\n", want: "#:number=1|3 y:number=2|4"},
	})
}

func TestBlanksAndTabs(t *testing.T) {
	runCases(t, []fileCase{
		{name: "a tab before the last", file: "18.0   8  ?\t\"a b\"\n15.0   6  9\t\"c\"\n", opts: with(NoHeader()),
			want: "V1:number=18|15 V2:number=8|6 V3:number=|9 V4:text=a b|c"},
		{name: "words after the tab", file: "18.0   8  ?\tford torino\n15.0   6  9\tvw\n9 4 1\tamc rebel sst\n", opts: with(NoHeader()),
			want: "V1:number=18|15|9 V2:number=8|6|4 V3:number=|9|1 V4:text=ford torino|vw|amc rebel sst"},
		{name: "named words after the tab", file: "a  b\tcar name\tc\n1.5  2\tx y z\t7\n4  5\tx\t8\n",
			want: "a:number=1.5|4 b:number=2|5 car name:text=x y z|x c:number=7|8"},
		{name: "words before the tab", file: "ford torino\t1.5  8\nvw\t2  4\namc rebel sst\t3  6\n", opts: with(NoHeader()),
			want: "V1:text=ford torino|vw|amc rebel sst V2:number=1.5|2|3 V3:number=8|4|6"},
		{name: "numbers in text", file: "where it is\tby whom\nRoom 1 2\tAnn B Lee\nHall 3 4\tBo\n",
			want: "where it is:text=Room 1 2|Hall 3 4 by whom:text=Ann B Lee|Bo"},
		{name: "with names", file: "a b\tc\n1 2\t3\n4 5\t6\n", want: "a:number=1|4 b:number=2|5 c:number=3|6"},
		{name: "doubled tabs", file: "a\tb\n1\t\t2\n3\t4\n5\t6\n", want: "a:number=1|3|5 b:number=2|4|6"},
		{name: "names between blanks", file: "a b\n1\t2\n3\t4\n", want: "a:number=1|3 b:number=2|4"},
		{name: "names of two words", file: "full name\ty\nAnn Lee\t1\nBo Li\t2\n", want: "full name:text=Ann Lee|Bo Li y:number=1|2"},
		{name: "thousands", file: "net pay\ty\n1 234\t1\n5 678\t2\n", want: "net pay:number=1234|5678 y:number=1|2"},
		{name: "pairs", file: "at\ty\n1 2\t1\n3 4\t2\n", want: "at:text=1 2|3 4 y:number=1|2"},
		{name: "empty cells", file: "a\tb\tc\n1\t\t2\n\t3\t4\n", want: "a:number=1| b:number=|3 c:number=2|4"},
	})
}

func TestANoteAbovePairsIsNoName(t *testing.T) {
	runCases(t, []fileCase{
		{name: "commas", file: "From the lab\n\n1,1\n2,4\n3,9\n", opts: with(NoHeader()), want: "V1:number=1|2|3 V2:number=1|4|9"},
	})
}

func TestNotesAboveData(t *testing.T) {
	var cases []fileCase
	for name, file := range map[string]string{
		"short":         "Trial 7\n5,1,3\n4,2,6\n",
		"several":       "Trial 7\nBy Ann, in May\n\n5,1,3\n4,2,6\n",
		"padded":        "Trial 7,,\n5,1,3\n4,2,6\n",
		"with a date":   "Exported,2024-05-01\n\n5,1,3\n4,2,6\n",
		"a comment":     "# Trial 7\n5 1 3\n4 2 6\n",
		"above blanks":  "Trial\n5 1 3\n4 2 6\n",
		"long":          "Results of the trial in May\n5 1 3\n4 2 6\n",
		"above the tab": "Trial 7, May\n5\t1\t3\n4\t2\t6\n",
	} {
		if name != "padded" { // which could be a header that names one column
			cases = append(cases, fileCase{name: name + ", unsaid", file: file, fails: says("use dataframe.NoHeader()")})
		}
		for _, opts := range [][]Option{{NoHeader()}, {NoHeader(), KeepEmptyRows()}} {
			cases = append(cases, fileCase{name: name, file: file, opts: opts, want: "V1:number=5|4 V2:number=1|2 V3:number=3|6"})
		}
	}
	runCases(t, append(cases,
		fileCase{name: "a cut row", file: "5,1\n4,2,6\n7,8,9\n", opts: with(NoHeader()), fails: says("3 cells")},
		fileCase{name: "a row with gaps", file: "a,,\nb,2,6\n", opts: with(NoHeader()), want: "V1:text=a|b V2:number=|2 V3:number=|6"},
	))
}

func TestFooters(t *testing.T) {
	const table, want = "a,b\nx,1\ny,2\n", "a:text=x|y b:number=1|2"
	for skipped := range 2 {
		_, err := Read(save(t, table+"\nSource: us\nIn tonnes\n"), SkipFooter(skipped))
		wantError(t, err, "SkipFooter(2)")
	}
	runCases(t, []fileCase{
		{name: "skipped", file: table + "\nSource: us\nIn tonnes\n\n", opts: with(SkipFooter(2)), want: want},
		{name: "totals", file: table + "Total,3\n", fails: says("SkipFooter(1)")},
		{name: "totals skipped", file: table + "Total,3\n,\n", opts: with(SkipFooter(1), KeepEmptyRows()), want: want},
		{name: "everything", file: table, opts: with(SkipFooter(5)), want: "a:number= b:number="},
	})
}

func TestAccounts(t *testing.T) {
	number := with(AsNumber("x"))
	runColumnCases(t, []fileCase{
		{name: "Excel", file: column(`" $1,200.50 "`, `" $-   "`, `" $(3.00)"`, ""), opts: number, want: "x:number=1200.5|0|-3|"},
		{name: "padded", file: column("$        5.25", "$      -", "$     (3.00)"), opts: number, want: "x:number=5.25|0|-3"},
		{name: "bare dashes", file: column("-", "£5", "–", "NA"), opts: number, want: "x:number=0|5|0|"},
		{name: "euros", file: column("1.200,50 €", "-   €", "3,00- €", "(4,00) €"), opts: number, want: "x:number=1200.5|0|-3|-4"},
		{name: "letters", file: column("R$ 5", "R$ -", "-R$ 2"), opts: number, want: "x:number=5|0|-2"},
		{name: "codes", file: column("CHF 1'200.50", "CHF -", "CHF -2"), opts: number, want: "x:number=1200.5|0|-2"},
		{name: "a dash said missing", file: column("$5", "-"), opts: with(AsNumber("x"), Missing("-")), want: "x:number=5|"},
		{name: "no money", file: column("5 kg", "-"), opts: number, want: "x:number=5|"},
		{name: "unsaid", file: column("$ -", "$5", "$6"), fails: says(`use dataframe.AsNumber("x")`)},
		{name: "labels", file: column("CAD12", "CAD13", "CAD14"), want: "x:text=CAD12|CAD13|CAD14"},
	})
}

func TestNotesAmongValues(t *testing.T) {
	notes := column("1.5", "refused", "2", "3", "<5", "4", "lost", "5")
	runColumnCases(t, []fileCase{
		{name: "unsaid", file: notes, fails: says("use dataframe.NotesAsMissing()")},
		{name: "said", file: notes, opts: with(NotesAsMissing()), want: "x:number=1.5||2|3||4||5"},
		{name: "as numbers", file: notes, opts: with(NotesAsMissing(), AsNumber("x")), want: "x:number=1.5||2|3||4||5"},
		{name: "mostly notes", file: column("a", "b", "1"), opts: with(NotesAsMissing(), AsNumber("x")), want: "x:number=||1"},
		{name: "dates", file: column("2024-01-02", "soon"), opts: with(NotesAsMissing()), want: "x:time=2024-01-02|"},
		{name: "labels", file: column("a", "b", "1"), opts: with(NotesAsMissing()), want: "x:text=a|b|1"},
		{name: "units", file: column("1 kg", "2 lb"), opts: with(NotesAsMissing(), AsNumber("x")), fails: says("same unit")},
		{name: "brackets", file: column("1", "2", "(3)"), opts: with(NotesAsMissing()), fails: says(`AsNumber("x")`)},
		{name: "errors among levels", file: column("a", "#DIV/0!", `"#N/A"`, "#WERT!", "Err:502", "#1"), want: "x:text=a|||||#1"},
		{name: "errors among booleans", file: column("TRUE", "#REF!"), want: "x:bool=true|"},
		{name: "errors alone", file: column("#REF!"), want: "x:number="},
		{name: "mostly errors", file: column("#REF!", "#NUM!", "#REF!", "1"), fails: says("NotesAsMissing()")},
		{name: "an error as a known level", file: column("#REF!"), opts: with(KnownLevels("x", "#REF!")), want: "x:text=#REF!"},
		{name: "times", file: column("6:00", "36:00:00", "6:00 PM", "22:30.0"), opts: with(AsNumber("x")),
			want: "x:number=0.25|1.5|0.75|0.015625"},
	})
	runCases(t, []fileCase{
		{name: "two columns", file: "a,b\n1,2\nlost,3\n4,gone\n", fails: says("use dataframe.NotesAsMissing()")},
		{name: "century", file: written(t, "r-births.csv"), opts: with(Century(1900)), want: "born:time=1961-03-25|1975-12-01"},
		{name: "a century's ends", file: "d\n25 Mar 30\n25 Mar 29\n", opts: with(Century(1930)), want: "d:time=1930-03-25|2029-03-25"},
	})
}

func TestJSONKeepsTextAndNulls(t *testing.T) {
	runCases(t, []fileCase{
		{name: "pandas", file: written(t, "pandas.jsonl"), want: "land:text=NA|DE| home.floor:number=2||3"},
		{name: "words", file: `{"a":"null","b":"NA"}` + "\n" + `{"a":"#N/A","b":1}` + "\n" + `{"a":"x"}`, want: "a:text=null|#N/A|x b:number=|1|"},
		{name: "said missing", file: `{"a":"NA"}` + "\n" + `{"a":"x"}`, opts: with(Missing("NA")), want: "a:text=|x"},
		{name: "null first, and within", file: `{"a":null}` + "\n" + `{"a":{"b":null}}` + "\n" + `{"a":{"b":{"c":1}}}`, want: "a.b.c:number=||1"},
		{name: "a value too", file: `{"a":1}` + "\n" + `{"a":{"b":2}}`, want: "a:number=1| a.b:number=|2"},
		{name: "always null", file: `{"a":null,"y":1}`, opts: with(Only("a.b", "y")), want: "y:number=1 a.b:number="},
	})
}

// Read and Scan must give the same warnings, and a sound file none.
func TestWarnings(t *testing.T) {
	long := "y,g\n" + lines(1500, "%d,a")
	for _, c := range []struct {
		name, file string
		opts       []Option
		want       string
	}{
		{"births", written(t, "r-births.csv"), nil, `row 1 (line 2), column "born": "25/03/61" has a year of two digits`},
		{"century given", written(t, "r-births.csv"), with(Century(2000)), ""},
		{"round the millennium", "d\n25/03/98\n25/03/03\n", nil, ""},
		{"errors", long + "1,#REF!\n1,#NUM!\n", nil, `row 1501 (line 1502), column "g": "#REF!" is a spreadsheet's error value, and was read as missing, like 1 cell below`},
		{"plain gap", "y,g\n1,a\n5,#N/A\n", nil, ""},
		{"notes", long + "lost,a\n", with(NotesAsMissing()), `row 1501 (line 1502), column "y": "lost" was taken for a note`},
		{"times", "t\n1:00:01\n1:00:02\n1:00:03\n", nil, `AsNumber("t")`},
		{"shifts", "t\n6:00\n14:00\n6:00\n", nil, ""},
		{"names taken for a note", "a,b\n1,2\n5,3\n", with(NoHeader()), "line 1"},
		{"sums", written(t, "pandas-sums.csv"), nil, "row 5: this row is the sum of those above it, so it may hold totals rather than data; use dataframe.SkipFooter(1)"},
		{"sums skipped", written(t, "pandas-sums.csv"), with(SkipFooter(1)), ""},
		{"sums under another label", long + "1125750,All\n", nil, "row 1501"},
		{"sums, then means", long + "1125750,\n750.5,\n", nil, "SkipFooter(2)"},
		{"sums on top", "y,g\n1125750,World\n" + lines(1500, "%d,a"), nil, "row 1: this row is the sum of those below"},
		{"rounded sums", "g,y,x\na,1.11,10\nb,2.22,20\nc,3.33,35\n,6.7,65\n", nil, "row 4"},
		{"no sums", long, nil, ""},
		{"sums by chance", "a,b\n1,0\n2,1\n3,0\n6,1\n", nil, ""},
		{"doubling", "y\n1\n2\n4\n8\n16\n32\n64\n128\n256\n512\n1024\n2048\n", nil, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			var read, scanned []string
			collect := func(into *[]string) []Option {
				return append(c.opts, OnWarning(func(w *ReadError) { *into = append(*into, w.Error()) }))
			}
			path := save(t, c.file)
			if _, err := Read(path, collect(&read)...); err != nil {
				t.Fatal(err)
			}
			smallParts(t, 64, 256)
			for _, err := range Scan(path, collect(&scanned)...) {
				if err != nil {
					t.Fatal(err)
				}
			}
			got := strings.Join(read, "\n")
			if len(read) != min(1, len(c.want)) || !strings.Contains(got, c.want) || got != strings.Join(scanned, "\n") {
				t.Errorf("Read warns %q\nScan warns %q\nwant %q", read, scanned, c.want)
			}
		})
	}
}
