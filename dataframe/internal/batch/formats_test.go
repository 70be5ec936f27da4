package batch_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/lariat-stats/lariat/dataframe"
	arrowframe "github.com/lariat-stats/lariat/dataframe/arrow"
	"github.com/lariat-stats/lariat/dataframe/internal/frametest"
	_ "github.com/lariat-stats/lariat/dataframe/parquet"
)

type writer interface {
	Write(arrow.RecordBatch) error
	Close() error
}

var formats = map[string]func(*bytes.Buffer, *arrow.Schema) (writer, error){
	"Arrow file": func(w *bytes.Buffer, s *arrow.Schema) (writer, error) {
		return ipc.NewFileWriter(w, ipc.WithSchema(s), ipc.WithLZ4())
	},
	"Arrow stream": func(w *bytes.Buffer, s *arrow.Schema) (writer, error) {
		return ipc.NewWriter(w, ipc.WithSchema(s)), nil
	},
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func encode(format string, schema *arrow.Schema, records ...arrow.RecordBatch) []byte {
	var buf bytes.Buffer
	w := must(formats[format](&buf, schema))
	for _, r := range records {
		must(0, w.Write(r))
	}
	must(0, w.Close())
	return buf.Bytes()
}

// inEachFormat encodes records for Arrow, and adds the Parquet file that make.py wrote of the same
// rows. The Go library's own writer of Arrow records to Parquet would link all of gRPC.
func inEachFormat(twin string, schema *arrow.Schema, records ...arrow.RecordBatch) map[string][]byte {
	files := map[string][]byte{"Parquet": must(os.ReadFile("testdata/twins/" + twin + ".parquet"))}
	for format := range formats {
		files[format] = encode(format, schema, records...)
	}
	return files
}

func save(t *testing.T, file []byte) string {
	path := filepath.Join(t.TempDir(), "data")
	must(0, os.WriteFile(path, file, 0o600))
	return path
}

func record(schema *arrow.Schema, json string) arrow.RecordBatch {
	r, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(json))
	return must(r, err)
}

func field(name string, typ arrow.DataType) arrow.Field {
	return arrow.Field{Name: name, Type: typ, Nullable: true}
}

func check(t *testing.T, f *dataframe.Frame, err error, want string) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	var kinds []dataframe.Kind
	for _, name := range f.Names() {
		kinds = append(kinds, must(f.Column(name)).Kind())
	}
	if got := fmt.Sprint(kinds, f.Records()); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func everyType() arrow.RecordBatch {
	return record(arrow.NewSchema([]arrow.Field{
		field("x", arrow.PrimitiveTypes.Float64),
		field("n", arrow.PrimitiveTypes.Int64),
		field("dec", &arrow.Decimal128Type{Precision: 9, Scale: 2}),
		field("ok", arrow.FixedWidthTypes.Boolean),
		field("s", arrow.BinaryTypes.String),
		field("cat", &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}),
		field("day", arrow.FixedWidthTypes.Date32),
		field("at", arrow.FixedWidthTypes.Timestamp_ms),
		field("list", arrow.ListOf(arrow.PrimitiveTypes.Int8)),
		field("__index_level_0__", arrow.PrimitiveTypes.Int64),
	}, nil), `[{"x":0.1,"n":-999,"dec":"1.10","ok":true,"s":"07","cat":"NA","day":"2024-01-02","at":"2024-01-02T03:04:05Z","list":[1,2]},{}]`)
}

func TestTypesAndOptions(t *testing.T) {
	const (
		kinds = "[number number number bool text text time time text] [[x n dec ok s cat day at list]"
		rows  = " [0.1 -999 1.1 true 07 NA 2024-01-02 2024-01-02T03:04:05Z [1,2]] [NaN NaN NaN NaN NaN NaN NaN NaN NaN]"
	)
	r := everyType()
	f, err := arrowframe.FromRecords(r, r)
	check(t, f, err, kinds+rows+rows+"]")
	empty, once := inEachFormat("empty", r.Schema()), inEachFormat("once", r.Schema(), r)
	for format, twice := range inEachFormat("twice", r.Schema(), r, r) {
		t.Run(format, func(t *testing.T) {
			f, err := dataframe.Read(save(t, twice))
			check(t, f, err, kinds+rows+rows+"]")
			f, err = dataframe.Read(save(t, empty[format]))
			check(t, f, err, kinds+"]")
			f, err = dataframe.Read(save(t, once[format]), dataframe.Only("cat", "s", "n", "x"),
				dataframe.AsText("x"), dataframe.AsNumber("s"), dataframe.Missing("-999", "NA"))
			check(t, f, err, "[text number number text] [[x n s cat] [0.1 NaN 7 NaN] [NaN NaN NaN NaN]]")
		})
	}
}

func TestLongIntegers(t *testing.T) {
	schema := arrow.NewSchema([]arrow.Field{field("id", arrow.PrimitiveTypes.Int64)}, nil)
	for format, file := range inEachFormat("long", schema, record(schema, `[{"id":1}]`), record(schema, `[{"id":9007199254740993}]`)) {
		path := save(t, file)
		if _, err := dataframe.Read(path); err == nil || !strings.Contains(err.Error(), `row 2, column "id": "9007199254740993"`) {
			t.Errorf("%s: error = %v", format, err)
		}
		f, err := dataframe.Read(path, dataframe.AsText("id"))
		check(t, f, err, "[text] [[id] [1] [9007199254740993]]")
	}
}

func TestScanCutsLongRecords(t *testing.T) {
	const n = 600_000
	b := array.NewInt32Builder(memory.DefaultAllocator)
	for i := range int32(n) {
		b.Append(i % 1000)
	}
	schema := arrow.NewSchema([]arrow.Field{field("i", arrow.PrimitiveTypes.Int32)}, nil)
	r := array.NewRecordBatch(schema, []arrow.Array{b.NewArray()}, n)
	for format, file := range inEachFormat("tall", schema, r) {
		chunks, row := 0, 0
		for chunk, err := range dataframe.Scan(save(t, file)) {
			chunks++
			for _, v := range must(must(chunk, err).Column("i")).Floats() {
				if v != float64(row%1000) {
					t.Fatalf("%s: row %d is %v", format, row, v)
				}
				row++
			}
		}
		if chunks != 2 || row != n {
			t.Errorf("%s: %d rows in %d chunks", format, row, chunks)
		}
	}
}

func TestCutShort(t *testing.T) {
	r := everyType()
	for format, file := range inEachFormat("once", r.Schema(), r) {
		for _, size := range []int{9, len(file) / 2, len(file) - 20} {
			_, err := dataframe.Read(save(t, file[:size]))
			if _, ok := errors.AsType[*dataframe.ReadError](err); !ok {
				t.Errorf("%s cut to %d bytes: error = %v", format, size, err)
			}
		}
	}
}

// A large byte in the wrong place makes a list declare billions of elements.
func TestArrowDeclaredSizes(t *testing.T) {
	r := record(arrow.NewSchema([]arrow.Field{field("s", arrow.BinaryTypes.String)}, nil), `[{"s":"a"}]`)
	for _, format := range []string{"Arrow file", "Arrow stream"} {
		file, path, refused := encode(format, r.Schema(), r), save(t, nil), 0
		for i := 11; i < len(file); i += 4 {
			damaged := bytes.Clone(file)
			damaged[i] = 0x7f
			must(0, os.WriteFile(path, damaged, 0o600))
			if _, err := dataframe.Read(path); err != nil && strings.Contains(err.Error(), "declare more than the file holds") {
				refused++
			}
		}
		if refused == 0 {
			t.Errorf("%s: no declared size was refused", format)
		}
	}
}

func FuzzColumnar(f *testing.F) {
	r := everyType()
	for _, file := range inEachFormat("once", r.Schema(), r) {
		f.Add(file)
	}
	frametest.Fuzz(f, "testdata/*.parquet")
}
