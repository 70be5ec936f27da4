package mmap_test

import (
	"fmt"
	"log"
	"os"

	"github.com/lariat-stats/lariat/internal/files/mmap"
)

func Example() {
	file, err := os.Open("example_test.go")
	if err != nil {
		log.Fatal(err)
	}
	info, err := file.Stat()
	if err != nil {
		log.Fatal(err)
	}
	mapping, err := mmap.Map(file, info)
	if err != nil {
		log.Fatal(err)
	}
	defer mapping.Close()

	var start string
	err = mapping.Read(func() { start = string(mapping.Bytes()[:7]) })
	fmt.Println(start, err)
	// Output: package <nil>
}
