package family

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// Most losses are computed twice over. The fast way uses vector kernels; it subtracts sums
// of similar size, and an infinite η turns it to NaN even in a row of weight zero. The careful
// way adds non-negative terms row by row, and is taken only when trusted rejects the first.

// batchRows is the length of the scratch space that a loss keeps on the stack. An additive loss is
// bound to every tile of the rows, so any that it kept on the heap would be as long as the data.
const batchRows = 256

// trusted reports whether a loss, computed as a difference of sums of about the given
// size, is finite and has lost no more than four digits.
func trusted(loss, size float64) bool { return numeric.Finite(loss) && loss >= 1e-4*size }

// nanToInf gives a loss that has overflowed its proper value.
func nanToInf(loss float64) float64 {
	if math.IsNaN(loss) {
		return math.Inf(1)
	}
	return loss
}

// expExcess returns eˣ − 1 − x without cancellation.
func expExcess(x float64) float64 {
	if math.Abs(x) > 0x1p-3 {
		return math.Expm1(x) - x
	}
	tail := 1.0/5040 + x*(1.0/40320+x*(1.0/362880+x*(1.0/3628800+x*(1.0/39916800))))
	return x * x * (1.0/2 + x*(1.0/6+x*(1.0/24+x*(1.0/120+x*(1.0/720+x*tail)))))
}

// divergence returns y·log(y/p) − y + p, which is never negative. Summed over the classes
// of a row, it is half the deviance of proportions y from probabilities p.
func divergence(y, logP float64) float64 {
	if y == 0 {
		return math.Exp(logP)
	}
	return y * expExcess(logP-math.Log(y))
}

// xLogY returns x·log y, continued to 0 where x is 0.
func xLogY(x, y float64) float64 {
	if x == 0 || y == 1 {
		return 0
	}
	return x * math.Log(y)
}

func xLogX(x float64) float64 { return xLogY(x, x) }

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// sumOverRows returns Σ w·term(y) for a response of one number a row.
func sumOverRows(y Response, weights []float64, term func(y float64) float64) (sum float64) {
	for i, value := range y.Column(0) {
		sum += weights[i] * term(value)
	}
	return sum
}

// lossAt returns f's loss at eta, or NaN if f refuses the rows.
func lossAt(f Family, y Response, weights, eta []float64) float64 {
	loss, err := f.Loss(y, weights)
	if err != nil {
		return math.NaN()
	}
	return loss.Gradient(make([]float64, len(eta)), eta)
}

// zeroRows lists the rows in which a weight is zero.
type zeroRows []int

func zerosOf(weights []float64) (rows zeroRows) {
	for i, w := range weights {
		if w == 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

// clear sets those rows of x to zero, as multiplying by the weight would not if x is infinite.
func (rows zeroRows) clear(x []float64) {
	for _, i := range rows {
		x[i] = 0
	}
}

// output returns the n rows of output k within x.
func output(x []float64, k, n int) []float64 { return x[k*n : (k+1)*n] }

// rowTotals returns the sum of each row of a numeric response with several columns, or nil.
func rowTotals(y Response) []float64 {
	if y.Err() != nil || len(y.columns) < 2 {
		return nil
	}
	totals := make([]float64, y.rows)
	for _, col := range y.columns {
		for i, count := range col {
			totals[i] += count
		}
	}
	return totals
}

// shares returns counts ÷ totals, with 0 for an empty row.
func shares(counts, totals []float64) []float64 {
	share := make([]float64, len(counts))
	for i, total := range totals {
		if total > 0 {
			share[i] = counts[i] / total
		}
	}
	return share
}

// product returns x∘y in a new slice.
func product(x, y []float64) []float64 {
	xy := make([]float64, len(x))
	for i := range x {
		xy[i] = x[i] * y[i]
	}
	return xy
}
