package chart

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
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

func (f frame) place(p Point) vg.Point {
	return vg.Point{X: f.X(f.x.at(p.X)), Y: f.Y(f.y.at(p.Y))}
}

// placeAll leaves out the points that are not finite.
func (f frame) placeAll(points []Point) []vg.Point {
	placed := make([]vg.Point, 0, len(points))
	for _, p := range points {
		if finite(p.X) && finite(p.Y) {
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

func (p *Panel) named() []Series {
	return slices.DeleteFunc(slices.Clone(p.Series), func(s Series) bool { return s.Name == "" })
}

func (p *Panel) scales() (x, y *scale) {
	x, y = newScale(p.X), newScale(p.Y)
	if p.Rows != nil {
		y = newScale(Axis{Falling: true, Include: []float64{-0.5, float64(len(p.Rows)) - 0.5}})
	}
	p.points(func(pt Point) { x.hold(pt.X); y.hold(pt.Y) })
	return x, y
}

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
	l.write(c, l.fit(p.Title, medium, c.Max.X-f.Min.X), medium, vg.Point{X: f.Min.X, Y: c.Max.Y - medium/2 - 1}, flushLeft)
	return nil
}

// configure sets up one of gonum's axes to run from 0 to 1, as a scale does.
func (f frame) configure(a *plot.Axis, s *scale, ticks []Tick, length vg.Length) {
	a.Min, a.Max, a.Padding = 0, 1, 0
	a.LineStyle = draw.LineStyle{Color: Ink, Width: 0.6}
	a.Tick.LineStyle, a.Tick.Length = a.LineStyle, tickLength
	a.Label.Text, a.Label.Padding = f.fit(s.Label, medium, length), 4
	label, tick := f.style(medium), f.style(small)
	label.XAlign, label.YAlign, label.Rotation = a.Label.TextStyle.XAlign, a.Label.TextStyle.YAlign, a.Label.TextStyle.Rotation
	tick.XAlign, tick.YAlign = a.Tick.Label.XAlign, a.Tick.Label.YAlign
	a.Label.TextStyle, a.Tick.Label = label, tick
	var marks plot.ConstantTicks
	for _, t := range ticks {
		marks = append(marks, plot.Tick{Value: s.at(t.Value), Label: f.spell(t.Label)})
	}
	a.Tick.Marker = marks
}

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

func (f frame) top(p *Panel) {
	if p.Top == nil {
		return
	}
	var widest vg.Length
	for _, t := range p.Top {
		widest = max(widest, f.width(t.Label, small))
	}
	lines := [][]vg.Point{{{X: f.Min.X, Y: f.Max.Y}, f.Max}}
	for _, t := range f.x.thin(p.Top, f.Size().X, func(string) vg.Length { return widest + 12 }) {
		x := f.X(f.x.at(t.Value))
		lines = append(lines, []vg.Point{{X: x, Y: f.Max.Y}, {X: x, Y: f.Max.Y + tickLength}})
		x = min(x, f.Max.X+margin-f.width(t.Label, small)/2)
		f.write(f.Canvas, f.spell(t.Label), small, vg.Point{X: x, Y: f.Max.Y + tickLength + leading/2}, centred)
	}
	stroke(f.Canvas, Style{Colour: Ink, Line: Solid}, 0.6, lines...)
	f.write(f.Canvas, f.fit(p.TopLabel, small, f.Size().X), small, vg.Point{X: f.Center().X, Y: f.Max.Y + tickLength + 1.5*leading}, centred)
}

func (f frame) rows(names []string, width vg.Length) {
	for i, name := range names {
		f.write(f.Canvas, f.fit(name, small, width), small, vg.Point{X: f.Min.X - 5, Y: f.Y(f.y.at(float64(i)))}, flushRight)
	}
}

// names writes the names of series in a column at x, each led to its line's end.
func (f frame) names(series []Series, x, width vg.Length) {
	const pitch = small + 2
	type label struct {
		Series
		end vg.Point
	}
	var labels []label
	for _, s := range series[:min(len(series), int(f.Size().Y/pitch))] {
		if points := f.placeAll(s.Points); len(points) > 0 {
			labels = append(labels, label{s, points[len(points)-1]})
		}
	}
	slices.SortStableFunc(labels, func(a, b label) int { return cmp.Compare(a.end.Y, b.end.Y) })
	wanted := make([]vg.Length, len(labels))
	for i, l := range labels {
		wanted[i] = l.end.Y
	}
	for i, y := range spread(wanted, pitch, f.Min.Y+pitch/2, f.Max.Y-pitch/2) {
		l := labels[i]
		bend := vg.Point{X: f.Max.X - 2, Y: l.end.Y}
		if l.end.X < bend.X-leader {
			stroke(f.Canvas, Style{Colour: l.Style.Colour, Line: Dotted}, 0.4, []vg.Point{l.end, bend})
		}
		stroke(f.Canvas, Style{Colour: l.Style.Colour, Line: Solid}, 0.6, []vg.Point{bend, {X: x - 6, Y: y}, {X: x - 2, Y: y}})
		f.write(f.Canvas, f.fit(l.Name, small, width), small, vg.Point{X: x, Y: y}, flushLeft)
	}
}

// spread moves ascending positions as little as it can, in least squares, to lie
// at least pitch apart between lo and hi. Taking i·pitch from position i turns
// that into isotonic regression, which pooling adjacent violators solves.
func spread(wanted []vg.Length, pitch, lo, hi vg.Length) (placed []vg.Length) {
	type pool struct{ sum, size vg.Length }
	var pools []pool
	for i, y := range wanted {
		next := pool{y - vg.Length(i)*pitch, 1}
		for len(pools) > 0 {
			last := pools[len(pools)-1]
			if last.sum/last.size <= next.sum/next.size {
				break
			}
			next, pools = pool{last.sum + next.sum, last.size + next.size}, pools[:len(pools)-1]
		}
		pools = append(pools, next)
	}
	hi -= vg.Length(len(wanted)-1) * pitch
	for _, p := range pools {
		for range int(p.size) {
			placed = append(placed, max(lo, min(p.sum/p.size, hi))+vg.Length(len(placed))*pitch)
		}
	}
	return placed
}
