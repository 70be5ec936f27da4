// Package explain splits a model's linear predictor among its terms, and from that split
// gives each term's importance, its effect, and its contribution to each row.
//
// The coefficients' own split will not do. In x*g, what falls to x, g and x:g moves with
// g's reference level and with x's origin. So, as in a functional analysis of variance, each
// term is regressed over the training rows on the terms below it. The residual is its own
// part, and the fit is credited to those terms, which are then treated likewise:
//
//	η = baseline + Σ own parts + offset.
//
// Every part has mean 0, and depends only on the values that η takes in the rows. All
// that this needs of the rows is in their profile.
package explain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/model/profile"
)

// An Explanation is a result's linear predictor, split among its terms. It never changes.
type Explanation struct {
	fit     *fitted.Result
	terms   *profile.Terms
	profile *profile.Profile // with no tables if the rows are not known
	given   bool             // the rows are the caller's, and not those of training

	parts    map[*profile.Term]*part // of the terms that have any
	baseline []float64               // for each output: the mean of η less the offset
}

// A part is what a term adds to η beyond the terms below it: its pieces, less their mean.
type part struct {
	pieces []piece // the term itself, and then what it gave up to each of those below

	// For each output. Without a table the means are NaN, and so are most variances.
	mean, variance []float64
}

// A piece is a term with a coefficient for each output, cell and number.
type piece struct {
	*profile.Term
	coef [][]float64
}

// New explains r over the usable rows of df or, if there are no new rows, over its training rows.
func New(r *fitted.Result, df *dataframe.Frame, o fitted.NewRows) (_ *Explanation, err error) {
	e := &Explanation{fit: r, terms: profile.NewTerms(r.Spec, r.UsedColumns()), given: df != nil || o.Matrix != nil}
	if e.given {
		e.profile, err = r.ProfileOf(df, o)
	} else {
		e.profile, err = r.TrainingProfile()
	}
	if err != nil {
		return nil, err
	}
	if e.profile == nil {
		e.profile = new(profile.Profile)
	}
	e.split()
	return e, nil
}

// split finds each term's own part, from the highest term down.
func (e *Explanation) split() {
	e.parts, e.baseline = map[*profile.Term]*part{}, slices.Clone(e.fit.Chosen.Intercept)
	for _, t := range slices.Compact(model.Map(e.fit.Chosen.Support, e.terms.At)) {
		coef := make([][]float64, e.outputs())
		for k := range coef {
			coef[k] = t.ByCell(e.slopes(t, k))
		}
		e.credit(t, coef)
	}
	for _, t := range slices.Backward(slices.SortedFunc(slices.Values(e.terms.All), profile.Compare)) {
		p := e.parts[t]
		if p == nil {
			continue
		}
		if table := e.profile.Tables[t.Start]; table != nil {
			e.separate(p, newSpace(table, model.Map(table.Terms, e.terms.At)))
		} else {
			e.guess(p)
		}
		floats.Add(e.baseline, p.mean)
	}
}

func (e *Explanation) outputs() int { return len(e.fit.Chosen.Slopes) }

// slopes returns the coefficients of t's columns for output k.
func (e *Explanation) slopes(t *profile.Term, k int) []float64 {
	s, coef := e.fit.Chosen, make([]float64, t.End-t.Start)
	first, _ := slices.BinarySearch(s.Support, t.Start)
	for at := first; at < len(s.Support) && s.Support[at] < t.End; at++ {
		coef[s.Support[at]-t.Start] = s.Slopes[k][at]
	}
	return coef
}

// credit adds to the coefficients of t, and returns its part.
func (e *Explanation) credit(t *profile.Term, coef [][]float64) *part {
	p := e.parts[t]
	if p == nil {
		own := make([][]float64, e.outputs())
		for k := range own {
			own[k] = make([]float64, t.Cells*t.Width)
		}
		p = &part{[]piece{{t, own}}, make([]float64, len(own)), make([]float64, len(own))}
		e.parts[t] = p
	}
	for k := range coef {
		floats.Add(p.pieces[0].coef[k], coef[k])
	}
	return p
}

// takesCredit reports whether a term below t has a claim on it. A margin always has, since
// a penalty may keep year:g in place of g. Any other has only while it is in the model, or
// x would be given the credit for a model that chose log(x) over it.
func (e *Explanation) takesCredit(lower, t *profile.Term) bool {
	return lower.IsMarginOf(t) || e.parts[lower] != nil
}

// separate leaves in p what the terms below it cannot express, and credits them with the rest.
func (e *Explanation) separate(p *part, s *space) {
	own, members := p.pieces[0], s.Shape.Terms
	lower := slices.DeleteFunc(numeric.Sequence(len(members))[1:], func(m int) bool {
		return !e.takesCredit(members[m], own.Term)
	})
	for _, m := range lower {
		p.pieces = append(p.pieces, piece{members[m], make([][]float64, e.outputs())})
	}
	functions := make([][]float64, e.outputs())
	for k := range functions {
		f := s.zero()
		s.add(f, 0, own.coef[k])
		rest := slices.Clone(f)
		s.centre(rest)
		for at, fit := range s.regress(rest, lower) {
			given := p.pieces[1+at]
			floats.Add(e.credit(given.Term, nil).pieces[0].coef[k], fit)
			floats.Scale(-1, fit)
			given.coef[k] = fit
			s.add(f, lower[at], fit)
		}
		p.mean[k], functions[k] = s.centre(f), f
	}
	e.removeCommon(functions)
	for k, f := range functions {
		p.variance[k] += s.square(f) // It stays NaN if a term above could not be separated.
	}
}

// guess does what it can for a part that has no table. The path knows the standard deviation
// of each column, which is enough for a term of one column that has no claim on another,
// nor another on it.
func (e *Explanation) guess(p *part) {
	t := p.pieces[0].Term
	p.mean = numeric.NaNs(e.outputs())
	alone := t.End-t.Start == 1
	for _, lower := range e.terms.Below(t) {
		if e.takesCredit(lower, t) {
			e.credit(lower, nil).variance, alone = numeric.NaNs(e.outputs()), false
		}
	}
	if !alone {
		p.variance = numeric.NaNs(e.outputs())
		return
	}
	slopes := model.Map(numeric.Sequence(e.outputs()), func(k int) []float64 { return e.slopes(t, k) })
	e.removeCommon(slopes)
	for k, slope := range slopes {
		p.variance[k] += math.Pow(slope[0]*e.fit.Path.Scale[t.Start], 2)
	}
}

// removeCommon subtracts from each output's vector their mean, if only their differences matter.
func (e *Explanation) removeCommon(byOutput [][]float64) {
	if !e.fit.Describe().Symmetric {
		return
	}
	mean := make([]float64, len(byOutput[0]))
	for _, v := range byOutput {
		floats.AddScaled(mean, 1/float64(len(byOutput)), v)
	}
	for _, v := range byOutput {
		floats.Sub(v, mean)
	}
}

// needsRows is the error for what cannot be done without a profile.
func (e *Explanation) needsRows(what string) error {
	if e.given {
		return model.Errorf("cannot give %s, since the rows lack values for it", what)
	}
	return model.Errorf("cannot give %s: %w or a profile of them; add DATA, a table of rows to measure it on",
		what, fitted.ErrNoData)
}
