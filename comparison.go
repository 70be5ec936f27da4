package lariat

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/comparison"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// A Candidate is one of the models that [CompareModels] compares.
type Candidate struct {
	// Name, which is optional, labels the model in tables and plots.
	Name  string
	Model Model
	// Alphas and Concavities, if not nil, take the place of those in [cv.Options] for this model.
	Alphas, Concavities []float64
}

// A Comparison holds the scores of several models on the same rows and folds. It prints
// as text. Changing its fields does not change what its methods return.
type Comparison struct {
	// Models are in the order given, and Best indexes the one with the best mean.
	Models  []ModelScore
	Best    int
	Measure cv.Measure
	// Rows counts those that every model can use, to which all were fitted.
	Rows     int
	Warnings []string

	layout *comparison.Comparison
}

// A ModelScore is one model's part of a [Comparison].
type ModelScore struct {
	// Penalty is followed by any settings that change it, such as "adaptive" or "relaxed".
	Name, Formula, Family, Penalty string
	// Lambda is where the model was scored, and Nonzero counts its columns there.
	Lambda  float64
	Nonzero int
	// Mean is the held-out score, and SE its standard error.
	Mean, SE float64
	// Difference is Mean less the best model's. Its standard error is paired by fold, and
	// so is usually far smaller than SE. Like SE, it takes the folds as independent.
	Difference, DifferenceSE float64
	// Folds has the score of each fold, through any repeats; NaN where there is none.
	Folds []float64
}

// String gives the model and its score on one line.
func (s ModelScore) String() string {
	return fmt.Sprintf("%s (%s, %s): %s ± %s", cmp.Or(s.Name, s.Formula), s.Family, s.Penalty,
		document.Number(s.Mean), document.Number(s.SE))
}

// CompareModels cross-validates each candidate as [Model.CV] does, on the rows that all of
// them can use and on the same folds, and scores it at the λ that the rule chooses for it.
// [Min] shows which can predict best; [OneSE] adds the noise of that rule.
//
// The models may differ in formula, penalty and family, but must have the same response,
// weights, event and strata. Deviances on different scales, as under two families or two
// values of θ, are refused by an error that names the measures that work. Under [cv.MSE] or
// [cv.MAE], a model of log(y) or sqrt(y) may stand beside one of y: all are then scored on
// the scale of y, by their [Original] predictions.
func CompareModels(
	ctx context.Context, df *dataframe.Frame, opts cv.Options, at Rule, candidates ...Candidate,
) (*Comparison, error) {
	c, err := comparison.Run(ctx, df, model.Map(candidates, func(c Candidate) comparison.Candidate {
		return comparison.Candidate{
			Name: c.Name, Definition: model.Definition(c.Model), Alphas: c.Alphas, Concavities: c.Concavities,
		}
	}), opts, fitted.Reason(at.String()))
	if err != nil {
		return nil, public(err)
	}
	scores := model.Map(c.Models, func(s comparison.Score) ModelScore {
		s.Folds = slices.Clone(s.Folds)
		return ModelScore(s)
	})
	return &Comparison{scores, c.Best, c.Measure, c.Rows, slices.Clone(c.Warnings), c}, nil
}

// String returns the comparison as text for a terminal.
func (c *Comparison) String() string { return c.layout.Document().Text() }

// Markdown returns the comparison with tables in GitHub's dialect.
func (c *Comparison) Markdown() string { return c.layout.Document().Markdown() }

// HTML returns the comparison as a fragment of a page.
func (c *Comparison) HTML() string { return c.layout.Document().HTML() }

// Frame returns a row for each model, with the columns "name", "formula", "family",
// "penalty", "lambda", "nonzero", "mean", "se", "difference" and "difference_se".
func (c *Comparison) Frame() *dataframe.Frame { return c.layout.Frame() }

// FoldFrame returns a row for each fold, with the columns "repeat", "fold" and "weight",
// and then each model's "score[1]", "score[2]" and so on. All count from 1.
func (c *Comparison) FoldFrame() *dataframe.Frame { return c.layout.FoldFrame() }

// MarshalJSON returns each model under the names of [Comparison.Frame], with its folds.
func (c *Comparison) MarshalJSON() ([]byte, error) { return c.layout.MarshalJSON() }
