package plot

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// CV draws the cross-validated score against λ, with bars of one standard error,
// the λ of both rules, and the sizes of the models along the top. Of several α and
// γ it shows those that the rules chose; [Grid] shows them all.
func CV(res *lariat.Result) (*Figure, error) {
	v, err := validation(res)
	if err != nil {
		return nil, err
	}
	guides, key := choices(res)
	c := chart.Chart{Key: key}
	for _, index := range slices.Compact([]int{v.OneSE.Curve, v.Min.Curve}) {
		curve := v.Curves[index]
		p := lambdaPanel(curve.Lambda, curve.Nonzero)
		p.Title, p.Y.Label, p.Guides = settings(v, curve), measureName(res), slices.Clone(guides)
		if v.OneSE.Curve != v.Min.Curve {
			other := minStyle // Each rule's line goes on its own curve.
			if index == v.Min.Curve {
				other = oneSEStyle
			}
			p.Guides = slices.DeleteFunc(p.Guides, func(g chart.Guide) bool { return g.Style == other })
		}
		for k, lambda := range curve.Lambda {
			if mean, se := curve.Mean[k], curve.SE[k]; finite(mean) {
				p.Bars = append(p.Bars, chart.Bar{From: chart.Point{X: lambda, Y: mean - se}, To: chart.Point{X: lambda, Y: mean + se}, Colour: chart.Pale})
			} else {
				c.Notes = []string{"Scores that are not finite are left out."}
			}
		}
		p.Series = []chart.Series{{Points: pointsOf(curve.Lambda, curve.Mean), Style: chart.Style{Colour: chart.Vermilion, Marker: chart.Dot}}}
		c.Panels = append(c.Panels, p)
	}
	return newFigure("Cross-validation", c), nil
}

// Criterion draws against λ the AIC, BIC or extended BIC that [lariat.Result.Select] computed.
func Criterion(res *lariat.Result) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	s := res.Selection()
	if s == nil {
		return nil, notApplicable("no information criterion chose λ; choose by AIC or BIC first, or plot the paths")
	}
	name, lambda := strings.ToUpper(s.Criterion.String()), res.Path().Lambda()
	p := lambdaPanel(lambda, sizesOf(res.Path()))
	p.Y.Label = name + ", less a constant"
	p.Series = []chart.Series{{Points: pointsOf(lambda, s.Value), Style: chart.Style{Colour: chart.Vermilion, Marker: chart.Dot}}}
	guides, key := choices(res)
	p.Guides = guides
	return newFigure("Choice of λ by "+name, chart.Chart{Panels: []chart.Panel{p}, Key: key}), nil
}

// Grid shades the cross-validated score over λ and each α or γ that was tried,
// with a panel for each γ if both vary. The best scores are the darkest.
func Grid(res *lariat.Result) (*Figure, error) {
	v, err := validation(res)
	if err != nil {
		return nil, err
	}
	if len(v.Curves) < 2 {
		return nil, notApplicable("only one α was tried; cross-validate several, or plot the cv curve")
	}
	alphas, gammas := varies(v)
	shade, key := bands(v)
	oneSE, best := chart.Style{Colour: chart.Ink, Marker: chart.Diamond}, chart.Style{Colour: chart.Ink, Marker: chart.Ring}
	c := chart.Chart{Key: append(key, chart.Entry{Label: oneSELabel, Style: oneSE}, chart.Entry{Label: minLabel, Style: best})}
	order := make([]int, len(v.Curves))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(v.Curves[j].Gamma, v.Curves[i].Gamma), cmp.Compare(v.Curves[j].Alpha, v.Curves[i].Alpha))
	})
	for _, index := range order {
		curve := v.Curves[index]
		title, name := "", settings(v, curve)
		if alphas && gammas {
			name, title, _ = strings.Cut(name, ", ")
		}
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

// strip returns a curve's row of boxes, each reaching halfway to its neighbours.
func strip(curve cv.Curve, y float64, shade func(float64) int) (boxes []chart.Box) {
	for k, lambda := range curve.Lambda {
		from, to := lambda*1.05, lambda/1.05
		if k > 0 {
			if from = math.Sqrt(lambda) * math.Sqrt(curve.Lambda[k-1]); lambda == 0 {
				from = curve.Lambda[k-1] / 1.05
			}
		}
		if k+1 < len(curve.Lambda) && curve.Lambda[k+1] > 0 {
			to = math.Sqrt(lambda) * math.Sqrt(curve.Lambda[k+1])
		}
		if !finite(curve.Mean[k]) {
			continue
		}
		box := chart.Box{From: chart.Point{X: from, Y: y - 0.46}, To: chart.Point{X: to, Y: y + 0.46}, Colour: chart.Shades[shade(curve.Mean[k])]}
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
			if finite(mean) {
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
		key = append(key, chart.Entry{Label: label, Style: chart.Style{Colour: chart.Shades[darkest-len(limits)], Marker: chart.Swatch}})
		limits = append(limits, limit)
	}
	return func(score float64) int {
		band, _ := slices.BinarySearch(limits, sign*score)
		return darkest - band
	}, key
}

func validation(res *lariat.Result) (*cv.Result, error) {
	if res == nil {
		return nil, errNoResult
	}
	if res.CV() == nil {
		return nil, notApplicable("the model was not cross-validated; cross-validate it, or plot its paths")
	}
	return res.CV(), nil
}

// varies reports whether several α were tried, and whether several γ were.
func varies(v *cv.Result) (alphas, gammas bool) {
	for _, curve := range v.Curves {
		alphas = alphas || curve.Alpha != v.Curves[0].Alpha
		gammas = gammas || curve.Gamma != v.Curves[0].Gamma
	}
	return alphas, gammas
}

// settings says what sets a curve apart from the others.
func settings(v *cv.Result, curve cv.Curve) string {
	var parts []string
	alphas, gammas := varies(v)
	if alphas {
		parts = append(parts, "α = "+chart.Number(curve.Alpha))
	}
	if gammas {
		parts = append(parts, "γ = "+chart.Number(curve.Gamma))
	}
	return strings.Join(parts, ", ")
}

func measureName(res *lariat.Result) string {
	measure := res.CV().Measure
	standard, ok := measure.(cv.Standard)
	if !ok {
		return measure.String()
	}
	if _, gaussian := res.Family().(family.Gaussian); gaussian && standard == cv.Deviance {
		standard = cv.MSE
	}
	return measureNames[standard]
}

var measureNames = map[cv.Standard]string{
	cv.Deviance: "Deviance", cv.MSE: "Mean squared error", cv.MAE: "Mean absolute error",
	cv.Misclassification: "Error rate", cv.AUC: "AUC", cv.Concordance: "Concordance",
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
