package plot

import (
	"context"
	"fmt"
	"html/template"
	"math"
	"slices"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	tables "github.com/lariat-stats/lariat/internal/model/validation"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// A section is a part of the page below its first screen. It is left out if it has no heading.
type section struct {
	Heading, Introduction string
	Tables                template.HTML
	Figures               []figure
	IsLong                bool // the tables are, so the figures all stand beside them
}

// sections returns those that the report has, in order.
func (r Report) sections(v *lariat.Validation, e *lariat.Explanation, drivers []driver) (all []section, _ error) {
	for _, build := range []func() (section, error){
		func() (section, error) { return effectsSection(drivers) },
		func() (section, error) { return r.casesSection(e) },
		func() (section, error) { return r.validationSection(v, drivers) },
		r.comparisonSection,
		func() (section, error) { return r.detailSection(e) },
	} {
		s, err := build()
		if err != nil {
			return nil, err
		}
		if s.Heading != "" {
			all = append(all, s)
		}
	}
	return all, nil
}

// effectsSection draws the effect of each of the main drivers.
func effectsSection(drivers []driver) (s section, _ error) {
	for _, d := range drivers {
		if d.effect == nil {
			continue
		}
		svg, err := inline(func() (*Figure, error) { return Effect(d.effect) })
		if err != nil {
			return s, err
		}
		s.Figures = append(s.Figures, figure{svg, template.HTML(d.effect.HTML())})
		s.Heading = "How each variable acts"
		s.Introduction = "Each plot changes one thing and holds the rest fixed, starting from the base that is marked."
		if d.effect.Ratio != "" {
			s.Introduction += " A ratio of 1 is no change, and 2 is twice as much."
		}
	}
	if s.Figures != nil && len(drivers) > effectsShown {
		s.Introduction += " These are the " + document.Count(effectsShown) + " that matter most."
	}
	return s, nil
}

// casesSection draws the contributions of the given rows that have the highest and the lowest prediction.
// The section is left out if a row that was not scored cannot be predicted.
func (r Report) casesSection(e *lariat.Explanation) (s section, _ error) {
	if r.Data == nil || len(r.Result.Outputs()) > 1 || r.Result.Schema().Options().Matrix {
		return s, nil
	}
	table, err := r.Result.PredictFrame(r.Data, lariat.Link, leniently(r.Options)...)
	if err != nil {
		return s, nil
	}
	link, highest, lowest := floatsOf(table, 0), -1, -1
	for i, eta := range link {
		if numeric.Finite(eta) && (highest < 0 || eta > link[highest]) {
			highest = i
		}
		if numeric.Finite(eta) && (lowest < 0 || eta < link[lowest]) {
			lowest = i
		}
	}
	if highest == lowest {
		return s, nil
	}
	rows, _ := r.Data.Take([]int{highest, lowest}) // They are the frame's own.
	parts, err := e.Contributions(rows, leniently(r.Options)...)
	if err != nil {
		return s, err
	}
	s.Heading = "Why two cases differ"
	s.Introduction = "Each starts from the average case, and each variable then moves it up or down."
	s.Figures, err = figuresOf([]drawing{
		retitled(fmt.Sprintf("The highest prediction, in row %d", highest+1), parts, 0),
		retitled(fmt.Sprintf("The lowest prediction, in row %d", lowest+1), parts, 1),
	})
	return s, err
}

// retitled draws one row's contributions under another title.
func retitled(title string, parts *dataframe.Frame, row int) drawing {
	return func() (*Figure, error) {
		fig, err := Contributions(parts, row)
		if err == nil {
			fig.Title = title
		}
		return fig, err
	}
}

// validationSection gives the scores and the plots of the predictions, with actual against
// expected for the two main variables. The scores have already given the rows' warnings.
func (r Report) validationSection(v *lariat.Validation, drivers []driver) (s section, err error) {
	if v == nil {
		return s, nil
	}
	s.Heading, s.Tables = "How well it predicts", template.HTML(v.HTML())+hazardsTable(v)
	if !describe(r.Result).Quadratic { // The first screen has it then.
		s.Introduction = intervalInWords(v)
	}
	s.Figures, err = figuresOf(validationDrawings(v))
	if err != nil {
		return s, err
	}
	for _, d := range drivers[:min(len(drivers), 2)] {
		if r.Result.Schema().Options().Matrix || len(d.inputs) != 1 {
			continue
		}
		svg, err := inline(func() (*Figure, error) { return ActualExpected(v, d.inputs[0], 0) })
		if err != nil {
			return s, err
		}
		if svg != "" {
			s.Figures = append(s.Figures, figure{svg, numbersOf(v.ActualExpected(d.inputs[0], 0))})
		}
	}
	if r.Data == nil {
		return s, nil
	}
	ofRows, err := figuresOf([]drawing{
		func() (*Figure, error) { return Survival(r.Result, r.Data, leniently(r.Options)...) },
		func() (*Figure, error) { return Residuals(r.Result, r.Data, quietly(r.Options)...) },
	})
	s.Figures = append(s.Figures, ofRows...)
	return s, err
}

// numbersOf lays out the table behind a figure, unless it is too long to read.
func numbersOf(table *dataframe.Frame, err error) template.HTML {
	const longest = 100
	if err != nil || table.Len() > longest {
		return ""
	}
	return template.HTML(document.Document{Tables: []document.Table{tables.Tabulate(table)}}.HTML())
}

// hazardsTable gives a Cox model's tests of proportional hazards, if its rows allow them
// and it is small enough to refit in a moment.
func hazardsTable(v *lariat.Validation) template.HTML {
	const mostColumns = 100
	if len(v.Result().Solution().Support) > mostColumns {
		return ""
	}
	tests, err := v.ProportionalHazards(context.Background())
	if err != nil {
		return ""
	}
	t := tables.Tabulate(tests)
	t.Header = []string{"Term", "χ²", "df", "p"}
	return template.HTML(document.Document{
		Title: "Tests of proportional hazards", Tables: []document.Table{t},
		Notes: []string{"a small p suggests that the term's effect changes with time; " +
			"the model's columns were refitted without the penalty"},
	}.HTML())
}

// comparisonSection says which models are clearly worse than the best, by two paired standard errors.
func (r Report) comparisonSection() (s section, err error) {
	c := r.Comparison
	if c == nil {
		return s, nil
	}
	s.Figures, err = figuresOf([]drawing{func() (*Figure, error) { return Comparison(c) }})
	if err != nil || s.Figures == nil {
		return s, err
	}
	worse := len(slices.DeleteFunc(slices.Clone(c.Models), func(m lariat.ModelScore) bool {
		return !(math.Abs(m.Difference) > 2*m.DifferenceSE)
	}))
	s.Heading, s.Tables = "How the models compare", template.HTML(c.HTML())
	s.Introduction = fmt.Sprintf("Of %d models tried on the same rows, model %d predicts best. ",
		len(c.Models), c.Best+1)
	switch others := len(c.Models) - 1; worse {
	case 0:
		s.Introduction += "Its lead could be chance."
	case others:
		s.Introduction += "Its lead is clear."
	default:
		s.Introduction += fmt.Sprintf("It is clearly ahead of %d of the other %d.", worse, others)
	}
	return s, nil
}

// detailSection has the summary, the importance of every term, and the plots that need no rows.
// An unpenalised fit has no path to show, so its intervals take that place, unless the report
// has an inference of its own.
func (r Report) detailSection(e *lariat.Explanation) (s section, err error) {
	res, summary := r.Result, r.Result.Summary()
	summary.Ratios, summary.All = r.Ratios, r.All
	text := summary.HTML() + e.HTML()
	drawings := model.Map([]func(*lariat.Result) (*Figure, error){CV, Grid, Criterion},
		func(draw func(*lariat.Result) (*Figure, error)) drawing {
			return func() (*Figure, error) { return draw(res) }
		})
	if inf := res.Inference(); inf == nil {
		drawings = append(drawings, func() (*Figure, error) { return Paths(res, PathOptions{}) })
	} else if r.Inference == nil {
		own := *inf
		own.Ratios = r.Ratios
		drawings = append(drawings, func() (*Figure, error) { return Intervals(&own) })
	}
	if r.Data == nil {
		drawings = append(drawings, func() (*Figure, error) { return Survival(res, nil) })
	}
	if r.Inference != nil {
		text += r.Inference.HTML()
		drawings = append(drawings, func() (*Figure, error) { return Intervals(r.Inference) })
	}
	if r.Stability != nil {
		text += r.Stability.HTML()
		drawings = append(drawings, func() (*Figure, error) { return Stability(r.Stability) })
	}
	s.Heading, s.Tables, s.IsLong = "Technical detail", template.HTML(text), true
	s.Figures, err = figuresOf(drawings)
	return s, err
}
