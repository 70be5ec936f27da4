package chart

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Medium is what a chart is drawn on.
type Medium struct {
	// Width and Height are in points. A height of 0 is chosen to suit the chart.
	Width, Height vg.Length
	// Font, if set, is the TrueType font of PNG and PDF.
	Font []byte
}

// svgText matches the end of gonum's text element, from its style on. Text itself
// cannot match, since its quotes and angle brackets are escaped.
var svgText = regexp.MustCompile(`\s+style="font-family:[^"]*?font-size:([\d.]+)px([^"]*)"\s*>([^<]*)<`)

// pinWidth rewrites a match of svgText to hold the text to its measured width, so
// that it keeps its place if the viewer has only a wider font. Text whose width is
// a guess is left alone.
func (l lettering) pinWidth(element []byte) []byte {
	parts := svgText.FindSubmatch(element)
	size, _ := strconv.ParseFloat(string(parts[1]), 64)
	text, length := html.UnescapeString(string(parts[3])), ""
	if !strings.ContainsFunc(text, l.lacks) {
		length = fmt.Sprintf(` textLength="%.1f" lengthAdjust="spacingAndGlyphs"`, l.width(text, vg.Length(size)))
	}
	return fmt.Appendf(nil, ` style="font-size:%spx%s;white-space:pre"%s>%s<`, parts[1], parts[2], length, parts[3])
}

// svgAttributes apply to the whole figure. The fonts all have Liberation Sans's widths.
const svgAttributes = `role="img" font-family="'Liberation Sans', Arial, Helvetica, sans-serif" stroke-linejoin="round"`

// SVG writes one svg element, which can be a file or part of an HTML page.
func (c Chart) SVG(w io.Writer, m Medium) error {
	l, err := newLettering(nil, true)
	if err != nil {
		return err
	}
	p := newPage(c, l, m.Width, m.Height)
	canvas := vgsvg.New(p.width, p.height)
	if err := p.draw(canvas); err != nil {
		return err
	}
	var drawn bytes.Buffer
	if _, err := canvas.WriteTo(&drawn); err != nil {
		return err
	}
	// The XML prologue has no place in HTML.
	_, element, _ := bytes.Cut(drawn.Bytes(), []byte("<svg"))
	attributes, content, _ := bytes.Cut(element, []byte(">"))
	_, err = fmt.Fprintf(w, `<svg%s %s><title>%s</title>%s`,
		attributes, svgAttributes, html.EscapeString(l.spell(c.Title)), svgText.ReplaceAllFunc(content, l.pinWidth))
	return err
}

// PNG writes 200 pixels to the inch, or fewer if that would be a huge image.
func (c Chart) PNG(w io.Writer, m Medium) error {
	const dpi, mostPixels = 200, 40e6
	return c.lettered(m, func(p *page) error {
		squareInches := float64(p.width / vg.Inch * p.height / vg.Inch)
		resolution := int(min(dpi, math.Sqrt(mostPixels/squareInches)))
		canvas := vgimg.NewWith(vgimg.UseWH(p.width, p.height), vgimg.UseDPI(resolution))
		if err := p.draw(canvas); err != nil {
			return err
		}
		_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
		return err
	})
}

// PDF writes one page, with the characters that it uses embedded.
func (c Chart) PDF(w io.Writer, m Medium) error {
	return c.lettered(m, func(p *page) error {
		canvas, err := newPDF(p)
		if err != nil {
			return err
		}
		if err := p.draw(canvas); err != nil {
			return err
		}
		return canvas.doc.Output(w)
	})
}

// lettered calls write with the chart laid out in the medium's font.
func (c Chart) lettered(m Medium, write func(*page) error) (err error) {
	l, err := newLettering(m.Font, false)
	if err != nil {
		return err
	}
	if len(m.Font) > 0 {
		defer func() { // The libraries read a font's tables late, and panic at a bad one.
			if recover() != nil {
				err = errors.New("the font cannot be drawn; give another .ttf file")
			}
		}()
	}
	return write(newPage(c, l, m.Width, m.Height))
}
