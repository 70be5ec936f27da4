package columns

import (
	"context"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// borderWords is the most values in the new columns of a border, which stay in the second-level cache.
const borderWords = 1 << 17

// isBorder reports whether the dense columns from first on are few enough for [Gram.addBorder].
func isBorder(v *View, cols []int32, first int) bool {
	added := len(cols) - first
	return 2*added <= first && max(added, 48)*v.n <= borderWords
}

// addBorder is [Gram.Add] for a few new columns beside many old ones. Threads take the old ones
// a few at a time, and multiply them while they are still in the cache.
func (g *Gram) addBorder(ctx context.Context, dst []float64, stride int, v *View, cols []int32, first int) {
	const width = 16
	added, line := cols[first:], kernel.PanelStride(v.n)
	if size := (len(added) + v.threads*width) * line; len(g.border) < size {
		g.border = kernel.Aligned(size + size/2)
	}
	for i, j := range added {
		v.Load(g.border[i*line:][:v.n], j, g.weights, 0)
	}
	threads := min(v.threads, 1+len(cols)/(2*v.grain))
	parallel.For(threads, (len(cols)+width-1)/width, func(task, worker int) {
		if ctx.Err() != nil {
			return
		}
		lo, panel := task*width, g.border[(len(added)+worker*width)*line:]
		old, top := cols[lo:min(len(cols), lo+width)], max(0, lo-first)
		for i, j := range old {
			v.Load(panel[i*line:][:v.n], j, nil, 0)
		}
		rows, weighted := dst[top*stride+lo:], g.border[top*line:]
		kernel.Cross(rows, stride, weighted, line, len(added)-top, panel, line, len(old), v.n, 1)
	})
}
