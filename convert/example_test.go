package convert_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/lariat-stats/lariat/convert"
	"github.com/lariat-stats/lariat/matrix"
)

func Example() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	table, snps := filepath.Join(dir, "study.csv"), filepath.Join(dir, "snps.npy")
	if err := os.WriteFile(table, []byte("case,rs1,rs2\nyes,0,2\nno,1,0\n"), 0o666); err != nil {
		log.Fatal(err)
	}

	opts := convert.Options{Type: convert.Int8, Drop: []string{"case"}}
	if err := convert.File(context.Background(), snps, table, opts); err != nil {
		log.Fatal(err)
	}
	x, err := matrix.Open(snps)
	if err != nil {
		log.Fatal(err)
	}
	defer x.Close()
	fmt.Println(x.Names(), x.Mapped(), x.At(0, 1))
	// Output: [rs1 rs2] true 2
}
