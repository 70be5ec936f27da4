// Stream measures the memory of a cross-validation of data too long to hold.
//
//	go run ./bench/stream
//
// It cross-validates three values of α in ten folds on 20,000,000 rows of 50
// columns, and fails if the process ever holds 300 MB. A file is written by
// another process, so that its writing does not count, and is then deleted.
// Like lariat --stream, it runs with GOGC=40 unless that variable is set.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"time"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/bench/internal/program"
	"github.com/lariat-stats/lariat/cv"
	_ "github.com/lariat-stats/lariat/dataframe/parquet"
	"github.com/lariat-stats/lariat/internal/dev/meter"
)

// The limit holds for any number of rows, but memory does grow with the columns.
const memoryLimit, limitColumns = 300_000_000, 50

// fileVariable names the file that a child process is to write.
const fileVariable = "LARIAT_STREAM_FILE"

func main() {
	var w workload
	flag.IntVar(&w.rows, "rows", 20_000_000, "the number of rows")
	flag.IntVar(&w.columns, "columns", limitColumns, "the number of columns")
	flag.BoolVar(&w.binomial, "binomial", false, "make the response 0 or 1, which takes many passes")
	format := flag.String("format", "parquet",
		"where the rows come from: parquet, csv, or none to make them as they are read")
	dir := flag.String("dir", "", "the `folder` for the file (default: the temporary one)")
	flag.Parse()
	program.Main("stream", func(ctx context.Context) error {
		if path, child := os.LookupEnv(fileVariable); child {
			return w.write(path)
		}
		return run(ctx, w, *format, *dir)
	})
}

// run has a child process write the file, unless the rows are made as they are read.
func run(ctx context.Context, w workload, format, dir string) error {
	if w.rows < 1 || w.columns < 1 {
		return errors.New("give at least one row and one column")
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(40)
	}
	if format == "none" {
		return measure(ctx, w, []lariat.Shard{{Chunks: w.frames}}, os.Stdout)
	}
	dir, err := os.MkdirTemp(dir, "lariat-stream-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	self, err := os.Executable()
	if err != nil {
		return err
	}
	path, child := filepath.Join(dir, "rows."+format), exec.CommandContext(ctx, self, os.Args[1:]...)
	child.Env, child.Stderr = append(os.Environ(), fileVariable+"="+path), os.Stderr
	if err := child.Run(); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	fmt.Printf("file         %s, %.2f GB\n", format, float64(info.Size())/1e9)
	return measure(ctx, w, lariat.Files([]string{path}), os.Stdout)
}

// measure cross-validates, and reports the error of the slopes beside the cost, so that a
// wrong fit cannot pass as a cheap one.
func measure(ctx context.Context, w workload, data []lariat.Shard, out io.Writer) error {
	start := time.Now()
	res, err := lariat.Model{Formula: "y ~ ."}.CVStream(ctx, data, cv.Options{Alphas: []float64{0.25, 0.5, 1}})
	if err == nil {
		res, err = res.At(lariat.Min)
	}
	if err != nil {
		return err
	}
	var worst float64
	for j, slope := range res.Solution().Coef(0) {
		worst = max(worst, math.Abs(slope-trueSlope(j)))
	}
	used := meter.Process()
	fmt.Fprintf(out, "data         %d × %d, %v\n", w.rows, w.columns, res.Family())
	fmt.Fprintf(out, "passes       %d\n", res.Passes())
	fmt.Fprintf(out, "slope error  %.2g at most\n", worst)
	fmt.Fprintf(out, "time         %.1f s, and %.1f s of CPU\n", time.Since(start).Seconds(), used.CPU.Seconds())
	fmt.Fprintf(out, "peak memory  %.0f MB\n", float64(used.Resident)/1e6)
	if used.Resident >= memoryLimit && w.columns <= limitColumns {
		return fmt.Errorf("the peak is not under %d MB", memoryLimit/1_000_000)
	}
	return nil
}
