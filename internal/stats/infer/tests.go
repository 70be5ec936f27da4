package infer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Test is that of one coefficient against 0, with its confidence interval.
// All its fields are NaN where there is no valid test.
type Test struct {
	// Statistic has a t distribution on DF degrees of freedom, or the normal if that is +Inf.
	Statistic, DF, P float64
	Lower, Upper     float64
}

// Test returns the test of one of the table's estimates. Unless it came from the
// likelihood, it is Wald's: t = β/SE, with the interval β ± SE·[Reach]. The level must
// be that of the table's [Options].
func (t *Table) Test(e Estimate, level float64) Test {
	switch nan := math.NaN(); {
	case e.test != nil:
		return *e.test
	case e.Status != Estimated:
		return Test{nan, nan, nan, nan, nan}
	}
	df := cmp.Or(e.DF, t.DF)
	reach := Reach(level, df) * e.SE
	return Test{e.Value / e.SE, df, PValue(e.Value/e.SE, df), e.Value - reach, e.Value + reach}
}

// PValue returns the two-sided p-value of a t statistic, or of z if df is +Inf.
// With I the regularised incomplete beta function, it is I(df/(df + t²); df/2, ½).
func PValue(statistic, df float64) float64 {
	switch {
	case math.IsNaN(statistic):
		return statistic
	case math.IsInf(df, 1):
		return math.Erfc(math.Abs(statistic) / math.Sqrt2)
	}
	square := statistic * statistic
	if square < 1 { // where df/(df + t²) would round away the statistic
		return 1 - mathext.RegIncBeta(0.5, df/2, square/(df+square))
	}
	return mathext.RegIncBeta(df/2, 0.5, df/(df+square))
}

// Reach returns how many standard errors an interval extends on each side: the
// quantile of t, or of the normal if df is +Inf, at (1 + level)/2.
func Reach(level, df float64) float64 {
	if math.IsInf(df, 1) {
		return -distuv.UnitNormal.Quantile((1 - level) / 2)
	}
	return -distuv.StudentsT{Sigma: 1, Nu: df}.Quantile((1 - level) / 2)
}

// Adjust returns p-values adjusted by the methods of Holm (1979) and of Benjamini
// and Hochberg (1995). With the m values in rising order, the ith becomes
//
//	max over k ≤ i of (m − k + 1)·pₖ,  and  min over k ≥ i of m·pₖ/k,
//
// but at most 1. A NaN is not counted as a test, and stays NaN.
func Adjust(p []float64) (holm, bh []float64) {
	var order []int
	for i, v := range p {
		if !math.IsNaN(v) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	holm, bh = slices.Clone(p), slices.Clone(p)
	tests, floor, ceiling := float64(len(order)), 0.0, 1.0
	for rank, i := range order {
		floor = max(floor, (tests-float64(rank))*p[i])
		holm[i] = min(1, floor)
	}
	for rank, i := range slices.Backward(order) {
		ceiling = min(ceiling, tests/float64(rank+1)*p[i])
		bh[i] = ceiling
	}
	return holm, bh
}

// Adjust returns the p-values p of the table's estimates, adjusted as by [Adjust] for
// testing all the slopes. One that the outcomes left without a test still counts: it
// could have been a discovery, so leaving it out would favour the others.
func (t *Table) Adjust(p []float64) (holm, bh []float64) {
	slopes := slices.Clone(p)
	for i, e := range t.Estimates {
		switch {
		case e.Column == Intercept:
			slopes[i] = math.NaN()
		case math.IsNaN(p[i]) && (e.Status == Separated || e.Status == FewEvents):
			slopes = append(slopes, 1)
		}
	}
	holm, bh = Adjust(slopes)
	return holm[:len(p)], bh[:len(p)]
}
