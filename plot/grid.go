package plot

import (
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// Grid shades the cross-validated score over λ and each α, concavity or γ that was tried.
// If several vary, the first makes the rows and the others the panels. The best scores are the darkest.
func Grid(res *lariat.Result) (*Figure, error) {
	v, err := validation(res)
	if err != nil {
		return nil, err
	}
	if len(v.Curves) < 2 {
		return nil, notApplicable("only one α was tried; cross-validate several, or plot the cv curve")
	}
	shade, key := bands(v)
	oneSE := chart.Style{Colour: chart.Ink, Marker: chart.Diamond}
	best := chart.Style{Colour: chart.Ink, Marker: chart.Ring}
	key = append(key, chart.Entry{Label: oneSELabel, Style: oneSE}, chart.Entry{Label: minLabel, Style: best})
	c := chart.Chart{Key: key}
	order := numeric.Sequence(len(v.Curves))
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := v.Curves[i], v.Curves[j]
		return slices.Compare([]float64{b.Gamma, b.Concavity, b.Alpha}, []float64{a.Gamma, a.Concavity, a.Alpha})
	})
	for _, index := range order {
		curve := v.Curves[index]
		name, title, _ := strings.Cut(settings(v, curve), ", ")
		if len(c.Panels) == 0 || c.Panels[len(c.Panels)-1].Title != title {
			c.Panels = append(c.Panels, chart.Panel{Title: title, X: lambdaAxis})
		}
		p := &c.Panels[len(c.Panels)-1]
		y := float64(len(p.Rows))
		p.Rows = append(p.Rows, name)
		p.Boxes = append(p.Boxes, strip(curve, y, shade)...)
		mark := func(choice cv.Point, style chart.Style) {
			if choice.Curve == index {
				p.Series = append(p.Series, chart.Series{Points: []chart.Point{{X: choice.Lambda, Y: y}}, Style: style})
			}
		}
		mark(v.Min, best)
		mark(v.OneSE, oneSE)
	}
	return newFigure(measureName(res)+" under cross-validation", c), nil
}

// strip returns a curve's row of boxes. Each reaches the geometric mean of its λ and its
// neighbour's, which is halfway on a logarithmic axis. Neighbours of one shade merge, to keep
// the file small.
func strip(curve cv.Curve, y float64, shade func(float64) int) (boxes []chart.Box) {
	for k, lambda := range curve.Lambda {
		from, to := lambda*1.05, lambda/1.05
		if k > 0 {
			from = math.Sqrt(lambda) * math.Sqrt(curve.Lambda[k-1])
			if lambda == 0 {
				from = curve.Lambda[k-1] / 1.05
			}
		}
		if k+1 < len(curve.Lambda) && curve.Lambda[k+1] > 0 {
			to = math.Sqrt(lambda) * math.Sqrt(curve.Lambda[k+1])
		}
		if !numeric.Finite(curve.Mean[k]) {
			continue
		}
		box := chart.Box{
			From:   chart.Point{X: from, Y: y - 0.46},
			To:     chart.Point{X: to, Y: y + 0.46},
			Colour: chart.Shades[shade(curve.Mean[k])],
		}
		if n := len(boxes); n > 0 && boxes[n-1].Colour == box.Colour && boxes[n-1].To.X == from {
			boxes[n-1].To = box.To
		} else {
			boxes = append(boxes, box)
		}
	}
	return boxes
}

// bands divides the scores among the shades at their quantiles, since equal steps
// would give one shade to all that are near the best.
func bands(v *cv.Result) (shade func(score float64) int, key []chart.Entry) {
	sign, relation := 1.0, "≤ "
	if v.Measure.Maximize() {
		sign, relation = -1, "≥ "
	}
	var losses []float64
	for _, curve := range v.Curves {
		for _, mean := range curve.Mean {
			if numeric.Finite(mean) {
				losses = append(losses, sign*mean)
			}
		}
	}
	slices.Sort(losses)
	darkest := len(chart.Shades) - 1
	var limits []float64
	for i := 0; i <= darkest && losses != nil; i++ {
		limit := losses[(len(losses)-1)*(i+1)/len(chart.Shades)]
		label := relation + chart.Number(sign*limit)
		if n := len(key); n > 0 && key[n-1].Label == label {
			limits[n-1] = limit
			continue
		}
		swatch := chart.Style{Colour: chart.Shades[darkest-len(limits)], Marker: chart.Swatch}
		key = append(key, chart.Entry{Label: label, Style: swatch})
		limits = append(limits, limit)
	}
	return func(score float64) int {
		band, _ := slices.BinarySearch(limits, sign*score)
		return darkest - band
	}, key
}
