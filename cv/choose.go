package cv

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// tieTolerance is the relative difference that rounding may put between equal
// means, such as the same number of errors spread differently over the folds.
const tieTolerance = 1e-13

// A unit is one term of the mean score: usually a fold, and otherwise a part of one.
// Its fields are exported so that a [Part] can be encoded.
type unit struct {
	Weight float64
	Scores []float64 // by model; NaN where the measure is undefined
}

// undefined reports whether the unit scores no model at all, and so is left out.
func (u unit) undefined() bool {
	return !(u.Weight > 0) || !slices.ContainsFunc(u.Scores, func(x float64) bool { return !math.IsNaN(x) })
}

// A summary holds each model's mean score and its standard error.
type summary struct {
	mean, se []float64
	warnings []string
}

// summarise combines the units of each split. Repeats reuse the same rows, so their
// variances are averaged like their means, not divided by their number.
//
// A model that any remaining unit fails to score gets the worst infinity, since a mean
// over fewer units than its rivals' would not compare with theirs.
func summarise(splits [][]unit, folds, models int, measure Measure) (summary, error) {
	s := summary{mean: make([]float64, models), se: make([]float64, models)}
	repeats, omitted := float64(len(splits)/folds), 0
	for repeat := range slices.Chunk(splits, folds) {
		all := slices.Concat(repeat...)
		units := slices.DeleteFunc(all, unit.undefined)
		if len(units) < 2 {
			return s, fmt.Errorf("cv: %w on too many held-out rows to give a standard error: %s; "+
				"hold out more rows at a time, or choose another measure", ErrUndefined, needs(measure))
		}
		omitted += len(all) - len(units)
		for m := range models {
			mean, variance := meanOf(units, m)
			s.mean[m] += mean / repeats
			s.se[m] += variance / repeats
		}
	}
	for m, mean := range s.mean {
		s.se[m] = math.Sqrt(s.se[m])
		if !numeric.Finite(mean) {
			s.mean[m], s.se[m] = sign(measure)*math.Inf(1), math.Inf(1)
		}
	}
	if omitted > 0 {
		s.warnings = []string{fmt.Sprintf("%d of the %d folds could not be scored and were left out: %s; "+
			"use fewer folds", omitted, len(splits), needs(measure))}
	}
	return s, nil
}

// meanOf returns the weighted mean of one model's scores e over K units of weights W,
// and the variance of that mean:
//
//	mean = ΣW·e / ΣW,  variance = ΣW·(e − mean)² / ΣW / (K − 1).
func meanOf(units []unit, model int) (mean, variance float64) {
	var total float64
	for _, u := range units {
		total += u.Weight
		mean += u.Weight * u.Scores[model]
	}
	mean /= total
	for _, u := range units {
		d := u.Scores[model] - mean
		variance += u.Weight / total * d * d
	}
	return mean, variance / float64(len(units)-1)
}

// sign returns the factor that makes smaller scores better.
func sign(m Measure) float64 {
	if m.Maximize() {
		return -1
	}
	return 1
}

// result summarises the folds' scores and applies the two rules of choice: the best
// mean, and the simplest model within one standard error of it.
func (s *search) result() (*Result, error) {
	res := &Result{Measure: s.measure, Folds: s.folds}
	var untuned float64 // the concavity, which a trial that is pure ridge does not report
	for _, t := range s.trials {
		untuned = max(untuned, t.path.Concavity)
	}
	for _, t := range s.trials {
		sum, err := summarise(t.units, s.folds, len(s.gammas)*len(t.path.Solutions), s.measure)
		if err != nil {
			return nil, err
		}
		res.Warnings = sum.warnings
		for g, gamma := range s.gammas {
			curve := t.curve(sum, g, gamma)
			curve.Concavity = cmp.Or(t.concavity, untuned)
			res.Curves = append(res.Curves, curve)
		}
	}
	best := math.Inf(1)
	for _, c := range res.Curves {
		for _, mean := range c.Mean {
			best = min(best, sign(s.measure)*mean)
		}
	}
	if math.IsInf(best, 1) {
		return nil, fmt.Errorf("cv: no model has a finite %v on the held-out rows; "+
			"look for extreme values in the data, or choose another measure", s.measure)
	}
	// The first penalty to reach the best mean wins, and both rules then choose within it.
	for a, t := range s.trials {
		first, end := a*len(s.gammas), (a+1)*len(s.gammas)
		var found bool
		res.Min, found = res.simplest(first, end, best)
		if found {
			res.OneSE, _ = res.simplest(first, end, sign(s.measure)*res.Min.Mean+res.Min.SE)
			res.Path, res.Penalty = t.path, t.penalty
			res.kept, res.units = t.kept, t.units
			break
		}
	}
	res.Warnings = slices.Concat(res.Warnings, s.convergenceWarnings(), res.edgeWarnings())
	return res, nil
}

// curve returns the part of the trial that has the gth γ.
func (t trial) curve(sum summary, g int, gamma float64) Curve {
	lo, hi := g*len(t.path.Solutions), (g+1)*len(t.path.Solutions)
	c := Curve{Alpha: t.alpha, Gamma: gamma, Lambda: t.path.Lambda(), Mean: sum.mean[lo:hi:hi], SE: sum.se[lo:hi:hi]}
	for _, solution := range t.path.Solutions {
		c.Nonzero = append(c.Nonzero, len(solution.Support))
	}
	for _, converged := range t.converged {
		c.Converged = append(c.Converged, converged[lo:hi:hi])
	}
	if t.links != nil {
		c.Link = t.links[lo:hi:hi]
	}
	return c
}

// simplest returns the point of largest λ, and then γ, among curves first to
// end−1 whose mean, signed so that smaller is better, is within limit.
func (r *Result) simplest(first, end int, limit float64) (best Point, found bool) {
	limit += tieTolerance * math.Abs(limit)
	for at := first; at < end; at++ {
		c := r.Curves[at]
		k := slices.IndexFunc(c.Mean, func(mean float64) bool {
			return !math.IsInf(mean, 0) && sign(r.Measure)*mean <= limit
		})
		if k >= 0 && (!found || k < best.Index || k == best.Index && c.Gamma > best.Gamma) {
			best = Point{at, k, c.Alpha, c.Gamma, c.Lambda[k], c.Mean[k], c.SE[k], atEdge(c.Lambda, k), c.Concavity}
			found = true
		}
	}
	return best, found
}

// atEdge reports whether the kth λ is the first or last of several. Nothing lies
// beyond λ = 0.
func atEdge(lambda []float64, k int) bool {
	largest, smallest := lambda[0], lambda[len(lambda)-1]
	return largest != smallest && lambda[k] > 0 && (lambda[k] == largest || lambda[k] == smallest)
}

// edgeWarnings says when a better λ than Min may lie beyond the grid.
func (r *Result) edgeWarnings() []string {
	const edge = "the best λ is at the edge of the grid, "
	switch {
	case !r.Min.AtEdge:
		return nil
	case r.Min.Index == 0 && len(r.Path.Solutions[0].Support) == 0:
		return []string{edge + "the largest: no model predicts better than the one without predictors"}
	case r.Min.Index == 0:
		return []string{edge + "the largest; a larger one may predict better"}
	case r.Path.Stop == glmpath.Flat && r.Path.Solutions[0].Random != nil:
		return nil // Shrunk levels have all their strength, and no smaller λ changes them.
	case r.Path.Stop != glmpath.Complete:
		return []string{edge + "the smallest; the path ends there because " + r.Path.Stop.String()}
	}
	return []string{edge + "the smallest; a smaller one may predict better"}
}

// convergenceWarnings counts the folds' models that missed the tolerance, if any did.
func (s *search) convergenceWarnings() []string {
	var fits, failures, folds int
	for split := range s.splits {
		before := failures
		for _, t := range s.trials {
			for _, converged := range t.converged[split] {
				fits++
				if !converged {
					failures++
				}
			}
		}
		if failures > before {
			folds++
		}
	}
	if failures == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d of the folds' %d models did not converge, in %d of the %d folds, "+
		"so their scores are approximate; raise the iteration limit or leave out the smallest λ values",
		failures, fits, folds, s.splits)}
}
