package glmpath

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// A Chunk is some of the rows of data too long to hold. Its first four fields
// are those of a [Problem].
type Chunk struct {
	X               mat.Matrix
	Y               family.Response
	Weights, Offset []float64
	// FoldOf gives each row's fold, from 0, or −1 for a row that is never held
	// out. Nil puts every row in fold 0.
	FoldOf []int
}

// The weights of chunks cannot be rescaled, as their sum is not yet known. These
// limits keep that sum, and its products with squares, in range.
const heaviestRow, lightestTotal = 1e100, 1e-100

// Moments returns the moments of the chunk's rows for a Gaussian model, by fold.
// A fold with no weight is left out. Zero threads means all.
func (c Chunk) Moments(ctx context.Context, threads int) (map[int]*Moments, error) {
	return storage.Guard(c.X, func() (map[int]*Moments, error) {
		if _, err := c.check(family.Gaussian{}); err != nil {
			return nil, err
		}
		return c.moments(ctx, family.Gaussian{}, threads)
	})
}

// check returns the number of outputs, if the family can use the chunk.
func (c Chunk) check(f family.Family) (outputs int, err error) {
	prob := Problem{X: c.X, Y: c.Y, Weights: c.Weights, Offset: c.Offset}
	if err := prob.checkRows(); err != nil {
		return 0, err
	}
	if c.FoldOf != nil && len(c.FoldOf) != c.Y.Len() {
		return 0, badField("FoldOf", "it has %d values and X has %d rows; "+
			"give a fold for each row", len(c.FoldOf), c.Y.Len())
	}
	if i := slices.IndexFunc(c.FoldOf, func(fold int) bool { return fold < -1 }); i >= 0 {
		return 0, badRow("FoldOf", i, "the fold is %d; "+
			"number the folds from 0, with −1 for a row that is never held out", c.FoldOf[i])
	}
	if i := slices.IndexFunc(c.Weights, func(w float64) bool { return w > heaviestRow }); i >= 0 {
		return 0, badRow("Weights", i, "the weight is %g, and a stream's may not exceed %g; "+
			"rescale the weights", c.Weights[i], heaviestRow)
	}
	loss, err := f.Loss(c.Y, c.Weights)
	if err != nil {
		return 0, err
	}
	if loss.Outputs() < 1 {
		return 0, badField("Family", "its loss has no outputs; Outputs must return 1 or more")
	}
	return loss.Outputs(), prob.checkOffset(loss.Outputs())
}

func (c Chunk) fold(i int) int {
	if c.FoldOf == nil {
		return 0
	}
	return c.FoldOf[i]
}

// moments takes those of a checked chunk. They include the response only if the
// family is Gaussian.
func (c Chunk) moments(ctx context.Context, f family.Family, threads int) (map[int]*Moments, error) {
	data := moments.Data{X: storage.Of(c.X), Weights: c.Weights}
	switch totals := rowTotals(f, c.Y); {
	case family.Describe(f).Quadratic:
		data.Y = lessOffset(c.Y, c.Offset)
	case totals != nil:
		data.Weights = slices.Clone(totals)
		if c.Weights != nil {
			kernel.Mul(data.Weights, data.Weights, c.Weights)
		}
	}
	folds, partOf := []int{0}, []int(nil)
	if c.FoldOf != nil {
		folds, partOf = slices.Compact(slices.Sorted(slices.Values(c.FoldOf))), make([]int, len(c.FoldOf))
		for i, fold := range c.FoldOf {
			partOf[i], _ = slices.BinarySearch(folds, fold)
		}
	}
	parts, err := moments.ByFold(ctx, data, partOf, len(folds), threads)
	if errors.Is(err, moments.ErrResponse) {
		return nil, badField("Y", "%v", err)
	}
	_, p := c.X.Dims()
	byFold := make(map[int]*Moments, len(parts))
	for at, part := range parts {
		for j := range p {
			// A row alone in its fold has no spread, so its size would show only once added to others.
			if mean := part.Mean(j); !numeric.Finite(mean * mean) {
				return nil, nameValue(columns.Locate(data.X, j))
			}
		}
		if part.Weight() > 0 {
			byFold[folds[at]] = (*Moments)(part)
		}
	}
	return byFold, nameValue(err)
}

// lessOffset returns the columns of y, less their offsets.
func lessOffset(y family.Response, offset []float64) [][]float64 {
	responses := make([][]float64, y.Width())
	for k := range responses {
		responses[k] = y.Column(k)
		if offset != nil {
			responses[k] = slices.Clone(responses[k])
			kernel.Axpy(-1, offset[k*y.Len():][:y.Len()], responses[k])
		}
	}
	return responses
}

// Dims returns the numbers of columns and of responses.
func (m *Moments) Dims() (columns, responses int) { return (*moments.Moments)(m).Dims() }

// Rows returns the number of rows of positive weight.
func (m *Moments) Rows() int64 { return (*moments.Moments)(m).Rows() }

// Add takes in the rows that other describes, which it does not modify. The zero
// Moments describe no rows, and can be added to any. The order of additions
// affects only rounding.
func (m *Moments) Add(other *Moments) error {
	if other == nil || other.Rows() == 0 {
		return nil
	}
	p, outputs := other.Dims()
	if m.Rows() == 0 {
		*m = Moments(*moments.New(p, outputs))
	}
	if ownP, ownOutputs := m.Dims(); p != ownP || outputs != ownOutputs {
		return badField("Moments", "those of %d columns and %d responses cannot be added to those of %d and %d; "+
			"give moments of one design", p, outputs, ownP, ownOutputs)
	}
	(*moments.Moments)(m).Add((*moments.Moments)(other))
	return nil
}

// MarshalBinary encodes m exactly, with a version and a checksum. For q columns
// and responses together, that takes about 4q² bytes.
func (m *Moments) MarshalBinary() ([]byte, error) { return (*moments.Moments)(m).Encode(), nil }

// UnmarshalBinary replaces m with what [Moments.MarshalBinary] encoded, unless
// data are damaged or describe no possible rows.
func (m *Moments) UnmarshalBinary(data []byte) error {
	decoded, err := moments.Decode(data)
	if err != nil {
		return fmt.Errorf("glmpath: %w", err)
	}
	*m = Moments(*decoded)
	return nil
}
