package dataframe

import (
	"fmt"
	"strings"
	"testing"
)

// scanAll joins the chunks of a file, checking that they agree in kind.
func scanAll(t *testing.T, path string, opts ...Option) (f *Frame, chunks int, err error) {
	var whole []builder
	for chunk, err := range Scan(path, opts...) {
		if err != nil {
			return nil, chunks, err
		}
		chunks++
		for j, c := range chunk.cols {
			if chunks == 1 {
				whole = append(whole, builder{name: c.name, kind: c.kind})
			}
			if len(chunk.cols) < len(whole) || c.name != whole[j].name || c.kind != whole[j].kind {
				t.Fatalf("chunk %d has %s as %v", chunks, c.name, c.kind)
			}
			whole[j].appendColumn(c)
		}
	}
	f, err = finish(whole)
	return f, chunks, err
}

func TestScanEqualsRead(t *testing.T) {
	smallParts(t, 256, 1024)
	var csv, jsonl strings.Builder
	csv.WriteString("x,g,d,late\n")
	for i := range 3000 {
		late := ""
		if i > 2500 {
			late = "true"
		}
		fmt.Fprintf(&csv, "%d.5,\"g\n%d\",2024-01-%02d,%s\r\n", i, i/100, i%28+1, late)
		fmt.Fprintf(&jsonl, "{\"x\":%d,\"k%d\":\"a\"}\n", i, i/1400)
	}
	for _, file := range []string{csv.String(), gzipped(csv.String()), jsonl.String()} {
		path := save(t, file)
		want, err := Read(path)
		if err != nil || want.Len() != 3000 {
			t.Fatal(err)
		}
		got, chunks, err := scanAll(t, path)
		wantFrame(t, got, err, dump(want))
		if chunks < 20 {
			t.Errorf("%d chunks, want many", chunks)
		}
		for range Scan(path) {
			break // a yield after this would panic
		}
	}
}

// TestLateRows puts a cell below the rows from which kinds are proposed.
func TestLateRows(t *testing.T) {
	smallParts(t, 256, 1024)
	const n = 2 * surveyRows
	for _, c := range []struct {
		usual, late string
		last        string // as read
		readFails   string
		scanFails   string
	}{
		{usual: "1.5", late: "oops", readFails: "row 2001 (line 2002)", scanFails: "row 2001 (line 2002)"},
		{usual: "1", late: "1,234", readFails: "Decimal", scanFails: "Decimal"},
		{usual: "1", late: "1,234.5", last: "1234.5"},
		{usual: "1", late: "1,5", last: "1.5", scanFails: "Decimal(',')"},
		{usual: "90210", late: "01234", last: "01234", scanFails: `AsText("x")`},
		{usual: "true", late: "maybe", last: "maybe", scanFails: `AsText("x")`},
		{usual: "", late: "word", last: "word"},
		{usual: "a", late: "7", last: "7"},
		{usual: "a", late: "\xff", readFails: "row 2001", scanFails: "not UTF-8"},
		{usual: "01/02/2024", late: "01/13/2024", last: "2024-01-13"},
		{usual: "2024-01-02", late: "13/01/2024", last: "2024-01-13"},
		{usual: "2024-01-02", late: "03/01/2024", readFails: "DateOrder", scanFails: "DateOrder"},
		{usual: "unknown", late: "1\tk\n2\tk\n3", readFails: "unknown", scanFails: "unknown"},
		{usual: "1", late: "1\t2", readFails: "row 2001 (line 2002)", scanFails: "3 cells"},
	} {
		t.Run(c.usual+" then "+c.late, func(t *testing.T) {
			path := save(t, "x\tk\n"+strings.Repeat(c.usual+"\tk\n", n)+c.late+"\tk\n")
			check := func(f *Frame, err error, fails string) {
				t.Helper()
				if fails != "" {
					wantError(t, err, fails)
				} else if err != nil {
					t.Error(err)
				} else if f.Len() != n+1 || f.cols[0].Cell(n) != c.last {
					t.Errorf("%d rows that end in %q, want %q", f.Len(), f.cols[0].Cell(f.Len()-1), c.last)
				}
			}
			f, err := Read(path)
			check(f, err, c.readFails)
			f, _, err = scanAll(t, path)
			check(f, err, c.scanFails)
		})
	}
}

func TestScanFindsTotals(t *testing.T) {
	smallParts(t, 16, 32)
	_, _, err := scanAll(t, save(t, "a,b\n"+strings.Repeat("x,1\n", 100)+"Total,100\n\n"))
	wantError(t, err, "row 101 (line 102)", "sums")
}

func TestScanOfHeaderYieldsNames(t *testing.T) {
	f, _, err := scanAll(t, save(t, "a,b\n"))
	wantFrame(t, f, err, "a:number= b:number=")
}

func TestChunksOfWideTablesGrowWithinABound(t *testing.T) {
	const rows, usual = 4 * chunkRows, 1024
	smallParts(t, 16, usual)
	for columns, want := range map[int]int{8: chunkRows, 256: chunkGrowth * usual / (8 * 256)} {
		path := save(t, strings.Repeat(strings.Repeat("1.5,", columns-1)+"1.5\n", rows))
		if _, chunks, err := scanAll(t, path, NoHeader()); err != nil || chunks != rows/want {
			t.Errorf("%d columns: %d chunks, want %d; %v", columns, chunks, rows/want, err)
		}
	}
}

func TestKeepEmptyRows(t *testing.T) {
	smallParts(t, 4, 8)
	for file, want := range map[string]string{
		"x\n\n1\n\"\"\n2\n\n":        "|1||2|",
		"x\r\n1\r\n\r\n2":            "1||2",
		"\nx,y,z\n,,\n1,2,3\n\n,\n":  "|1|",
		"x\ty\n\t\n1\t2\nNA\tNA\n\n": "|1|",
		"x y\n1 2\n  \n3 4\n":        "1|3",
	} {
		f, _, err := scanAll(t, save(t, file), KeepEmptyRows(), Only("x"))
		wantFrame(t, f, err, "x:number="+want)
	}
	f, err := Read(save(t, "\n1\n2\n"), KeepEmptyRows(), NoHeader())
	wantFrame(t, f, err, "V1:number=|1|2")
}
