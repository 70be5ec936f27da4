package batch_test

import (
	"fmt"
	"log"

	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

func ExampleColumn() {
	builder := array.NewInt32Builder(memory.DefaultAllocator)
	defer builder.Release()
	builder.AppendValues([]int32{31, 45, 27}, nil)
	ages := builder.NewArray()
	defer ages.Release()

	column, err := batch.Column("age", ages, format.AsStored)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(column.Name(), column.Len())
	// Output: age 3
}
