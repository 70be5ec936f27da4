package screen_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// A step has what the papers' formulas need at one λ. Products are divided by n, and ‖y‖ is 1.
type step struct {
	lambda, previous, top, alpha float64
	y, r                         []float64
	// star is the column that enters first, with the sign of its product with y.
	star []float64
}

// dome is the support function of the ball of radius r about c, cut by a
// plane with normal w. Its arguments are a unit column's products.
func dome(c, r, w, depth float64) float64 {
	support := func(c, w float64) float64 {
		if w < -depth {
			return c + r
		}
		return c - r*depth*w + r*math.Sqrt(max(0, 1-w*w)*(1-depth*depth))
	}
	return max(support(c, w), support(-c, -w))
}

// Each formula returns the right side less the left, so a positive value drops the column.
var formulas = map[screen.Rule]func(s step, x []float64) float64{
	// Tibshirani et al. (2012): (23), (24), (25), (7) and (45).
	screen.Safe: func(s step, x []float64) float64 {
		return s.alpha*s.lambda - math.Sqrt(1+(1-s.alpha)*s.lambda)*(s.top-s.lambda)/s.top - math.Abs(mean(x, s.y))
	},
	screen.StrongBasic: func(s step, x []float64) float64 { return s.alpha*(2*s.lambda-s.top) - math.Abs(mean(x, s.y)) },
	screen.Strong:      func(s step, x []float64) float64 { return s.alpha*(2*s.lambda-s.previous) - math.Abs(mean(x, s.r)) },
	screen.SafeSequential: func(s step, x []float64) float64 {
		return s.lambda - math.Sqrt(mean(s.r, s.r))*(s.previous-s.lambda)/s.previous - math.Abs(mean(x, s.r))
	},
	screen.SafeRecursive: func(s step, x []float64) float64 {
		c := s.lambda / s.previous
		return s.lambda - math.Sqrt(1-2*c*mean(s.y, s.r)+c*c*mean(s.r, s.r)) - math.Abs(mean(x, s.y))
	},
	// Fercoq, Gramfort and Salmon (2015), Table 1.
	screen.DPP: func(s step, x []float64) float64 {
		return 1 - (1/s.lambda - 1/s.previous) - math.Abs(mean(x, s.r))/s.previous
	},
	// Zeng, Yang and Breheny (2020): (17) and (10).
	screen.BEDPP: func(s step, x []float64) float64 {
		ridge, level := 1+s.lambda*(1-s.alpha), s.alpha*s.top
		if math.Abs(mean(x, s.star)) > 0.999 {
			return -1
		}
		left := (s.top+s.lambda)*mean(x, s.y) - (s.top-s.lambda)*level/ridge*mean(x, s.star)
		return 2*s.lambda*level - (s.top-s.lambda)*math.Sqrt(ridge-level*level) - math.Abs(left)
	},
	screen.SEDPP: func(s step, x []float64) float64 {
		fitted := floats.SubTo(make([]float64, len(x)), s.y, s.r)
		c, a, square := 1/s.lambda-1/s.previous, mean(s.y, fitted), mean(fitted, fitted)
		return 1 - c/2*math.Sqrt(1-a*a/square) - math.Abs(mean(x, s.r)/s.previous+c/2*(mean(x, s.y)-a*mean(x, fitted)/square))
	},
	screen.Dome: func(s step, x []float64) float64 {
		r := 1/s.lambda - 1/s.top
		return 1 - dome(mean(x, s.y)/s.lambda, r, mean(x, s.star), (s.top/s.lambda-1)/r)
	},
}

func TestRulesKeepWhatTheirFormulasKeep(t *testing.T) {
	data := simulate(1, 40, 300, 4)
	star := slices.Clone(slices.MaxFunc(data.x, func(a, b []float64) int {
		return int(math.Copysign(1, math.Abs(mean(a, data.y))-math.Abs(mean(b, data.y))))
	}))
	floats.Scale(math.Copysign(1, mean(star, data.y)), star)
	for rule, formula := range formulas {
		alphas := []float64{1}
		if slices.Contains([]screen.Rule{screen.Safe, screen.StrongBasic, screen.Strong, screen.BEDPP}, rule) {
			alphas = append(alphas, 0.4)
		}
		for _, alpha := range alphas {
			prob := data.problem()
			prob.Penalty = penalty.ElasticNet{Alpha: alpha}
			path, partial := fit(t, prob, rule, glmpath.Options{NumLambda: 40, MinRatio: 0.1, Tol: 1e-12}), 0
			for k := 2; k < len(path.Solutions); k++ {
				before, now := path.Solutions[k-1], path.Solutions[k]
				s := step{now.Lambda, before.Lambda, path.LambdaMax, alpha, data.y, data.residual(before), star}
				least, most := 0, 0 // a safe rule may keep a column that is within rounding of its bound
				for _, x := range data.x {
					if margin := formula(s, x); margin < -1e-9 {
						least, most = least+1, most+1
					} else if margin < 1e-5 {
						most++
					}
				}
				if kept := now.Screening.Kept; kept < least || kept > most {
					t.Errorf("%v, α = %g, λ index %d: kept %d, want from %d to %d", rule, alpha, k, kept, least, most)
				}
				if least > 5 && most < len(data.x) {
					partial++
				}
			}
			if partial < 3 {
				t.Errorf("%v, α = %g: only %d values of λ put it to the test", rule, alpha, partial)
			}
		}
	}
}

// Zeng, Yang and Breheny (2020), (22).
func TestGroupBEDPPKeepsWhatItsFormulaKeeps(t *testing.T) {
	const size = 4
	data := simulate(2, 40, 240, 6)
	prob := glmpath.Problem{Penalty: penalty.Group{Of: data.orthonormalise(size)}}
	prob.X, prob.Y = data.problem().X, data.problem().Y
	path := fit(t, prob, screen.BEDPP, glmpath.Options{NumLambda: 30, MinRatio: 0.3})
	top, v := path.LambdaMax, make([]float64, len(data.y))
	for _, j := range path.Solutions[1].Support {
		floats.AddScaled(v, mean(data.x[j], data.y), data.x[j])
	}
	for _, s := range path.Solutions[1:] {
		want := 0
		for group := range slices.Chunk(data.x, size) {
			var square float64
			for _, x := range group {
				square += math.Pow((s.Lambda+top)*mean(x, data.y)-(top-s.Lambda)*mean(x, v), 2)
			}
			if math.Sqrt(square) >= 2*s.Lambda*top*math.Sqrt(size)-(top-s.Lambda)*math.Sqrt(1-top*top*size) {
				want += size
			}
		}
		if s.Screening.Kept != want {
			t.Errorf("at λ = %g it kept %d, want %d", s.Lambda, s.Screening.Kept, want)
		}
	}
}

// The lasso's formula, with the norm over a group for the absolute value and √size for 1.
func TestGroupSEDPPKeepsWhatItsFormulaKeeps(t *testing.T) {
	const size = 4
	data := simulate(2, 40, 240, 6)
	groups := penalty.Group{Of: data.orthonormalise(size)}
	prob := data.problem()
	prob.Penalty = groups
	path := fit(t, prob, screen.SEDPP, glmpath.Options{NumLambda: 30, MinRatio: 0.1, Tol: 1e-12})
	for k := 2; k < len(path.Solutions); k++ {
		before, now := path.Solutions[k-1], path.Solutions[k]
		r := data.residual(before)
		fitted := floats.SubTo(make([]float64, len(r)), data.y, r)
		c, a, square := 1/now.Lambda-1/before.Lambda, mean(data.y, fitted), mean(fitted, fitted)
		want := 0
		for first := 0; first < len(data.x); first += size {
			var norm float64
			for _, x := range data.x[first:][:size] {
				norm = math.Hypot(norm, mean(x, r)/before.Lambda+c/2*(mean(x, data.y)-a*mean(x, fitted)/square))
			}
			if norm >= math.Sqrt(size)-c/2*math.Sqrt(1-a*a/square) {
				want += size
			}
		}
		if now.Screening.Kept != want || want == len(data.x) {
			t.Errorf("at λ = %g it kept %d, want %d and not all", now.Lambda, now.Screening.Kept, want)
		}
	}
}

// Each region here lies inside the one before it, or is smaller by construction.
func TestFinerRulesKeepFewer(t *testing.T) {
	prob := simulate(3, 40, 300, 4).problem()
	for _, chain := range [][]screen.Rule{
		{screen.None, screen.Safe, screen.Dome, screen.Hybrid(screen.Dome)},
		{screen.Safe, screen.SafeDynamic, screen.ST3},
		{screen.DPP, screen.GapSphere, screen.GapDome},
		{screen.DPP, screen.SEDPP},
	} {
		previous := math.MaxInt
		for _, rule := range chain {
			kept := total(fit(t, prob, rule, glmpath.Options{NumLambda: 30, MinRatio: 0.1, Tol: 1e-10})).Kept
			if kept >= previous {
				t.Errorf("in %v, %v keeps %d and the one before it %d", chain, rule, kept, previous)
			}
			previous = kept
		}
	}
}

// Tibshirani et al. (2012), §3.1.
func TestTheLoopRepairsAStrongRuleViolation(t *testing.T) {
	found := 0
	for seed := range uint64(20) {
		data := simulate(seed, 50, 30, 0)
		path := fit(t, data.problem(), screen.Strong, glmpath.Options{Tol: 1e-10})
		for k := 1; k < len(path.Solutions); k++ {
			before, now := path.Solutions[k-1], path.Solutions[k]
			old, residual, wrong := data.residual(before), data.residual(now), 0
			for j, x := range data.x {
				if slices.Contains(now.Support, j) && math.Abs(mean(x, old)) < 2*now.Lambda-before.Lambda {
					wrong++
				}
				if product := math.Abs(mean(x, residual)); product > now.Lambda*(1+1e-9) {
					t.Errorf("seed %d: column %d has product %g at λ = %g", seed, j, product, now.Lambda)
				}
			}
			found += wrong
			if now.Screening.Violations != wrong {
				t.Errorf("seed %d, λ index %d: %d violations reported, want %d", seed, k, now.Screening.Violations, wrong)
			}
		}
	}
	if found == 0 {
		t.Error("the strong rule was never wrong")
	}
}

// Tibshirani et al. (2012), Theorem 1, on its two designs with a diagonally dominant (XᵀX)⁻¹.
func TestNoViolationUnderDiagonalDominance(t *testing.T) {
	for seed := range uint64(10) {
		equal := simulate(seed, 50, 31, 0)
		equal.orthonormalise(31)
		shared := equal.x[30]
		equal.x = equal.x[:30]
		for _, x := range equal.x {
			floats.AddScaled(x, 1.5, shared)
		}
		steps := simulate(seed, 30, 29, 0)
		for j, x := range steps.x {
			for i := range x {
				x[i] = float64(min(1, max(0, i-j)))
			}
		}
		for _, data := range []sample{equal, steps} {
			prob := data.problem()
			prob.NoStandardize = true
			for _, rule := range []screen.Rule{screen.StrongBasic, screen.Strong} {
				if stats := total(fit(t, prob, rule, glmpath.Options{Tol: 1e-10})); stats.Violations > 0 {
					t.Errorf("seed %d: %v made %d violations", seed, rule, stats.Violations)
				}
			}
		}
	}
}
