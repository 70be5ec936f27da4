package moments

import (
	"context"
	"errors"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// byTerms is [ByFold] for a table. Its cross-tables give the products of all the columns
// for the cost of a few passes.
func byTerms(ctx context.Context, data Data, foldOf []int, folds, threads int) ([]*Moments, error) {
	n, p := data.X.Dims()
	rowsOf := make([][]int, folds)
	for i := range n {
		if fold := 0; data.Weights == nil || data.Weights[i] > 0 {
			if foldOf != nil {
				fold = foldOf[i]
			}
			rowsOf[fold] = append(rowsOf[fold], i)
		}
	}
	parts := make([]*Moments, folds)
	for fold, rows := range rowsOf {
		parts[fold] = New(p, len(data.Y))
		if len(rows) == 0 {
			continue
		}
		err := parts[fold].takeTable(ctx, data, rows, threads)
		if bad, ok := errors.AsType[*columns.ValueError](err); ok {
			bad.Row = rows[bad.Row]
		}
		if err != nil {
			return nil, err
		}
	}
	return parts, ctx.Err()
}

// takeTable fills empty moments with those of some rows of a table.
func (m *Moments) takeTable(ctx context.Context, data Data, rows []int, threads int) error {
	n, p, q := len(rows), m.columns, len(m.mean)
	shares := make([]float64, n)
	columns.Fill(shares, 1)
	if data.Weights != nil {
		shares = numeric.Pick(data.Weights, rows)
	}
	m.rows, m.weight = int64(n), kernel.Sum(shares)
	kernel.Centre(shares, shares, 0, 1/m.weight, nil)

	// Given the weighted, centred responses as residuals, the first pass returns their covariances with X.
	weighted := make([]float64, n*m.outputs)
	for k, y := range data.Y {
		y = numeric.Pick(y, rows)
		m.mean[p+k] = y[0] + kernel.DotCentred(y, y[0], shares)
		kernel.Centre(weighted[k*n:], y, m.mean[p+k], 1, shares)
		for l := range k + 1 {
			m.lower(p + k)[p+l] = kernel.DotCentred(y, m.mean[p+k], weighted[l*n:])
		}
	}
	if m.outputs == 0 {
		weighted = shares
	}
	view := columns.NewView(columns.Subset(data.X, rows), threads)
	covariances, err := view.Standardise(ctx, shares, weighted, true, false)
	if err != nil {
		return err
	}
	copy(m.mean, view.Mean)
	var products columns.Gram
	products.Weigh(shares)
	products.Add(ctx, m.scatter, q, view, columns.Sequence(0, p), 0)
	for k := range m.outputs {
		copy(m.lower(p+k), covariances[k*p:][:p])
	}
	kernel.Centre(m.scatter, m.scatter, 0, m.weight, nil)
	if m.firstInfinite() >= 0 {
		return ErrResponse
	}
	return nil
}
