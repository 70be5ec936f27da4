package plot

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

var (
	lambdaAxis = chart.Axis{Label: "λ", Log: true, Falling: true}

	oneSEStyle     = chart.Style{Colour: chart.Ink, Line: chart.Dashed}
	minStyle       = chart.Style{Colour: chart.Ink, Line: chart.Dotted}
	chosenStyle    = chart.Style{Colour: chart.Grey, Line: chart.Solid}
	scoreStyle     = chart.Style{Colour: chart.Vermilion, Marker: chart.Dot}
	nonconvexStyle = chart.Style{Colour: chart.Vermilion, Line: chart.Dashed}
	// referenceStyle is for what no effect, or a perfect model, would give.
	referenceStyle = chart.Style{Colour: chart.Grey, Line: chart.Dashed}
)

// lambdaPanel returns a panel along a path, with the sizes of its models on top.
func lambdaPanel(lambda []float64, sizes []int) chart.Panel {
	p := chart.Panel{X: lambdaAxis, TopLabel: "Columns in the model"}
	p.X.Include = lambda
	for k, size := range sizes {
		p.Top = append(p.Top, chart.Tick{Value: lambda[k], Label: strconv.Itoa(size)})
	}
	return p
}

// along returns a property of each solution of a path.
func along[T any](path *glmpath.Path, property func(glmpath.Solution) T) []T {
	values := make([]T, len(path.Solutions))
	for k, s := range path.Solutions {
		values[k] = property(s)
	}
	return values
}

// sizesOf returns the number of columns in each model of a path.
func sizesOf(path *glmpath.Path) []int {
	return along(path, func(s glmpath.Solution) int { return len(s.Support) })
}

// choices returns a guide at each λ that a rule or the user chose, and their key. A result
// that stands at the end of its path only for want of a choice gets none. One more guide marks
// where a concave penalty's objective stops being locally convex.
func choices(res *lariat.Result) (guides []chart.Guide, key []chart.Entry) {
	add := func(label string, lambda float64, size int, style chart.Style) {
		guides = append(guides, chart.Guide{At: lambda, Style: style})
		label = fmt.Sprintf("%s: λ = %s, %s", label, chart.Number(lambda), document.Plural(size, "column"))
		key = append(key, chart.Entry{Label: label, Style: style})
	}
	if v := res.CV(); v != nil {
		add(oneSELabel, v.OneSE.Lambda, v.Curves[v.OneSE.Curve].Nonzero[v.OneSE.Index], oneSEStyle)
		add(minLabel, v.Min.Lambda, v.Curves[v.Min.Curve].Nonzero[v.Min.Index], minStyle)
	}
	lambda, grid := res.Solution().Lambda, res.Path().Lambda()
	unchosen := res.CV() == nil && res.Selection() == nil && lambda == grid[len(grid)-1]
	if !unchosen && !slices.ContainsFunc(guides, func(g chart.Guide) bool { return g.At == lambda }) {
		add("Chosen", lambda, len(res.Solution().Support), chosenStyle)
	}
	if at := res.Path().LambdaNonconvex; at > 0 {
		at = min(at, grid[0])
		guides = append(guides, chart.Guide{At: at, Style: nonconvexStyle})
		key = append(key, chart.Entry{Label: "Not locally convex from λ = " + chart.Number(at), Style: nonconvexStyle})
	}
	return guides, key
}

const oneSELabel, minLabel = "One standard error", "Best"

// atLambda says which model a plot of predictions is of.
func atLambda(res *lariat.Result) string { return " at λ = " + chart.Number(res.Solution().Lambda) }

func pointsOf[T int | float64](x []float64, y []T) []chart.Point {
	points := make([]chart.Point, len(x))
	for i := range points {
		points[i] = chart.Point{X: x[i], Y: float64(y[i])}
	}
	return points
}

// interval returns the vertical bar at x that reaches half on each side of centre.
func interval(x, centre, half float64, colour color.Color) chart.Bar {
	return chart.Bar{From: chart.Point{X: x, Y: centre - half}, To: chart.Point{X: x, Y: centre + half}, Colour: colour}
}
