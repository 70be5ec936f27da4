package lariat_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
)

// interacting has so many numbers x1, x2, …, the factors g and h, weights w, and responses in
// which x1:x2, x3:g and g:h matter, times signal.
func interacting(n, numbers int, signal float64, seed uint64) *dataframe.Frame {
	rng := rand.New(rand.NewPCG(seed, 1))
	values := map[string][]float64{}
	var g, h, class []string
	for range n {
		add := func(name string, v float64) { values[name] = append(values[name], v) }
		z := make([]float64, numbers)
		for j := range z {
			z[j] = rng.NormFloat64()
			add(fmt.Sprint("x", j+1), 10*float64(j)+float64(j+1)*z[j])
		}
		a, b := rng.IntN(3), rng.IntN(7)
		y := signal*(z[0]+z[0]*z[1]+z[2]*float64(a-1)+float64((a-1)*(b%3-1))) + rng.NormFloat64()
		rank := min(2, max(0, math.Round(y/2)+1))
		g, h, class = append(g, fmt.Sprint("g", a)), append(h, fmt.Sprint("h", b)), append(class, fmt.Sprint("c", rank))
		add("y", y)
		add("w", 0.5+rng.Float64())
		add("yes", float64(min(1, int(rank)/2)))
		add("rank", rank)
		add("count", math.Floor(math.Exp(y/3)*rng.ExpFloat64()*3))
		add("time", math.Exp(-y/3))
	}
	df := frame(dataframe.Strings("g", g), dataframe.Strings("h", h), dataframe.Strings("class", class))
	for name, v := range values {
		df = must(df.With(dataframe.Numbers(name, v)))
	}
	return df
}

// pairsOf returns the call of pairs on the predictors of [interacting].
func pairsOf(numbers int) string {
	call := "pairs(g + h"
	for j := range numbers {
		call += fmt.Sprint(" + x", j+1)
	}
	return call + ")"
}

// builtOut writes out the problem that pairsOf(numbers) stands for, from its definition: the columns
// on the scale of the penalty, their groups, and their penalty factors.
func builtOut(df *dataframe.Frame, numbers int) (x mat.Matrix, groups []int, factors []float64) {
	w := floatsOf(df, "w")
	standard := func(v []float64) (z []float64) {
		mean, sd := stat.PopMeanStdDev(v, w)
		for _, value := range v {
			z = append(z, (value-mean)/sd)
		}
		return z
	}
	products := func(us, vs [][]float64) (all [][]float64) {
		for _, u := range us {
			for _, v := range vs {
				product := slices.Clone(u)
				for i := range product {
					product[i] *= v[i]
				}
				all = append(all, product)
			}
		}
		return all
	}
	var data []float64
	add := func(weight float64, columns ...[]float64) {
		columns = slices.DeleteFunc(columns, func(c []float64) bool { return slices.Min(c) == slices.Max(c) })
		group := len(groups)
		for _, c := range columns {
			data, groups = append(data, c...), append(groups, group)
			factors = append(factors, weight/math.Sqrt(float64(len(columns))))
		}
	}
	var bases [][][]float64
	for _, name := range []string{"g", "h"} {
		var labels []int
		for _, code := range must(df.Column(name)).Codes() {
			labels = append(labels, int(code))
		}
		bases = append(bases, oracle.Indicators(labels, slices.Max(labels)+1))
		reference := slices.Index(must(df.Column(name)).Levels(), name+"0")
		for level, indicator := range bases[len(bases)-1] {
			if level != reference {
				add(1, standard(indicator))
			}
		}
	}
	for j := range numbers {
		bases = append(bases, [][]float64{standard(floatsOf(df, fmt.Sprint("x", j+1)))})
		add(1, bases[len(bases)-1][0])
	}
	for a, u := range bases {
		for _, v := range bases[a+1:] {
			switch {
			case len(u) == 1:
				add(math.Sqrt(3), u[0], v[0], standard(products(u, v)[0]))
			case len(v) == 1:
				add(math.Sqrt2, append(products(u, v), u...)...)
			default:
				add(math.Pow(21.0/16, 0.15), products(u, v)...)
			}
		}
	}
	return mat.NewDense(len(groups), df.Len(), data).T(), groups, factors
}

// The linear predictor of a convex problem is unique, though its overlapped coefficients need not be.
func TestPairsSolveTheProblemWithAllBuiltOut(t *testing.T) {
	const numbers = 16 // which gives more pairs than a pool has
	df := interacting(100, numbers, 1, 1)
	x, groups, factors := builtOut(df, numbers)
	byName := map[string]float64{}
	for j, factor := range factors {
		byName[fmt.Sprint("V", j+1)] = factor
	}
	for _, c := range []struct{ response, family string }{
		{"y", "gaussian"}, {"yes", "binomial"}, {"count", "poisson"}, {"class", "multinomial"}, {"rank", "ordinal"},
		{"Surv(time, yes)", "cox"}, {"cbind(y, rank)", "gaussian"}, {"y", "huber:1"}, {"y", "quantile:0.5"},
	} {
		t.Run(c.response+" "+c.family, func(t *testing.T) {
			m := lariat.Model{Formula: c.response + " ~ " + pairsOf(numbers), Weights: "w"}
			m.Family, m.Path = must(family.Parse(c.family)), glmpath.Options{NumLambda: 5, MinRatio: 0.25, Tol: 1e-6}
			searched := must(m.Fit(t.Context(), df))
			m.Formula, m.Matrix, m.PenaltyFactor, m.NoStandardize = c.response+" ~ .", x, byName, true
			m.Penalty = penalty.Group{Of: groups, NoOrthonormalize: true}
			whole := must(m.Fit(t.Context(), df))
			near(t, "λ", 1e-6, searched.Path().Lambda(), whole.Path().Lambda()...)
			design := must(searched.Schema().Build(df, formula.BuildOptions{}))
			for k, got := range searched.Path().Solutions {
				want := whole.Path().Solutions[k]
				if !got.Converged {
					t.Errorf("solution %d has KKT %g", k, got.KKT)
				}
				near(t, "deviance", 1e-4, []float64{got.Deviance}, want.Deviance)
				near(t, "η", 2e-3, aligned(got, design.X), aligned(want, x)...)
			}
			if c.response != "y" || c.family != "gaussian" {
				return
			}
			judge := must(oracle.New(oracle.Problem{
				X: x, Y: [][]float64{floatsOf(df, "y")}, Weights: floatsOf(df, "w"), NoStandardize: true,
				Penalty: oracle.Penalty{Alpha: 1, Groups: groups}, Factors: factors,
			}))
			s := whole.Solution()
			kkt := judge.KKT(oracle.Solution{Lambda: s.Lambda, Intercept: s.Intercept, Coef: [][]float64{s.Coef(0)}})
			if kkt > 1e-5 {
				t.Errorf("the oracle finds KKT %g", kkt)
			}
		})
	}
}

// aligned returns η less what a family cannot see of it: a Cox model's constant, a shift of all three classes,
// or one of an ordinal model's thresholds.
func aligned(s glmpath.Solution, x mat.Matrix) []float64 {
	eta := must(s.Link(x))
	var shift float64
	switch n := len(eta) / len(s.Slopes); {
	case len(s.Slopes) == 3:
		for at := len(eta) - 1; at >= 0; at-- {
			eta[at] -= eta[at%n]
		}
	case s.Intercept[0] != 0:
	case s.Parameters != nil:
		shift = s.Parameters[0]
	default:
		shift = eta[0]
	}
	for i := range eta {
		eta[i] -= shift
	}
	return eta
}

func foundPairs(res *lariat.Result) (names []string) {
	for _, term := range res.Schema().Search().Found {
		names = append(names, term.Name)
	}
	return names
}

func TestPlantedPairsAreFoundAndServed(t *testing.T) {
	df := withValue(interacting(500, 30, 1, 2), "x3", math.NaN(), 4, 9)
	m := lariat.Model{Formula: "y ~ " + pairsOf(30), Missing: formula.Indicate}
	res := must(m.CV(t.Context(), df, cv.Options{Folds: 3, Path: glmpath.Options{Threads: 1}}))
	first := slices.Sorted(slices.Values(foundPairs(res)[:3]))
	if !slices.Equal(first, []string{"g:h", "g:x3", "x1:x2"}) {
		t.Errorf("the first pairs are %v", first)
	}
	if res.Path().Stop != glmpath.Overfitted || res.CV().Min.AtEdge {
		t.Errorf("the path ends where %v, and the best point is %+v", res.Path().Stop, res.CV().Min)
	}
	mentions(t, res.Summary().String(), "of 496 searched")
	// x2 has no effect of its own, and enters for the sake of its pair.
	if must(res.Coef("x2"))[0] == 0 {
		t.Error("x1:x2 is in without x2")
	}
	loaded := reloaded(res)
	near(t, "predictions", 0, must(loaded.Predict(df)), must(res.Predict(df))...)
	if loaded.Summary().String() != res.Summary().String() {
		t.Errorf("the loaded summary is\n%s", loaded.Summary())
	}
	var rows []map[string]any
	for i := range 20 {
		rows = append(rows, rowAsMap(df, i))
	}
	agrees(t, loaded, rows, rowRange(df, 0, 20))
	must(loaded.Explain(df))
	other := must(m.CV(t.Context(), df, cv.Options{Folds: 3, Path: glmpath.Options{Threads: 3}}))
	near(t, "scores on more threads", 0, other.CV().Curves[0].Mean, res.CV().Curves[0].Mean...)
}

func TestFoldsSearchTheirOwnPairs(t *testing.T) {
	df := interacting(120, 16, 1, 3)
	m := lariat.Model{Formula: "y ~ " + pairsOf(16), Path: grid(0.5, 0.2, 0.1)}
	res := must(m.CV(t.Context(), df, cv.Options{Folds: 2}))
	held := must(res.SolveOutOfFold(t.Context(), lariat.Link))
	foldOf := res.FoldOf()
	m.Weights = "w"
	trained := must(m.Fit(t.Context(), altered(df, "w", func(i int, _ float64) float64 { return float64(foldOf[i]) })))
	want := must(must(trained.At(lariat.Lambda(res.Solution().Lambda))).Predict(df))
	got := floatsOf(held, held.Names()[len(held.Names())-1])
	for i, fold := range foldOf {
		if fold == 0 {
			near(t, "a held-out prediction", 1e-6, got[i:i+1], want[i])
		}
	}
	// Solving below the path brings pairs that it lacks.
	below := must(res.Solve(t.Context(), 0.05))
	m.Weights, m.Path = "", grid(0.05)
	near(t, "predictions", 1e-5, must(reloaded(below).Predict(df)), must(must(m.Fit(t.Context(), df)).Predict(df))...)
	if len(below.Names()) <= len(res.Names()) {
		t.Error("no pair was added")
	}
}

// With its main effects unpenalised, a pair's block does not depend on how they are coded.
func TestPairsFoldIntoEveryCoding(t *testing.T) {
	df := interacting(200, 3, 1, 4)
	var want []float64
	for _, factors := range []string{"g + h", "C(g, sum) + C(h, sum)", "C(g, onehot) + C(h, ref = 'h3')"} {
		m := lariat.Model{Formula: "y ~ pairs(" + factors + " + x3)", Path: grid(0.02)}
		m.PenaltyFactor = map[string]float64{".": 0}
		got := must(must(m.Fit(t.Context(), df)).Predict(df))
		if want == nil {
			want = got
		}
		near(t, factors, 1e-5, got, want...)
	}
}

func TestWhichPairsAreSearched(t *testing.T) {
	df := interacting(100, 4, 1, 5)
	for right, want := range map[string]string{
		"pairs(x1 + x2 + x3) - x2":         "x1:x3",
		"pairs(x1 + x2 + x3) - x1:x2":      "x1:x3 x2:x3",
		"pairs(x1 + x2 + x3) + x2:x3":      "x1:x2 x1:x3",
		"pairs(x1, g) + pairs(x2, g) + x3": "x1:g g:x2",
		"s(x1) + pairs(x1 + x2)":           "s(x1):x2",
		"pairs(x1)":                        "",
	} {
		res := must(lariat.Model{Formula: "y ~ " + right}.Fit(t.Context(), df))
		search := reloaded(res).Schema().Search()
		var got []string
		for a, b := range search.Pairs() {
			got = append(got, search.Members[a].Name+":"+search.Members[b].Name)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s searches %v, want %s", right, got, want)
		}
	}
}

func TestPairsBesideOtherShapes(t *testing.T) {
	df := interacting(300, 16, 1, 7)
	m := lariat.Model{Formula: "y ~ " + pairsOf(15) + " - h + shrink(h) + s(x1) + s(x16)", Increasing: []string{"x16"}}
	res := must(m.Fit(t.Context(), df))
	if !res.Solution().Converged || !slices.Contains(foundPairs(res)[:3], "x2:x1") {
		t.Errorf("KKT is %g, and the pairs are %v", res.Solution().KKT, foundPairs(res))
	}
	near(t, "predictions", 0, must(reloaded(res).Predict(df)), must(res.Predict(df))...)
	m.Increasing = []string{"x2"}
	fails(t, errorOf(m.Fit(t.Context(), df)), "also enters through pairs()")
}

func BenchmarkPairs(b *testing.B) {
	df, m := interacting(2000, 498, 1, 8), lariat.Model{Formula: "y ~ " + pairsOf(498)}
	for b.Loop() {
		must(m.CV(b.Context(), df, cv.Options{}))
	}
}

func TestSearchesThatAreRefused(t *testing.T) {
	df := interacting(60, 3, 1, 6)
	const usual = "y ~ pairs(x1 + x2)"
	for phrase, m := range map[string]lariat.Model{
		"first stage":           {Formula: usual, Adaptive: true},
		"cannot be refitted":    {Formula: usual, Path: glmpath.Options{Relax: true}},
		"at λ = 0":              {Formula: usual, Path: grid(0)},
		"convex penalty":        {Formula: usual, Penalty: penalty.MCP{}},
		"a bound cannot hold":   {Formula: usual, Lower: map[string]float64{"x2": 0}},
		"needs an intercept":    {Formula: usual + " - 1"},
		"can only be added":     {Formula: usual + ":g"},
		"single variables":      {Formula: "y ~ pairs(x1 * x2)"},
		"ns(x1, 3) is neither;": {Formula: "y ~ pairs(ns(x1, 3) + x2)"},
	} {
		fails(t, errorOf(m.Fit(t.Context(), df)), phrase)
	}
	fails(t, errorOf(lariat.Model{Formula: usual}.Infer(t.Context(), df, lariat.InferOptions{})), "cannot use pairs()")
}

// On noise, a search among a few variables is first into the path about as often as one plain column is.
func TestPairsEnterOnNoiseAsAColumnDoes(t *testing.T) {
	const trials, plain = 400, 6
	pairs := 0.0
	for seed := range uint64(trials) {
		m := lariat.Model{Formula: "y ~ pairs(x1 + x2 + x3 + x4) + x5 + x6"}
		m.Path = glmpath.Options{NumLambda: 2, MinRatio: 0.999}
		pairs += float64(min(1, len(foundPairs(must(m.Fit(t.Context(), interacting(50, plain, 0, seed)))))))
	}
	if ratio := pairs / ((trials - pairs) / plain); ratio < 0.5 || ratio > 2 {
		t.Errorf("a pair is first %.2f times as often as a column", ratio)
	}
}
