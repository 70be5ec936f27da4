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

	// Inference, Stability and Comparison add their tables and plots.
	Inference  *lariat.Inference
	Stability  *lariat.Stability
	Comparison *lariat.Comparison

	// Times are as in [lariat.Validation].
	Times []float64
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
	p.Verdict, err = r.judge(v, seen)
	if err != nil {
		return err
	}
	p.Sections, err = r.sections(v, e, drivers)
	if err != nil {
		return err
	}
	return pageTemplate.Execute(w, p)
}

// validate scores the given rows, or else the training rows out of fold. It returns nil if
// there are neither.
func (r Report) validate() (*lariat.Validation, error) {
	if _, k := placeOnCurve(r.Result); r.Data == nil && (r.Result.FoldOf() == nil || k < 0) {
		return nil, nil
	}
	options := r.Options
	if r.Data == nil {
		options = nil // They describe Data.
	}
	v, err := r.Result.Validate(context.Background(), r.Data, options...)
	if err != nil {
		return nil, err
	}
	v.Times = r.Times
	return v, nil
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
