package chart

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot/vg"
)

// top draws the annotations above the panel, all spaced for the widest so that they fall
// evenly.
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
	above := vg.Point{X: f.Center().X, Y: f.Max.Y + tickLength + 1.5*leading}
	f.write(f.Canvas, f.fit(p.TopLabel, small, f.Size().X), small, above, centred)
}

// rows writes the names that stand in for the Y axis.
func (f frame) rows(names []string, width vg.Length) {
	for i, name := range names {
		beside := vg.Point{X: f.Min.X - 5, Y: f.Y(f.y.at(float64(i)))}
		f.write(f.Canvas, f.fit(name, small, width), small, beside, flushRight)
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
		toName := []vg.Point{bend, {X: x - 6, Y: y}, {X: x - 2, Y: y}}
		stroke(f.Canvas, Style{Colour: l.Style.Colour, Line: Solid}, 0.6, toName)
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
