package cv

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/folds"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// A single validation set has no other folds to vary from, so its standard error
// comes from at most so many parts of it.
const (
	validationParts = 1000 // scored apart, if the measure is a mean over rows
	jackknifeParts  = 10   // left out in turn, if it is not
)

// A scorer scores some of a fold's held-out rows, given the predictions of all.
// It returns NaN where the measure is undefined.
type scorer func(link []float64) (float64, error)

// score predicts the held-out rows with each model in turn, and scores each of their
// parts. One model's predictions serve all the parts.
func (f *rowFold) score(ctx context.Context, models []glmpath.Solution, keep [][]float64) ([]unit, error) {
	predictor, bind := f.predictor(), f.bind
	if f.opts.Measure == Deviance && f.prob.Y.Events() != nil {
		predictor.Rows, bind = nil, f.bindAddedDeviance
	} else if _, ok := curveMeasureOf(f.opts.Measure); ok {
		predictor.Rows, bind = nil, f.bindCurves
	}
	parts := f.parts()
	units, scorers := make([]unit, len(parts)), make([]scorer, len(parts))
	for u, part := range parts {
		var err error
		scorers[u], units[u].Weight, err = bind(part)
		if err != nil {
			return nil, err
		}
		units[u].Scores = make([]float64, len(models))
	}
	err := predictor.Each(ctx, models, func(m int, link []float64) (err error) {
		if keep != nil && predictor.Rows == nil {
			f.scatter(keep[m], pick(nil, link, len(f.weight), f.held), len(f.held))
		} else if keep != nil {
			f.scatter(keep[m], link, len(f.held))
		}
		err = f.rebind(scorers, parts, models[m])
		for u := 0; u < len(units) && err == nil; u++ {
			units[u].Scores[m], err = scorers[u](link)
		}
		return err
	})
	if f.Folds == 1 && !f.sumsOverRows() {
		units = pseudoValues(units[0], units[1:])
	}
	return units, err
}

// predictor returns that of the held-out rows, in the X that the fold was fitted on.
func (f *rowFold) predictor() score.Predictor {
	return score.Predictor{X: storage.Of(f.x), Offset: f.prob.Offset, Rows: f.held}
}

// parts lists the sets of rows to score, as places in f.held. They are each row, the
// whole fold, or batches of a validation set. If the measure is not a mean over rows,
// a validation set is scored whole and then without each batch, for [pseudoValues].
func (f *rowFold) parts() [][]int {
	all := numeric.Sequence(len(f.held))
	switch {
	case f.byRow:
		return folds.Group(all, nil)
	case f.Folds > 1:
		return [][]int{all}
	case f.sumsOverRows():
		return f.cut(all, validationParts)
	}
	parts, cuts := [][]int{all}, f.cut(all, jackknifeParts)
	for out := 0; out < len(cuts) && len(cuts) > 1; out++ {
		parts = append(parts, slices.Concat(slices.Concat(cuts[:out], cuts[out+1:])...))
	}
	return parts
}

// cut divides the places at random into at most limit parts, keeping groups whole
// if there are several.
func (f *rowFold) cut(places []int, limit int) [][]int {
	units := folds.NewUnits(places, numeric.Pick(f.opts.GroupOf, f.held))
	if units.Len() == 1 {
		units = folds.NewUnits(places, nil)
	}
	return units.Batches(limit, f.opts.Seed, f.split)
}

// bind returns a scorer of the held-out rows at the given places, and their weight.
func (f *rowFold) bind(places []int) (_ scorer, weight float64, err error) {
	rows := numeric.Pick(f.held, places)
	for _, i := range rows {
		weight += f.weight[i]
	}
	p := f.predictions(rows)
	if !f.sumsOverRows() {
		p.Offset = pick(nil, f.prob.Offset, len(f.weight), rows)
	}
	m, standard := f.opts.Measure.(Standard)
	var prepared *score.Rows
	byClass, linksOf := score.ByClass(p.Family, p.Y.Width())
	if standard && m != Concordance {
		prepared, err = score.New(byClass, p.Y, p.Weights)
		if err != nil {
			return nil, 0, err
		}
		prepared.ClipBy(f.shares)
	}
	whole := len(places) == len(f.held) && slices.IsSorted(places)
	return func(link []float64) (float64, error) {
		if whole {
			p.Link = link
		} else {
			p.Link = pick(p.Link[:0], link, len(f.held), places)
		}
		if standard {
			scored := p
			scored.Family, scored.Link = byClass, linksOf(p.Link)
			return m.of(scored, prepared), nil
		}
		value, err := f.opts.Measure.Score(p)
		if errors.Is(err, ErrUndefined) {
			return math.NaN(), nil
		}
		return value, err
	}, weight, nil
}

// bindAddedDeviance is bind for the deviance of survival times, whose link covers all
// the rows. A few rows have too thin a risk set to be scored alone, so their deviance
// is what they add to the training rows' (Verweij and van Houwelingen 1993).
func (f *rowFold) bindAddedDeviance(places []int) (scorer, float64, error) {
	y, without := f.prob.Y, f.training().Weights
	with := slices.Clone(without)
	var events float64
	for _, i := range numeric.Pick(f.held, places) {
		with[i] = f.weight[i]
		if y.Events()[i] {
			events += with[i]
		}
	}
	before, err := f.prob.Family.Loss(y, without)
	if err != nil {
		return nil, 0, err
	}
	after, err := f.prob.Family.Loss(y, with)
	if err != nil {
		return nil, 0, err
	}
	lossBefore, lossAfter := score.Valuer(before), score.Valuer(after)
	return func(link []float64) (float64, error) {
		if events == 0 {
			return math.NaN(), nil
		}
		return 2 * (lossAfter(link) - lossBefore(link)) / events, nil
	}, events, nil
}

// scatter copies the held-out rows' predictions, which start each run of so many
// values in link, to their rows in dst.
func (f *rowFold) scatter(dst, link []float64, run int) {
	for k := range len(link) / run {
		for at, i := range f.held {
			dst[k*len(f.weight)+i] = link[k*run+at]
		}
	}
}

// pseudoValues turns the score θ of a set, and its scores θₖ without each of K parts,
// into units whose mean is θ and whose standard error is the jackknife's:
//
//	θ + (K − 1)·(mean of the θₖ − θₖ).
func pseudoValues(whole unit, without []unit) []unit {
	without = slices.DeleteFunc(without, unit.undefined)
	parts := float64(len(without))
	mean := make([]float64, len(whole.Scores))
	for _, u := range without {
		kernel.Axpy(1/parts, u.Scores, mean)
	}
	for at := range without {
		u := &without[at]
		u.Weight = 1
		for m, value := range u.Scores {
			u.Scores[m] = whole.Scores[m] + (parts-1)*(mean[m]-value)
		}
	}
	return without
}
