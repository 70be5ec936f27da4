package moments

import (
	"context"
	"errors"
	"math"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/gram"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Data are rows to take the moments of. The caller has checked Y and Weights.
type Data struct {
	X       columns.Store
	Y       [][]float64 // by response, less any offset
	Weights []float64   // nil means ones
}

// ErrResponse reports a response whose square is not finite.
var ErrResponse = errors.New("the response is too large to square; rescale it")

// ByFold returns the moments of each fold's rows, from one pass over X. A nil
// foldOf puts all rows in one fold. A bad entry of X gives a [*columns.ValueError].
func ByFold(ctx context.Context, data Data, foldOf []int, folds, threads int) ([]*Moments, error) {
	n, p := data.X.Dims()
	threads = parallel.Threads(threads)
	// Dense products take a fiftieth of a nanosecond for each pair of columns in a row.
	if columns.ByTerms(data.X) && columns.TermsGramCost(data.X, folds) < float64(n)*float64(p)*(1+float64(p)/50) {
		return byTerms(ctx, data, foldOf, folds, threads)
	}
	a := &accumulator{Data: data, p: p, foldOf: foldOf, workers: make([]packer, threads)}
	q := p + len(data.Y)
	parts, sums := make([]*Moments, folds), make([][]float64, folds)
	for f := range parts {
		parts[f] = &Moments{columns: p, outputs: len(data.Y), mean: make([]float64, q)}
		sums[f] = make([]float64, (q+1)*(q+1))
	}
	a.parts = parts
	a.guessMeans(n)
	tile := gram.Tile
	if foldOf != nil {
		tile = min(gram.Tile/2*folds, max(gram.Tile, 1<<20/(q+1)))
	}
	job := gram.Job{Sums: sums, Stride: q + 1, Order: q + 1, Rows: n, Tile: tile, Pack: a.pack}
	gram.NewAccumulator(threads).Run(ctx, job)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	bad := q
	for f, m := range parts {
		m.centre(sums[f])
		if i := m.firstInfinite(); i >= 0 {
			bad = min(bad, i)
		}
	}
	switch {
	case bad < p:
		return nil, columns.Locate(data.X, bad)
	case bad < q:
		return nil, ErrResponse
	}
	return parts, nil
}

// centre turns products about the guessed means, whose last row is the product
// with ones, into scatter about the true means. It reuses their memory.
func (m *Moments) centre(sums []float64) {
	q := len(m.mean)
	last := sums[q*(q+1):]
	m.weight, m.scatter = last[q], sums[:q*q]
	for i := range q {
		copy(m.lower(i), sums[i*(q+1):])
		if m.weight > 0 {
			kernel.Axpy(-last[i]/m.weight, last[:i+1], m.lower(i))
			m.mean[i] += last[i] / m.weight
		}
	}
}

type accumulator struct {
	Data
	p       int
	foldOf  []int
	parts   []*Moments
	workers []packer
}

// packer is one thread's scratch space.
type packer struct {
	order       []int32 // the tile's rows, sorted by fold
	root, value []float64
}

func (a *accumulator) weight(i int) float64 {
	if a.Weights == nil {
		return 1
	}
	return a.Weights[i]
}

// guessMeans counts each fold's rows and averages its first few. Products taken
// about such a guess lose few digits, however far the data lie from zero.
func (a *accumulator) guessMeans(n int) {
	const sample = 8
	seen := make([]float64, len(a.parts))
	for i := range n {
		f, w := 0, a.weight(i)
		if a.foldOf != nil {
			f = a.foldOf[i]
		}
		if w == 0 {
			continue
		}
		m := a.parts[f]
		m.rows++
		if m.rows > sample && w <= sample*seen[f] {
			continue
		}
		seen[f] += w
		for j := range a.p {
			m.mean[j] += (a.X.At(i, j) - m.mean[j]) * (w / seen[f])
		}
		for k, y := range a.Y {
			m.mean[a.p+k] += (y[i] - m.mean[a.p+k]) * (w / seen[f])
		}
	}
}

// pack writes √w·(z − guess) for each variable z, and last √w itself.
func (a *accumulator) pack(panel *gram.Panel, lo, hi int) {
	s := &a.workers[panel.Worker]
	if len(s.root) < hi-lo {
		s.order, s.root, s.value = make([]int32, hi-lo), make([]float64, hi-lo), make([]float64, hi-lo)
	}
	order, root, value := s.order[:hi-lo], s.root[:hi-lo], s.value[:hi-lo]
	a.sortByFold(order, panel.Ends, lo)
	for at, i := range order {
		root[at] = math.Sqrt(a.weight(lo + int(i)))
	}
	for j := range panel.Count {
		dst, source := panel.Vector(j), value
		switch {
		case j == a.p+len(a.Y):
			copy(dst, root)
			continue
		case j >= a.p:
			source = a.Y[j-a.p][lo:hi]
		case a.foldOf == nil:
			a.X.Load(dst, j, a.parts[0].mean[j], 1, root, lo)
			continue
		default:
			a.X.Load(value, j, 0, 1, nil, lo)
		}
		for at, i := range order[:len(dst)] {
			dst[at] = source[i]
		}
		start := 0
		for f, end := range panel.Ends {
			kernel.Centre(dst[start:end], dst[start:end], a.parts[f].mean[j], 1, root[start:end])
			start = end
		}
	}
}

// sortByFold is a counting sort of the tile that starts at row lo.
func (a *accumulator) sortByFold(order []int32, ends []int, lo int) {
	if a.foldOf == nil {
		for i := range order {
			order[i] = int32(i)
		}
		return
	}
	foldOf := a.foldOf[lo:][:len(order)]
	clear(ends)
	for _, f := range foldOf {
		ends[f]++
	}
	start := 0
	for f, count := range ends {
		ends[f], start = start, start+count
	}
	for i, f := range foldOf {
		order[ends[f]] = int32(i)
		ends[f]++
	}
}
