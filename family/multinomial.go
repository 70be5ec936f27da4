package family

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Multinomial models the probabilities of two or more classes, with one output for each.
// It takes [Classes], or [Columns] with a count for each class. Its loss is [Coupled].
type Multinomial struct{}

// String returns "multinomial".
func (Multinomial) String() string { return "multinomial" }

// Mean turns one row's predictors into its class probabilities.
func (Multinomial) Mean(eta []float64) {
	subtractLargest(eta)
	kernel.Exp(eta, eta)
	sum := kernel.Sum(eta)
	for k := range eta {
		eta[k] /= sum
	}
}

// Describe implements [Describer].
func (f Multinomial) Describe() Description {
	return Description{
		Of: f, Title: "Multinomial regression", Response: ManyClasses,
		Additive: true, Symmetric: true, Canonical: true,
		HessianBound:  0.5, // Böhning's (1992)
		Variance:      bernoulliVariance,
		LogLikelihood: f.logLikelihood,
	}
}

// logLikelihood leaves out the multinomial coefficients, as R's multinom does.
// Saturated, a row with the counts c has Σ c·log(c/total).
func (f Multinomial) logLikelihood(y Response, weights, eta []float64) float64 {
	totals := f.Totals(y)
	var saturated float64
	for _, counts := range y.columns {
		for i, count := range counts {
			saturated += weights[i] * xLogY(count, count/totals[i])
		}
	}
	return saturated - lossAt(f, y, weights, eta)
}

// Totals returns each row's total if y holds counts, and nil otherwise.
// Loss multiplies them into the weights that it is given.
func (Multinomial) Totals(y Response) []float64 { return rowTotals(y) }

// Loss implements [Family].
func (f Multinomial) Loss(y Response, weights []float64) (Loss, error) {
	w, err := domain{
		family:   f.String(),
		shape:    "two or more classes, or a column of counts for each",
		hasShape: func(y Response) bool { return y.width >= 2 },
		values:   "counts of 0 or more", hasValue: nonNegative,
	}.admit(y, weights)
	if err != nil {
		return nil, err
	}
	n, classes := y.rows, y.width
	l := &multinomialLoss{
		binding: binding{f, y, weights},
		classes: classes, labels: y.labels, frozen: make([]float64, n*classes),
		top: make([]float64, n), sum: make([]float64, n), row: make([]float64, classes),
	}
	if totals := f.Totals(y); totals != nil {
		w, l.target = product(w, totals), make([]float64, n*classes)
		for k, counts := range y.columns {
			for i, share := range shares(counts, totals) {
				l.target[k*n+i] = w[i] * share
				l.entropy -= w[i] * xLogX(share)
			}
		}
	}
	l.w, l.idle, l.size = w, zerosOf(w), kernel.Sum(w)
	l.multiply = l.multiplyFrozen
	return l, nil
}

// subtractLargest subtracts a row's largest predictor from each, and returns its class.
func subtractLargest(eta []float64) (best int) {
	top := slices.Max(eta)
	for k, v := range eta {
		eta[k] = v - top
		if v == top { // Subtracting gives NaN if both are infinite.
			eta[k], best = 0, k
		}
	}
	return best
}

// softmaxRow is subtractLargest, which also returns log Σ e^η of what is left.
func softmaxRow(eta []float64) (best int, logNorm float64) {
	best, rest := subtractLargest(eta), 0.0
	for k, v := range eta {
		if k != best {
			rest += math.Exp(v)
		}
	}
	return best, math.Log1p(rest)
}

// multinomialLoss is Σ w·Σₖ yₖ·log(yₖ/pₖ), for the shares y and p = softmax(η). A row's
// gradient is w·(p − y), and its Hessian w·(diag p − ppᵀ).
type multinomialLoss struct {
	binding
	classes int
	w       []float64
	idle    zeroRows
	size    float64   // Σ w
	target  []float64 // w times each class's observed share, or nil if there are labels
	labels  []int
	entropy float64 // minus the log-likelihood of the saturated model

	frozen   []float64              // the probabilities at the last HessianAt
	multiply func(dst, v []float64) // multiplyFrozen, bound once as binding allocates

	top, sum, row []float64 // scratch
}

func (l *multinomialLoss) Outputs() int { return l.classes }

func (l *multinomialLoss) Gradient(grad, eta []float64) float64 {
	shifted := l.shift(grad, eta)
	loss := -kernel.Dot(l.target, shifted) - l.entropy
	n := len(l.w)
	for i, label := range l.labels {
		loss -= l.w[i] * shifted[label*n+i]
	}
	l.exponentiate(grad, shifted)
	kernel.Log(l.top, l.sum)
	loss += kernel.Dot(l.w, l.top)
	if !trusted(loss, l.size) {
		return l.careful(grad, eta)
	}
	for i, w := range l.w {
		l.sum[i] = w / l.sum[i]
	}
	l.scaleRows(grad, l.sum)
	kernel.Axpy(-1, l.target, grad)
	for i, label := range l.labels {
		grad[label*n+i] -= l.w[i]
	}
	return loss
}

// targetOf returns w times class k's observed share of row i.
func (l *multinomialLoss) targetOf(k, i int) float64 {
	switch {
	case l.target != nil:
		return l.target[k*len(l.w)+i]
	case l.labels[i] == k:
		return l.w[i]
	}
	return 0
}

func (l *multinomialLoss) careful(grad, eta []float64) (loss float64) {
	n := len(l.w)
	clear(grad)
	for i, w := range l.w {
		if w == 0 {
			continue
		}
		for k := range l.row {
			l.row[k] = eta[k*n+i]
		}
		best, logNorm := softmaxRow(l.row)
		for k, v := range l.row {
			target := l.targetOf(k, i)
			loss += w * divergence(target/w, v-logNorm)
			// The likeliest class takes what the others leave, as its own p − y may cancel.
			if k != best {
				grad[k*n+i] = w*math.Exp(v-logNorm) - target
				grad[best*n+i] -= grad[k*n+i]
			}
		}
	}
	return nanToInf(loss)
}

func (l *multinomialLoss) Hessian(diag, eta []float64) {
	l.probabilities(diag, eta)
	for k := range l.classes {
		p := output(diag, k, len(l.w))
		kernel.Centre(l.top, p, 1, -1, l.w)
		kernel.Mul(p, p, l.top)
	}
}

func (l *multinomialLoss) HessianAt(eta []float64) func(dst, v []float64) {
	l.probabilities(l.frozen, eta)
	return l.multiply
}

// multiplyFrozen sets each row of dst to w·p∘(v − pᵀv).
func (l *multinomialLoss) multiplyFrozen(dst, v []float64) {
	n, mean := len(l.w), l.sum
	clear(mean)
	for k := range l.classes {
		kernel.AxpyCentred(1, output(v, k, n), 0, output(l.frozen, k, n), mean)
	}
	kernel.Mul(mean, mean, l.w)
	for k := range l.classes {
		out := output(dst, k, n)
		kernel.Mul(out, output(v, k, n), l.w)
		kernel.Axpy(-1, mean, out)
	}
	kernel.Mul(dst, l.frozen, dst)
}

// probabilities sets p to the softmax of each row of eta.
func (l *multinomialLoss) probabilities(p, eta []float64) {
	l.exponentiate(p, l.shift(p, eta))
	for i, sum := range l.sum {
		l.sum[i] = 1 / sum
	}
	l.scaleRows(p, l.sum)
}

// shift returns eta itself if it is small enough to exponentiate as it is. Otherwise it
// returns dst, set to eta less its row's largest, and to 0 in rows of weight zero.
func (l *multinomialLoss) shift(dst, eta []float64) []float64 {
	if kernel.DistMax(eta, 0, eta) <= 32 {
		return eta
	}
	n, top := len(l.w), l.top
	copy(top, eta)
	for k := 1; k < l.classes; k++ {
		for i, v := range output(eta, k, n)[:len(top)] {
			top[i] = max(top[i], v)
		}
	}
	for k := range l.classes {
		out := output(dst, k, n)
		copy(out, output(eta, k, n))
		kernel.Axpy(-1, top, out)
		l.idle.clear(out)
	}
	return dst
}

// exponentiate sets dst to eˣ, and sum to its row totals.
func (l *multinomialLoss) exponentiate(dst, x []float64) {
	kernel.Exp(dst, x)
	clear(l.sum)
	for k := range l.classes {
		kernel.Axpy(1, output(dst, k, len(l.w)), l.sum)
	}
}

func (l *multinomialLoss) scaleRows(x, by []float64) {
	for k := range l.classes {
		out := output(x, k, len(l.w))
		kernel.Mul(out, out, by)
	}
}
