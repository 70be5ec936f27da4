// Package leak finds the columns of a design that are the response, or all but.
//
// Such a column explains nearly all the variance of a target made from the response, in
// whatever units. The search takes time linear in the stored values, and reads only a
// small part of a dense matrix.
package leak

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// The share of the variance that a leak may leave unexplained.
const (
	// Exact allows only for rounding error.
	Exact = 1e-10
	// Rounded allows for a copy with few digits, or a trace of noise.
	Rounded = 1e-3
	// Relabelled allows for a class that differs in one row of a hundred.
	Relabelled = 0.05
)

// leastRows is how many rows can show a leak.
const leastRows = 8

// A Search looks in the columns of X.
type Search struct {
	X columns.Store
	// Weights may be nil. Rows of weight 0 are passed over, and the others count alike.
	Weights []float64
}

// A Match is how closely a column follows a target.
type Match struct {
	Rows, Columns int // of the design
	// Groups is the number of means fitted: 2 for a line, or that of the classes.
	Groups int
	// Unexplained is 1 − R², and Scale the column's variance over the target's.
	Unexplained, Scale float64
	// Unusual is the number of rows in which the column differs from its usual value.
	Unusual int
}

// IsLeak reports whether the match is within slack, and closer than any column would be
// by chance. For normal values that chance is about (1 − R²)^((n − groups)/2), and for a
// column that picks out m rows it is 1/C(n, m).
//
// A lone column was chosen and not left in, and may be meant to fit closely, as in a
// calibration. So it counts only if it is in the target's own units.
func (m Match) IsLeak(slack float64) bool {
	if !(m.Unexplained <= slack) || m.Rows < leastRows || m.Columns == 1 && math.Abs(m.Scale-1) > 0.1 {
		return false
	}
	n := float64(m.Rows)
	logChance := math.Log(max(m.Unexplained, Exact)) * (n - float64(m.Groups)) / 2
	if 2*m.Unusual <= m.Rows {
		logChance = max(logChance, -combin.LogGeneralizedBinomial(n, float64(m.Unusual)))
	}
	return logChance+math.Log(float64(m.Columns*m.Groups)) < math.Log(0.05)
}

// mask returns 1 for each row that counts and 0 for the others, and the first that counts.
func (s Search) mask() (mask []float64, rows, first int) {
	n, _ := s.X.Dims()
	mask = make([]float64, n)
	for i := n - 1; i >= 0; i-- {
		if s.Weights == nil || s.Weights[i] > 0 {
			mask[i], rows, first = 1, rows+1, i
		}
	}
	return mask, rows, first
}

// sums are those of a column's values, less its usual one.
type sums struct {
	sum, square float64
	unusual     int
}

// scatter returns Σ (x − mean)² over so many rows.
func (t sums) scatter(rows int) float64 { return t.square - t.sum*t.sum/float64(rows) }

// visit gives do each row in which column j differs from its usual value, and by how much.
// That value is 0 if the column has gaps, and otherwise the first row's, so that a column
// far from 0 keeps its digits.
func (s Search) visit(j int, mask []float64, first int, do func(i int, v float64)) (t sums) {
	add := func(i int, v float64) {
		if v != 0 && mask[i] > 0 {
			t = sums{t.sum + v, t.square + v*v, t.unusual + 1}
			do(i, v)
		}
	}
	if s.X.Entries(j) < len(mask) {
		columns.NonZeros(s.X, j, add)
		return t
	}
	buffer, usual := make([]float64, min(len(mask), 256)), s.X.At(first, j)
	for lo := 0; lo < len(mask); lo += len(buffer) {
		x := buffer[:min(len(buffer), len(mask)-lo)]
		s.X.Load(x, j, usual, 1, nil, lo)
		for i, v := range x {
			add(lo+i, v)
		}
	}
	return t
}

// Numbers returns the columns of which y is a linear function, but for the share slack of
// its variance. It reports false if the rows are too few, or y too even, to tell.
func (s Search) Numbers(y []float64, slack float64) (found []int, judged bool) {
	mask, rows, first := s.mask()
	y = centred(y, mask)
	total := kernel.Dot(y, y)
	if rows < leastRows || !(total > 0) {
		return nil, false
	}
	_, p := s.X.Dims()
	clears := s.screen(y, mask, slack)
	for j := range p {
		if clears(j) {
			continue
		}
		var cross float64
		t := s.visit(j, mask, first, func(i int, v float64) { cross += v * y[i] })
		scatter := t.scatter(rows)
		if (Match{rows, p, 2, 1 - cross/scatter*cross/total, scatter / total, t.unusual}).IsLeak(slack) {
			found = append(found, j)
		}
	}
	return found, true
}

// Classes is [Search.Numbers] for labels below k. It returns the columns that the class all
// but determines, as it does its own code or indicator: those whose variance lies between
// the classes.
func (s Search) Classes(labels []int, k int) (found []int, judged bool) {
	mask, rows, first := s.mask()
	size, classes := make([]float64, k), 0
	for i, label := range labels {
		if size[label] == 0 && mask[i] > 0 {
			classes++
		}
		size[label] += mask[i]
	}
	if rows < leastRows || classes < 2 {
		return nil, false
	}
	_, p := s.X.Dims()
	byClass := make([]float64, k)
	var touched []int // so that a sparse column does not cost k
	for j := range p {
		touched = touched[:0]
		t := s.visit(j, mask, first, func(i int, v float64) {
			if byClass[labels[i]] == 0 {
				touched = append(touched, labels[i])
			}
			byClass[labels[i]] += v
		})
		within := t.square
		for _, c := range touched {
			within, byClass[c] = within-byClass[c]*byClass[c]/size[c], 0
		}
		if t.unusual > 0 && (Match{rows, p, classes, within / t.scatter(rows), 1, t.unusual}).IsLeak(Relabelled) {
			found = append(found, j)
		}
	}
	return found, true
}
