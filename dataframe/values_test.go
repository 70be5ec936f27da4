package dataframe

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
)

var day = time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC)

func TestFromStructs(t *testing.T) {
	type Place struct{ City string }
	type Secret struct{ Key string }
	type row struct {
		*Place
		Secret `dataframe:"-"`
		Age    uint8 `dataframe:"age"`
		Weight *float32
		Smokes sql.NullBool
		Seen   sql.Null[time.Time]
		Month  time.Month
		Wait   time.Duration
		hidden []int
	}
	f, err := FromStructs([]*row{
		{&Place{"Oslo"}, Secret{"k"}, 30, new(float32(1.5)), sql.NullBool{Bool: true, Valid: true}, sql.Null[time.Time]{V: day, Valid: true}, 3, time.Minute, nil},
		{Month: 1, hidden: []int{1}},
		nil,
	})
	wantFrame(t, f, err, "City:text=Oslo|| age:number=30|0| Weight:number=1.5|| Smokes:bool=true|| "+
		"Seen:time=2024-01-02|| Month:text=March|January| Wait:number=60|0|")

	_, err = FromStructs([]struct{ Tags []string }{})
	wantError(t, err, `"Tags"`, `dataframe:"-"`)
	_, err = FromStructs([]int{1})
	wantError(t, err, "FromSlice")
	_, err = FromSlice("id", []int64{1, 1<<53 + 1})
	wantError(t, err, "index 1", "9007199254740993")
	_, err = FromSlice("x", []any{1})
	wantError(t, err, "convert")
}

func TestFromMatrix(t *testing.T) {
	m := mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	f, err := FromMatrix(m.T())
	m.Zero()
	wantFrame(t, f, err, "V1:number=1|2 V2:number=3|4")
	f, err = FromMatrix(m, "a", "b")
	wantFrame(t, f, err, "a:number=0|0 b:number=0|0")
	_, err = FromMatrix(m, "a")
	wantError(t, err, "2 columns", "1 name")
}

// fakeDB is a driver whose every query has the same result.
type fakeDB struct {
	driver.Conn
	names, types []string
	rows         [][]driver.Value
	end          error
}

func (d *fakeDB) Connect(context.Context) (driver.Conn, error) { return d, nil }
func (d *fakeDB) Driver() driver.Driver                        { return nil }
func (d *fakeDB) Close() error                                 { return nil }
func (d *fakeDB) Columns() []string                            { return d.names }
func (d *fakeDB) ColumnTypeDatabaseTypeName(j int) string      { return d.types[j] }

func (d *fakeDB) QueryContext(context.Context, string, []driver.NamedValue) (driver.Rows, error) {
	return d, nil
}

func (d *fakeDB) Next(row []driver.Value) error {
	if len(d.rows) == 0 {
		return d.end
	}
	copy(row, d.rows[0])
	d.rows = d.rows[1:]
	return nil
}

func (d *fakeDB) frame(t *testing.T) (*Frame, error) {
	db := sql.OpenDB(d)
	defer db.Close()
	rows, err := db.Query("")
	if err != nil {
		t.Fatal(err)
	}
	return FromSQL(rows)
}

func TestFromSQL(t *testing.T) {
	f, err := (&fakeDB{
		names: []string{"id", "id", "price", "zip", "day", "ok", "late"},
		types: []string{"INT8", "", "DECIMAL(5,2)", "VARCHAR", "DATE", "BOOLEAN", ""},
		rows: [][]driver.Value{
			{int64(1), int64(1), []byte("1.25"), []byte("01"), "2024-01-03", int64(1), nil},
			{nil, 2.5, nil, nil, day, false, "a"},
		},
		end: io.EOF,
	}).frame(t)
	wantFrame(t, f, err, "id:number=1| id_2:number=1|2.5 price:number=1.25| zip:text=01| "+
		"day:time=2024-01-03|2024-01-02 ok:bool=true|false late:text=|a")

	_, err = (&fakeDB{names: []string{"x"}, types: []string{""}, rows: [][]driver.Value{{1.5}, {"oops"}}, end: io.EOF}).frame(t)
	wantError(t, err, `row 2, column "x"`, "oops")
	_, err = (&fakeDB{names: []string{"x"}, types: []string{""}, end: errors.New("connection lost")}).frame(t)
	wantError(t, err, "connection lost")
}
