package objective

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

const testClasses = 5

// anchoredClasses returns a multinomial problem with all its coefficients selected, anchored at zero.
func anchoredClasses(t *testing.T) (*Local, *rand.Rand) {
	random := rand.New(rand.NewPCG(3, 4))
	shares := make([][]float64, testClasses)
	for k := range shares {
		shares[k] = slices.Repeat([]float64{1.0 / testClasses}, testRows)
	}
	weights := slices.Repeat([]float64{1.0 / testRows}, testRows)
	l := selectAll(t, Data{
		X:      columns.NewDense(testRows, testColumns, testRows, draw(testRows*testColumns, random.NormFloat64)),
		Family: family.Multinomial{}, Y: family.Columns(shares...),
		LossWeights: weights, Weights: weights, Additive: true, Symmetric: true,
	}, false)
	l.Evaluate(make([]float64, l.set.Len()), make([]float64, l.set.Len()))
	l.Anchor()
	return l, random
}

func TestOutputsShareTheirReadingOfAColumn(t *testing.T) {
	l, _ := anchoredClasses(t)
	r := l.implied.rows
	if !r.matrix.used || len(r.matrix.cols) != 1+testColumns || len(r.losses) < 2 {
		t.Errorf("a pass reads the columns %v in %d tiles; as a matrix: %v", r.matrix.cols, len(r.losses), r.matrix.used)
	}
	l.Prepare()
	if !l.Whole() || len(r.pairs.cols) != 1+testColumns {
		t.Errorf("the Hessian came from sums over the columns %v; it is whole: %v", r.pairs.cols, l.Whole())
	}
	r.Select([]int32{0, 1, 2, 3, 4}, []int32{0, 1, 2, 3, 4})
	if r.matrix.used {
		t.Error("outputs that share no column are read as a matrix")
	}
}

// With even probabilities each Dₖ is (1 − 1/K)/K times the Gram matrix, where the Hessian has 1/K.
func TestClasswiseIsProportionalToTheHessianOfEvenClasses(t *testing.T) {
	l, random := anchoredClasses(t)
	m := l.set.Len()
	v, all, got := draw(m, random.NormFloat64), columns.Sequence(0, m), make([]float64, m)
	l.curvature = l.classwise
	l.update(m, 0)
	_, want := differences(l, make([]float64, m), v)
	floats.Scale(1-1.0/testClasses, want)
	l.Multiply(got, all, v)
	expect(t, "the product", got, want)

	l.Begin()
	for _, c := range all {
		l.ShiftAt(c, v[c])
	}
	for _, c := range all {
		got[c] = l.ChangeAt(c)
	}
	expect(t, "the change within a sweep", got, want)

	l.diagonal(got, 0)
	for _, c := range all {
		l.Multiply(want, []int32{c}, []float64{1})
		expect(t, "the diagonal", got[c:c+1], want[c:c+1])
	}
}

func TestClasswiseFollowsAShrinkingSet(t *testing.T) {
	l, random := anchoredClasses(t)
	l.Evaluate(make([]float64, l.set.Len()), draw(l.set.Len(), random.NormFloat64))
	l.Anchor()
	l.curvature, l.known, l.Diagonal = l.classwise, l.set.Len(), make([]float64, l.set.Len())
	l.update(l.set.Len(), 0)
	before, last := make([]float64, l.set.Len()), int32(l.set.Len()-1)
	l.Multiply(before, []int32{last}, []float64{1})

	kept := l.set.Remove(func(t *blocks.Term) bool { return t.Block%4 == 2 })
	l.Shrunk(kept)
	after := make([]float64, len(kept))
	l.Multiply(after, []int32{int32(len(kept) - 1)}, []float64{1})
	expect(t, "the last line", after, blocks.Keep(before, kept))
}
