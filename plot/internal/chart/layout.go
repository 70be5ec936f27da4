package chart

import (
	"cmp"
	"errors"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	margin    vg.Length = 8
	gutter    vg.Length = 12  // between panels
	narrowest vg.Length = 180 // of a panel that shares its row
	keySample vg.Length = 16
)

var errCramped = errors.New("the figure is too small for its labels; make it larger")

// A page is a chart laid out for one size and font.
type page struct {
	font          lettering
	panels        []Panel
	width, height vg.Length
	title, notes  []string
	key           [][]Entry // by line, with spelled labels
	columns, rows int
}

// newPage lays out c. A height of 0 is chosen to suit the panels. The key breaks into lines
// greedily, and panels share a row as long as each stays wide enough for its names.
func newPage(c Chart, l lettering, width, height vg.Length) *page {
	p := &page{font: l, panels: c.Panels, width: width, height: height}
	inner := width - 2*margin
	p.title = l.wrap(c.Title, large, inner)
	for _, note := range c.Notes {
		p.notes = append(p.notes, l.wrap(note, small, inner)...)
	}
	if !l.deferred && p.lacksAny(c.Title) {
		const note = "Characters that the font lacks are shown by number; give another font, or use SVG."
		p.notes = append(p.notes, l.wrap(note, small, inner)...)
	}
	free := vg.Length(0)
	for _, e := range c.Key {
		e.Label = l.fit(e.Label, small, inner-keySample-4)
		if p.entryWidth(e) > free+gutter || p.key == nil {
			p.key, free = append(p.key, nil), inner
		}
		p.key[len(p.key)-1] = append(p.key[len(p.key)-1], e)
		free -= p.entryWidth(e)
	}

	least := narrowest
	if slices.ContainsFunc(c.Panels, func(panel Panel) bool { return panel.Rows != nil || len(panel.named()) > 0 }) {
		least = 1.6 * narrowest
	}
	p.columns = min(len(c.Panels), max(1, int((inner+gutter)/(least+gutter))))
	p.rows = (len(c.Panels) + p.columns - 1) / p.columns
	if height == 0 {
		p.height = p.above() + p.below() + vg.Length(p.rows)*(p.panelHeight()+gutter) - gutter
	}
	return p
}

// lacksAny reports whether the title or a name has a character that the font does not.
func (p *page) lacksAny(title string) bool {
	all := []string{title}
	for _, panel := range p.panels {
		all = append(all, panel.names()...)
	}
	return strings.ContainsFunc(strings.Join(all, ""), func(r rune) bool { return r > 0xa0 && p.font.lacks(r) })
}

// entryWidth is the room that an entry takes in the key, with the gap after it.
func (p *page) entryWidth(e Entry) vg.Length {
	return sampleWidth(e.Style) + 4 + p.font.width(e.Label, small) + gutter
}

// sampleWidth is less for a marker than for a line, which must show its dashes.
func sampleWidth(s Style) vg.Length {
	if s.Line == NoLine {
		return keySample / 2
	}
	return keySample
}

// above and below are the heights that the panels cannot use.
func (p *page) above() vg.Length {
	return margin + vg.Length(len(p.title))*(large+5) + vg.Length(len(p.key))*(leading+1) + 4
}

func (p *page) below() vg.Length {
	return margin + vg.Length(len(p.notes))*leading + vg.Length(min(len(p.notes), 1))*4
}

func (p *page) panelWidth() vg.Length {
	return (p.width-2*margin+gutter)/vg.Length(p.columns) - gutter
}

// panelHeight is the height that the most demanding panel would like.
func (p *page) panelHeight() (height vg.Length) {
	for _, panel := range p.panels {
		body := min(max(0.52*p.panelWidth(), 150), 300)
		if p.rows > 1 {
			body = min(body, 170)
		}
		if n := vg.Length(len(panel.Rows)); n > 0 {
			body = max(n*(leading+3), min(n*2.5*leading, 150), 50)
		}
		height = max(height, body+panel.headroom()+axisRoom)
	}
	return height
}

// draw paints the title and key from the top down, the notes from the bottom up, and the
// panels in the room between. The background is opaque, so that a figure reads on a dark page
// too.
func (p *page) draw(canvas vg.CanvasSizer) error {
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())
	y := p.height - margin
	for _, line := range p.title {
		p.font.write(c, line, large, vg.Point{X: margin, Y: y - large/2}, flushLeft)
		y -= large + 5
	}
	for _, line := range p.key {
		at := vg.Point{X: margin, Y: y - leading/2}
		for _, e := range line {
			sample := sampleWidth(e.Style)
			stroke(c, e.Style, seriesWidth, []vg.Point{at, at.Add(vg.Point{X: sample})})
			mark(c, e.Style, at.Add(vg.Point{X: sample / 2}))
			p.font.write(c, e.Label, small, at.Add(vg.Point{X: sample + 4}), flushLeft)
			at.X += p.entryWidth(e)
		}
		y -= leading + 1
	}
	for i, line := range p.notes {
		at := vg.Point{X: margin, Y: margin + (vg.Length(len(p.notes)-i)-0.5)*leading}
		p.font.write(c, line, small, at, flushLeft)
	}

	size := vg.Point{X: p.panelWidth(), Y: (p.height-p.above()-p.below()+gutter)/vg.Length(p.rows) - gutter}
	nameWidth := p.nameWidth(0.36 * size.X)
	var err error
	for i := range p.panels {
		corner := vg.Point{
			X: margin + vg.Length(i%p.columns)*(size.X+gutter),
			Y: p.height - p.above() - vg.Length(i/p.columns)*(size.Y+gutter) - size.Y,
		}
		c.Rectangle = vg.Rectangle{Min: corner, Max: corner.Add(size)}
		err = cmp.Or(err, p.panels[i].draw(c, p.font, nameWidth))
	}
	return err
}

// nameWidth is the room for the names of rows or series: the same in every panel,
// so that their axes line up.
func (p *page) nameWidth(limit vg.Length) (widest vg.Length) {
	for _, panel := range p.panels {
		for _, name := range panel.names()[1:] {
			widest = max(widest, p.font.width(p.font.fit(name, small, limit), small))
		}
	}
	return widest
}
