package infer

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

func debiased(t testing.TB, prob glmpath.Problem, opts Options) *Table {
	t.Helper()
	table, err := Debiased(t.Context(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func requireClose(t *testing.T, got, want []Estimate) {
	t.Helper()
	for j, w := range want {
		if g := got[j]; !(math.Abs(g.Value-w.Value) < 1e-3*w.SE && math.Abs(g.SE-w.SE) < 1e-3*w.SE) {
			t.Fatalf("got %+v, want %+v", g, w)
		}
	}
}

func TestDebiasedWithoutPenaltyIsClassical(t *testing.T) {
	prob, _ := simulated(1, 80, 18, 0.5)
	prob.PenaltyFactor = make([]float64, 18)
	labels := make([]int, 80)
	for i, y := range prob.Y.Column(0) {
		labels[i] = int(max(0, math.Copysign(1, y)))
	}
	for _, prob.Y = range []family.Response{prob.Y, family.Classes(labels)} {
		for _, kind := range []Sandwich{None, HC3} {
			want, err := Classical(t.Context(), prob, Options{Sandwich: kind})
			if err != nil {
				t.Fatal(err)
			}
			requireClose(t, debiased(t, prob, Options{Sandwich: kind}).Estimates, want.Estimates[1:])
		}
	}
}

// Each score must meet the optimality conditions of its node-wise lasso over all
// the columns, which is what bounds the bias.
func TestScoresAreNearlyOrthogonal(t *testing.T) {
	for _, shape := range [][2]int{{50, 90}, {120, 30}} {
		prob, byColumn := simulated(2, shape[0], shape[1], 2, -2)
		for j := 1; j < shape[1]; j++ {
			floats.AddScaled(byColumn.RawRowView(j), 0.8, byColumn.RawRowView(j-1))
		}
		prob.Family = family.Gaussian{}
		s, err := newSample(prob, Options{})
		if err != nil {
			t.Fatal(err)
		}
		pilot, err := s.newPilot(t.Context(), prob, 1)
		if err != nil || len(pilot.support()) == 0 {
			t.Fatal(err)
		}
		w, err := pilot.newNodewise(t.Context(), pilot.workingWeights())
		if err != nil {
			t.Fatal(err)
		}
		for at, j := range w.columns {
			if at == len(w.columns)/2 {
				w.shareGram(t.Context(), len(w.columns), 2)
			}
			z, err := w.score(t.Context(), j)
			if err != nil {
				t.Fatal(err)
			}
			if own := floats.Dot(z, byColumn.RawRowView(j)); math.Abs(own-1) > 1e-9 {
				t.Fatalf("column %d has the product %g with its own score", j, own)
			}
			for k, other := range w.columns {
				correlation := floats.Dot(z, w.column(k)) / floats.Norm(z, 2) / math.Sqrt(float64(w.n))
				if limit := w.level / settled; k != at && (math.Abs(correlation) > limit || k < w.fixed && math.Abs(correlation) > 1e-4) {
					t.Fatalf("%v: the score of column %d has correlation %g with column %d, over %g", shape, j, correlation, other, limit)
				}
			}
		}
	}
}

func TestDebiasedInvariances(t *testing.T) {
	prob, byColumn := simulated(3, 60, 80, 1.5, -1.5)
	want := debiased(t, prob, Options{Threads: 1})
	if got := debiased(t, prob, Options{Threads: 3}); !reflect.DeepEqual(got, want) {
		t.Error("the result depends on the number of threads")
	}
	requireClose(t, debiased(t, prob, Options{Columns: []int{1, 70}}).Estimates, numeric.Pick(want.Estimates, []int{1, 70}))
	prob.Weights = slices.Repeat([]float64{10}, 60)
	requireClose(t, debiased(t, prob, Options{}).Estimates, want.Estimates)

	prob.Weights[59], prob.Y.Column(0)[59] = 0, 1e6
	shorter := glmpath.Problem{X: byColumn.Slice(0, 80, 0, 59).T(), Y: prob.Y.Slice(0, 59)}
	requireClose(t, debiased(t, prob, Options{}).Estimates, debiased(t, shorter, Options{}).Estimates)
}

func TestDebiasedNamesAliasedColumns(t *testing.T) {
	for p, want := range map[int][]int{10: {4, 5}, 30: {4, 5}, 70: {3, 4, 5}} {
		prob, byColumn := simulated(4, 60, p, 1)
		byColumn.SetRow(4, byColumn.RawRowView(3))
		byColumn.SetRow(5, slices.Repeat([]float64{0.1}, 60))
		var aliased []int
		for _, e := range debiased(t, prob, Options{}).Estimates {
			if e.Status == Aliased {
				aliased = append(aliased, e.Column)
			}
		}
		if !slices.Equal(aliased, want) {
			t.Errorf("of %d columns, %v are aliased; want %v", p, aliased, want)
		}
	}
}

func TestDebiasedWithAmpleRowsIsLeastSquares(t *testing.T) {
	for _, p := range []int{1, 12} {
		prob, _ := simulated(5, 60, p, 2)
		want, err := Classical(t.Context(), prob, Options{})
		if err != nil {
			t.Fatal(err)
		}
		for j, e := range debiased(t, prob, Options{}).Estimates {
			if w := want.Estimates[1+j]; !(math.Abs(e.Value-w.Value) < 1e-10 && math.Abs(e.SE/w.SE-1) < 0.15) {
				t.Errorf("got %+v, want %+v", e, w)
			}
		}
	}
}

func TestDebiasedStopsWhenCancelled(t *testing.T) {
	prob, _ := simulated(6, 40, 60, 1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	_, err := Debiased(ctx, prob, Options{Threads: 1, Progress: func(int, int) { calls++; cancel() }})
	if !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("got %v after %d columns", err, calls)
	}
}

func BenchmarkDebiased(b *testing.B) {
	prob, _ := simulated(1, 200, 400, 1, 1, 1, 1, 1)
	for b.Loop() {
		debiased(b, prob, Options{Threads: 1})
	}
}

// Among 200 columns, an empty pilot gives way to a single column only if
// n·log(RSS₀/RSS₁) exceeds log n + log 200. Plain BIC would ask only for log n.
func TestPilotOfNoiseFollowsExtendedBIC(t *testing.T) {
	const n, p = 400, 200
	var between int
	for seed := range uint64(10) {
		prob, byColumn := simulated(seed, n, p)
		var gain float64
		for j := range p {
			r := stat.Correlation(prob.Y.Column(0), byColumn.RawRowView(j), nil)
			gain = max(gain, -n*math.Log1p(-r*r))
		}
		pilot := debiased(t, prob, Options{Columns: []int{0}}).Pilot
		if len(pilot) == 1 && gain <= math.Log(n*p) {
			t.Errorf("seed %d: the best column gains %.1f, and the pilot is %v", seed, gain, pilot)
		}
		if gain > math.Log(n) && gain < math.Log(n*p) {
			between++
		}
	}
	if between == 0 {
		t.Error("no data set tells the two criteria apart")
	}
}

// The true model's estimate of the variance has a standard error of 3% over these data sets.
func TestDebiasedVarianceIsNotTooSmall(t *testing.T) {
	const runs = 60
	var mean float64
	for seed := range uint64(runs) {
		prob, _ := simulated(seed, 50, 150, 1.5, -1.5)
		mean += debiased(t, prob, Options{Columns: []int{0}}).Dispersion[0] / runs
	}
	if math.Abs(mean-1) > 0.09 {
		t.Errorf("the variance is %.3f on average, want 1", mean)
	}
}
