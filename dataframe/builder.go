package dataframe

import (
	"math"
	"slices"
	"time"
)

// A builder gathers the values of one column. Only the slice for its kind is
// used. Text is coded in order of appearance until finish sorts the levels.
type builder struct {
	name   string
	kind   Kind
	floats []float64
	times  []time.Time
	codes  []int32
	dict   dictionary
}

// reserve makes room for more rows. The share of the whole that will then have
// been read, if it is known, predicts the final length, which spares a large
// frame from being copied as it grows.
func (b *builder) reserve(more int, share float64) {
	switch b.kind {
	case Text:
		b.codes = reserve(b.codes, more, share)
	case Time:
		b.times = reserve(b.times, more, share)
	default:
		b.floats = reserve(b.floats, more, share)
	}
}

// reserve grows v to the predicted final length, with a margin for rows that
// turn out shorter than those so far. With no share it grows as append does.
func reserve[T any](v []T, more int, share float64) []T {
	const margin = 1.05
	need := len(v) + more
	switch {
	case need <= cap(v):
		return v
	case share <= 0:
		return slices.Grow(v, more)
	case share < 1:
		need = int(margin * float64(need) / share)
	}
	return append(make([]T, 0, need), v...)
}

// appendColumn adds the rows of c, which must be of the builder's kind. The
// codes of c refer to its own levels, so they are translated.
func (b *builder) appendColumn(c Column) {
	switch b.kind {
	case Text:
		renumbered := make([]int32, len(c.levels))
		for i, level := range c.levels {
			renumbered[i] = b.dict.code(level)
		}
		for _, code := range c.codes {
			if code >= 0 {
				code = renumbered[code]
			}
			b.codes = append(b.codes, code)
		}
	case Time:
		b.times = append(b.times, c.times...)
	default:
		b.floats = append(b.floats, c.floats...)
	}
}

// finish returns the column, and leaves the builder empty.
func (b *builder) finish() Column {
	defer func() { *b = builder{name: b.name, kind: b.kind} }()
	switch b.kind {
	case Text:
		return textColumn(b.name, b.dict.levels, shrink(b.codes))
	case Time:
		return Times(b.name, shrink(b.times))
	}
	return Column{name: b.name, kind: b.kind, floats: shrink(b.floats)}
}

// shrink copies v if over a third of its capacity is spare, so that a poor
// prediction is not paid for as long as the frame lives.
func shrink[T any](v []T) []T {
	if cap(v) > len(v)+len(v)/2 {
		return slices.Clone(v)
	}
	return slices.Clip(v)
}

// finish returns the frame of the builders' columns, and leaves them empty.
func finish(builders []builder) (*Frame, error) {
	cols := make([]Column, len(builders))
	for j := range builders {
		cols[j] = builders[j].finish()
	}
	return New(cols...)
}

// appendMissing adds the kind's mark for no value: code −1, the zero time or
// NaN.
func (b *builder) appendMissing() {
	switch b.kind {
	case Text:
		b.codes = append(b.codes, -1)
	case Time:
		b.times = append(b.times, time.Time{})
	default:
		b.floats = append(b.floats, math.NaN())
	}
}
