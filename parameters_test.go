package lariat_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// housing is the Copenhagen survey of Madsen (1976), as R's MASS has it.
func housing() *dataframe.Frame {
	cycle := func(name, words string, run int) dataframe.Column {
		levels, cells := strings.Fields(words), make([]string, 72)
		for i := range cells {
			cells[i] = levels[i/run%len(levels)]
		}
		return dataframe.Strings(name, cells)
	}
	return frame(cycle("Sat", "Low Medium High", 1), cycle("Infl", "1 2 3", 3), cycle("Type", "1 2 3 4", 9),
		cycle("Cont", "1 2", 36), num("Freq",
			21, 21, 28, 34, 22, 36, 10, 11, 36, 61, 23, 17, 43, 35, 40, 26, 18, 54, 13, 9, 10, 8, 8, 12, 6, 7,
			9, 18, 6, 7, 15, 13, 13, 7, 5, 11, 14, 19, 37, 17, 23, 40, 3, 5, 23, 78, 46, 43, 48, 45, 86, 15,
			25, 62, 20, 23, 20, 10, 22, 24, 7, 10, 21, 57, 23, 13, 31, 21, 13, 5, 6, 13))
}

const satisfaction = `ordered(Sat, levels = c("Low", "Medium", "High")) ~ Infl + Type + Cont`

// The values are those of polr in MASS 7.3.
func TestOrdinalMatchesPolr(t *testing.T) {
	m := lariat.Model{Formula: satisfaction, Family: family.Ordinal{}, Weights: "Freq", Path: grid(0)}
	res := reloaded(must(m.Fit(ctx, housing())))
	near(t, "the coefficients", 1e-6, floatsOf(res.Coefficients(), "coefficient"),
		-0.4961351, 0.6907082, 0.5663937, 1.2888191, -0.5723500, -0.3661864, -1.0910146, 0.3602840)
	near(t, "a threshold", 1e-6, must(res.Coef("Medium|High")), 0.6907082)
	mentions(t, fmt.Sprint(res.Summary()), "Low|Medium -0.4961", "AIC 3495.15", "BIC 3538.57", "0.5664 0.1047")

	// The model shares an effect with an aliased column, but the table's thresholds go with the table's estimates.
	m.Formula += ` + I(3 + (Cont == "2"))`
	mentions(t, fmt.Sprint(reloaded(must(m.Fit(ctx, housing()))).Summary()), "aliased", "Low|Medium -0.4961")

	m.Formula = "Sat ~ Infl"
	fails(t, errorOf(m.Fit(ctx, housing())), "does not guess", `ordered(Sat, levels = c("High", "Low", "Medium"))`)
}

func TestOrdinalPredictions(t *testing.T) {
	df := withValue(tall(), "x1", nan, 3)
	res := must(lariat.Model{Formula: "wins ~ x1 + x2", Family: family.Ordinal{}, Path: grid(0.01)}.Fit(ctx, df))
	n, thresholds := df.Len(), res.Solution().Parameters
	link, means := floatsOf(must(res.PredictFrame(df, lariat.Link)), "link"), must(res.Predict(df))
	classes, raw := must(must(res.PredictFrame(df, lariat.Class)).Column("class")), must(res.Residuals(df, lariat.Raw))
	predictor := must(lariat.NewPredictor[map[string]float64](res))
	var deviance float64
	for i, eta := range link {
		var row []float64
		for k, below := range append(slices.Clip(thresholds), math.Inf(1)) {
			row = append(row, means[k*n+i])
			near(t, "a cumulative probability", 1e-12, []float64{sumOf(row)}, 1/(1+math.Exp(eta-below)))
		}
		cells := map[string]float64{"x1": floatsOf(df, "x1")[i], "x2": floatsOf(df, "x2")[i]}
		near(t, "one row's probabilities", 0, must(predictor.Append(nil, cells, lariat.Response)), row...)
		near(t, "its link", 0, must(predictor.Append(nil, cells, lariat.Link)), eta)
		if i == 3 {
			continue
		}
		wins := int(floatsOf(df, "wins")[i])
		deviance -= 2 * math.Log(row[wins]) / float64(n-1)
		near(t, "a residual", 1e-12, floatsOf(raw, fmt.Sprintf("residual[%d]", wins))[i:i+1], 1-row[wins])
		want := res.Classes()[slices.Index(row, slices.Max(row))]
		if classes.Cell(i) != want || must(predictor.Class(cells)) != want {
			t.Errorf("row %d is predicted as %s, want %s", i, classes.Cell(i), want)
		}
	}
	near(t, "the deviances", 1e-9, []float64{must(res.Score(df)).Measures[cv.Deviance], res.Solution().Deviance},
		deviance, deviance)
}

func sumOf(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum
}

// Each fold is scored as the model of its training rows alone would score it, own parameters and all.
func TestFoldsEstimateTheirOwnParameters(t *testing.T) {
	df := tall()
	folds := make([]float64, df.Len())
	for i := range folds {
		folds[i] = float64(i % 3)
	}
	df = must(df.With(dataframe.Numbers("third", folds)))
	df = must(df.With(dataframe.Numbers("cost", slices.Clone(floatsOf(df, "count")))))
	df = altered(df, "cost", func(i int, v float64) float64 { return v * (1.5 + math.Sin(float64(i))) })
	for response, f := range map[string]family.Family{
		"wins": family.Ordinal{Link: family.Probit}, "count": family.EstimatedNegativeBinomial{},
		"cost": family.EstimatedTweedie{},
	} {
		m := lariat.Model{Formula: response + " ~ x1 + x3", Family: f, Path: grid(0.02), FoldColumn: "third"}
		res := must(m.CV(ctx, df, cv.Options{}))
		held := must(res.SolveOutOfFold(ctx, lariat.Response))
		measure, mean := res.CV().Measure.(cv.Standard), 0.0
		if (measure == cv.NLL) == (response == "wins") {
			t.Errorf("%v is scored by %v", f, measure)
		}
		for fold := range 3 {
			only := func(held bool) *dataframe.Frame {
				return altered(df, "third", func(_ int, v float64) float64 {
					return map[bool]float64{true: 1}[(v == float64(fold)) == held]
				})
			}
			m.FoldColumn, m.Weights = "", "third"
			own := must(m.Fit(ctx, only(false)))
			mean += must(own.Score(only(true))).Measures[measure] / 3
			near(t, "a held-out prediction", 1e-7, floatsOf(held, held.Names()[0])[fold:fold+1], must(own.Predict(df))[fold])
		}
		near(t, fmt.Sprint("the score of ", f), 1e-7, res.CV().Curves[0].Mean, mean)
	}
}

func TestClassAbsentFromAFold(t *testing.T) {
	for _, lone := range []float64{-1, 2.5, 9} {
		m := lariat.Model{Formula: "wins ~ x1 + x2", Family: family.Ordinal{}, Path: glmpath.Options{NumLambda: 8}}
		res := must(m.CV(ctx, withValue(tall(), "wins", lone, 0), cv.Options{Folds: 3}))
		if mean := res.CV().Curves[0].Mean; !(slices.Max(mean) < 5 && slices.Min(mean) < 0.9*mean[0]) {
			t.Errorf("with one row of class %g the deviances are %v", lone, mean)
		}
	}
}

// A criterion is −2 log-likelihood at each solution's own θ, which counts as a parameter.
func TestCriterionOfEstimatedTheta(t *testing.T) {
	m := lariat.Model{Formula: "count ~ x2 + x3 + region", Family: family.EstimatedNegativeBinomial{}, Path: grid(5, 0)}
	res := must(must(m.Fit(ctx, tall())).Select(ctx, cv.AIC))
	var out struct {
		Criterion struct{ Value, DF []float64 }
		Path      []struct{ Theta float64 }
	}
	must(0, json.Unmarshal(must(json.Marshal(res.Summary())), &out))
	near(t, "θ and the degrees of freedom", 1e-7, append(out.Criterion.DF, out.Path[1].Theta), 2, 7, 2.12851730616)
	near(t, "AIC, as glm.nb has it", 1e-7, out.Criterion.Value, 650.245340, 625.808471)
}

func TestNoOverdispersion(t *testing.T) {
	m := lariat.Model{Formula: "wins ~ x1 + x2 + x3", Family: family.EstimatedNegativeBinomial{}, Path: grid(0.01)}
	res := reloaded(must(m.Fit(ctx, tall())))
	mentions(t, strings.Join(res.Warnings(), "\n"), "θ has no finite estimate")
	m.Family = family.Poisson{}
	near(t, "the slopes", 1e-6, slopes(res), slopes(must(m.Fit(ctx, tall())))...)
}

func TestDamagedParameters(t *testing.T) {
	m := lariat.Model{Formula: "wins ~ x1", Family: family.Ordinal{}, Path: grid(0.01)}
	saved := encoded(must(m.Fit(ctx, tall())))
	for _, damage := range []string{`"parameters":[-99,`, `"parameters":[99`, `"other":[`} {
		text := bytes.ReplaceAll(saved, []byte(`"parameters":[-`), []byte(damage))
		fails(t, errorOf(lariat.Decode(bytes.NewReader(text))), "do not suit the family ordinal")
	}
}
