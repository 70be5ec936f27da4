package objective

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// tiedCox returns a tall Cox problem with nine event times, in each storage.
func tiedCox(t *testing.T, ties family.Ties) map[string]*Rows {
	const n, p = testRows, testColumns
	random := rand.New(rand.NewPCG(3, 4))
	values, level := make([]float64, n*p), make([]int32, n)
	var cells columns.Triplets
	for i := range level {
		level[i] = random.Int32N(p + 1)
		if j := int(level[i]); j < p {
			values[j*n+i] = 1
			cells.Add(i, j, 1)
		}
	}
	table := columns.NewTableBuilder(n, p, 0)
	set := table.Block(level, p+1, nil)
	for j := range p {
		set(j, j, 1)
	}
	times := draw(n, func() float64 { return float64(random.IntN(9)) })
	weights := slices.Repeat([]float64{2.0 / n, 0}, n/2)
	data := Data{
		Family: family.Cox{Ties: ties}, Y: family.Survival(times, slices.Repeat([]bool{true}, n)),
		Weights: weights, LossWeights: weights,
	}
	all := map[string]*Rows{}
	for name, x := range map[string]columns.Store{
		"dense": columns.NewDense(n, p, n, values), "sparse": cells.Compress(n, p), "table": table.Store(),
	} {
		data.X = x
		all[name] = selectAll(t, data, false).source.(*Rows)
	}
	return all
}

func TestSplitHessianEqualsThatByRows(t *testing.T) {
	const m = 5
	for _, ties := range []family.Ties{family.Breslow, family.Efron} {
		for name, r := range tiedCox(t, ties) {
			r.Select([]int32{4, 1, 5, 0, 2}, make([]int32, m))
			r.Evaluate(make([]float64, m), []float64{0.3, -0.5, 0, 1, 0.2})
			r.Anchor()
			got, want := make([]float64, m*m), make([]float64, m*m)
			r.addSplit(got, m, r.selected, r.column)
			r.hessianByRows(want, m, 0)
			Mirror(got, m, 0, m)
			Mirror(want, m, 0, m)
			expect(t, name+": the Hessian", got, want)
		}
	}
}

func TestColumnsEnterACoxHessianWithoutAPass(t *testing.T) {
	const m, known = 5, 2
	cols, output, all := []int32{4, 1, 5, 0, 2}, make([]int32, m), tiedCox(t, family.Breslow)
	for _, r := range []*Rows{all["dense"], all["table"]} {
		r.Select(cols[:known], output[:known])
		r.Evaluate(make([]float64, known), []float64{0.3, -0.5})
		r.Anchor()
		couple := r.couple
		r.couple = func(_, _ []float64) { t.Error("the Hessian was applied to a column") }
		got, want := make([]float64, m*m), make([]float64, m*m)
		r.Hessian(got, m, 0)
		r.Select(cols, output)
		r.Hessian(got[known*m:], m, known)
		r.couple = couple
		r.hessianByRows(want, m, 0)
		Mirror(got, m, 0, m)
		Mirror(want, m, 0, m)
		expect(t, "the Hessian", got, want)
	}
}
