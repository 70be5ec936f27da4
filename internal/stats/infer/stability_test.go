package infer

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/penalty"
)

func stabilised(t *testing.T, prob glmpath.Problem, opts StabilityOptions) *Stability {
	t.Helper()
	s, err := Stabilise(t.Context(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestStabilityFindsSignalsForEveryFamilyAndPenalty(t *testing.T) {
	const n, p = 160, 24
	prob, _ := simulated(1, n, p, 2, 0, 2)
	y := prob.Y.Column(0)
	positive, binary, thirds := make([]float64, n), make([]int, n), make([]int, n)
	for i, v := range y {
		positive[i], binary[i], thirds[i] = math.Exp(v/3), int(max(0, math.Copysign(1, v))), int(min(2, max(0, v/2+1.5)))
	}
	pairs := make([]int, p)
	for j := range pairs {
		pairs[j] = j / 2
	}
	for fam, response := range map[family.Family]family.Response{
		family.Gaussian{}: family.Values(y), family.Binomial{}: family.Classes(binary), family.Multinomial{}: family.Classes(thirds),
		family.Poisson{}: family.Values(positive), family.Gamma{}: family.Values(positive),
		family.Cox{}: family.Survival(positive, slices.Repeat([]bool{true}, n)),
	} {
		for _, pen := range []penalty.Penalty{nil, penalty.Ridge{}, penalty.ElasticNet{Alpha: 0.3}, penalty.Group{Of: pairs}, penalty.SparseGroup{Of: pairs, Sparsity: 0.5}} {
			prob.Y, prob.Family, prob.Penalty = response, fam, pen
			s := stabilised(t, prob, StabilityOptions{TermOf: pairs, Pairs: 3, Size: 3})
			if s.Frequency[0] != 1 || s.Frequency[1] != 1 || math.Abs(floats.Sum(s.Frequency)-3) > 1e-12 {
				t.Errorf("%v, %v: the frequencies are %.2f", fam, pen, s.Frequency)
			}
		}
	}
}

func TestStabilityDependsOnlyOnTheSeed(t *testing.T) {
	prob, _ := simulated(2, 61, 50, 1)
	opts := StabilityOptions{TermOf: numeric.Sequence(50), Pairs: 8, Cutoff: 0.75, Path: glmpath.Options{Threads: 1}}
	want := stabilised(t, prob, opts)
	if want.Size != 5 || want.Bound(0.75) != 1 || want.Bound(1) != 0.5 || !math.IsNaN(want.Bound(0.5)) {
		t.Errorf("the size is %d and the bound %g", want.Size, want.Bound(0.75))
	}
	opts.Path.Threads = 4
	if !reflect.DeepEqual(stabilised(t, prob, opts), want) {
		t.Error("the result depends on the number of threads")
	}
	opts.Seed = 1
	if reflect.DeepEqual(stabilised(t, prob, opts), want) {
		t.Error("the seed has no effect")
	}
}

func TestStabilityKeepsItsBoundOnNoise(t *testing.T) {
	const runs = 20
	var stable, bound float64
	for seed := range uint64(runs) {
		prob, _ := simulated(seed, 40, 32)
		s := stabilised(t, prob, StabilityOptions{TermOf: numeric.Sequence(32), Pairs: 10, Cutoff: 0.75})
		stable, bound = stable+float64(floats.Count(func(f float64) bool { return f >= 0.75 }, s.Frequency)), bound+s.Bound(0.75)
	}
	if stable > bound {
		t.Errorf("%g false selections, over the bound of %g", stable, bound)
	}
}

func TestStabilityLeavesOutFixedTerms(t *testing.T) {
	prob, _ := simulated(3, 60, 6, 0, 3, 3)
	prob.PenaltyFactor = []float64{0, math.Inf(1), 1, 1, 1, 1}
	s := stabilised(t, prob, StabilityOptions{TermOf: numeric.Sequence(6), Pairs: 4, Size: 1})
	if s.Candidates != 4 || !slices.Equal(s.Frequency, []float64{1, 0, 1, 0, 0, 0}) {
		t.Errorf("got %+v", s)
	}
}

func TestHalvesAreComplementary(t *testing.T) {
	labels, cluster, weights := make([]int, 42), make([]int, 42), slices.Repeat([]float64{2}, 42)
	for i := range cluster {
		cluster[i] = i / 2
	}
	labels[0], labels[2], weights[40], weights[41] = 1, 1, 0, 0
	u := newUnits(glmpath.Problem{Y: family.Classes(labels), Weights: weights}, cluster)
	for seed := range uint64(10) {
		a, b := u.half(rand.New(rand.NewPCG(seed, 0)), 0), u.half(rand.New(rand.NewPCG(seed, 0)), 1)
		for i, w := range weights {
			if a[i]+b[i] != w || a[i] != a[i^1] {
				t.Fatalf("row %d is wrong in the halves %v and %v", i, a, b)
			}
		}
		if floats.Sum(a) != floats.Sum(b) || a[0] == a[2] {
			t.Fatalf("the halves %v and %v are uneven", a, b)
		}
	}
}

func TestStabilityStopsWhenCancelled(t *testing.T) {
	prob, _ := simulated(4, 40, 10, 1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts := StabilityOptions{TermOf: numeric.Sequence(10), Pairs: 50, Size: 2, Path: glmpath.Options{Progress: func(int, int) { cancel() }}}
	if _, err := Stabilise(ctx, prob, opts); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestHalvesShareEventsGivenAsNumbers(t *testing.T) {
	prob := glmpath.Problem{Y: family.Values([]float64{0, 1, 0, 0.5}), Family: family.Binomial{}}
	if got := classesOf(prob); !slices.Equal(got, []int{0, 1, 0, 1}) {
		t.Errorf("the classes are %v", got)
	}
}

// Under the lasso, a factor of noise with 30 levels would be in nearly every half.
func TestStabilitySelectsWideTermsWhole(t *testing.T) {
	const n, numbers, levels = 240, 8, 30
	prob, byColumn := simulated(5, n, numbers+levels, 0.6)
	termOf := numeric.Sequence(numbers)
	for level := range levels {
		termOf = append(termOf, numbers)
		clear(byColumn.RawRowView(numbers + level))
		for i := level; i < n; i += levels + 1 {
			byColumn.Set(numbers+level, i, 1)
		}
	}
	opts := StabilityOptions{TermOf: termOf, Pairs: 10, Size: 2}
	for _, prob.Penalty = range []penalty.Penalty{nil, penalty.ElasticNet{Alpha: 0.5}, penalty.Group{Of: termOf}} {
		s := stabilised(t, prob, opts)
		if s.Frequency[0] != 1 || s.Frequency[numbers] > 0.2 || s.Bound(1) != 4.0/9 || s.Warnings != nil {
			t.Errorf("%v: got %+v", prob.Penalty, s)
		}
	}

	sparse, unevenFactors := prob, prob
	sparse.Penalty = penalty.SparseGroup{Of: termOf, Sparsity: 0.9}
	unevenFactors.Penalty, unevenFactors.PenaltyFactor = nil, slices.Repeat([]float64{1}, len(termOf))
	unevenFactors.PenaltyFactor[numbers] = 2
	for _, prob := range []glmpath.Problem{sparse, unevenFactors} {
		if s := stabilised(t, prob, opts); !math.IsNaN(s.Bound(1)) || len(s.Warnings) != 1 {
			t.Errorf("%v: the bound is %v, with the warnings %q", prob.Penalty, s.Bound(1), s.Warnings)
		}
	}
}
