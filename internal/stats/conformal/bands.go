package conformal

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

const (
	mostBands    = 10
	rowsPerBand  = 100   // the fewest, so that a band's spread is not fitted to its own rows' noise
	sampledMeans = 4096  // from which the bands' edges are found
	leastSpread  = 0.05  // keeps a band that was fitted exactly from dividing by 0
	significance = 0.001 // at which the bands' spreads count as different
)

// A Band describes the rows whose predicted means are near Mean.
type Band struct {
	Mean float64
	// Spread is their mean absolute score, relative to that of all rows.
	Spread float64
	// AtFloor is the share of them that have the least possible response.
	AtFloor float64
}

// Bands ascend by Mean. They let an interval follow a spread that the family's variance
// function does not, as when dearer houses are predicted less closely.
type Bands []Band

// at interpolates linearly between the bands, and is constant beyond them.
func (b Bands) at(mean float64) Band {
	above := sort.Search(len(b), func(k int) bool { return b[k].Mean > mean })
	switch above {
	case 0:
		return b[0]
	case len(b):
		return b[len(b)-1]
	}
	lo, hi := b[above-1], b[above]
	t := (mean - lo.Mean) / (hi.Mean - lo.Mean)
	return Band{mean, lo.Spread + t*(hi.Spread-lo.Spread), lo.AtFloor + t*(hi.AtFloor-lo.AtFloor)}
}

func (b Bands) valid() bool {
	for k, band := range b {
		if !numeric.Finite(band.Mean+band.Spread) || band.Spread <= 0 || k > 0 && band.Mean <= b[k-1].Mean {
			return false
		}
	}
	return len(b) > 0
}

// sums are weighted, over the rows of a band.
type sums struct{ weight, mean, size, square, atFloor float64 }

func (s *sums) add(t sums) {
	*s = sums{s.weight + t.weight, s.mean + t.mean, s.size + t.size, s.square + t.square, s.atFloor + t.atFloor}
}

// newBands cuts the rows at quantiles of their means. The weights sum to the effective number of rows.
func newBands(s Sample, scores, weights []float64) Bands {
	edges := bandEdges(s.Mean)
	cells := make([]sums, len(edges)+1)
	for i, mean := range s.Mean {
		w, size := weightOf(weights, i), math.Abs(scores[i])
		row := sums{weight: w, mean: w * mean, size: w * size, square: w * size * size}
		if s.Y[i] <= s.Floor {
			row.atFloor = w
		}
		if numeric.Finite(row.mean + row.square) {
			cells[sort.SearchFloat64s(edges, mean)].add(row)
		}
	}
	// Ties or weights can leave a cell too light, and it then joins a neighbour.
	var all sums
	merged := []sums{{}}
	for _, cell := range cells {
		if merged[len(merged)-1].weight >= rowsPerBand/2 {
			merged = append(merged, sums{})
		}
		merged[len(merged)-1].add(cell)
		all.add(cell)
	}
	if last := len(merged) - 1; last > 0 && merged[last].weight < rowsPerBand/2 {
		merged[last-1].add(merged[last])
		merged = merged[:last]
	}
	varies := spreadsDiffer(merged, all)
	var bands Bands
	for _, m := range merged {
		band := Band{m.mean / m.weight, 1, m.atFloor / m.weight}
		if varies {
			band.Spread = max(leastSpread, m.size/m.weight/(all.size/all.weight))
		}
		bands = append(bands, band)
	}
	if !bands.valid() { // No mean is finite, or they differ only by rounding.
		return Bands{{Spread: 1, AtFloor: all.atFloor / max(1, all.weight)}}
	}
	return bands
}

// bandEdges returns the means at which one band ends and the next begins.
func bandEdges(means []float64) (edges []float64) {
	var sample []float64
	for i := 0; i < len(means); i += 1 + len(means)/sampledMeans {
		sample = append(sample, means[i])
	}
	slices.Sort(sample)
	count := min(mostBands, len(means)/rowsPerBand)
	for k := 1; k < count; k++ {
		edges = append(edges, sample[k*len(sample)/count])
	}
	return edges
}

// spreadsDiffer is Levene's test: an analysis of variance of the absolute scores.
// Without it, chance would make the width of the intervals waver.
func spreadsDiffer(bands []sums, all sums) bool {
	between, within := -all.size*all.size/all.weight, all.square
	for _, b := range bands {
		between += b.size * b.size / b.weight
		within -= b.size * b.size / b.weight
	}
	f := distuv.F{D1: float64(len(bands) - 1), D2: all.weight - float64(len(bands))}
	ratio := between / f.D1 / (within / f.D2)
	return len(bands) > 1 && ratio > 0 && numeric.Finite(ratio) && f.Survival(ratio) < significance
}
