package oracle_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/internal/dev/oracle/reference"
)

// toy has orthonormal columns x1 and x2, a constant one, and y = 10 + 3·x1 + x2.
func toy() oracle.Problem {
	return oracle.Problem{
		X:       mat.NewDense(4, 3, []float64{-1, -1, 0.1, -1, 1, 0.1, 1, -1, 0.1, 1, 1, 0.1}),
		Y:       [][]float64{{6, 8, 12, 14}},
		Penalty: oracle.Penalty{Alpha: 1},
	}
}

func solution(lambda, intercept float64, coef ...float64) oracle.Solution {
	return oracle.Solution{Lambda: lambda, Intercept: []float64{intercept}, Coef: [][]float64{coef}}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !scalar.EqualWithinAbsOrRel(got, want, 1e-9, 1e-9) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestWorkedProblems(t *testing.T) {
	type problem = oracle.Problem
	inf, root2, root10 := math.Inf(1), math.Sqrt2, math.Sqrt(10)
	same := func(*problem) {}
	pair := func(p *problem) { p.Penalty.Groups = []int{4, 4, 4} }
	shrink := 1 - root2/root10
	for name, c := range map[string]struct {
		change         func(*problem)
		s              oracle.Solution
		objective, kkt float64
	}{
		"lasso":           {same, solution(2, 10, 1, 0, 0), 4.5, 0},
		"null model":      {same, solution(2, 10, 0, 0, 0), 5, 0.5},
		"wrong intercept": {same, solution(2, 11, 1, 0, 0), 5, 0.5},
		"λ = 0":           {same, solution(0, 10, 3, 0, 0), 0.5, 1 / 3e-4},
		"ridge":           {func(p *problem) { p.Penalty.Alpha = 0 }, solution(root10, 10, 1.5, 0.5, 0), 2.5, 0},
		"textbook ridge": {
			func(p *problem) { p.Penalty.Alpha, p.NoScaleResponse = 0, true }, solution(1, 10, 1.5, 0.5, 0), 2.5, 0,
		},
		"unpenalised":   {func(p *problem) { p.Factors = []float64{0, 1, 1} }, solution(1, 10, 3, 0, 0), 0.5, 0},
		"excluded":      {func(p *problem) { p.Factors = []float64{inf, 1, 1} }, solution(1, 10, 0, 0, 0), 5, 0},
		"excluded used": {func(p *problem) { p.Factors = []float64{inf, 1, 1} }, solution(1, 10, 1, 0, 0), inf, inf},
		"constant used": {same, solution(2, 9.9, 1, 0, 1), inf, inf},
		"at upper":      {func(p *problem) { p.Upper = []float64{0.5, 1, 1} }, solution(2, 10, 0.5, 0, 0), 4.625, 0},
		"above upper":   {func(p *problem) { p.Upper = []float64{0.5, 1, 1} }, solution(2, 10, 1, 0, 0), inf, inf},
		"wrong bound":   {func(p *problem) { p.Lower = []float64{0, 0, 0} }, solution(2, 10, 0, 0, 0), 5, 0.5},
		"group":         {pair, solution(1, 10, 3*shrink, shrink, 0), 1 + root2*root10*shrink, 0},
		"group at zero": {pair, solution(1, 10, 0, 0, 0), 5, root10 - root2},
		"bounded group": {func(p *problem) { pair(p); p.Upper = []float64{inf, 0, 0} }, solution(1, 10, 0, 0, 0), 5, 3 - root2},
		"sparse group":  {func(p *problem) { pair(p); p.Penalty.Sparsity = 0.5 }, solution(2, 10, 0, 0, 0), 5, (2 - root2) / 2},
		"constant y":    {func(p *problem) { p.Y[0] = []float64{1, 1, 1, 1} }, solution(0, 1, 0, 0, 0), 0, 0},
		"NaN":           {same, solution(2, math.NaN(), 1, 0, 0), inf, inf},
		"short":         {same, solution(2, 10, 1, 0), inf, inf},
	} {
		p := toy()
		c.change(&p)
		checker := prepare(t, p)
		near(t, name+": the objective", checker.Objective(c.s), c.objective)
		near(t, name+": kkt", checker.KKT(c.s), c.kkt)
	}
}

func TestOrthonormalGroupsCountTheirRank(t *testing.T) {
	p := toy()
	p.X = mat.NewDense(4, 3, []float64{-1, -1, -2, -1, 1, 0, 1, -1, 0, 1, 1, 2}) // x3 = x1 + x2
	p.Penalty = oracle.Penalty{Alpha: 1, Groups: []int{0, 0, 0}, Orthonormal: true}
	shrink := 1 - math.Sqrt(2.0/10)
	checker := prepare(t, p)
	near(t, "g₀", checker.NullGradient(), math.Sqrt(10.0/2))
	near(t, "kkt", checker.KKT(solution(1, 10, 3*shrink, shrink, 0)), 0)
	near(t, "kkt of the same fit", checker.KKT(solution(1, 10, 2*shrink, 0, shrink)), 0)
}

func TestNullModelAbsorbsClassOffsets(t *testing.T) {
	p := reference.Load(t, "multinomial-enet").Problem
	want := prepare(t, p).NullGradient()
	for k, class := range p.Y {
		for range class {
			p.Offset = append(p.Offset, float64(k))
		}
	}
	near(t, "g₀", prepare(t, p).NullGradient(), want)
}

// sparse can be read only through its nonzero entries.
type sparse struct{ *mat.Dense }

func (sparse) At(int, int) float64 { panic("a sparse matrix was read densely") }

func (s sparse) DoColNonZero(j int, visit func(i, j int, v float64)) {
	for i, v := range mat.Col(nil, j, s.Dense) {
		if v != 0 {
			visit(i, j, v)
		}
	}
}

func TestSparseEqualsDense(t *testing.T) {
	eachPath(t, func(t *testing.T, c reference.Case, dense *oracle.Checker) {
		c.Problem.X = sparse{c.Problem.X.(*mat.Dense)}
		checker, s := prepare(t, c.Problem), c.Path[min(1, len(c.Path)-1)]
		s.Lambda /= 2
		near(t, "the objective", checker.Objective(s), dense.Objective(s))
		near(t, "kkt", checker.KKT(s), dense.KKT(s))
	})
}

func TestBadProblemsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*oracle.Problem){
		"X and Y":          func(p *oracle.Problem) { p.X = nil },
		"Y[0] has length":  func(p *oracle.Problem) { p.Y[0] = p.Y[0][:2] },
		"Offset has":       func(p *oracle.Problem) { p.Offset = make([]float64, 8) },
		"needs Event":      func(p *oracle.Problem) { p.Family = oracle.Cox },
		"a penalty factor": func(p *oracle.Problem) { p.Penalty.Groups, p.Factors = []int{0, 0, 0}, []float64{1, 2, 1} },
		"is bounded": func(p *oracle.Problem) {
			p.Penalty, p.Lower = oracle.Penalty{Groups: []int{0, 0, 0}, Orthonormal: true}, make([]float64, 3)
		},
	} {
		p := toy()
		change(&p)
		if _, err := oracle.New(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func Example() {
	checker, err := oracle.New(oracle.Problem{
		X:       mat.NewDense(4, 1, []float64{-1, -1, 1, 1}),
		Y:       [][]float64{{6, 8, 12, 14}},
		Penalty: oracle.Penalty{Alpha: 1},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	s := oracle.Solution{Lambda: 2, Intercept: []float64{10}, Coef: [][]float64{{1}}}
	fmt.Println(checker.Objective(s), checker.KKT(s))
	// Output: 4.5 0
}
