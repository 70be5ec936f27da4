package arrow_test

import (
	"fmt"
	"log"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	arrowframe "github.com/lariat-stats/lariat/dataframe/arrow"
)

func ExampleFromRecords() {
	schema := arrow.NewSchema([]arrow.Field{{Name: "dose", Type: arrow.PrimitiveTypes.Int32, Nullable: true}}, nil)
	b := array.NewRecordBuilder(memory.DefaultAllocator, schema)
	b.Field(0).(*array.Int32Builder).AppendValues([]int32{5, 0, 20}, []bool{true, false, true})
	record := b.NewRecordBatch()
	defer record.Release()

	df, err := arrowframe.FromRecords(record)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(df.Records())
	// Output: [[dose] [5] [NaN] [20]]
}
