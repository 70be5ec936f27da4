package matfile_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/lariat-stats/lariat/internal/files/matfile"
)

func ExampleOpen() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "train.svm")
	if err := os.WriteFile(path, []byte("1 1:0.5 3:2\n0 2:4\n"), 0o666); err != nil {
		log.Fatal(err)
	}

	file, err := matfile.Open(path, matfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close()
	fmt.Println(file.Dims())
	fmt.Println(file.At(1, 1), file.Labels())
	// Output:
	// 2 3
	// 4 [1 0]
}
