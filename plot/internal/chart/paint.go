package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	seriesWidth vg.Length = 1.2
	// fewPoints is the most that a cloud shows one by one.
	fewPoints = 2000
)

// paint draws the panel's data, from the back to the front.
func (f frame) paint(p *Panel) {
	for _, b := range p.Boxes {
		// The overlap hides the seams that smoothing leaves between neighbours.
		from, to := f.place(b.From), f.place(b.To)
		box := vg.Rectangle{
			Min: vg.Point{X: min(from.X, to.X) - 0.3, Y: min(from.Y, to.Y)},
			Max: vg.Point{X: max(from.X, to.X) + 0.3, Y: max(from.Y, to.Y)},
		}
		f.SetColor(b.Colour)
		f.Fill(box.Path())
	}
	f.backdrop(p.Backdrop)
	f.cloud(f.placeAll(p.Cloud))
	for _, b := range p.Bars {
		f.bar(b)
	}
	for _, g := range p.Guides {
		at := f.place(Point{g.At, g.At})
		line := []vg.Point{{X: at.X, Y: f.Min.Y}, {X: at.X, Y: f.Max.Y}}
		if g.Horizontal {
			line = []vg.Point{{X: f.Min.X, Y: at.Y}, {X: f.Max.X, Y: at.Y}}
		}
		stroke(f.Canvas, g.Style, 0.8, line)
	}
	for _, s := range slices.Backward(p.Series) {
		points := f.placeAll(s.Points)
		if len(points) == 1 && s.Style.Marker == NoMarker {
			s.Style.Marker = Dot
		}
		stroke(f.Canvas, s.Style, seriesWidth, simplify(points))
		mark(f.Canvas, s.Style, points...)
	}
}

// bar caps only its finite ends, so that one which runs to the edge looks open.
func (f frame) bar(b Bar) {
	if math.IsNaN(b.From.X) || math.IsNaN(b.From.Y) || math.IsNaN(b.To.X) || math.IsNaN(b.To.Y) {
		return
	}
	half := vg.Point{X: 1.3}
	if b.From.X != b.To.X {
		half = vg.Point{Y: 2}
	}
	lines := [][]vg.Point{{f.place(b.From), f.place(b.To)}}
	for _, end := range f.placeAll([]Point{b.From, b.To}) {
		lines = append(lines, []vg.Point{end.Sub(half), end.Add(half)})
	}
	stroke(f.Canvas, Style{Colour: b.Colour, Line: Solid}, 0.8, lines...)
}

// backdrop draws the lines that pass somewhere new, so that thousands of them
// cost no more than the ink that they show.
func (f frame) backdrop(lines [][]Point) {
	const width = 0.5
	inked := map[[2]int]bool{}
	for _, line := range lines {
		points, novel := f.placeAll(line), false
		for _, p := range points {
			if cell := [2]int{int(p.X / width), int(p.Y / width)}; !inked[cell] {
				inked[cell], novel = true, true
			}
		}
		switch {
		case novel && len(points) == 1:
			mark(f.Canvas, Style{Colour: Pale, Marker: Dot}, points...)
		case novel:
			stroke(f.Canvas, Style{Colour: Pale, Line: Solid}, width, simplify(points))
		}
	}
}

// cloud draws each of a few points. Many are counted in small squares, which are
// shaded by the logarithm of the count so that a lone outlier still shows.
func (f frame) cloud(points []vg.Point) {
	if len(points) <= fewPoints {
		f.SetColor(Shades[4])
		for _, p := range points {
			f.Fill(circle(p, 1.3))
		}
		return
	}
	side := max(2.5, f.Size().X/200, f.Size().Y/200)
	across := int(f.Size().X/side) + 1
	counts := make([]int, across*(int(f.Size().Y/side)+1))
	for _, p := range points {
		counts[int((p.Y-f.Min.Y)/side)*across+int((p.X-f.Min.X)/side)]++
	}
	shades, top := Shades[3:], math.Log(float64(slices.Max(counts)+1))
	paths := make([]vg.Path, len(shades))
	shade := func(count int) int {
		if count == 0 {
			return -1
		}
		return int(float64(len(shades)) * math.Log(float64(count)) / top)
	}
	// A run of squares of one shade within a row becomes one rectangle.
	for start, end := 0, 0; start < len(counts); start = end {
		k := shade(counts[start])
		for end++; end%across != 0 && shade(counts[end]) == k; {
			end++
		}
		if k >= 0 {
			corner := f.Min.Add(vg.Point{X: vg.Length(start%across) * side, Y: vg.Length(start/across) * side})
			size := vg.Point{X: vg.Length(end-start)*side + 0.3, Y: side + 0.3}
			run := vg.Rectangle{Min: corner, Max: corner.Add(size)}
			paths[k] = append(paths[k], run.Path()...)
		}
	}
	for k, path := range paths {
		if path != nil {
			f.SetColor(shades[k])
			f.Fill(path)
		}
	}
}
