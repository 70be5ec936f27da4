package plot

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/files/atomicfile"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// A Report is one HTML page about a result. It opens with how good the model is and what
// drives it, in plain words. Then come each variable's effect, the validation, and the
// summary with its plots. The page has no script, and needs no other file or network.
// Only Result is required.
type Report struct {
	Result *lariat.Result
	// Title heads the page. By default it is the formula.
	Title string
	// Ratios and All are as in [lariat.Summary].
	Ratios, All bool

	// Data holds rows with their response, on which the model is validated. The page then
	// shows those rows as points. Options say how to read them. Without Data, a result that
	// holds its training rows is validated out of fold.
	Data    *dataframe.Frame
	Options []lariat.Option

	// Inference and Stability add their tables and plots.
	Inference *lariat.Inference
	Stability *lariat.Stability
}

//go:embed report.html
var pageSource string

var pageTemplate = template.Must(
	template.New("report").Funcs(template.FuncMap{"text": textsafe.Terminal}).Parse(pageSource))

// A page is what the template shows. Its HTML was escaped where it was made.
type page struct {
	Title     string
	IsFormula bool // the title is
	Lead      string
	Verdict   verdict
	Drivers   []driver
	Remarks   []string // under the drivers
	Warnings  string
	Sections  []section
}

// A section is a part of the page below its first screen.
type section struct {
	Heading, Introduction string
	Tables                template.HTML
	Figures               []figure
	IsLong                bool // the tables are, so the figures all stand beside them
}

// A figure is a plot, with any table that gives its numbers.
type figure struct{ SVG, Table template.HTML }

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
	v, err := r.validate()
	if err != nil {
		return err
	}
	e, seen, err := r.explain()
	if err != nil {
		return err
	}
	drivers := driversOf(res, e)
	p := page{
		Title: cmp.Or(r.Title, res.Schema().Formula().String()), IsFormula: r.Title == "",
		Lead: lead(res, e), Drivers: drivers[:min(len(drivers), driversShown)], Remarks: driverRemarks(e, drivers),
	}
	if n := len(res.Warnings()); n > 0 {
		p.Warnings = "The fit gave " + document.Plural(n, "warning") + "; see the technical detail below."
	}
	var faults [4]error
	p.Verdict, faults[0] = r.judge(v, seen)
	p.Sections = make([]section, 3)
	p.Sections[0], faults[1] = effectsSection(drivers)
	p.Sections[1], faults[2] = r.validationSection(v, drivers)
	p.Sections[2], faults[3] = r.detailSection(e)
	if err := cmp.Or(faults[:]...); err != nil {
		return err
	}
	p.Sections = slices.DeleteFunc(p.Sections, func(s section) bool { return s.Heading == "" })
	return pageTemplate.Execute(w, p)
}

// validate scores the given rows, or else the training rows out of fold. It returns nil if
// there are neither.
func (r Report) validate() (*lariat.Validation, error) {
	if r.Data != nil {
		return r.Result.Validate(context.Background(), r.Data, r.Options...)
	}
	if _, k := placeOnCurve(r.Result); r.Result.FoldOf() == nil || k < 0 {
		return nil, nil
	}
	return r.Result.Validate(context.Background(), nil)
}

// explain explains the model over its training rows or, if it has no profile of those, over
// the given ones. It also reports whether the given rows are the training rows, as they are
// taken to be if every term has the same importance in both.
func (r Report) explain() (_ *lariat.Explanation, seen bool, _ error) {
	trained, err := r.Result.Explain(nil)
	if r.Data == nil {
		return trained, false, err
	}
	if err == nil {
		// Contributions need the whole profile, and say so before they look for rows.
		_, err = trained.Contributions(nil)
	}
	if trained == nil || errors.Is(err, lariat.ErrNoData) {
		given, err := r.Result.Explain(r.Data, quietly(r.Options)...)
		return given, false, err
	}
	given, err := r.Result.Explain(r.trainable(), quietly(r.Options)...)
	sizes := numbersIn(trained.Importance(), "importance")
	same := func(a, b float64) bool { return max(a-b, b-a) <= 1e-9*sizes[0] }
	seen = err == nil && len(sizes) > 0 && sizes[0] > 0 &&
		slices.EqualFunc(sizes, numbersIn(given.Importance(), "importance"), same)
	return trained, seen, nil
}

// trainable returns the given rows less those that training would drop for a gap. A prediction
// keeps them if their gap is in a term that is out of the model.
func (r Report) trainable() *dataframe.Frame {
	schema := r.Result.Schema()
	design, err := schema.Build(r.Data, formula.BuildOptions{Predict: true})
	if err != nil || schema.Options().Matrix {
		return r.Data
	}
	rows, _ := r.Data.Take(design.Rows) // They are the frame's own.
	return rows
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

// validationSection gives the scores and the plots of the predictions, with actual against
// expected for the two main variables. The scores have already given the rows' warnings.
func (r Report) validationSection(v *lariat.Validation, drivers []driver) (s section, err error) {
	if v == nil {
		return s, nil
	}
	s.Heading, s.Tables = "How well it predicts", template.HTML(v.HTML())
	if !describe(r.Result).Quadratic { // The first screen has it then.
		s.Introduction = r.intervalInWords()
	}
	drawings := validationDrawings(v)
	for _, d := range drivers[:min(len(drivers), 2)] {
		if !r.Result.Schema().Options().Matrix && len(d.inputs) == 1 {
			drawings = append(drawings, func() (*Figure, error) { return ActualExpected(v, d.inputs[0], 0) })
		}
	}
	if r.Data != nil {
		drawings = append(drawings,
			func() (*Figure, error) { return Survival(r.Result, r.Data, quietly(r.Options)...) },
			func() (*Figure, error) { return Residuals(r.Result, r.Data, quietly(r.Options)...) })
	}
	s.Figures, err = figuresOf(drawings)
	return s, err
}

// detailSection has the summary, the importance of every term, and the plots that need no rows.
// An unpenalised fit has no path to show, so its intervals take that place, unless the report
// has an inference of its own.
func (r Report) detailSection(e *lariat.Explanation) (s section, err error) {
	res, summary := r.Result, r.Result.Summary()
	summary.Ratios, summary.All = r.Ratios, r.All
	tables := summary.HTML() + e.HTML()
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
		tables += r.Inference.HTML()
		drawings = append(drawings, func() (*Figure, error) { return Intervals(r.Inference) })
	}
	if r.Stability != nil {
		tables += r.Stability.HTML()
		drawings = append(drawings, func() (*Figure, error) { return Stability(r.Stability) })
	}
	s.Heading, s.Tables, s.IsLong = "Technical detail", template.HTML(tables), true
	s.Figures, err = figuresOf(drawings)
	return s, err
}

// figuresOf returns the figures that can be drawn.
func figuresOf(drawings []drawing) (figures []figure, _ error) {
	for _, draw := range drawings {
		svg, err := inline(draw)
		if err != nil {
			return nil, err
		}
		if svg != "" {
			figures = append(figures, figure{SVG: svg})
		}
	}
	return figures, nil
}

// inline returns a figure as SVG, or nothing if it does not apply.
func inline(draw drawing) (template.HTML, error) {
	fig, err := draw()
	if errors.Is(err, ErrNotApplicable) || errors.Is(err, lariat.ErrNoData) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	fig.Width = 4.8 // Two fit side by side, and one can still be read on a phone.
	var svg strings.Builder
	err = fig.Encode(&svg, SVG)
	return template.HTML(svg.String()), err
}
