package dataframe

import (
	"bytes"
	"errors"
	"testing"

	"github.com/lariat-stats/lariat/internal/files/gunzip"
)

// fuzzFile checks that any bytes give a frame or a ReadError; that the frame
// does not depend on where the parts join; and that it survives WriteCSV.
func fuzzFile(t *testing.T, file string, opts ...Option) {
	c, err := newConfig(opts)
	if err != nil {
		t.Fatal(err)
	}
	read := func(file string, c *config) (f *Frame, err error) {
		err = loadFile(section(file), c, false, func(whole *Frame) bool { f = whole; return true })
		_, damaged := errors.AsType[gunzip.DamagedError](err) // which Read words as a ReadError
		if _, ok := errors.AsType[*ReadError](err); err != nil && !ok && !damaged {
			t.Fatalf("%v is not a *ReadError", err)
		}
		return f, err
	}
	smallParts(t, len(file)+1, chunkBytes)
	whole, wholeErr := read(file, c)
	partBytes = 5
	pieced, err := read(file, c)
	if (err == nil) != (wholeErr == nil) {
		t.Fatalf("whole: %v\nin parts: %v", wholeErr, err)
	}
	if err != nil || len(whole.cols) == 0 {
		return
	}
	wantFrame(t, pieced, nil, dump(whole))
	var csv bytes.Buffer
	if err := whole.WriteCSV(&csv); err != nil {
		t.Fatal(err)
	}
	if rows, err := (dialect{delimiter: ','}).sampleRows(csv.Bytes(), 0); err != nil || len(rows) < min(whole.rows+1, sampleRows) {
		t.Fatalf("%q has %d records, %v", csv.Bytes(), len(rows), err)
	}
}

func FuzzDelimited(f *testing.F) {
	for i, seed := range []string{
		cleanFile, gzipped(cleanFile), "\xff\xfea\x00\t\x00b\x00", "sep=;\na;b\r\n1.234,5;\"x\"\"\r\"\r",
		"Title\n\n,a,b\n1,01/02/2024 3:04 pm,$5\n2,14 Mar 24,(6)\nTotal,,11\n", "x y\n\"a\" 1 007\n", "a|b\n'=1|Zo\xeb\n",
		written(f, "postgres-copy.tsv"), written(f, "pandas-escaped.csv"), written(f, "pandas-unquoted.csv"),
		written(f, "numpy-blanks.txt"), written(f, "pandas-apostrophes.csv"), written(f, "pandas-sums.csv"),
		"A note\n1 2\t\"a\n3 4\t5\"\n", "a,b\n$ -,1:02:03\nR$ (5),#REF!\n-,25/03/61\nSource\n",
	} {
		f.Add(seed, uint8(i))
		f.Add(seed, uint8(0))
	}
	choices := [][]Option{
		nil, {Delimiter(' ')}, {NoHeader()}, {HeaderRow(2)}, {Decimal(',')}, {AsNumber("a", "b")},
		{DateOrder(MDY), Missing("", "1")}, {Encoding("shift_jis")}, {Only("a"), AsText("a")},
		{Quote(0)}, {Quote('\''), Escape('\\')}, {Escape('\\'), KeepEmptyRows()}, {SkipFooter(2)}, {Century(1900)},
		{NotesAsMissing(), AsNumber("a")}, {OnWarning(func(*ReadError) {})},
	}
	f.Fuzz(func(t *testing.T, file string, choice uint8) { fuzzFile(t, file, choices[int(choice)%len(choices)]...) })
}

func FuzzJSONLines(f *testing.F) {
	f.Add(`a":1,"b":{"c":"\u00e9","d":[1,{"e":2}]},"f":null}` + "\r\n" + `{"a":-1e3,"g":true,"h":"2024-01-02"}`)
	f.Add(`a":null,"b":"NA"}` + "\n" + `{"a":{"c":null},"a.c":{"d":1}}`)
	f.Add(`":NaN}` + "\n\n{}")
	f.Fuzz(func(t *testing.T, rest string) { fuzzFile(t, `{"`+rest) })
}
