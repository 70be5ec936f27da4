package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// simplify drops the points that move a line by less than can be seen, by the method of Ramer,
// Douglas and Peucker: it keeps the point furthest from the chord, if that is beyond the
// tolerance, and does the same on each side of it.
func simplify(line []vg.Point) []vg.Point {
	const tolerance = 0.08
	if len(line) < 3 {
		return line
	}
	first, last := line[0], line[len(line)-1]
	chord := last.Sub(first)
	furthest, most := 0, vg.Length(tolerance*tolerance)
	for i, p := range line {
		off := p.Sub(first)
		if length := chord.Dot(chord); length > 0 {
			off = off.Sub(chord.Scale(min(max(off.Dot(chord)/length, 0), 1)))
		}
		if off.Dot(off) > most {
			furthest, most = i, off.Dot(off)
		}
	}
	if furthest == 0 {
		return []vg.Point{first, last}
	}
	return slices.Concat(simplify(line[:furthest+1]), simplify(line[furthest:])[1:])
}

// stroke draws lines as one path, which a file stores with one copy of the style.
func stroke(c vg.Canvas, s Style, width vg.Length, lines ...[]vg.Point) {
	var path vg.Path
	for _, line := range lines {
		if len(line) > 1 {
			path = append(path, polyline(line...)...)
		}
	}
	if s.Line == NoLine || path == nil {
		return
	}
	c.SetColor(s.Colour)
	c.SetLineWidth(width)
	c.SetLineDash(dashes[s.Line], 0)
	c.Stroke(path)
}

// mark draws the style's marker, if it has one, at each point.
func mark(c vg.Canvas, s Style, points ...vg.Point) {
	for _, p := range points {
		var outline vg.Path
		switch s.Marker {
		case NoMarker:
			return
		case Dot:
			outline = circle(p, 1.8)
		case Disc, Ring:
			outline = circle(p, 2.6)
		case Diamond:
			right, up := vg.Point{X: 4}, vg.Point{Y: 4}
			outline = polyline(p.Add(right), p.Add(up), p.Sub(right), p.Sub(up))
			outline.Close()
		case Swatch:
			outline = vg.Rectangle{Min: p.Sub(vg.Point{X: 4, Y: 4}), Max: p.Add(vg.Point{X: 4, Y: 4})}.Path()
		}
		if s.Marker != Ring && s.Marker != Diamond {
			c.SetColor(s.Colour)
			c.Fill(outline)
			continue
		}
		c.SetColor(color.White)
		c.Fill(outline)
		c.SetColor(s.Colour)
		c.SetLineWidth(1)
		c.SetLineDash(nil, 0)
		c.Stroke(outline)
	}
}

func polyline(points ...vg.Point) (path vg.Path) {
	path.Move(points[0])
	for _, p := range points[1:] {
		path.Line(p)
	}
	return path
}

func circle(centre vg.Point, radius vg.Length) (path vg.Path) {
	path.Move(centre.Add(vg.Point{X: radius}))
	path.Arc(centre, radius, 0, 2*math.Pi)
	path.Close()
	return path
}
