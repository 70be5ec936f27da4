package plot

import (
	"math"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// A curveKind is the chance that a model of event times predicts.
type curveKind struct {
	name                         string // of its column in a table
	title, label                 string
	observedTitle, observedLabel string
	shown                        []float64 // on every axis of it

	ofHazard func(cumulative float64) float64
	predict  func(*lariat.Result, *dataframe.Frame, []float64, ...lariat.Option) (*dataframe.Frame, error)
}

func curveKindOf(res *lariat.Result) curveKind {
	if describe(res).CompetingRisks {
		return curveKind{
			name: "incidence", title: "Cumulative incidence", label: "Probability of the event",
			observedTitle: "Observed incidence by risk", observedLabel: "Share with the event (Aalen-Johansen)",
			shown:    []float64{0}, // An incidence may level off far below 1.
			ofHazard: func(h float64) float64 { return -math.Expm1(-h) }, predict: (*lariat.Result).Incidence,
		}
	}
	return curveKind{
		name: "survival", title: "Survival", label: "Probability of survival",
		observedTitle: "Kaplan-Meier curves by risk", observedLabel: "Share surviving",
		shown:    []float64{0, 1},
		ofHazard: func(h float64) float64 { return math.Exp(-h) }, predict: (*lariat.Result).Survival,
	}
}

// panel returns an empty one of the chance against time.
func (kind curveKind) panel(label string) chart.Panel {
	return chart.Panel{X: chart.Axis{Label: "Time"}, Y: chart.Axis{Label: label, Include: kind.shown}}
}

// steps returns the staircase that moves from the chance at the start to each value at its time.
func (kind curveKind) steps(times, chances []float64) []chart.Point {
	points := []chart.Point{{X: min(0, times[0]), Y: kind.ofHazard(0)}}
	for i, t := range times {
		points = append(points, chart.Point{X: t, Y: points[len(points)-1].Y}, chart.Point{X: t, Y: chances[i]})
	}
	return points
}
