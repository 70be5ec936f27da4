// Package gram adds up the cross-products of long vectors, a tile of rows at a time.
package gram

import (
	"context"
	"math"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Tile is the number of rows that keeps the matrix-product kernel at full speed.
const Tile = 256

// spareWords is the most memory for the stripes' own sums.
const spareWords = 5 << 18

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

// An Accumulator runs jobs, and keeps its scratch space between them.
type Accumulator struct {
	panels  []Panel
	partial []float64
}

// NewAccumulator returns an accumulator that uses so many threads.
func NewAccumulator(threads int) *Accumulator { return &Accumulator{panels: make([]Panel, threads)} }

// Run does the job, or part of it if the context ends.
//
// Threads take stripes of rows, each with sums of its own. Where those would be
// too large or too few, they take bands of the triangle instead.
func (a *Accumulator) Run(ctx context.Context, job Job) {
	const (
		taskWork = 1 << 23 // multiplications
		bandRows = 48
	)
	height := job.Order - job.First
	size := height * job.Order
	tasks := int(min(16, float64(job.Rows)*float64(size+16*job.Order)/taskWork))
	stripes := parallel.Even(min(tasks, job.tiles(), 1+spareWords/(size*len(job.Sums))))
	if bands := min(tasks, height/bandRows); stripes < 4 && bands > stripes {
		a.byBands(ctx, &job, min(bands, 4*len(a.panels)))
	} else {
		a.byStripes(ctx, &job, stripes)
	}
}

func (a *Accumulator) byStripes(ctx context.Context, job *Job, stripes int) {
	tiles, height := job.tiles(), job.Order-job.First
	size := height * job.Order
	spare := (stripes - 1) * len(job.Sums) * size
	if cap(a.partial) < spare {
		a.partial = make([]float64, max(spare, min(2*spare, 1<<15), min(2*cap(a.partial), spareWords)))
	}
	partial := a.partial[:spare]
	clear(partial)

	parallel.For(len(a.panels), stripes, func(stripe, worker int) {
		sum := job.sum
		if stripe > 0 {
			sum = func(s int) ([]float64, int) { return partial[((stripe-1)*len(job.Sums)+s)*size:], job.Order }
		}
		for t := stripe * tiles / stripes; t < (stripe+1)*tiles/stripes && ctx.Err() == nil; t++ {
			job.add(sum, a.pack(job, t, worker), job.First, job.Order)
		}
	})
	for at := 0; at < spare; at += size {
		sum := job.Sums[at/size%len(job.Sums)]
		for i := range height {
			kernel.Axpy(1, partial[at+i*job.Order:][:job.First+i+1], sum[i*job.Stride:])
		}
	}
}

// byBands packs a few tiles side by side, and then shares their products. Each
// entry takes the tiles in order, so neither their number nor the bands' changes it.
func (a *Accumulator) byBands(ctx context.Context, job *Job, bands int) {
	for first := 0; first < job.tiles() && ctx.Err() == nil; {
		count := min(len(a.panels), 8, job.tiles()-first)
		parallel.For(len(a.panels), count, func(i, _ int) { a.pack(job, first+i, i) })
		parallel.For(len(a.panels), bands, func(band, _ int) {
			for i := range count {
				job.add(job.sum, &a.panels[i], job.bandStart(band, bands), job.bandStart(band+1, bands))
			}
		})
		first += count
	}
}

func (job *Job) tiles() int { return (job.Rows + job.Tile - 1) / job.Tile }

func (job *Job) sum(s int) (entries []float64, stride int) { return job.Sums[s], job.Stride }

// add adds a panel's products to rows top up to bottom of each sum.
func (job *Job) add(sum func(s int) (entries []float64, stride int), p *Panel, top, bottom int) {
	start := 0
	for s, end := range p.Ends {
		if entries, stride := sum(s); end > start {
			dst, band := entries[(top-job.First)*stride:], p.data[top*p.stride+start:]
			kernel.CrossLower(dst, stride, band, p.stride, bottom-top, p.data[start:], p.stride, end-start, top, 1)
		}
		start = end
	}
}

// bandStart cuts the triangle into bands of equal area.
func (job *Job) bandStart(band, bands int) int {
	if band == bands {
		return job.Order
	}
	first, order := float64(job.First), float64(job.Order)
	rows := int(math.Sqrt(first*first+(order*order-first*first)*float64(band)/float64(bands))) - job.First
	return job.First + rows - rows%kernel.StripRows
}

// pack fills a worker's panel with tile t.
func (a *Accumulator) pack(job *Job, t, worker int) *Panel {
	p, lo, hi := &a.panels[worker], t*job.Tile, min(job.Rows, (t+1)*job.Tile)
	p.Count, p.Worker, p.stride = job.Order, worker, kernel.PanelStride(min(job.Tile, job.Rows))
	if size := (p.Count + 1) * p.stride; len(p.data) < size {
		p.data = kernel.Aligned(max(size, min(4*len(p.data), 1<<15), len(p.data)*3/2))
	}
	if len(p.Ends) != len(job.Sums) {
		p.Ends = make([]int, len(job.Sums))
	}
	p.length, p.Ends[0] = hi-lo, hi-lo
	job.Pack(p, lo, hi)
	return p
}
