package tempfile_test

import (
	"fmt"
	"log"
	"os"

	"github.com/lariat-stats/lariat/internal/files/tempfile"
)

func Example() {
	f, err := tempfile.Create("", "example-*")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.WriteString("rows"))
	f.Discard()
	_, err = os.Stat(f.Name())
	fmt.Println(os.IsNotExist(err))
	// Output:
	// 4 <nil>
	// true
}
