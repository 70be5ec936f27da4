package npy_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/internal/files/npy"
)

func Example() {
	var file bytes.Buffer
	if err := npy.WriteHeader(&file, npy.Int8, 2, 2); err != nil {
		log.Fatal(err)
	}
	file.Write([]byte{1, 2, 3, 4})

	header, err := npy.ReadHeader(&file, int64(file.Len()))
	if err != nil {
		log.Fatal(err)
	}
	err = npy.ReadValues(&file, header, header.Rows, func(values []float64, first int64) error {
		_, column := header.Place(first)
		fmt.Println("column", column, values)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// column 0 [1 2]
	// column 1 [3 4]
}
