package chart

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"math"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for gonum's, whose text is limited to Windows-1252 and so
// has no λ. It draws what a chart does: opaque lines, whole circles and text.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
}

const pdfFont = "chart"

// newPDF starts a document of one page, with the font that the page was measured in.
func newPDF(p *page) (*pdfCanvas, error) {
	var trueType bytes.Buffer
	if _, err := p.font.Face.Face.WriteSourceTo(nil, &trueType); err != nil {
		return nil, err
	}
	size := fpdf.SizeType{Wd: p.width.Points(), Ht: p.height.Points()}
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: size})
	doc.AddUTF8FontFromBytes(pdfFont, "", trueType.Bytes())
	doc.SetLineJoinStyle("round")
	doc.AddPage()
	doc.SetFont(pdfFont, "", small.Points())
	return &pdfCanvas{doc, p.width, p.height}, doc.Error()
}

// emit writes operators of the page's content, whose origin is gonum's: the bottom left.
func (c *pdfCanvas) emit(format string, args ...any) { c.doc.RawWriteStr(fmt.Sprintf(format, args...)) }

func (c *pdfCanvas) Size() (w, h vg.Length)   { return c.width, c.height }
func (c *pdfCanvas) Push()                    { c.emit("q") }
func (c *pdfCanvas) Pop()                     { c.emit("Q") }
func (c *pdfCanvas) SetLineWidth(w vg.Length) { c.emit("%.2f w", w) }
func (c *pdfCanvas) Translate(p vg.Point)     { c.emit("1 0 0 1 %.2f %.2f cm", p.X, p.Y) }
func (c *pdfCanvas) Scale(x, y float64)       { c.emit("%f 0 0 %f 0 0 cm", x, y) }
func (c *pdfCanvas) Stroke(p vg.Path)         { c.emit("%sS", outline(p)) }
func (c *pdfCanvas) Fill(p vg.Path)           { c.emit("%sf", outline(p)) }

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.emit("%f %f %f %f 0 0 cm", cos, sin, -sin, cos)
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.emit("%.2f %.2f d", pattern, offset) // Go and PDF write a list alike.
}

func (c *pdfCanvas) SetColor(colour color.Color) {
	r, g, b, _ := colour.RGBA()
	c.emit("%.3f %.3f %.3f rg %.3[1]f %.3[2]f %.3[3]f RG", float64(r)/0xffff, float64(g)/0xffff, float64(b)/0xffff)
}

// FillString goes through fpdf, which encodes the text and measures down from the top of the
// page.
func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.doc.SetFontSize(face.Font.Size.Points())
	c.doc.Text(at.X.Points(), (c.height - at.Y).Points(), text)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("a chart has no images")
}

// outline spells a path in PDF's operators. PDF has no arcs, so a circle is four cubic Bézier
// curves.
func outline(path vg.Path) string {
	// A cubic with handles of this share of the radius is all but a quarter circle.
	const handle = 4 * (math.Sqrt2 - 1) / 3
	var b strings.Builder
	for _, part := range path {
		switch p := part.Pos; part.Type {
		case vg.MoveComp:
			fmt.Fprintf(&b, "%.2f %.2f m ", p.X, p.Y)
		case vg.LineComp:
			fmt.Fprintf(&b, "%.2f %.2f l ", p.X, p.Y)
		case vg.CloseComp:
			b.WriteString("h ")
		case vg.ArcComp:
			from := vg.Point{X: part.Radius}
			for range 4 {
				to := vg.Point{X: -from.Y, Y: from.X}
				for _, q := range []vg.Point{from.Add(to.Scale(handle)), to.Add(from.Scale(handle)), to} {
					fmt.Fprintf(&b, "%.2f %.2f ", p.X+q.X, p.Y+q.Y)
				}
				b.WriteString("c ")
				from = to
			}
		}
	}
	return b.String()
}
