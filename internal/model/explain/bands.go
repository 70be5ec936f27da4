package explain

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/profile"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// A banding is what a fit made of a call of steps: the runs of its levels that have one effect.
type banding struct {
	bands  []formula.Band
	kind   dataframe.Kind // of what is banded
	of     []int          // the band of each level
	effect *Effect        // with a point for each band
}

// inBands returns f, with its bands if it is the effect of a call of steps. The fine levels of a number
// mean nothing to a reader, so the bands take their place. A factor keeps a point for each of its own.
func (f *Effect) inBands() *Effect {
	if len(f.axes) > 1 || !f.axes[0].isFactor() || !f.axes[0].variable.Stepped {
		return f
	}
	n, b, fused := len(f.points), new(banding), *f
	b.bands, b.kind = f.axes[0].variable.Bands(func(level int) bool {
		for at := level; at < len(f.effect); at += n {
			if f.effect[at] != f.effect[at-1] {
				return false
			}
		}
		return true
	})
	b.of = make([]int, n)
	for k, band := range b.bands {
		copy(b.of[band.First:], slices.Repeat([]int{k}, n))
	}
	total := func(byLevel []float64) []float64 {
		if byLevel == nil {
			return nil
		}
		sums := make([]float64, len(b.bands))
		for level, v := range byLevel {
			sums[b.of[level]] += v
		}
		return sums
	}
	fused.rows, fused.weight, fused.exposure = total(f.rows), total(f.weight), total(f.exposure)
	fused.axes = []axis{{values: dataframe.Strings(f.Variables[0], b.names())}}
	fused.points, fused.effect = numeric.Sequence(len(b.bands)), nil
	for output := range slices.Chunk(f.effect, n) {
		for _, band := range b.bands {
			fused.effect = append(fused.effect, output[band.First])
		}
	}
	b.effect, fused.bands, f.bands = &fused, b, b
	if b.kind == dataframe.Text {
		return f
	}
	return b.effect
}

func (b *banding) names() []string {
	return model.Map(b.bands, func(band formula.Band) string { return band.Name })
}

// columns returns what the bands add to an effect's frame: the band of each of a factor's levels, or
// else where each band of a number starts and ends. b may be nil.
func (b *banding) columns(outputs int) []dataframe.Column {
	switch {
	case b == nil:
		return nil
	case b.kind == dataframe.Text:
		return []dataframe.Column{dataframe.Strings("band", slices.Repeat(numeric.Pick(b.names(), b.of), outputs))}
	}
	column := func(name string, ends []float64) dataframe.Column {
		if b.kind == dataframe.Time {
			return dataframe.Times(name, model.Map(slices.Repeat(ends, outputs), dateOf))
		}
		return dataframe.Numbers(name, slices.Repeat(ends, outputs))
	}
	from := model.Map(b.bands, func(band formula.Band) float64 { return band.From })
	return []dataframe.Column{column("from", from), column("to", append(slices.Clone(from[1:]), math.NaN()))}
}

// BandTables returns the bands of each call of steps that is in the model, the most important first.
// Their effects are the terms' own coefficients, whatever other terms read the same columns.
func (e *Explanation) BandTables() (tables []document.Table) {
	present := slices.Compact(model.Map(e.fit.Chosen.Support, e.terms.At))
	stepped := slices.DeleteFunc(present, func(t *profile.Term) bool { return !t.Variables[0].Stepped })
	size := func(t *profile.Term) float64 { return floats.Sum(e.parts[t].variance) }
	slices.SortStableFunc(stepped, func(a, b *profile.Term) int { return cmp.Compare(size(b), size(a)) })
	for _, t := range stepped {
		f := &Effect{Variables: []string{t.Name}, outputs: e.severalOutputs(), points: numeric.Sequence(t.Cells)}
		f.axes = []axis{factorAxis(t.Variables[0])}
		f.Ratio, f.radix = e.fit.Ratio()
		for k := range e.outputs() {
			f.effect = append(f.effect, t.ByCell(e.slopes(t, k))...)
		}
		e.count(f, t)
		tables = append(tables, f.inBands().Document().Tables...)
	}
	return tables
}
