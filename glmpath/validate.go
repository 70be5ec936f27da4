package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/recycle"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// withDefaults checks the options and fills in those left at zero, except MinRatio.
func (o Options) withDefaults() (Options, error) {
	for i, lambda := range o.Lambda {
		if !(lambda >= 0 && numeric.Finite(lambda)) {
			return o, badField("Lambda", "the value at index %d is %g; each must be finite, and 0 or more", i, lambda)
		}
	}
	switch {
	case o.NumLambda < 0 || o.NumLambda > 1_000_000:
		return o, badField("NumLambda", "it is %d; give from 1 to 1,000,000 values, or 0 for the default", o.NumLambda)
	case !(o.MinRatio >= 0 && o.MinRatio < 1):
		return o, badField("MinRatio", "it is %g; give a ratio between 0 and 1, or 0 for the default", o.MinRatio)
	case o.MaxNonzero < 0:
		return o, badField("MaxNonzero", "it is %d; give a number of columns, or 0 for no limit", o.MaxNonzero)
	case !(o.Tol >= 0 && numeric.Finite(o.Tol)):
		return o, badField("Tol", "it is %g; give a small positive number, or 0 for the default", o.Tol)
	case !(o.GapTol >= 0 && numeric.Finite(o.GapTol)):
		return o, badField("GapTol", "it is %g; give a small positive number, or 0 to stop by Tol", o.GapTol)
	case o.MaxIter < 0:
		return o, badField("MaxIter", "it is %d; give a positive limit, or 0 for the default", o.MaxIter)
	case o.Threads < 0:
		return o, badField("Threads", "it is %d; give a number of cores, or 0 for all", o.Threads)
	}
	o.Lambda = slices.Clone(o.Lambda)
	slices.Sort(o.Lambda)
	slices.Reverse(o.Lambda)
	if len(o.Lambda) > 0 {
		o.NumLambda = len(o.Lambda)
	}
	if o.NumLambda == 0 {
		o.NumLambda = defaultNumLambda
	}
	if o.Tol == 0 {
		o.Tol = 1e-4
	}
	if o.MaxIter == 0 {
		o.MaxIter = 100_000
	}
	if o.Screen == nil {
		o.Screen = screen.Auto
	}
	return o, nil
}

// checkRows checks what there is for each row, apart from the values of X and Y.
func (p *Problem) checkRows() error {
	if p.X == nil {
		return badField("X", "it is nil; give a matrix with a row for each observation")
	}
	if err := p.Y.Err(); err != nil {
		return err
	}
	n, columns := p.X.Dims()
	switch {
	case n == 0:
		return badField("X", "it has no rows; give at least one")
	case n > math.MaxInt32 || columns > math.MaxInt32:
		return badField("X", "it is %d by %d; neither may exceed %d", n, columns, math.MaxInt32)
	case p.Y.Len() != n:
		return badField("Y", "it has %d rows and X has %d; give a response for each row", p.Y.Len(), n)
	case p.Weights != nil && len(p.Weights) != n:
		return badField("Weights", "it has %d values and X has %d rows; give a weight for each row", len(p.Weights), n)
	}
	for i, w := range p.Weights {
		if !(w >= 0 && numeric.Finite(w)) {
			return badRow("Weights", i, "the weight is %g; it must be finite, and 0 or more", w)
		}
	}
	for at, offset := range p.Offset {
		if !numeric.Finite(offset) {
			return badRow("Offset", at%n, "the offset is %g; make it finite, or drop the row", offset)
		}
	}
	return nil
}

func (p *Problem) checkOffset(outputs int) error {
	if n := p.Y.Len(); p.Offset != nil && len(p.Offset) != n*outputs {
		return badField("Offset", "it has %d values; "+
			"give %d, one for each of %d rows and %d responses or classes", len(p.Offset), n*outputs, n, outputs)
	}
	return nil
}

// normalisedWeights returns the weights for the loss, and their products with
// the rows' totals, which sum to 1.
func (p *Problem) normalisedWeights(totals []float64, arena *recycle.Arena) (forLoss, forRows []float64, err error) {
	forLoss = arena.Vector(p.Y.Len())
	if p.Weights == nil {
		kernel.Centre(forLoss, forLoss, -1, 1, nil)
	} else if largest := slices.Max(p.Weights); largest > 0 {
		for i, w := range p.Weights {
			forLoss[i] = w / largest // so that the sum cannot overflow
		}
	}
	forRows = forLoss
	if totals != nil {
		forRows = arena.Vector(len(forLoss))
		kernel.Mul(forRows, forLoss, totals)
	}
	sum := kernel.Sum(forRows)
	if !(sum > 0 && numeric.Finite(sum)) {
		// The family names the row if a count is at fault.
		if _, err := p.Family.Loss(p.Y, p.Weights); totals != nil && err != nil {
			return nil, nil, err
		}
		return nil, nil, noWeight()
	}
	kernel.Centre(forLoss, forLoss, 0, 1/sum, nil)
	if totals != nil {
		kernel.Centre(forRows, forRows, 0, 1/sum, nil)
	}
	return forLoss, forRows, nil
}

// checkColumns checks what there is for each of so many columns.
func (p *Problem) checkColumns(columns int) error {
	nonNegative := func(v float64) bool { return v >= 0 }
	nonPositive := func(v float64) bool { return v <= 0 }
	for _, field := range []struct {
		name   string
		values []float64
		ok     func(float64) bool
		remedy string
	}{
		{"PenaltyFactor", p.PenaltyFactor, nonNegative, "a penalty factor must be 0 or more"},
		{"Lower", p.Lower, nonPositive, "a lower bound must be 0 or less, since a path starts at zero"},
		{"Upper", p.Upper, nonNegative, "an upper bound must be 0 or more, since a path starts at zero"},
	} {
		if field.values != nil && len(field.values) != columns {
			return badField(field.name, "it has %d values and X has %d columns; "+
				"give one for each column", len(field.values), columns)
		}
		if j := slices.IndexFunc(field.values, func(v float64) bool { return !field.ok(v) }); j >= 0 {
			return badColumn(field.name, j, "it is %g; %s", field.values[j], field.remedy)
		}
	}
	if p.Names != nil && len(p.Names) != columns {
		return badField("Names", "it has %d names and X has %d columns; "+
			"give one for each, or none", len(p.Names), columns)
	}
	if grouped, ok := p.Penalty.(penalty.Grouped); ok {
		return p.checkGroups(grouped.Groups(), columns)
	}
	return nil
}

// checkGroups checks that each column has a group, and each group one penalty factor.
func (p *Problem) checkGroups(labels []int, columns int) error {
	if len(labels) != columns {
		return badField("Penalty", "it puts %d columns in groups and X has %d; "+
			"give each column's group", len(labels), columns)
	}
	factors := make(map[int]float64)
	for j, label := range labels {
		if label < 0 {
			return badColumn("Penalty", j, "its group is %d; number the groups from 0", label)
		}
		if p.PenaltyFactor == nil || math.IsInf(p.PenaltyFactor[j], 1) {
			continue
		}
		if factor, seen := factors[label]; seen && factor != p.PenaltyFactor[j] {
			return badColumn("PenaltyFactor", j, "it is %g, but another column of its group has %g; "+
				"give the whole group one factor", p.PenaltyFactor[j], factor)
		}
		factors[label] = p.PenaltyFactor[j]
	}
	return nil
}

func noWeight() error {
	return badField("Weights", "no row has any weight; "+
		"give at least one a positive weight and, for counts, a positive total")
}
