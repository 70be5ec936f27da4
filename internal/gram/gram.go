// Package gram adds up the cross-products of long vectors, a tile of rows at a time.
package gram

import (
	"context"
	"math"

	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/parallel"
)

// Tile is the number of rows that keeps the matrix-product kernel at full speed.
const Tile = 256

// A Panel receives one tile of the first Count vectors.
type Panel struct {
	Count int
	// Ends divides the tile among the job's sums: sum s takes the positions up to
	// Ends[s]. With a single sum it is already set.
	Ends []int
	// Worker tells apart the panels that are being packed at the same time.
	Worker int

	data   []float64
	stride int
	length int
}

// Vector returns the place for vector i.
func (p *Panel) Vector(i int) []float64 { return p.data[i*p.stride:][:p.length] }

// Spare returns scratch space as long as a vector.
func (p *Panel) Spare() []float64 { return p.Vector(p.Count) }

// A Job describes the rows First up to Order of one or more lower triangles.
type Job struct {
	// Sums[s][(i−First)*Stride+j] gains the product of vectors i and j ≤ i. Entries
	// to the right of the diagonal may be overwritten.
	Sums                 [][]float64
	Stride, First, Order int
	// Rows is the length of the vectors, and Tile how many rows to pack at once.
	Rows, Tile int
	// Pack fills the panel with the rows lo up to hi.
	Pack func(p *Panel, lo, hi int)
}

// A Machine runs jobs, and keeps its scratch space between them.
type Machine struct {
	panels  []Panel
	partial []float64
}

// NewMachine returns a machine that uses so many threads.
func NewMachine(threads int) *Machine { return &Machine{panels: make([]Panel, threads)} }

// Run does the job, or part of it if the context ends.
//
// Threads take stripes of rows, each with sums of its own. Where those would be
// too large, they also take bands of the triangle.
func (m *Machine) Run(ctx context.Context, job Job) {
	const (
		taskWork   = 1 << 23 // multiplications
		spareWords = 5 << 18
	)
	height := job.Order - job.First
	tiles := (job.Rows + job.Tile - 1) / job.Tile
	size := height * job.Order
	tasks := int(min(16, float64(job.Rows)*float64(size+16*job.Order)/taskWork))
	stripes := max(1, min(tasks, tiles, 1+spareWords/(size*len(job.Sums))))
	stripes = parallel.Even(stripes)
	bands := 1
	if stripes < 4 {
		bands = parallel.Even(min(tasks/stripes, height/400))
	}
	spare := (stripes - 1) * len(job.Sums) * size
	if cap(m.partial) < spare {
		m.partial = make([]float64, max(spare, min(2*spare, 1<<15)))
	}
	partial := m.partial[:spare]
	clear(partial)

	parallel.For(len(m.panels), stripes*bands, func(task, worker int) {
		stripe, band := task%stripes, task/stripes
		top, bottom := job.bandStart(band, bands), job.bandStart(band+1, bands)
		p := m.panel(worker, bottom, min(job.Tile, job.Rows), len(job.Sums))
		for t := stripe * tiles / stripes; t < (stripe+1)*tiles/stripes && ctx.Err() == nil; t++ {
			lo, hi := t*job.Tile, min(job.Rows, (t+1)*job.Tile)
			p.length, p.Ends[0] = hi-lo, hi-lo
			job.Pack(p, lo, hi)
			start := 0
			for s, end := range p.Ends {
				sum, stride := job.Sums[s], job.Stride
				if stripe > 0 {
					sum, stride = partial[((stripe-1)*len(job.Sums)+s)*size:], job.Order
				}
				if end > start {
					kernel.CrossLower(sum[(top-job.First)*stride:], stride, p.data[top*p.stride+start:], p.stride, bottom-top,
						p.data[start:], p.stride, end-start, top, 1)
				}
				start = end
			}
		}
	})
	for at := 0; at < spare; at += size {
		sum := job.Sums[at/size%len(job.Sums)]
		for i := range height {
			kernel.Axpy(1, partial[at+i*job.Order:][:job.First+i+1], sum[i*job.Stride:])
		}
	}
}

// bandStart cuts the triangle into bands of equal area.
func (job *Job) bandStart(band, bands int) int {
	if band == bands {
		return job.Order
	}
	first, order := float64(job.First), float64(job.Order)
	return int(math.Sqrt(first*first + (order*order-first*first)*float64(band)/float64(bands)))
}

func (m *Machine) panel(worker, count, length, sums int) *Panel {
	p := &m.panels[worker]
	p.Count, p.Worker, p.stride = count, worker, kernel.PanelStride(length)
	if size := (count + 1) * p.stride; len(p.data) < size {
		p.data = kernel.Aligned(max(size, min(4*len(p.data), 1<<15), len(p.data)*3/2))
	}
	if len(p.Ends) != sums {
		p.Ends = make([]int, sums)
	}
	return p
}
