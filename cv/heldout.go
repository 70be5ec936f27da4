package cv

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/score"
	"github.com/lariat-stats/lariat/internal/storage"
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

func (f *rowFold) score(ctx context.Context, models []glmpath.Solution, keep [][]float64) ([]unit, error) {
	predictor := score.Predictor{X: storage.Of(f.training.X), Offset: f.prob.Offset, Rows: f.held}
	bind := f.bind
	if f.opts.Measure == Deviance && f.prob.Y.Events() != nil {
		predictor.Rows, bind = slices.Concat(f.held, f.train), f.bindAddedDeviance
	}
	parts := f.parts()
	units, scorers := make([]unit, len(parts)), make([]scorer, len(parts))
	for u, part := range parts {
		var err error
		if scorers[u], units[u].weight, err = bind(part); err != nil {
			return nil, err
		}
		units[u].scores = make([]float64, len(models))
	}
	err := predictor.Each(ctx, models, func(m int, link []float64) (err error) {
		if keep != nil {
			f.scatter(keep[m], link, len(predictor.Rows))
		}
		for u := 0; u < len(units) && err == nil; u++ {
			units[u].scores[m], err = scorers[u](link)
		}
		return err
	})
	if f.folds == 1 && !f.sumsOverRows() {
		units = pseudoValues(units[0], units[1:])
	}
	return units, err
}

// parts lists the sets of rows to score, as places in f.held.
func (f *rowFold) parts() [][]int {
	all := sequence(len(f.held))
	switch {
	case f.byRow:
		return groupRows(all, nil)
	case f.folds > 1:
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

// cut deals the places at random into at most limit parts, keeping groups whole
// if there are several.
func (f *rowFold) cut(places []int, limit int) [][]int {
	d := newDeck(places, pick(nil, f.opts.GroupOf, len(f.weight), f.held))
	if len(d.order) == 1 {
		d = newDeck(places, nil)
	}
	d.shuffle(f.opts.Seed, f.split)
	parts := make([][]int, min(limit, len(d.order)))
	for at, card := range d.order {
		parts[at%limit] = append(parts[at%limit], d.rowsOf(card)...)
	}
	return parts
}

// bind returns a scorer of the held-out rows at the given places, and their weight.
func (f *rowFold) bind(places []int) (_ scorer, weight float64, err error) {
	rows := make([]int, len(places))
	for k, at := range places {
		rows[k] = f.held[at]
		weight += f.weight[rows[k]]
	}
	p := f.predictions(rows)
	m, standard := f.opts.Measure.(Standard)
	var prepared *score.Rows
	if standard && m != Concordance {
		if prepared, err = score.New(p.Family, p.Y, p.Weights); err != nil {
			return nil, 0, err
		}
	}
	whole := len(places) == len(f.held) && slices.IsSorted(places)
	return func(link []float64) (float64, error) {
		if whole {
			p.Link = link
		} else {
			p.Link = pick(p.Link[:0], link, len(f.held), places)
		}
		if standard {
			return m.of(p, prepared), nil
		}
		value, err := f.opts.Measure.Score(p)
		if errors.Is(err, ErrUndefined) {
			return math.NaN(), nil
		}
		return value, err
	}, weight, nil
}

// bindAddedDeviance is bind for the deviance of survival times, whose link covers
// the held-out rows and then the training rows. A few rows have too thin a risk
// set to be scored alone, so their deviance is what they add to the training
// rows' (Verweij and van Houwelingen 1993).
func (f *rowFold) bindAddedDeviance(places []int) (scorer, float64, error) {
	rows := slices.Concat(f.held, f.train)
	y := f.prob.Y.Subset(rows)
	without := pick(nil, f.training.Weights, len(f.weight), rows)
	with := slices.Clone(without)
	var events float64
	for _, at := range places {
		with[at] = f.weight[rows[at]]
		if y.Events()[at] {
			events += with[at]
		}
	}
	before, err := f.prob.Family.Loss(y, without)
	if err != nil {
		return nil, 0, err
	}
	after, err := f.prob.Family.Loss(y, with)
	grad := make([]float64, len(rows)*before.Outputs())
	return func(link []float64) (float64, error) {
		if events == 0 {
			return math.NaN(), nil
		}
		return 2 * (after.Gradient(grad, link) - before.Gradient(grad, link)) / events, nil
	}, events, err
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

// pseudoValues turns the score of a set, and its scores without each part, into
// units whose mean is that score and whose standard error is the jackknife's.
func pseudoValues(whole unit, without []unit) []unit {
	without = slices.DeleteFunc(without, unit.undefined)
	parts := float64(len(without))
	mean := make([]float64, len(whole.scores))
	for _, u := range without {
		kernel.Axpy(1/parts, u.scores, mean)
	}
	for at := range without {
		u := &without[at]
		u.weight = 1
		for m, value := range u.scores {
			u.scores[m] = whole.scores[m] + (parts-1)*(mean[m]-value)
		}
	}
	return without
}
