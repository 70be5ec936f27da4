package chart_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/lariat-stats/lariat/plot/internal/chart"
)

func Example() {
	squares := chart.Series{
		Name:   "squares",
		Points: []chart.Point{{X: 1, Y: 1}, {X: 2, Y: 4}, {X: 3, Y: 9}},
		Style:  chart.Style{Colour: chart.Blue, Line: chart.Solid},
	}
	figure := chart.Chart{Title: "Growth", Panels: []chart.Panel{{Series: []chart.Series{squares}}}}
	var svg strings.Builder
	if err := figure.SVG(&svg, chart.Medium{Width: 400}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(svg.String(), ">squares<"))
	// Output: true
}
