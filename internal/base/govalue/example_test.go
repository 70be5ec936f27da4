package govalue_test

import (
	"database/sql"
	"fmt"
	"reflect"
	"time"

	"github.com/lariat-stats/lariat/internal/base/govalue"
)

func Example() {
	visit := struct {
		Wait  time.Duration `dataframe:"wait"`
		Month time.Month
		Age   sql.NullInt64
		Note  string `dataframe:"-"`
	}{Wait: time.Minute, Month: time.May}
	for _, field := range govalue.Fields(reflect.TypeOf(visit)) {
		var c govalue.Cell
		reader, _ := govalue.ReaderOf(field.Type)
		err := reader.Read(&c, field.In(reflect.ValueOf(visit)))
		fmt.Printf("%s %v %q %v %v\n", field.Name, c.Number, c.Text, c.IsMissing(), err)
	}
	// Output:
	// wait 60 "" false <nil>
	// Month NaN "May" false <nil>
	// Age NaN "" true <nil>
}
