package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

const (
	axisRoom   vg.Length = 34 // about what the X axis takes, with its labels
	tickLength vg.Length = 3.5
	leader     vg.Length = 16 // from the panel's edge to a name
)

// A frame places data within a panel's axes.
type frame struct {
	draw.Canvas
	lettering
	x, y *scale
}

// place maps a point from the units of the data to those of the page.
func (f frame) place(p Point) vg.Point {
	return vg.Point{X: f.X(f.x.at(p.X)), Y: f.Y(f.y.at(p.Y))}
}

// placeAll leaves out the points that are not finite.
func (f frame) placeAll(points []Point) []vg.Point {
	placed := make([]vg.Point, 0, len(points))
	for _, p := range points {
		if numeric.Finite(p.X) && numeric.Finite(p.Y) {
			placed = append(placed, f.place(p))
		}
	}
	return placed
}

// headroom is the height of what stands above the axes.
func (p *Panel) headroom() (h vg.Length) {
	if p.Title != "" {
		h += medium + 6
	}
	if p.Top != nil {
		h += 2*leading + tickLength + 1
	}
	return h
}

// named returns the series that want a name beside them.
func (p *Panel) named() []Series {
	return slices.DeleteFunc(slices.Clone(p.Series), func(s Series) bool { return s.Name == "" })
}

// scales fits both axes to all that is drawn. A guide bears on only the axis that it crosses.
func (p *Panel) scales() (x, y *scale) {
	x, y = newScale(p.X), newScale(p.Y)
	if p.Rows != nil {
		y = newScale(Axis{Falling: true, Include: []float64{-0.5, float64(len(p.Rows)) - 0.5}})
	}
	hold := func(points ...Point) {
		for _, pt := range points {
			x.hold(pt.X)
			y.hold(pt.Y)
		}
	}
	hold(p.Cloud...)
	for _, b := range p.Boxes {
		hold(b.From, b.To)
	}
	for _, b := range p.Bars {
		hold(b.From, b.To)
	}
	for _, line := range p.Backdrop {
		hold(line...)
	}
	for _, s := range p.Series {
		hold(s.Points...)
	}
	for _, g := range p.Guides {
		if g.Horizontal {
			y.hold(g.At)
		} else {
			x.hold(g.At)
		}
	}
	return x, y
}

// draw fills c with the panel. The ticks of X depend on the width that the labels of Y leave,
// so the axes are set up in that order, and X once without ticks to measure it.
func (p *Panel) draw(c draw.Canvas, l lettering, nameWidth vg.Length) error {
	body := draw.Crop(c, 0, -4, 0, -p.headroom())
	if p.Rows != nil {
		body.Min.X += nameWidth + 2
	} else if nameWidth > 0 {
		body.Max.X = c.Max.X - nameWidth - leader
	}
	height := body.Size().Y - axisRoom
	if body.Size().X < 90 || height < max(40, vg.Length(len(p.Rows))*(small+2)) {
		return errCramped
	}
	f := frame{lettering: l}
	f.x, f.y = p.scales()
	axes := plot.New()
	axes.BackgroundColor = nil
	if p.Rows != nil {
		f.configure(&axes.Y, f.y, nil, height)
	} else {
		f.configure(&axes.Y, f.y, f.y.ticks(height, func(string) vg.Length { return 1.6 * leading }), height)
	}
	f.configure(&axes.X, f.x, nil, 0)
	width := axes.DataCanvas(body).Size().X - 12 // The outer labels may push the ends in.
	f.configure(&axes.X, f.x, f.x.ticks(width, func(s string) vg.Length { return l.width(s, small) + 10 }), width)
	f.Canvas = axes.DataCanvas(body)

	if p.Boxes == nil {
		f.grid(axes)
	}
	f.paint(p)
	axes.Draw(body)
	f.breaks()
	f.top(p)
	f.rows(p.Rows, nameWidth)
	f.names(p.named(), body.Max.X+leader, nameWidth)
	corner := vg.Point{X: f.Min.X, Y: c.Max.Y - medium/2 - 1}
	l.write(c, l.fit(p.Title, medium, c.Max.X-f.Min.X), medium, corner, flushLeft)
	return nil
}

// configure sets up one of gonum's axes to run from 0 to 1, as a scale does.
func (f frame) configure(a *plot.Axis, s *scale, ticks []Tick, length vg.Length) {
	a.Min, a.Max, a.Padding = 0, 1, 0
	a.LineStyle = draw.LineStyle{Color: Ink, Width: 0.6}
	a.Tick.LineStyle, a.Tick.Length = a.LineStyle, tickLength
	a.Label.Text, a.Label.Padding = f.fit(s.Label, medium, length), 4
	f.restyle(&a.Label.TextStyle, medium)
	f.restyle(&a.Tick.Label, small)
	var marks plot.ConstantTicks
	for _, t := range ticks {
		marks = append(marks, plot.Tick{Value: s.at(t.Value), Label: f.spell(t.Label)})
	}
	a.Tick.Marker = marks
}

// grid rules a faint line at each tick.
func (f frame) grid(axes *plot.Plot) {
	var lines [][]vg.Point
	for _, t := range axes.X.Tick.Marker.Ticks(0, 1) {
		lines = append(lines, []vg.Point{{X: f.X(t.Value), Y: f.Min.Y}, {X: f.X(t.Value), Y: f.Max.Y}})
	}
	for _, t := range axes.Y.Tick.Marker.Ticks(0, 1) {
		lines = append(lines, []vg.Point{{X: f.Min.X, Y: f.Y(t.Value)}, {X: f.Max.X, Y: f.Y(t.Value)}})
	}
	stroke(f.Canvas, Style{Colour: faint, Line: Solid}, 0.5, lines...)
}

// breaks cuts each log axis between 0 and its least value.
func (f frame) breaks() {
	cut := func(at, along vg.Point) {
		slant := vg.Point{X: along.X + 3*along.Y, Y: along.Y + 3*along.X}
		before, after := at.Sub(along.Scale(1.5)), at.Add(along.Scale(1.5))
		stroke(f.Canvas, Style{Colour: color.White, Line: Solid}, 2, []vg.Point{before, after})
		stroke(f.Canvas, Style{Colour: Ink, Line: Solid}, 0.6,
			[]vg.Point{before.Sub(slant), before.Add(slant)}, []vg.Point{after.Sub(slant), after.Add(slant)})
	}
	if s := f.x; s.zero && s.least <= s.most {
		cut(vg.Point{X: f.X((s.at(0) + s.at(s.least)) / 2), Y: f.Min.Y}, vg.Point{X: 1})
	}
	if s := f.y; s.zero && s.least <= s.most {
		cut(vg.Point{X: f.Min.X, Y: f.Y((s.at(0) + s.at(s.least)) / 2)}, vg.Point{Y: 1})
	}
}
