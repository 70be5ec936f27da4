package dataframe

import (
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	cleanFile  = "name,price,ok\nZoë,1234.5,true\nBob,-0.25,false\nAnn Lee,17,true\n"
	cleanFrame = "name:text=Zoë|Bob|Ann Lee price:number=1234.5|-0.25|17 ok:bool=true|false|true"
)

func changed(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanFile) }

func TestFileFormsGiveTheCleanFrame(t *testing.T) {
	var cases []fileCase
	for name, file := range map[string]string{
		"clean":                cleanFile,
		"semicolons":           changed(",", ";"),
		"tabs":                 changed(",", "\t"),
		"pipes":                changed(",", "|"),
		"spaces":               changed(",", "  ", "Ann Lee", `"Ann Lee"`),
		"sep line":             "sep=:\n" + changed(",", ":"),
		"decimal commas":       changed(",", ";", ".", ","),
		"quoted decimal comma": changed("1234.5", `"1234,5"`, "-0.25", `"-0,25"`),
		"thousands commas":     changed("1234.5", `"1,234.5"`),
		"thousands points":     changed("1234.5", "1.234,5", ",", ";", ".", ","),
		"thousands spaces":     changed("1234.5", "1\u202f234,5", ",", ";", ".", ","),
		"thousands apostrophe": changed("1234.5", "1'234.5"),
		"exponents":            changed("1234.5", "1.2345E+03", "17", "+17."),
		"minus sign":           changed("-", "−"),
		"BOM":                  "\ufeff" + cleanFile,
		"UTF-16LE":             encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), cleanFile),
		"UTF-16BE":             encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), cleanFile),
		"UTF-16 without BOM":   encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), cleanFile),
		"UTF-32":               encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), cleanFile),
		"windows-1252":         encoded(charmap.Windows1252, cleanFile),
		"decomposed accents":   changed("ë", "e\u0308"),
		"CRLF":                 changed("\n", "\r\n"),
		"CR":                   changed("\n", "\r"),
		"mixed line ends":      changed("true\n", "true\r\n", "false\n", "false\r"),
		"no last line end":     strings.TrimSpace(cleanFile),
		"title":                "Prices, as of May\n\n" + cleanFile,
		"title just above":     "Prices, as of May\n" + cleanFile,
		"many titles":          strings.Repeat("a note\n", 9) + cleanFile,
		"padded titles":        "Prices,,\nExported,2024-05-01,\n,,\n" + cleanFile,
		"comments":             "# made by hand, in May, 2024, twice\n# a, b, c\n" + cleanFile,
		"group names":          "Who,What,\n" + cleanFile,
		"empty rows":           changed("false\n", "false\n\n  \n,,\n") + ",,\n\n",
		"padded cells":         changed(",", " , ", "\n", "\u00a0\n"),
		"all quoted":           `"` + strings.TrimSuffix(changed(",", `","`, "\n", "\"\n\"", "Bob", " Bob "), `"`),
		"trailing delimiter":   changed("\n", ",\n"),
		"trailing in the body": changed("e\n", "e,\n"),
		"trailing in header":   changed("ok\n", "ok,\n"),
		"boolean case":         changed("true", "TRUE", "false", "False"),
		"R write.csv":          changed("name", `"","name"`, "Zoë", `"1","Zoë"`, "Bob", `"5","Bob"`, "Ann", `"7",Ann`),
		"R write.table":        changed(",", " ", "Zoë", `"a" "Zoë"`, "Bob", `"b" "Bob"`, "Ann Lee", `"c" "Ann Lee"`),
		"pandas index":         changed("name", ",name", "Zoë", "0,Zoë", "Bob", "1,Bob", "Ann", "2,Ann"),
		"gzip":                 gzipped(cleanFile),
		"gzip in two members":  gzipped(cleanFile[:20]) + gzipped(cleanFile[20:]),
	} {
		cases = append(cases, fileCase{name: name, file: file, want: cleanFrame})
	}
	runCases(t, cases)
}

func TestLayout(t *testing.T) {
	runCases(t, []fileCase{
		{name: "header only", file: "a,b\n", want: "a:number= b:number="},
		{name: "one column", file: "full name\nAnn Lee\nBo Diddley\n", want: "full name:text=Ann Lee|Bo Diddley"},
		{name: "one column of decimal commas", file: "x\n1,5\n2,25\n", want: "x:number=1.5|2.25"},
		{name: "one column of times", file: "seen at\n2 Jan 2024\n3 Jan 2024\n", want: "seen at:time=2024-01-02|2024-01-03"},
		{name: "all decimal commas", file: "a, cm;b, kg\n1,5;2,5\n3,5;4,5\n", want: "a, cm:number=1.5|3.5 b, kg:number=2.5|4.5"},
		{name: "title above two columns", file: "Report\na,b\nx,y\nz,w\n", want: "a:text=x|z b:text=y|w"},
		{name: "odd names", file: "a,a,,a_2,\"x\ny\",%\n1,2,3,4,5,6\n", want: "a:number=1 a_3:number=2 V3:number=3 a_2:number=4 x\ny:number=5 %:number=6"},
		{name: "years as names", file: "land,2019,2020\nfr,5,3\n", want: "land:text=fr 2019:number=5 2020:number=3"},
		{name: "pandas names", file: "0,1,2\n5,3,4\n", want: "0:number=5 1:number=3 2:number=4"},
		{name: "quotes", file: "a,b\n\"x,\"\"y\"\"\r\nz\",5'10\"\n\"Big\" Joe, \"u\" \n", want: "a:text=x,\"y\"\r\nz|\"Big\" Joe b:text=5'10\"|u"},
		{name: "unnamed data", file: ",y\na,1\na,2\n", want: "V1:text=a|a y:number=1|2"},
		{name: "row names kept", file: ",y\na,1\nb,2\n", opts: with(AsText("V1")), want: "V1:text=a|b y:number=1|2"},
		{name: "only", file: "a,b,c\n1,\xff,2\n3,4,5\n", opts: with(Only("c", "a", "z")), want: "a:number=1|3 c:number=2|5"},
		{name: "no header", file: "5.1,3.5,setosa\n4.9,3,setosa\n", fails: says("line 1", "NoHeader()", "HeaderRow(1)")},
		{name: "no header, said", file: "5.1,a\n4.9,b\n", opts: with(NoHeader()), want: "V1:number=5.1|4.9 V2:text=a|b"},
		{name: "no header, below", file: "x,y\n1,2\n", opts: with(NoHeader(), HeaderRow(2)), want: "V1:number=1 V2:number=2"},
		{name: "full-width title", file: "From,Ann\nx,y\n1,2\n3,4\n", fails: says("line 2", "HeaderRow(2)")},
		{name: "header row", file: "\"From,Ann\r\nx,y\n1,2\n", opts: with(HeaderRow(2)), want: "x:number=1 y:number=2"},
		{name: "header row too low", file: "x\n1\n", opts: with(HeaderRow(9)), fails: says("line 9")},
		{name: "two delimiters", file: "a,b;c\nd,e;f\n", fails: says("Delimiter(',')", "Delimiter(';')")},
		{name: "delimiter", file: "a,b;c\nd,e;f\n", opts: with(Delimiter(';')), want: "a,b:text=d,e c:text=f"},
		{name: "short row", file: "a,b\n1,2\n\n3\n4,5\n", fails: says("row 2 (line 4)", "1 cell,", "2 columns")},
		{name: "long row", file: "a,b\n\"x\ny\",2\n3,4,5\n6,7\n", fails: says("row 2 (line 4)", "3 cells")},
		{name: "bare decimal commas", file: "id,x\n1,2,5\n2,3,5\n", fails: says("row 1", "3 cells")},
		{name: "some trailing delimiters", file: "a,b\nx,y\nz,w,\nq,r,\n", want: "a:text=x|z|q b:text=y|w|r"},
		{name: "quoted numbers as names", file: "\"0\",\"1\"\n0.2,0.8\n", want: "0:number=0.2 1:number=0.8"},
		{name: "totals, label left out", file: "a,b\nx,1\ny,2\nTotal,3\n", opts: with(Only("b")), fails: says("sums")},
		{name: "endless padding", file: "a,b" + strings.Repeat(",", 100) + "\n1,2\n", fails: says("2 cells")},
		{name: "titles above words", file: "Report;;\nby;me;\na;b;c\nx;y;z\n", want: "a:text=x b:text=y c:text=z"},
		{name: "title above blanks", file: "Report\nx y\n1 2\n4 5\n", want: "x:number=1|4 y:number=2|5"},
		{name: "one column of doses", file: "dose\n5 mg\n5 mg\n", want: "dose:text=5 mg|5 mg"},
		{name: "open quote", file: "a,b\n1,2\n3,\"x\n4,y\n", fails: says("line 3", "never closed")},
		{name: "totals", file: "a,b\nx,1\ny,2\nTotal,3\n", fails: says("row 3 (line 4)", "sums the rows")},
		{name: "a firm called Total", file: "a,b\nBP,1\nEni,2\nTotal,4\n", want: "a:text=BP|Eni|Total b:number=1|2|4"},
		{name: "empty", file: " \n\n", fails: says("empty")},
		{name: "binary", file: "\x01\x02\x00\x03\x04\x05\x06\x07", fails: says("not text")},
		{name: "cut gzip", file: gzipped(cleanFile)[:40], fails: says("cut short")},
		{name: "Parquet", file: "PAR1\x15", fails: says(`import _ "github.com/lariat-stats/lariat/dataframe/parquet"`)},
		{name: "Arrow", file: gzipped("ARROW1\x00\x00"), fails: says("dataframe/arrow")},
		{name: "xlsx", file: "PK\x03\x04", fails: says("dataframe/xlsx")},
		{name: "xls", file: "\xd0\xcf\x11\xe0", fails: says("save it as xlsx")},
	})
}

func TestEncodings(t *testing.T) {
	french := encoded(charmap.Windows1252, "a,b\n1,x\n2,crème\n")
	russian := encoded(charmap.Windows1251, "a,b\n1,да\n2,нет\n")
	sjis := encoded(japanese.ShiftJIS, "a|b\n1|ポ表\n")
	runCases(t, []fileCase{
		{name: "Latin pages differ", file: french, fails: says("row 2 (line 3)", `Encoding("windows-1252")`)},
		{name: "Latin, named", file: french, opts: with(Encoding("cp1252")), want: "a:number=1|2 b:text=x|crème"},
		{name: "Cyrillic", file: russian, fails: says("not UTF-8")},
		{name: "Cyrillic, named", file: russian, opts: with(Encoding("windows-1251")), want: "a:number=1|2 b:text=да|нет"},
		{name: "delimiter in a second byte", file: sjis, opts: with(Encoding("cp932")), want: "a:number=1 b:text=ポ表"},
		{name: "wrongly named", file: french, opts: with(Encoding("euc-jp")), fails: says("not valid euc-jp")},
		{name: "stray byte", file: "a\nZoë\nZo\xeb\n", fails: says("row 2", "not UTF-8")},
		{name: "in the header", file: "cr\xe8me\n1\n", fails: says("line 1", "not UTF-8")},
		{name: "unknown", file: "a\n", opts: with(Encoding("klingon")), fails: says("unknown")},
	})
}

func TestLimits(t *testing.T) {
	for phrase, file := range map[string]string{
		"limit of 1 MiB":           "a,b\n1,2\n3," + strings.Repeat("x", 1<<20+1),
		"limit of 1048576 columns": "a" + strings.Repeat(",", 1<<20),
		"limit of 64 MiB":          strings.Repeat("x", 1<<26),
	} {
		_, err := Read(save(t, file))
		wantError(t, err, phrase, "line ")
	}
}

func TestGzipBomb(t *testing.T) {
	s, err := newStream(section(strings.Repeat(gzipped(strings.Repeat("0", 1<<20)), 300)))
	for buf := make([]byte, 1<<16); err == nil; {
		_, err = s.Read(buf)
	}
	wantError(t, err, "limit of 256 MiB")
}

func TestBadOptions(t *testing.T) {
	for phrase, opt := range map[string]Option{
		"delimiter": Delimiter('§'), "decimal": Decimal(';'), "header row": HeaderRow(-1), "date order": DateOrder(9),
		"quote": Quote('a'), "escape": Escape('/'), "century": Century(19), "footer": SkipFooter(-1),
	} {
		_, err := Read(save(t, cleanFile), opt)
		wantError(t, err, phrase)
	}
}

func TestStandardInput(t *testing.T) {
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	padding := strings.Repeat(strings.Repeat(" ", 1023)+"\n", maxHeldInput/1024)
	for _, file := range []string{gzipped(cleanFile), changed("false\n", "false\n"+padding)} {
		r, w, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		go func() { w.WriteString(file); w.Close() }()
		os.Stdin = r
		f, err := Read("-")
		r.Close()
		wantFrame(t, f, err, cleanFrame)
	}
}
