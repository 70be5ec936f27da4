package plot

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// drawBands adds the bands of a number to p, as stairs. There are two or more. The outermost have no
// end, and are drawn a little beyond their one cut.
func drawBands(p *chart.Panel, lines []effectLine) (key []chart.Entry, notes []string) {
	bands := lines[0].points
	if last := bands[len(bands)-1]; math.IsNaN(last.from) {
		missing := chart.Style{Colour: chart.Vermilion, Line: chart.Dashed}
		p.Guides = append(p.Guides, chart.Guide{At: last.height, Horizontal: true, Style: missing})
		key, bands = append(key, chart.Entry{Label: "Where it is missing", Style: missing}), bands[:len(bands)-1]
	}
	low, high := bands[0].to, bands[len(bands)-1].from
	margin := cmp.Or(high-low, math.Abs(low), 1) / 8
	if p.X.Dates && low == high {
		margin = 30 // days
	}
	bands = slices.Clone(bands)
	bands[0].from, bands[len(bands)-1].to = low-margin, high+margin
	var stairs []chart.Point
	for _, band := range bands {
		stairs = append(stairs, chart.Point{X: band.from, Y: band.height}, chart.Point{X: band.to, Y: band.height})
	}
	base := chart.Point{X: low - margin/2, Y: bands[0].height}
	p.Series = append(p.Series,
		chart.Series{Points: stairs, Style: chart.Nth(0)}, chart.Series{Points: []chart.Point{base}, Style: baseStyle})
	key = append(key, chart.Entry{Label: "Base, " + bands[0].label, Style: baseStyle})
	return key, []string{"A cut belongs to the band on its right. The outer bands have no end."}
}
