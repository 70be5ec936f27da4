package plot

import (
	"cmp"
	_ "embed"
	"errors"
	"html/template"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/files/atomicfile"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// A Report is one HTML page with a result's summary and the plots that apply to
// it. The page has no script, and needs no other file or network. Only Result is
// required.
type Report struct {
	Result *lariat.Result
	// Title heads the page. By default it is the formula.
	Title string
	// Ratios and All are as in [lariat.Summary].
	Ratios, All bool

	// Data holds rows with their response, which add scores and the plots of
	// predictions. The page then shows those rows as points. Options say how to read them.
	Data    *dataframe.Frame
	Options []lariat.Option

	// Inference and Stability add their tables and plots.
	Inference *lariat.Inference
	Stability *lariat.Stability
}

//go:embed report.html
var pageSource string

var page = template.Must(template.New("report").Parse(pageSource))

// A section is a part of the page. Its HTML was escaped where it was made.
type section struct {
	Tables  template.HTML
	Figures []template.HTML
}

// A drawing makes a figure, unless it does not apply.
type drawing func() (*Figure, error)

// Save writes the page. If it fails or is interrupted, a file already at path stays whole.
func (r Report) Save(path string) error { return atomicfile.Write(path, r.Encode) }

// Encode is [Report.Save] for a stream.
func (r Report) Encode(w io.Writer) error {
	res := r.Result
	if res == nil {
		return errNoResult
	}
	var sections []section
	var failure error
	add := func(tables string, drawings ...drawing) {
		figures, err := inline(drawings)
		sections = append(sections, section{template.HTML(tables), figures})
		failure = cmp.Or(failure, err)
	}
	summary := res.Summary()
	summary.Ratios, summary.All = r.Ratios, r.All
	add(summary.HTML(), r.modelDrawings()...)
	if r.Inference != nil {
		add(r.Inference.HTML(), func() (*Figure, error) { return Intervals(r.Inference) })
	}
	if r.Stability != nil {
		add(r.Stability.HTML(), func() (*Figure, error) { return Stability(r.Stability) })
	}
	if r.Data != nil {
		scores, err := r.scores()
		if err != nil {
			return err
		}
		add(scores.HTML(), r.dataDrawings()...)
	}
	if failure != nil {
		return failure
	}
	return page.Execute(w, struct {
		Title    string
		Sections []section
	}{textsafe.Terminal(cmp.Or(r.Title, res.Schema().Formula().String())), sections})
}

// modelDrawings lists the plots that need no rows. An unpenalised fit has no path to show, so
// its intervals take that place, unless the report has an inference of its own.
func (r Report) modelDrawings() (all []drawing) {
	res := r.Result
	for _, draw := range []func(*lariat.Result) (*Figure, error){CV, Grid, Criterion} {
		all = append(all, func() (*Figure, error) { return draw(res) })
	}
	if inf := res.Inference(); inf == nil {
		all = append(all, func() (*Figure, error) { return Paths(res, PathOptions{}) })
	} else if r.Inference == nil {
		own := *inf
		own.Ratios = r.Ratios
		all = append(all, func() (*Figure, error) { return Intervals(&own) })
	}
	if r.Data == nil {
		all = append(all, func() (*Figure, error) { return Survival(res, nil) })
	}
	return all
}

// dataDrawings lists the plots of the given rows, whose warnings the scores have already
// given.
func (r Report) dataDrawings() (all []drawing) {
	type rowsPlot func(*lariat.Result, *dataframe.Frame, ...lariat.Option) (*Figure, error)
	for _, draw := range []rowsPlot{ROC, Calibration, Survival, Residuals} {
		all = append(all, func() (*Figure, error) { return draw(r.Result, r.Data, quietly(r.Options)...) })
	}
	return all
}

// inline returns as SVG the figures that can be drawn.
func inline(drawings []drawing) (figures []template.HTML, _ error) {
	for _, draw := range drawings {
		fig, err := draw()
		if errors.Is(err, ErrNotApplicable) || errors.Is(err, lariat.ErrNoData) {
			continue
		}
		if err != nil {
			return nil, err
		}
		fig.Width = 5.4 // This fits beside the tables, and can still be read on a phone.
		var svg strings.Builder
		if err := fig.Encode(&svg, SVG); err != nil {
			return nil, err
		}
		figures = append(figures, template.HTML(svg.String()))
	}
	return figures, nil
}

// scores tabulates the measures of the given rows.
func (r Report) scores() (document.Document, error) {
	doc := document.Document{
		Title: "Predictions of the given rows",
		Notes: []string{"If the model was fitted to these rows, their scores and plots flatter it."},
	}
	s, err := r.Result.Score(r.Data, r.Options...)
	if err != nil {
		return doc, err
	}
	doc.Add("Rows", document.Count(s.Rows)+" of "+document.Count(r.Data.Len())+" scored")
	for _, m := range slices.Sorted(maps.Keys(s.Measures)) {
		doc.Add(measureNames[m], document.Number(s.Measures[m]))
	}
	for k, r2 := range s.R2 {
		doc.Add("R² of "+r.Result.Outputs()[k], document.Number(r2))
	}
	return doc, nil
}
