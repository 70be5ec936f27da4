package dataframe

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/lariat-stats/lariat/internal/dev/meter"
)

// numericFile writes normal deviates with the given number of decimals, or with
// every digit if that is −1.
func numericFile(b *testing.B, rows, cols, decimals int) (path string) {
	path = filepath.Join(b.TempDir(), "numbers.csv")
	f, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer f.Close()
	w, random := bufio.NewWriter(f), rand.New(rand.NewPCG(1, 2))
	var line []byte
	for i := range rows + 1 {
		line = line[:0]
		for j := range cols {
			if i == 0 {
				line = fmt.Appendf(line, "x%d,", j)
			} else {
				line = append(strconv.AppendFloat(line, random.NormFloat64(), 'f', decimals, 64), ',')
			}
		}
		line[len(line)-1] = '\n'
		w.Write(line)
	}
	if err := w.Flush(); err != nil {
		b.Fatal(err)
	}
	info, err := f.Stat()
	if err != nil {
		b.Fatal(err)
	}
	b.SetBytes(info.Size())
	return path
}

// timeAndMemory times run, and returns the most memory that it takes.
func timeAndMemory(b *testing.B, run func()) float64 {
	b.StopTimer()
	defer b.StartTimer()
	peak, _ := meter.Memory(func() {
		b.StartTimer()
		run()
		b.StopTimer()
	})
	return float64(peak)
}

func BenchmarkRead(b *testing.B) {
	for _, size := range []struct{ rows, cols, decimals int }{
		{100_000, 50, 6}, {1_000_000, 50, 6}, {100_000, 50, -1}, {1_000_000, 50, -1}, {200, 5_000, 6}, {200, 50_000, 6},
	} {
		digits := map[int]string{6: "short", -1: "full"}[size.decimals]
		b.Run(fmt.Sprintf("%s/%dx%d", digits, size.rows, size.cols), func(b *testing.B) {
			path, peak := numericFile(b, size.rows, size.cols, size.decimals), 0.0
			for b.Loop() {
				peak = max(peak, timeAndMemory(b, func() {
					f, err := Read(path)
					if err != nil || f.Len() != size.rows {
						b.Fatal(err)
					}
				}))
			}
			b.ReportMetric(peak/float64(8*size.rows*size.cols), "peak/frame")
		})
	}
}

func BenchmarkScan(b *testing.B) {
	for _, rows := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprintf("%dx50", rows), func(b *testing.B) {
			path, peak := numericFile(b, rows, 50, 6), 0.0
			for b.Loop() {
				peak = max(peak, timeAndMemory(b, func() {
					for _, err := range Scan(path) {
						if err != nil {
							b.Fatal(err)
						}
					}
				}))
			}
			b.ReportMetric(peak/1e6, "peak-MB")
		})
	}
}
