// Package machine measures the limits of the computer that a benchmark runs on.
package machine

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A Machine describes a computer. Its rates are for all cores together.
type Machine struct {
	Processor      string
	Cores          int
	Kernel         string
	BytesPerSecond float64 // reading memory
	FlopsPerSecond float64 // a multiply-add counts twice
}

// Describe returns the machine without its rates.
func Describe() Machine {
	return Machine{Processor: processor(), Cores: runtime.GOMAXPROCS(0), Kernel: kernel.Name()}
}

// String names the processor, the cores and the kernels.
func (m Machine) String() string {
	return fmt.Sprintf("%s, %d cores, %s kernels", m.Processor, m.Cores, m.Kernel)
}

// Measure takes about a second.
func Measure() Machine {
	m := Describe()
	m.BytesPerSecond = bandwidth(m.Cores)
	m.FlopsPerSecond = bestRate(m.Cores, func(int) float64 { return multiplyAdd() })
	return m
}

func processor() string {
	// Elsewhere than on Linux there is no such file, and the architecture has to do.
	info, _ := os.ReadFile("/proc/cpuinfo")
	if name := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); name != nil {
		return string(name[1])
	}
	return runtime.GOARCH
}

// bandwidth reads a gigabyte, which no cache holds, as one stream a core and as several.
func bandwidth(cores int) float64 {
	const values, rows = 1 << 27, 1 << 10
	list := columns.Sequence(0, values/rows/cores)
	// Memory that was never written would all be one page of zeros.
	data := slices.Repeat([]float64{1}, values)
	share := len(list) * rows
	return max(
		bestRate(cores, func(core int) float64 {
			kernel.Sum(data[core*share:][:share])
			return float64(8 * share)
		}),
		bestRate(cores, func(core int) float64 {
			kernel.Dots(make([]float64, len(list)), data[core*share:], rows, list, nil, data[:rows])
			return float64(8 * share)
		}),
	)
}

// bestRate runs work on every core at once, and returns the best total per second of what it reports.
func bestRate(cores int, work func(core int) float64) (best float64) {
	done := make([]float64, cores)
	for range 8 {
		var group sync.WaitGroup
		start := time.Now()
		for core := range cores {
			group.Go(func() { done[core] = work(core) })
		}
		group.Wait()
		best = max(best, kernel.Sum(done)/time.Since(start).Seconds())
	}
	return best
}

// crossProducts stands in for the peak rate where there is no loop of bare
// multiply-adds. It multiplies panels that stay in cache, and returns the flops.
func crossProducts() float64 {
	const size, depth, rounds = 24, 128, 1000
	stride := kernel.PanelStride(depth)
	panel, product := kernel.Aligned(size*stride), make([]float64, size*size)
	for range rounds {
		kernel.Cross(product, size, panel, stride, size, panel, stride, size, depth, 1)
	}
	return 2 * size * size * depth * rounds
}
