package gunzip_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/lariat-stats/lariat/internal/files/gunzip"
)

func Example() {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write([]byte("1,2,3"))
	w.Close()
	unpack := func(data []byte, limit int64) {
		r, err := gunzip.NewReader(bytes.NewReader(data), limit, errors.New("too large"))
		if err != nil {
			log.Fatal(err)
		}
		text, err := io.ReadAll(r)
		fmt.Printf("%q %v\n", text, err)
	}
	unpack(packed.Bytes(), 5)
	unpack(packed.Bytes(), 4)
	unpack(packed.Bytes()[:packed.Len()-1], 5)
	// Output:
	// "1,2,3" <nil>
	// "" too large
	// "1,2,3" the gzip data are damaged or cut short (unexpected EOF); copy the file again
}
