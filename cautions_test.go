package lariat_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// made returns a column of n values.
func made(name string, n int, value func(i int) float64) dataframe.Column {
	values := make([]float64, n)
	for i := range values {
		values[i] = value(i)
	}
	return dataframe.Numbers(name, values)
}

// labelled returns a column that spells the values of another.
func labelled(name, format string, values []float64) dataframe.Column {
	var words []string
	for _, v := range values {
		words = append(words, fmt.Sprintf(format, v))
	}
	return dataframe.Strings(name, words)
}

// inChunks returns df as a stream of two.
func inChunks(df *dataframe.Frame) []lariat.Shard {
	return []lariat.Shard{{Chunks: func(yield func(*dataframe.Frame, error) bool) {
		_ = yield(df.Filter(func(i int) bool { return i < df.Len()/2 }), nil) &&
			yield(df.Filter(func(i int) bool { return i >= df.Len()/2 }), nil)
	}}}
}

// everyRoute fits m in memory and, unless it is a Cox model, as a stream.
func everyRoute(m lariat.Model, df *dataframe.Frame) []*lariat.Result {
	results := []*lariat.Result{must(m.Fit(ctx, df))}
	if !strings.HasPrefix(m.Formula, "Surv") {
		results = append(results, must(m.FitStream(ctx, inChunks(df))))
	}
	return results
}

func warns(res *lariat.Result, phrase string) bool {
	return strings.Contains(strings.Join(res.Warnings(), "\n"), phrase)
}

func TestTimeOrderedFoldsFollowThePeriods(t *testing.T) {
	week := made("week", 150, func(i int) float64 { return float64(1 + i*7%12) })
	df := must(tall().With(week))
	df = must(df.With(labelled("label", "week%g", week.Floats())))
	df = must(df.With(made("signed", 150, func(i int) float64 { return week.Floats()[i] - 5 })))
	df = must(df.With(labelled("vague", "%b", week.Floats())))
	for _, set := range []func(*lariat.Model, string){
		func(m *lariat.Model, name string) { m.FoldColumn = name },
		func(m *lariat.Model, name string) { m.GroupColumn = name },
	} {
		validate := func(name string) (*lariat.Result, error) {
			m := lariat.Model{Formula: "amount ~ x1", Path: grid(0.1)}
			set(&m, name)
			return m.CV(ctx, df, cv.Options{TimeOrdered: true})
		}
		for _, name := range []string{"label", "signed"} {
			if got, want := must(validate(name)).FoldOf(), must(validate("week")).FoldOf(); !slices.Equal(got, want) {
				t.Errorf("%s: the folds are %v, want %v", name, got, want)
			}
		}
		fails(t, errorOf(validate("vague")), "order of vague", "give the periods as numbers")
	}
}

func TestFoldsPassToTheNextFit(t *testing.T) {
	df, m := withValue(tall(), "x1", nan, 2, 40), lariat.Model{Formula: "amount ~ x1", Path: grid(0.1, 0.01)}
	first := must(m.CV(ctx, df, cv.Options{Seed: 9}))
	for _, foldOf := range [][]int{first.FoldOf(), first.CV().FoldOf[0]} {
		near(t, "curve", 1e-12, must(m.CV(ctx, df, cv.Options{FoldOf: foldOf})).CV().Curves[0].Mean,
			first.CV().Curves[0].Mean...)
	}
	m.Formula = "amount ~ x2" // which drops no row
	if got := must(m.CV(ctx, df, cv.Options{FoldOf: first.FoldOf()})).FoldOf(); !slices.Equal(got, first.FoldOf()) {
		t.Errorf("the folds are %v, want %v", got, first.FoldOf())
	}
}

func TestAVariableReachesItsTerms(t *testing.T) {
	m := lariat.Model{Formula: "amount ~ ns(x1, 3) + exp(x1) + x2 + I(x2^2) + x3:x4", Path: grid(0)}
	zeros := func(factors map[string]float64) (names []string) {
		m.PenaltyFactor = factors
		res := must(m.Fit(ctx, tall()))
		for j, b := range slopes(res) {
			if b == 0 {
				names = append(names, res.Names()[j])
			}
		}
		return names
	}
	inf := math.Inf(1)
	got := zeros(map[string]float64{"x1": inf, "exp(x1)": 1, "x2": inf})
	if want := []string{"ns(x1, 3)[1]", "ns(x1, 3)[2]", "ns(x1, 3)[3]", "x2"}; !slices.Equal(got, want) {
		t.Errorf("excluded %q, want %q", got, want)
	}
	m.PenaltyFactor = map[string]float64{"x3": 0}
	fails(t, errorOf(m.Fit(ctx, tall())), "only with other variables", `"x3:x4"`)

	m.Formula = "amount ~ exp(x1)"
	if got := zeros(map[string]float64{"x1": inf, "exp(x1)": 1}); got != nil {
		t.Errorf("the variable overrode its term %q", got)
	}
	fails(t, errorOf(must(m.Fit(ctx, tall())).Coef("x1")), "no coefficient of its own", `"exp(x1)"`)
}

func TestWholeNumbersTakenAsGaussian(t *testing.T) {
	df := must(tall().With(made("grams", 150, func(i int) float64 { return float64(2000 + i*37%900) })))
	df = must(df.With(made("late", 150, func(i int) float64 { return float64(i%4) + float64(i/149)/2 })))
	for text, want := range map[string]string{
		"count ~ x1 + offset(log(exposure))": "warning", "grams ~ x1 + offset(log(exposure))": "warning",
		"cbind(count, grams) ~ x1": "warning", "count ~ x1": "note", "count ~ x1 + offset(x2)": "note",
		"grams ~ x1": "", "late ~ x1": "", "amount ~ x1 + offset(log(exposure))": "",
	} {
		m := lariat.Model{Formula: text, Path: grid(0.1)}
		sums := must(m.NewMoments(ctx, inChunks(df), cv.Options{}))
		var shipped lariat.Moments
		must(0, errors.Join(sums.Read(ctx, inChunks(df)[0], 0), shipped.UnmarshalBinary(must(sums.MarshalBinary()))))
		for route, res := range append(everyRoute(m, df), must(m.CVMoments(ctx, &shipped, cv.Options{}))) {
			got := ""
			if warns(res, "fitted as Gaussian") {
				got = "warning"
			} else if strings.Contains(reloaded(res).Summary().String(), "whole numbers") {
				got = "note"
			}
			if got != want {
				t.Errorf("%s, route %d: got %q, want %q", text, route, got, want)
			}
		}
		m.Family = family.Gaussian{}
		if summary := must(m.Fit(ctx, df)).Summary().String(); strings.Contains(summary, "fitted as") {
			t.Errorf("the family was named, but:\n%s", summary)
		}
	}
}

func TestAColumnThatIsTheResponseIsNamed(t *testing.T) {
	amount, count, times := floatsOf(tall(), "amount"), floatsOf(tall(), "count"), floatsOf(tall(), "time")
	class := made("class", 150, func(i int) float64 { return float64(i * i % 7) })
	df := must(must(tall().With(class)).With(labelled("kind", "k%g", class.Floats())))
	for _, c := range []struct {
		response string
		family   family.Family
		copy     func(i int) float64
	}{
		{"amount", nil, func(i int) float64 { return 1e9 - math.Round(100*amount[i]) }},
		{"cbind(x3, amount)", nil, func(i int) float64 { return amount[i] }},
		{"time", family.Gamma{}, func(i int) float64 { return math.Log(times[i]) }},
		{"count", family.Poisson{}, func(i int) float64 { return count[i] }},
		{"status", nil, func(i int) float64 { return 2 - floatsOf(df, "status")[i] }},
		{"kind", nil, func(i int) float64 { return class.Floats()[i] }},
		{"cbind(count, 100 - count)", family.Binomial{}, func(i int) float64 { return count[i] / 100 }},
		{"Surv(time, status)", nil, func(i int) float64 { return times[i] / 365 }},
		{"Surv(time, status)", nil, func(i int) float64 { return floatsOf(df, "status")[i] }},
	} {
		leaky := must(df.With(made("copy", 150, c.copy)))
		m := lariat.Model{Formula: c.response + " ~ x1 + copy + x2", Family: c.family, Path: grid(0.1)}
		for route, res := range everyRoute(m, leaky) {
			if !warns(res, "the column copy is the response") {
				t.Errorf("%s, route %d: the warnings are %q", c.response, route, res.Warnings())
			}
		}
		m.PenaltyFactor = map[string]float64{"copy": math.Inf(1)}
		for route, res := range everyRoute(m, leaky) {
			if warns(res, "is the response") {
				t.Errorf("%s, route %d, without the copy: %q", c.response, route, res.Warnings())
			}
		}
	}
	// A matrix may hold what the response is computed from, and anything in a dropped row.
	x := mat.NewDense(2, 150, slices.Concat(floatsOf(df, "x1"), times))
	x.Set(1, 0, -50)
	res := must(lariat.Model{Formula: "sqrt(time) ~ .", Matrix: x.T()}.Fit(ctx, withValue(df, "time", nan, 0)))
	if !warns(res, "the column V2 is the response sqrt(time)") {
		t.Errorf("the warnings are %q", res.Warnings())
	}
}

func TestScoresSayWhatTheNewRowsLack(t *testing.T) {
	df := frame(text("y", "a b a b b a"), num("x", 1, 2, 3, 4, 5, 6), num("w", 1, 2, 1, 2, 1, 2))
	res := must(lariat.Model{Formula: "y ~ x", Weights: "w", Path: grid(0.1)}.Fit(ctx, df))
	var warnings []string
	for _, rows := range []*dataframe.Frame{df, must(df.Select("y", "x"))} {
		must(res.Score(rows, heard(&warnings)))
		must(res.Compare(rows, heard(&warnings)))
		must(res.Predict(rows, heard(&warnings)))
	}
	if len(warnings) != 2 || !strings.Contains(warnings[0], "the weights w") {
		t.Errorf("the warnings are %q", warnings)
	}
	_, err := res.Score(must(df.With(text("y", "a b c b b a"))))
	fails(t, err, "row 3", `"c"`, "leave out the rows that have it")
	if !errors.Is(err, formula.ErrUnseenLevel) {
		t.Errorf("%v does not wrap ErrUnseenLevel", err)
	}
}

func TestOnlySeparationDrawsItsWarning(t *testing.T) {
	const n = 600
	rng := rand.New(rand.NewPCG(2, 2))
	year := made("year", n, func(i int) float64 { return float64(1990 + i%30) })
	y := made("y", n, func(i int) float64 {
		return math.Floor(rng.Float64() + 0.2 + 0.002*math.Pow(float64(i%30-15), 2))
	})
	// The first three rows with y = 0 make up a level.
	left := 3
	rare := made("rare", n, func(i int) float64 {
		if y.Floats()[i] > 0 || left == 0 {
			return 0
		}
		left--
		return 1
	})
	df := frame(year, y, rare, made("t", n, func(int) float64 { return rng.ExpFloat64() }),
		made("k", n, func(i int) float64 { return y.Floats()[i] * float64(1+rng.IntN(2)) }),
		made("late", n, func(i int) float64 { return float64(i % 30 / 15) }),
		made("huge", n, func(i int) float64 { return float64(1+rng.IntN(3)) * math.Pow(1e5, float64(i%2)) }),
		made("odd", n, func(i int) float64 { return float64(i % 2) }))
	const cubic = " ~ year + I(year^2) + I(year^3)"
	check := func(text string, fam family.Family, separated bool) {
		for _, m := range []lariat.Model{
			{Path: glmpath.Options{Lambda: []float64{0}}},
			{Path: glmpath.Options{Lambda: []float64{0}, Tol: 1e-9}, Penalty: penalty.Group{}},
			{Path: glmpath.Options{Lambda: []float64{0.1}}, PenaltyFactor: map[string]float64{".": 0}},
		} {
			m.Formula, m.Family = text, fam
			for route, res := range everyRoute(m, df) {
				if warns(res, "separation") != separated {
					t.Errorf("%s, %v, %+v, route %d: the warnings are %q", text, fam, m.Path, route, res.Warnings())
				}
			}
		}
	}
	for _, c := range []struct{ response, family string }{
		{"y", "binomial"}, {"y", "binomial:probit"}, {"y", "binomial:cloglog"}, {"k", "poisson"}, {"k", "negbin:2"},
		{"k", "multinomial"}, {"Surv(t, y)", "cox"},
	} {
		fam := must(family.Parse(c.family))
		check(c.response+cubic, fam, false)
		check(c.response+" ~ year + rare", fam, true)
		check(c.response+cubic+" + rare", fam, true)
	}
	check("late"+cubic, nil, true)
	check("huge ~ odd + year", family.Poisson{}, false)
	check("y ~ year + I(2 * year)", nil, false)
	check("Surv(t, y) ~ year + odd + strata(odd)", nil, false)
}

func TestAJobTooLargeForMemoryIsRefused(t *testing.T) {
	const n, p = 4000, 2000
	df := frame(made("k", n, func(i int) float64 { return float64(i % 1000) }),
		made("g", n, func(i int) float64 { return float64(i % p) }),
		made("x", n, func(i int) float64 { return math.Sin(float64(i)) }))
	classes, wide := lariat.Model{Formula: "C(k) ~ x"}, lariat.Model{Formula: "x ~ C(g)"}
	small := lariat.Model{Formula: "count ~ x1 + x2", Family: family.Poisson{}}
	free := must(small.CV(ctx, tall(), cv.Options{}))

	defer debug.SetMemoryLimit(debug.SetMemoryLimit(100e6))
	const allows = "of memory, and GOMEMLIMIT allows 100 MB"
	fails(t, errorOf(classes.Fit(ctx, df)), "1000 classes", "would take 256 MB "+allows, "merge the rare classes")
	fails(t, errorOf(classes.CV(ctx, df, cv.Options{})), "1000 classes", allows)
	classes.Formula = "C(k) ~ poly(x, 5)"
	fails(t, errorOf(classes.FitStream(ctx, inChunks(df))), "5 columns for 1000 classes", allows)
	fails(t, errorOf(wide.CVStream(ctx, inChunks(df), cv.Options{})), "1999 columns in 10 folds", allows)
	wide.Path = grid(0)
	fails(t, errorOf(wide.Infer(ctx, df, lariat.InferOptions{})), "inference on 4000 rows", allows)
	near(t, "under a limit", 0, must(small.CV(ctx, tall(), cv.Options{})).CV().Curves[0].Mean,
		free.CV().Curves[0].Mean...)
}
