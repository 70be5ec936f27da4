package parse_test

import (
	"fmt"
	"time"

	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

func Example() {
	fmt.Println(parse.Number([]byte("1.234,5"), ','))
	date, ok := parse.Date([]byte("03/02/2021"), parse.DMY)
	fmt.Println(date.Format(time.DateOnly), ok)
	// Output:
	// 1234.5 true
	// 2021-02-03 true
}
