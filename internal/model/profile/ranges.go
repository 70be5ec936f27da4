package profile

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
)

const (
	quantileSteps = 20      // so that a range has every fifth percentile
	sampledValues = 1 << 17 // of all the inputs together
)

// ranges gathers the range of each input. The quantiles come from a sample: each row
// draws a tier, which is t or more with probability 2⁻ᵗ, and the lowest tiers are dropped
// as the rows grow. So the sample does not depend on where the rows are cut into chunks.
type ranges struct {
	inputs []extent
	random *rand.PCG
	rows   int
	room   int // about the most rows that the sample has
}

type extent struct {
	name     string
	quantity *Term // nil for an input
	Range
	sample []drawn
}

type drawn struct {
	value, weight float64
	tier          int
}

func newRanges(inputs []string, quantities []*Term) *ranges {
	r := &ranges{random: rand.NewPCG(1, 2), room: min(max(sampledValues/(len(inputs)+1), 256), 8192)}
	empty := Range{Min: math.Inf(1), Max: math.Inf(-1), Whole: true}
	for _, name := range inputs {
		r.inputs = append(r.inputs, extent{name: name, Range: empty})
	}
	for _, t := range quantities {
		r.inputs = append(r.inputs, extent{name: t.Name, quantity: t, Range: empty})
	}
	return r
}

// values returns e's number in each of the rows, or nil if it has none.
func (e *extent) values(rows Rows, evaluate Evaluator) []float64 {
	if e.quantity == nil {
		column, _ := rows.Frame.Column(e.name) // One that is absent has no numbers.
		return model.Gather(column.Floats(), rows.Indices, rows.Frame.Len())
	}
	values, err := evaluate(e.quantity.Variables[0])
	if err != nil {
		return nil
	}
	return values.Columns[0]
}

func (r *ranges) add(rows Rows, evaluate Evaluator, weights []float64) {
	r.rows += len(weights)
	lowest := bits.Len(uint(r.rows / r.room))
	var places, tiers []int
	for at, w := range weights {
		if tier := bits.TrailingZeros64(r.random.Uint64()); tier >= lowest && w > 0 {
			places, tiers = append(places, at), append(tiers, tier)
		}
	}
	for j := range r.inputs {
		in := &r.inputs[j]
		x := in.values(rows, evaluate)
		if x == nil {
			continue
		}
		least, most, whole := in.Min, in.Max, in.Whole
		for at, v := range x {
			// Most values change nothing.
			if (!(v >= least && v <= most) || whole && v != math.Trunc(v)) && weights[at] > 0 {
				in.hold(v)
				least, most, whole = in.Min, in.Max, in.Whole
			}
		}
		in.sample = slices.DeleteFunc(in.sample, func(d drawn) bool { return d.tier < lowest })
		for k, at := range places {
			if v := x[at]; numeric.Finite(v) {
				in.sample = append(in.sample, drawn{v, weights[at], tiers[k]})
			}
		}
	}
}

// hold widens the range to take in v.
func (r *Range) hold(v float64) {
	switch {
	case v >= r.Min && v <= r.Max:
	case math.IsNaN(v):
		r.Missing++
		return
	case !math.IsInf(v, 0):
		r.Min, r.Max = min(r.Min, v), max(r.Max, v)
	}
	r.Whole = r.Whole && v == math.Trunc(v)
}

// result leaves out an input that had no number.
func (r *ranges) result() map[string]*Range {
	all := map[string]*Range{}
	for _, in := range r.inputs {
		in.Quantiles = quantiles(in.sample)
		if in.Quantiles == nil {
			in.Quantiles = []float64{in.Min}
		}
		if in.isSound() {
			all[in.name] = &in.Range
		}
	}
	return all
}

// quantiles returns the least values at which the weight so far reaches each share of the whole.
func quantiles(sample []drawn) (values []float64) {
	slices.SortFunc(sample, func(a, b drawn) int { return cmp.Compare(a.value, b.value) })
	var total, sum float64
	for _, d := range sample {
		total += d.weight
	}
	for _, d := range sample {
		sum += d.weight
		reached := quantileSteps*sum/total + 1e-9 // Rounding must not push a quantile on by a row.
		for len(values) < quantileSteps-1 && reached >= float64(len(values)+1) {
			values = append(values, d.value)
		}
	}
	return values
}
