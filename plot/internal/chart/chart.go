// Package chart lays out panels of lines, points and labels on gonum/plot's axes
// and canvases, so that no text collides or is cut off. It knows no statistics.
package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
)

// A Chart is a grid of panels, with a title and a key above and notes below.
type Chart struct {
	Title  string
	Panels []Panel
	Key    []Entry
	Notes  []string
}

// A Panel is one pair of axes, which grow to hold what is drawn on them.
type Panel struct {
	Title string
	X, Y  Axis
	// Rows, if set, replaces the Y axis with names, from y = 0 at the top down.
	Rows []string
	// Top annotates places on the X axis. Those that do not fit are left out.
	Top      []Tick
	TopLabel string

	// These are drawn in order.
	Boxes    []Box
	Backdrop [][]Point // grey lines, of which those that add no ink are left out
	Cloud    []Point   // shaded by density if there are many
	Bars     []Bar
	Guides   []Guide
	// Series come most important first: they lie on top, and keep their names if
	// there is no room for all.
	Series []Series
}

// A Point is in the units of the data. One that is not finite is not drawn.
type Point struct{ X, Y float64 }

// A Tick is a label at a value.
type Tick struct {
	Value float64
	Label string
}

// A Box is a filled rectangle.
type Box struct {
	From, To Point
	Colour   color.Color
}

// A Bar is an interval, with a cap at each end. An infinite end runs to the edge.
type Bar struct {
	From, To Point
	Colour   color.Color
}

// A Guide is a line across a panel.
type Guide struct {
	At         float64
	Horizontal bool
	Style      Style
}

// A Series is a line or a set of points. Any name goes beside its right end.
type Series struct {
	Name   string
	Points []Point
	Style  Style
}

// An Entry explains a style in the key.
type Entry struct {
	Label string
	Style Style
}

// A Style is a colour, with a line, a marker or both.
type Style struct {
	Colour color.Color
	Line   Line
	Marker Marker
}

// A Line is a pattern of dashes.
type Line uint8

// The lines.
const (
	NoLine Line = iota
	Solid
	Dashed
	Dotted
)

var dashes = [...][]vg.Length{Dashed: {4.5, 2.5}, Dotted: {1.2, 2}}

// A Marker is the shape of a point.
type Marker uint8

// The markers. Ring and Diamond are white inside.
const (
	NoMarker Marker = iota
	Dot
	Disc
	Ring
	Diamond
	Swatch
)

// The hues are Okabe and Ito's, which stay distinct in the common kinds of colour
// blindness. Their yellow is too faint on white.
var (
	Blue      = rgb(0x0072b2)
	Vermilion = rgb(0xd55e00)
	Ink       = rgb(0x222222)
	Grey      = rgb(0x8c8c8c)
	Pale      = rgb(0xc4c4c4)

	faint = rgb(0xededed)
	hues  = []color.Color{Blue, Vermilion, rgb(0x009e73), rgb(0xcc79a7), rgb(0xe69f00), rgb(0x56b4e9), Ink}
)

// Shades go from light to dark, so that their order survives any colour vision.
var Shades = []color.Color{
	rgb(0xfbf3b9), rgb(0xd5e8a0), rgb(0x9fd3a4), rgb(0x68b9b0),
	rgb(0x3f99b8), rgb(0x2c74ad), rgb(0x27508f), rgb(0x1c2c5e),
}

// Nth returns the style of line i among several. Dashes take over when the hues run out.
func Nth(i int) Style {
	return Style{Colour: hues[i%len(hues)], Line: Solid + Line(i/len(hues)%3)}
}

func rgb(hex uint32) color.Color {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// names returns the text of a panel that may come from the data, its title first.
func (p *Panel) names() []string {
	names := append([]string{p.Title}, p.Rows...)
	for _, s := range p.Series {
		names = append(names, s.Name)
	}
	return names
}
