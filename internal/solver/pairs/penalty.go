package pairs

import (
	"math"
	"slices"
	"sort"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/penalty"
)

// Penalty returns main, which has a Form of weights, together with a block for each pair. A pair is
// selected by its norm, as strongly as main selects a column, and has the same ridge part.
func (p *Pool) Penalty(main penalty.Penalty) penalty.Penalty {
	groups := numeric.Sequence(p.Starts[0])
	if grouped, ok := main.(penalty.Grouped); ok {
		copy(groups, grouped.Groups())
	}
	unused := slices.Max(groups) + 1
	for block := range p.Pairs {
		groups = append(groups, slices.Repeat([]int{unused + block}, p.Starts[block+1]-p.Starts[block])...)
	}
	return pooled{main, p, groups}
}

// pooled is a penalty on the columns of a pool.
type pooled struct {
	penalty.Penalty
	pool   *Pool
	groups []int
}

// Groups implements [penalty.Grouped].
func (p pooled) Groups() []int { return p.groups }

// Describe implements [penalty.Describer].
func (p pooled) Describe() penalty.Description {
	main, starts := penalty.Describe(p.Penalty), p.pool.Starts
	d := penalty.Description{Of: p, Title: main.Title, Form: main.Form, Orthonormal: main.Orthonormal}
	d.AsGiven = func(j int) bool { return j >= starts[0] || main.AsGiven != nil && main.AsGiven(j) }
	d.FormOf = func(b penalty.Block) penalty.Form {
		switch block := sort.SearchInts(starts, b.Columns[0]+1) - 1; {
		case block >= 0:
			// Dividing undoes the form's √m.
			weight := p.pool.search.weight(p.pool.Pairs[block]) / math.Sqrt(float64(len(b.Columns)))
			return penalty.Form{Norm: weight * (main.Form.L1 + main.Form.Norm), Ridge: weight * main.Form.Ridge}
		case main.FormOf != nil:
			return main.FormOf(b)
		}
		return main.Form
	}
	return d
}
