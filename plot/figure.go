// Package plot draws the results of package lariat as SVG, PNG or PDF, and gathers
// them into an HTML [Report].
//
// Each function returns a [Figure], whose title and size can be changed before it
// is saved. A result that was loaded draws as one that was just fitted does.
//
//	fig, err := plot.CV(res)
//	err = fig.Save("cv.pdf")
//
// λ falls from left to right on a logarithmic axis, so models grow to the right.
// The colours suit colour-blind readers, and names from the data stay text.
package plot

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/files/atomicfile"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// ErrNotApplicable is wrapped by the error for a plot that does not suit the
// model. The message says what would.
var ErrNotApplicable = errors.New("the plot does not apply")

// A Figure is a plot that is ready to save. It may be written many times, also at once.
type Figure struct {
	// Title stands above the plot. Clear it if a caption will do its job.
	Title string
	// Width and Height are in inches, up to 100. By default the width is 6.5 and
	// the height suits the contents. Text has the same size in any figure.
	Width, Height float64
	// Font holds a TrueType file to use in PNG and PDF. By default that is Liberation
	// Sans, which has Latin, Greek, Cyrillic and Hebrew; other characters are then
	// shown by number, as \u5e74. SVG uses the viewer's fonts.
	Font []byte

	chart chart.Chart
}

// mostPanels keeps a model of hundreds of classes from making a figure metres long.
const mostPanels = 24

// newFigure keeps the first mostPanels panels, and says so if there were more.
func newFigure(title string, c chart.Chart) *Figure {
	if n := len(c.Panels); n > mostPanels {
		c.Panels = c.Panels[:mostPanels]
		c.Notes = append(c.Notes, fmt.Sprintf("These are the first %d of %s.", mostPanels, document.Plural(n, "panel")))
	}
	return &Figure{Title: title, chart: c}
}

// A Format is a kind of picture file.
type Format uint8

const (
	SVG Format = iota // scalable, with text that the viewer draws
	PNG               // 200 pixels to the inch
	PDF               // scalable, with its font embedded
)

// FormatOf returns the format that a file's extension names, ignoring case.
func FormatOf(path string) (Format, error) {
	format, ok := map[string]Format{".svg": SVG, ".png": PNG, ".pdf": PDF}[strings.ToLower(filepath.Ext(path))]
	if !ok {
		return 0, errorf("the name %q does not say what to write; end it in .svg, .png or .pdf", path)
	}
	return format, nil
}

// Save writes the figure in the format of the file's extension. If it fails or is
// interrupted, a file already at path stays whole.
func (f *Figure) Save(path string) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return f.Encode(w, format) })
}

// Encode is [Figure.Save] for a stream.
func (f *Figure) Encode(w io.Writer, format Format) error {
	if f == nil || len(f.chart.Panels) == 0 {
		return errorf("the figure is empty; get one from a function such as Paths or CV")
	}
	for _, inches := range []float64{f.Width, f.Height} {
		if inches != 0 && !(inches >= 1 && inches <= 100) {
			return errorf("the figure cannot be %g inches across; give a width and height from 1 to 100", inches)
		}
	}
	c := f.chart
	c.Title = f.Title
	width, height := vg.Length(cmp.Or(f.Width, 6.5))*vg.Inch, vg.Length(f.Height)*vg.Inch
	writers := []func(io.Writer, chart.Medium) error{SVG: c.SVG, PNG: c.PNG, PDF: c.PDF}
	if int(format) >= len(writers) {
		return errorf("the format is %d; use SVG, PNG or PDF", format)
	}
	if err := writers[format](w, chart.Medium{Width: width, Height: height, Font: f.Font}); err != nil {
		return errorf("%w", err)
	}
	return nil
}

func errorf(format string, args ...any) error { return fmt.Errorf("plot: "+format, args...) }

// notApplicable gives the reason why a plot does not suit a model, which a report then leaves
// out.
func notApplicable(format string, args ...any) error {
	return errorf("%w: %s", ErrNotApplicable, fmt.Sprintf(format, args...))
}

var errNoResult = errorf("the result is nil; fit or load a model first")

// titles returns a title for the panel of each output: none if there is only one.
func titles(outputs []string) []string {
	if len(outputs) == 1 {
		return []string{""}
	}
	return outputs
}

// describe returns the facts about res's family. Its path holds the family that a pointer or
// a forwarding type stands for.
func describe(res *lariat.Result) family.Description { return family.Describe(res.Path().Family) }
