package dataframe

import (
	"database/sql/driver"
	"io"
	"strconv"
	"strings"
	"testing"
)

// queried reads one column of the given type in the database.
func queried(t *testing.T, typ string, values ...driver.Value) (*Frame, error) {
	rows := each(values, func(v driver.Value) []driver.Value { return []driver.Value{v} })
	return (&fakeDB{names: []string{"x"}, types: []string{typ}, rows: rows, end: io.EOF}).frame(t)
}

func TestSQLTypes(t *testing.T) {
	const noon = "2024-01-02T12:00:00Z"
	for _, c := range []struct {
		typ    string
		values []driver.Value
		want   string
	}{
		{"MONEY", []driver.Value{"-$1,200.50", "($3.00)", "1.200,50 €", "￥1,200", []byte("12.3400")}, "number=-1200.5|-3|1200.5|1200|12.34"},
		{"DECIMAL(38,0)", []driver.Value{"7", nil, "-12345678901234567890123"}, "text=7||-12345678901234567890123"},
		{"INT8", []driver.Value{int64(7), int64(1<<53 + 1)}, "text=7|9007199254740993"},
		{"NUMERIC", []driver.Value{"0.5", "100000000000000000000", "NaN", "Infinity"}, "number=0.5|1e+20||Inf"},
		{"DOUBLE PRECISION", []driver.Value{"1.5", "NA"}, "number=1.5|"},
		{"TEXT", []driver.Value{"NA", nil, "NaN", "2024-01-02"}, "text=NA||NaN|2024-01-02"},
		{"BPCHAR", []driver.Value{"NA", nil, "DE"}, "text=NA||DE"},
		{"", []driver.Value{"NA"}, "text=NA"},
		{"", []driver.Value{"NaN", 1.5}, "number=|1.5"},
		{"", []driver.Value{"2024-01-02 12:00:00", nil}, "time=" + noon + "|"},
		{"", []driver.Value{"2024-01-02", "2024"}, "text=2024-01-02|2024"},
		{"DATETIME", []driver.Value{2460312.0, int64(1704196800), int64(1704196800000)}, "time=" + noon + "|" + noon + "|" + noon},
		{"DATE", []driver.Value{int64(20240102), "0000-00-00"}, "time=2024-01-02|"},
		{"TIMESTAMP", []driver.Value{"2024-01-02 13:00:00 +0100 CET m=+0.01"}, "time=" + noon},
	} {
		f, err := queried(t, c.typ, c.values...)
		wantFrame(t, f, err, "x:"+c.want)
	}
	for typ, value := range map[string]string{"MONEY": "1.234 kr", "INTERVAL": "3 fortnights", "DATE": "soon"} {
		_, err := queried(t, typ, value)
		wantError(t, err, "row 1", value, "cast")
	}
}

func TestIntervalsAreThoseOfPostgreSQL(t *testing.T) {
	for line := range strings.Lines(written(t, "postgres-intervals.tsv")) {
		interval, epoch, _ := strings.Cut(strings.TrimSpace(line), "\t")
		seconds, _ := strconv.ParseFloat(epoch, 64)
		f, err := queried(t, "INTERVAL", []byte(interval))
		wantFrame(t, f, err, "x:number="+formatNumber(seconds))
	}
}

func TestGoStringsStayText(t *testing.T) {
	f, err := FromStructs([]struct{ Land string }{{"NA"}, {"null"}, {""}})
	wantFrame(t, f, err, "Land:text=NA|null|")
}
