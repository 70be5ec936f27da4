package batch_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/parquet/compress"

	"github.com/lariat-stats/lariat/dataframe"
	arrowframe "github.com/lariat-stats/lariat/dataframe/arrow"
	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/frametest"
)

// The files are from testdata/make.py.

func TestWrittenFiles(t *testing.T) {
	for _, c := range []struct {
		files   string
		options []dataframe.Option
		want    string
	}{
		{"factors.*", nil, `
			size text low<mid<high<huge: high|low||mid
			arm text placebo,drug,NA: drug|drug|placebo|NA
			dose text 1,2,10: 10|1|2|10
			patient number index: 7|7|8|8`},
		{"factors.*", []dataframe.Option{
			dataframe.Missing("mid"), dataframe.AsNumber("dose"), dataframe.AsText("patient"),
		}, `
			size text low<high<huge: high|low||
			arm text placebo,drug,NA: drug|drug|placebo|NA
			dose number: 10|1|2|10
			patient text index: 7|7|8|8`},
		{"dictionaries.*", nil, `
			plain text: z|a
			ranked text z<a: a|z`},
		{"types.*", nil, `
			half number: 5.960464477539063e-08|-65504|3.0517578125e-05
			wait number: 1.5||-0.001
			price number: 0.1|-12345678901234.56|
			count number: 4294967295|0|
			land text: NA|null|
			clock text: 01:02:03.000000||
			nest text: {"a":[1,null],"b":"x"}||{"a":[],"b":null}
			grid text: [[1],[],[2,3]]|[null]|
			map text: [{"key":"k","value":1.5}]|[]|`},
		{"identifiers.*", []dataframe.Option{dataframe.AsText("id")}, `
			id text: 1|-10000000000000000000000000000000000001`},
		{"int96.parquet", nil, `
			until time: 9999-12-31T23:59:59Z|1500-01-01
			key text: 00000000-0000-0000-0000-0000000000ff|`},
		{"empty_page.parquet", nil, `
			x number: ||1.5`},
		{"hive", nil, `
			y number: 1|3|2
			year number: 2023|2024|2024
			site text: a/b|NA|`},
		{"hive", []dataframe.Option{dataframe.Only("year"), dataframe.AsText("year")}, `
			year text: 2023|2024|2024`},
		{"doses", nil, `
			y number: 2|1
			dose text 2,10: 10|2`},
		{"mixed", nil, `
			x number: 1|2.5|
			note text: |ok|
			day time: |2024-01-02|
			size text low<mid<high: high|low|mid
			new bool: ||true`},
	} {
		paths := must(filepath.Glob("testdata/" + c.files))
		if len(paths) == 0 {
			t.Errorf("there is no %s", c.files)
		}
		for _, path := range paths {
			frametest.Check(t, path, c.want, c.options...)
		}
	}
}

func TestLongDecimalsAreNotRounded(t *testing.T) {
	for _, path := range []string{"testdata/identifiers.parquet", "testdata/identifiers.feather"} {
		frametest.Refused(t, path, `row 2, column "id": "-10000000000000000000000000000000000001" has more digits`)
	}
}

func TestEveryHalf(t *testing.T) {
	// Successive patterns are one step apart, and the step doubles with each exponent after the first.
	want := 0.0
	for bits := range uint16(0x7c00) {
		if batch.Half(bits) != want || batch.Half(bits|0x8000) != -want {
			t.Fatalf("%#x is %v, want %v", bits, batch.Half(bits), want)
		}
		want += math.Exp2(float64(max(1, bits>>10)) - 25)
	}
	if !math.IsInf(batch.Half(0xfc00), -1) || !math.IsNaN(batch.Half(0x7c01)) {
		t.Error("infinity or NaN is wrong")
	}
}

func TestADictionaryFromRIsAFactor(t *testing.T) {
	notes := arrow.NewMetadata([]string{"r"}, []string{"A\n3\n"})
	coded := &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}
	r := record(arrow.NewSchema([]arrow.Field{field("g", coded)}, &notes), `[{"g":"z"},{"g":"a"}]`)
	if got := must(must(arrowframe.FromRecords(r)).Column("g")).Order(); !slices.Equal(got, []string{"z", "a"}) {
		t.Errorf("the order is %q", got)
	}
}

func TestAnUnnamedIndexIsThereByName(t *testing.T) {
	r := everyType()
	for _, file := range inEachFormat("once", r.Schema(), r) {
		f, err := dataframe.Read(save(t, file), dataframe.Only("__index_level_0__"))
		check(t, f, err, "[number] [[__index_level_0__] [NaN] [NaN]]")
	}
}

// No writer has a logical type from the future, so this renumbers the one for UUIDs, 14.
func TestAnUnknownLogicalTypeIsReadAsStored(t *testing.T) {
	file := must(os.ReadFile("testdata/int96.parquet"))
	later := bytes.Replace(file, []byte("key\x6c\xec"), []byte("key\x6c\x9c"), 1)
	if bytes.Equal(file, later) {
		t.Fatal("the type was not found")
	}
	frametest.Check(t, save(t, later), "key text: AAAAAAAAAAAAAAAAAAAA/w==|", dataframe.Only("key"))
}

func TestNoBytesDecodeToNothing(t *testing.T) {
	c := compress.Codecs
	for _, id := range []compress.Compression{c.Snappy, c.Gzip, c.Brotli, c.Zstd, c.Lz4Raw} {
		if out, err := compress.Decode(must(compress.GetCodec(id)), nil, nil); len(out) > 0 || err != nil {
			t.Errorf("%v gives %q and %v", id, out, err)
		}
	}
}

func TestListsSpanChunks(t *testing.T) {
	const n = 1500 // in each of two row groups; with 1,024 columns, a chunk has 512 rows
	col := must(must(dataframe.Read("testdata/lists.parquet.gz")).Column("list"))
	for i := range 2 * n {
		if col.Cell(i) != "["+strings.Repeat("null,", i%n%5)+fmt.Sprint(i%n)+"]" {
			t.Fatalf("row %d is %s", i, col.Cell(i))
		}
	}
}

// folderOf copies files of testdata to the given names in a new folder.
func folderOf(t *testing.T, files map[string]string) string {
	folder := t.TempDir()
	for name, source := range files {
		path := filepath.Join(folder, name)
		must(0, os.MkdirAll(filepath.Dir(path), 0o700))
		must(0, os.WriteFile(path, must(os.ReadFile("testdata/"+source)), 0o600))
	}
	return folder
}

func TestKindsDoNotDependOnTheOrderOfFiles(t *testing.T) {
	folder := folderOf(t, map[string]string{"1": "mixed/c.parquet", "2": "mixed/b.parquet", "3": "mixed/a.parquet"})
	frametest.Check(t, folder, `
		new bool: true||
		size text low<mid<high: mid|low|high
		note text: |ok|
		x number: |2.5|1
		day time: |2024-01-02|`)
}

func TestPartitionKeys(t *testing.T) {
	frametest.Check(t, folderOf(t, map[string]string{
		"m=01/on=2024-01-02 03%3A04%3A05/ok=true/n=NULL/a": "mixed/c.parquet",
		"m=12/ok=false/n=1.5/more/new=false/b":             "mixed/c.parquet",
		"_temporary/c":                                     "mixed/a.parquet",
		"README.md":                                        "make.py",
	}), `
		new bool: true|true
		size text mid<high: mid|mid
		m text: 01|12
		on time: 2024-01-02T03:04:05Z|
		ok bool: true|false
		n number: |1.5`)
}

func TestFoldersThatAreNoTable(t *testing.T) {
	for want, files := range map[string]map[string]string{
		"no Parquet or Arrow file": {},
		"b.csv: a folder is read":  {"a": "mixed/a.parquet", "b.csv": "make.py"},
		"Delta Lake":               {"a": "mixed/a.parquet", "_delta_log/0.json": "make.py"},
		`b, row 2, column "id"`:    {"a": "mixed/a.parquet", "b": "identifiers.parquet"},
	} {
		frametest.Refused(t, folderOf(t, files), want)
	}
	folder := folderOf(t, map[string]string{"a": "mixed/a.parquet", "b": "code.parquet"})
	frametest.Refused(t, folder, `column "x": its kind is number in`)
	frametest.Check(t, folder, "x number: 1|7", dataframe.Only("x"), dataframe.AsNumber("x"))
	frametest.Check(t, folder, "x text: 1|07", dataframe.Only("x"), dataframe.AsText("x"))
}
