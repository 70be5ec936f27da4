package plot

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/document"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

var (
	lambdaAxis = chart.Axis{Label: "λ", Log: true, Falling: true}

	oneSEStyle  = chart.Style{Colour: chart.Ink, Line: chart.Dashed}
	minStyle    = chart.Style{Colour: chart.Ink, Line: chart.Dotted}
	chosenStyle = chart.Style{Colour: chart.Grey, Line: chart.Solid}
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

func sizesOf(path *glmpath.Path) []int {
	sizes := make([]int, len(path.Solutions))
	for k, s := range path.Solutions {
		sizes[k] = len(s.Support)
	}
	return sizes
}

// choices returns a guide at each λ that a rule or the user chose, and their key.
func choices(res *lariat.Result) (guides []chart.Guide, key []chart.Entry) {
	add := func(label string, lambda float64, size int, style chart.Style) {
		guides = append(guides, chart.Guide{At: lambda, Style: style})
		key = append(key, chart.Entry{Label: fmt.Sprintf("%s: λ = %s, %s", label, chart.Number(lambda), document.Plural(size, "column")), Style: style})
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
	return guides, key
}

const oneSELabel, minLabel = "One standard error", "Best"

// atLambda says which model a plot of predictions is of.
func atLambda(res *lariat.Result) string { return " at λ = " + chart.Number(res.Solution().Lambda) }

func pointsOf(x, y []float64) []chart.Point {
	points := make([]chart.Point, len(x))
	for i := range points {
		points[i] = chart.Point{X: x[i], Y: y[i]}
	}
	return points
}
