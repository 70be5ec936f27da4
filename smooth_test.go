package lariat_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
)

// bendy has a response that is a wave in a, a line in b, a logarithm in c, and nothing to do with d.
func bendy(n int, seed uint64) *dataframe.Frame {
	r := rand.New(rand.NewPCG(seed, 1))
	var a, b, c, d, mean, y, event []float64
	for i := range n {
		a, b = append(a, 6*r.Float64()), append(b, float64(r.IntN(8)))
		c, d = append(c, math.Exp(r.NormFloat64())), append(d, r.NormFloat64())
		mean = append(mean, math.Sin(a[i])+0.3*b[i]+0.5*math.Log(c[i]))
		y = append(y, mean[i]+0.5*r.NormFloat64())
		event = append(event, math.Floor(r.Float64()+1/(1+math.Exp(1-mean[i]))))
	}
	return frame(num("a", a...), num("b", b...), num("c", c...), num("d", d...),
		num("mean", mean...), num("y", y...), num("event", event...))
}

const bendyTerms = " ~ s(a) + s(b) + s(c) + s(d)"

func TestSmoothsFindTheirShapes(t *testing.T) {
	res := must(lariat.Model{Formula: "y" + bendyTerms}.CV(ctx, bendy(1500, 1), cv.Options{}))
	summary := reloaded(res).Summary()
	mentions(t, summary.String(), "s(a) curved s(b) linear, slope 0.2", "s(c) curved s(d) absent")
	mentions(t, string(must(summary.MarshalJSON())), `{"term":"s(a)","shape":["curved"]}`)
	if strings.Contains(summary.String(), "[2]") {
		t.Errorf("the summary lists a basis:\n%s", summary)
	}
	fresh, squares := bendy(1000, 2), 0.0
	for i, p := range must(reloaded(res).Predict(fresh)) {
		squares += math.Pow(p-floatsOf(fresh, "mean")[i], 2) / 1000
	}
	if squares > 0.025 { // a tenth of the noise
		t.Errorf("the mean squared error from the truth is %g", squares)
	}
}

func TestSmoothPathsAreOptimal(t *testing.T) {
	for _, n := range []int{300, 1200} { // dense, and stored by terms
		df := bendy(n, 3)
		for response, kind := range map[string]oracle.Family{"y": oracle.Gaussian, "event": oracle.Binomial} {
			m := lariat.Model{Formula: response + " ~ s(a) + s(b) + s(c) + d", Path: glmpath.Options{NumLambda: 15}}
			m.Increasing = []string{"c"}
			res := must(m.Fit(ctx, df))
			p := oracle.Problem{
				X: must(res.Schema().Build(df, formula.BuildOptions{})).X, Y: [][]float64{floatsOf(df, response)},
				Family: kind, NoStandardize: true, Factors: slices.Clone(res.Path().Scale),
				Penalty: oracle.Penalty{Alpha: 1},
			}
			for j, name := range res.Names() {
				p.Penalty.Groups, p.Lower = append(p.Penalty.Groups, j), append(p.Lower, math.Inf(-1))
				if strings.HasPrefix(name, "s(c)") {
					p.Lower[j] = 0
				}
			}
			for _, b := range res.Schema().Blocks() {
				for j := b.Start; j < b.End; j++ {
					p.Factors[j] *= b.Weight
					if b.Joint {
						p.Factors[j], p.Penalty.Groups[j] = b.Weight/math.Sqrt(float64(b.End-b.Start)), b.Start
					}
				}
			}
			checker := must(oracle.New(p))
			for _, s := range res.Path().Solutions {
				kkt := checker.KKT(oracle.Solution{Lambda: s.Lambda, Intercept: s.Intercept, Coef: [][]float64{s.Coef(0)}})
				// The checker's residual is in the columns' own units, which reach 3 standard deviations.
				if !(kkt < 3e-4 && s.Converged) {
					t.Errorf("%s on %d rows at λ = %g: the residual is %g", response, n, s.Lambda, kkt)
				}
			}
		}
	}
}

func TestSmoothsSuitEveryFamilyAndPenalty(t *testing.T) {
	const terms = " ~ s(x1) + s(x2) + region"
	for _, m := range []lariat.Model{
		{Formula: "count", Family: family.Poisson{}}, {Formula: "cost", Family: family.Gamma{}},
		{Formula: "kind"}, {Formula: "kind", GroupResponses: true},
		{Formula: "ordered(kind, c('a', 'b', 'c'))", Family: family.Ordinal{}},
		{Formula: "Surv(time, status)"}, {Formula: "cbind(amount, amount2)"},
		{Formula: "amount", Family: family.Huber{}}, {Formula: "amount", Family: family.Quantile{Tau: []float64{0.5}}},
		{Formula: "amount", Penalty: penalty.MCP{}}, {Formula: "amount", Penalty: penalty.Ridge{}},
		{Formula: "outcome", Penalty: penalty.Group{}}, {Formula: "outcome", Penalty: penalty.SparseGroup{Sparsity: 0.5}},
		{Formula: "amount", Adaptive: true, Weights: "w"},
	} {
		m.Formula, m.Path = m.Formula+terms, glmpath.Options{NumLambda: 6, MinRatio: 0.02}
		res, err := m.CV(ctx, tall(), cv.Options{Folds: 3})
		if err != nil {
			t.Errorf("%s: %v", m.Formula, err)
			continue
		}
		last := res.Path().Solutions[len(res.Path().Solutions)-1]
		if !last.Converged || !(last.Explained > 0) {
			t.Errorf("%+v ends at %+v", m, last)
		}
		mentions(t, reloaded(res).Summary().String(), "Smooth term")
	}
}

func TestMonotoneTermsNeverTurn(t *testing.T) {
	df := bendy(400, 4)
	at := []float64{-1e6}
	for x := -1.0; x < 7; x += 0.01 {
		at = append(at, x)
	}
	at = append(at, 1e6)
	ones := slices.Repeat([]float64{1}, len(at))
	along := frame(num("a", at...), num("b", ones...), num("c", ones...), num("d", ones...))
	for _, text := range []string{"y ~ s(.) - mean - event", "y ~ steps(a) + s(c)", "event ~ s(a) + b", "y ~ a + b"} {
		for _, sign := range []float64{1, -1} {
			m := lariat.Model{Formula: text, Increasing: []string{"a"}, Path: glmpath.Options{NumLambda: 12, Relax: true}}
			if sign < 0 {
				m.Increasing, m.Decreasing = nil, m.Increasing
			}
			res := reloaded(must(m.Fit(ctx, df)))
			var curve []float64
			for _, lambda := range res.Path().Lambda()[:len(res.Path().Solutions)-1] {
				for _, gamma := range []float64{0, 0.5, 1} {
					curve = must(must(must(res.At(lariat.Lambda(0.9 * lambda))).Blend(gamma)).Predict(along))
					if sign < 0 {
						slices.Reverse(curve)
					}
					if !slices.IsSorted(curve) {
						t.Fatalf("%s with the sign %g turns at λ = %g, γ = %g", text, sign, lambda, gamma)
					}
				}
			}
			if sign < 0 && curve[700]-curve[100] < 0.2 {
				t.Errorf("%s does not follow the wave down", text)
			}
		}
	}
}

func TestMonotoneRefusals(t *testing.T) {
	for text, phrase := range map[string]string{
		"amount ~ s(x1) + x1:x2":   "also enters through x1:x2",
		"amount ~ x1 + I(x1^2)":    "also enters through I(x1^2)",
		"amount ~ x1 + offset(x1)": "the offset",
		"amount ~ ns(x1, 3)":       "enters through ns(x1, 3)",
		"amount ~ I(-x1)":          "not a term by itself",
		"amount ~ C(x1) + x2":      "no order",
		"amount ~ x2":              `no term or column "x1"`,
		"kind ~ x1":                "a curve for each class",
		"amount ~ pairs(x1 + x2)":  "through pairs()",
	} {
		fails(t, errorOf(lariat.Model{Formula: text, Increasing: []string{"x1"}}.Fit(ctx, tall())), "Increasing", phrase)
	}
	both := lariat.Model{Formula: "amount ~ s(x1)", Increasing: []string{"x1"}, Decreasing: []string{"s(x1)"}}
	fails(t, errorOf(both.Fit(ctx, tall())), "one direction")
	bounded := lariat.Model{Formula: "amount ~ s(x1)", Lower: map[string]float64{".": 0}}
	fails(t, errorOf(bounded.Fit(ctx, tall())), "says nothing of its curve")
	fails(t, errorOf(lariat.Model{Formula: "amount ~ s(x1)"}.Infer(ctx, tall(), lariat.InferOptions{})), "ns(")
	mentions(t, must(lariat.Model{Formula: "amount ~ s(x1)", Path: grid(0)}.Fit(ctx, tall())).Summary().String(), "curved")
}

func BenchmarkSmooths(b *testing.B) {
	df := bendy(5000, 1)
	for _, response := range []string{"y", "event"} {
		b.Run(response, func(b *testing.B) {
			for b.Loop() {
				must(lariat.Model{Formula: response + bendyTerms}.CV(ctx, df, cv.Options{}))
			}
		})
	}
}

func TestASmoothCountsByItsBend(t *testing.T) {
	df := bendy(500, 5)
	m := lariat.Model{Formula: "y ~ s(a)", Path: glmpath.Options{Lambda: []float64{0.05}, Tol: 1e-10}}
	res := must(m.Fit(ctx, df))
	// Stein's count is the sum of ∂ŷ/∂y. The columns are orthogonal, so each is a direction of its own.
	x, y, before := must(res.Schema().Build(df, formula.BuildOptions{})).X, floatsOf(df, "y"), slopes(res)
	stein := 1.0
	for j := range before {
		const step = 1e-4
		moved := altered(df, "y", func(i int, _ float64) float64 { return y[i] + step*x.At(i, j) })
		stein += (slopes(must(m.Fit(ctx, moved)))[j] - before[j]) / step
	}
	near(t, "degrees of freedom", 1e-3, must(res.Select(ctx, cv.AIC)).Selection().DF, stein)

	stable := must(lariat.Model{Formula: "y" + bendyTerms}.Stability(ctx, df, lariat.StabilityOptions{Pairs: 3, Size: 2}))
	if len(stable.Terms) != 4 {
		t.Errorf("stability selection counts the terms %v", stable.Terms)
	}
}

func TestOnNoiseASmoothEntersAsOftenAsAColumn(t *testing.T) {
	const trials = 400
	df, r, smooths := bendy(200, 6), rand.New(rand.NewPCG(7, 7)), 0
	m := lariat.Model{Formula: "y ~ s(a) + b + s(c) + d", Path: glmpath.Options{NumLambda: 2, MinRatio: 0.999}}
	for range trials {
		res := must(m.Fit(ctx, altered(df, "y", func(int, float64) float64 { return r.NormFloat64() })))
		if strings.HasPrefix(res.Names()[res.Solution().Support[0]], "s(") {
			smooths++
		}
	}
	if smooths < 170 || smooths > 230 { // three standard deviations about a half
		t.Errorf("a smooth term was first in %d of %d trials", smooths, trials)
	}
}
