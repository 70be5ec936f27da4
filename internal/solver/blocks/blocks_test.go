package blocks_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/penalty"
)

// unitScaling describes p columns that are standardised already.
func unitScaling(p int) *columns.Scaling {
	scaling := columns.NewScaling(p, true, true)
	for j := range p {
		scaling.Set(j, 0, 1)
	}
	return &scaling
}

func Example() {
	groupLasso := blocks.NewLayout(unitScaling(5), 1, 1)
	groupLasso.SetGroups([]int{7, 7, 3, 7, 7})
	groupLasso.SetForms(penalty.Form{Norm: 1})
	set := blocks.NewSet(groupLasso, 1)
	set.Add(0)
	fmt.Println("columns:", set.Column)
	fmt.Println("enters below λ =", groupLasso.Score(0, []float64{3, 0, -4, 0}))
	// Output:
	// columns: [-1 0 1 3 4]
	// enters below λ = 2.5
}

// eachBlock runs test on a working set of one block, under many penalties.
func eachBlock(t *testing.T, test func(t *testing.T, set *blocks.Set, draw func() []float64)) {
	inf := math.Inf(1)
	for name, prepare := range map[string]func(*blocks.Layout){
		"lasso":        func(*blocks.Layout) {},
		"responses":    func(l *blocks.Layout) { l.Outputs, l.Span = 2, 2 },
		"group":        func(l *blocks.Layout) { l.SetGroups([]int{0, 0, 0}) },
		"group net":    func(l *blocks.Layout) { l.SetGroups([]int{0, 0, 0}); l.SetForms(penalty.Form{Norm: 0.3, Ridge: 0.7}) },
		"sparse group": func(l *blocks.Layout) { l.SetGroups([]int{0, 0, 0}); l.SetForms(penalty.Form{L1: 0.4, Norm: 0.6}) },
		"bounded group": func(l *blocks.Layout) {
			l.SetGroups([]int{0, 0, 0})
			l.SetForms(penalty.Form{L1: 0.2, Norm: 0.8})
			l.Lower, l.Upper = []float64{0, -0.1, -inf}, []float64{inf, 0.1, 0}
		},
	} {
		t.Run(name, func(t *testing.T) {
			layout := blocks.NewLayout(unitScaling(3), 1, 1)
			layout.Factor = []float64{1.5, 1.5, 1.5}
			layout.SetForms(penalty.Form{Norm: 1})
			prepare(layout)
			set, random := blocks.NewSet(layout, 0), rand.New(rand.NewPCG(1, 2))
			set.Add(0)
			for range 50 {
				test(t, set, func() (v []float64) {
					for range set.Len() {
						v = append(v, random.NormFloat64())
					}
					return v
				})
			}
		})
	}
}

func TestScoreIsTheLeastLevelAtWhichZeroIsOptimal(t *testing.T) {
	eachBlock(t, func(t *testing.T, set *blocks.Set, draw func() []float64) {
		gradient := draw()
		lambda := set.Layout.Score(0, slices.Clone(gradient)) / set.Layout.Level(1)
		for _, ratio := range []float64{1 - 1e-6, 1 + 1e-6} {
			z := floats.ScaleTo(make([]float64, len(gradient)), -1, gradient)
			set.Prox(&set.Terms[0], z, blocks.At(ratio*lambda), 1)
			violation := set.Violation(&set.Terms[0], make([]float64, len(z)), gradient, blocks.At(ratio*lambda), 1)
			if optimal := ratio > 1; blocks.IsZero(z) != optimal || (violation == 0) != optimal {
				t.Fatalf("gradient %v at %v of its score: the step is %v, and the violation %g", gradient, ratio, z, violation)
			}
		}
	})
}

func TestProxMeetsTheOptimalityConditions(t *testing.T) {
	eachBlock(t, func(t *testing.T, set *blocks.Set, draw func() []float64) {
		z := draw()
		x := slices.Clone(z)
		set.Prox(&set.Terms[0], x, blocks.At(0.2), 1)
		gradient := floats.SubTo(make([]float64, len(z)), x, z)
		if violation := set.Violation(&set.Terms[0], x, gradient, blocks.At(0.2), 1); !(violation < 1e-12) {
			t.Fatalf("from %v to %v: the violation is %g", z, x, violation)
		}
	})
}

func TestChangeIsTheDifferenceOfValues(t *testing.T) {
	eachBlock(t, func(t *testing.T, set *blocks.Set, draw func() []float64) {
		from, to := draw(), draw()
		if got, want := set.Change(from, to, blocks.At(1)), set.Value(to)-set.Value(from); !(math.Abs(got-want) < 1e-12) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestCustomScoreIsFoundFromTheProx(t *testing.T) {
	layout := blocks.NewLayout(unitScaling(1), 1, 1)
	layout.SetForms(penalty.Describe(struct{ penalty.Penalty }{penalty.ElasticNet{Alpha: 0.25}}).Form)
	if got := layout.Score(0, []float64{-2}); !(math.Abs(got-8) < 1e-9) {
		t.Errorf("got %v, want 8", got)
	}
}

func TestBasisKeepsLengthsAndSharesAmongDuplicates(t *testing.T) {
	gram := mat.NewDense(3, 3, []float64{1, 0.6, 1, 0.6, 1, 0.6, 1, 0.6, 1})
	group := blocks.Group{Members: []int32{0, 1, 2}}
	group.Orthonormalise(t.Context(), unitScaling(3), 10, func([]int32) func(int) []float64 { return gram.RawRowView })
	if len(group.Members) != 2 {
		t.Fatalf("the members are %v, want two", group.Members)
	}
	theta, b := []float64{3, 4}, mat.NewVecDense(3, nil)
	for i, value := range group.Basis.Spread(theta) {
		b.SetVec(int(group.Basis.Columns[i]), value)
	}
	if got := []float64{mat.Inner(b, gram, b), b.AtVec(0) - b.AtVec(2)}; !floats.EqualApprox(got, []float64{25, 0}, 1e-12) {
		t.Errorf("the fit's squared length and the duplicates' difference are %v", got)
	}
	gradient, coef := []float64{-1, 2}, slices.Clone(theta)
	group.Basis.Push(coef)
	want := floats.Dot(gradient, coef)
	group.Basis.Pull(gradient)
	if !(math.Abs(floats.Dot(gradient, theta)-want) < 1e-12) {
		t.Error("Pull is not the transpose of Push")
	}
}
