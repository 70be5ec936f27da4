package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/matrix"
)

const (
	intervalLevel = 0.9
	newRows       = 500 // on which each model's intervals are tried
)

// A forecast cross-validates a model whose true η is the intercept plus 0.4 times each of
// three columns, and tries its prediction intervals on new rows.
type forecast struct {
	name          string
	rows, columns int
	intercept     float64
	response      response
	twist         twist
}

// A twist is how a forecast departs from independent rows of equal weight.
type twist int

const (
	plain     twist = iota
	logged          // the model is of log(y), and predicts y
	weighted        // a row of weight w is the mean of w draws, and coverage is a share of the weight
	clustered       // rows come in groups that share an error, and folds keep those together
)

const (
	mostWeight = 8
	groupSize  = 5
)

// weight is that of row i.
func (f forecast) weight(i int) int {
	if f.twist == weighted {
		return 1 + i%mostWeight
	}
	return 1
}

func (f forecast) String() string { return "conformal | " + f.name }

// additive responses are η plus an error, and are fitted as Gaussian.
func additive(noise func(rng *rand.Rand, eta float64) float64) response {
	return response{family.Gaussian{}, func(rng *rand.Rand, eta float64) float64 { return eta + noise(rng, eta) }}
}

var (
	skewed          = additive(func(rng *rand.Rand, _ float64) float64 { return math.Exp(rng.NormFloat64()) })
	heteroscedastic = additive(func(rng *rand.Rand, eta float64) float64 {
		return math.Exp(0.7*(eta-5)) * rng.NormFloat64()
	})
	logNormal = response{family.Gaussian{}, func(rng *rand.Rand, eta float64) float64 {
		return math.Exp(eta + 0.8*rng.NormFloat64())
	}}
	// claims are a Poisson number of exponential amounts, and are mostly 0.
	claims = response{family.Tweedie{Power: 1.5}, func(rng *rand.Rand, eta float64) (sum float64) {
		for range int(poisson.draw(rng, eta)) {
			sum += rng.ExpFloat64()
		}
		return sum
	}}
)

var forecasts = []forecast{
	{"normal, 40 × 5", 40, 5, 5, gaussian, plain},
	{"normal, 300 × 10", 300, 10, 5, gaussian, plain},
	{"skewed, 300 × 10", 300, 10, 5, skewed, plain},
	{"heteroscedastic, 1,000 × 10", 1000, 10, 5, heteroscedastic, plain},
	{"wide, 100 × 500", 100, 500, 5, gaussian, plain},
	{"log(y), on the scale of y, 300 × 10", 300, 10, 5, logNormal, logged},
	{"gamma, 300 × 10", 300, 10, 5, gamma, plain},
	{"overdispersed counts, 300 × 10", 300, 10, 3, overdispersed, plain},
	{"claims, 90% zeros, 1,000 × 10", 1000, 10, -2.5, claims, plain},
	{"weighted, 400 × 10", 400, 10, 5, gaussian, weighted},
	{"groups of 5 rows, 400 × 10", 400, 10, 5, gaussian, clustered},
}

// draw returns the matrices of the training rows and of the new ones, and all their responses.
func (f forecast) draw(rng *rand.Rand) (x [2]*matrix.Matrix, y []float64, err error) {
	columns := normal(f.columns, 0.3)(rng, f.rows+newRows)
	y = make([]float64, f.rows+newRows)
	var shared float64
	for i := range y {
		if f.twist == clustered && i%groupSize == 0 {
			shared = rng.NormFloat64()
		}
		if f.twist == clustered && i%groupSize > 0 {
			for _, column := range columns[3:] { // These could learn a group's error, if its rows were split.
				column[i] = column[i-1]
			}
		}
		eta := f.intercept + shared + 0.4*(columns[0][i]+columns[1][i]+columns[2][i])
		for range f.weight(i) {
			y[i] += f.response.draw(rng, eta) / float64(f.weight(i))
		}
	}
	var old, fresh []float64
	for _, column := range columns {
		old, fresh = append(old, column[:f.rows]...), append(fresh, column[f.rows:]...)
	}
	x[0], err = matrix.ColMajor(f.rows, f.columns, old)
	if err == nil {
		x[1], err = matrix.ColMajor(newRows, f.columns, fresh)
	}
	return x, y, err
}

// A forecastOutcome adds up the new rows of all the data sets.
type forecastOutcome struct {
	all, lowest, highest rate // covered, of all and of the fifths at either end of the predictions
	predicted, actual    float64
}

func (f forecast) simulate(ctx context.Context, seed uint64, runs int) (o forecastOutcome, _ error) {
	for run := range runs {
		table, y, err := f.predict(ctx, rand.New(rand.NewPCG(seed, uint64(run))))
		if err != nil {
			return o, err
		}
		var columns [][]float64
		for _, name := range table.Names() {
			c, _ := table.Column(name)
			columns = append(columns, c.Floats())
		}
		o.add(f, y, columns[0], columns[1], columns[2])
	}
	return o, nil
}

// predict fits one data set, and returns the intervals and the responses of new rows.
func (f forecast) predict(ctx context.Context, rng *rand.Rand) (*dataframe.Frame, []float64, error) {
	x, y, err := f.draw(rng)
	if err != nil {
		return nil, nil, err
	}
	m, kind := lariat.Model{Formula: "y ~ .", Family: f.response.family, Matrix: x[0]}, lariat.Response
	weights, groups := make([]float64, f.rows), make([]float64, f.rows)
	for i := range f.rows {
		weights[i], groups[i] = float64(f.weight(i)), float64(i/groupSize)
	}
	switch f.twist {
	case logged:
		m.Formula, kind = "log(y) ~ .", lariat.Original
	case weighted:
		m.Weights = "weight"
	case clustered:
		m.GroupColumn = "group"
	}
	m.Path.Threads, m.Path.NumLambda = 1, 30
	df, err := dataframe.New(
		dataframe.Numbers("y", y[:f.rows]), dataframe.Numbers("weight", weights), dataframe.Numbers("group", groups))
	if err != nil {
		return nil, nil, err
	}
	res, err := m.CV(ctx, df, cv.Options{})
	if err != nil {
		return nil, nil, err
	}
	table, err := res.PredictInterval(nil, kind, intervalLevel, lariat.WithMatrix(x[1]))
	return table, y[f.rows:], err
}

func (o *forecastOutcome) add(f forecast, y, mean, lower, upper []float64) {
	order := make([]int, len(y))
	floats.ArgsortStable(slices.Clone(mean), order)
	for rank, i := range order {
		covered := lower[i] <= y[i] && y[i] <= upper[i]
		for range f.weight(f.rows + i) {
			o.all.add(covered)
			switch 5 * rank / len(y) {
			case 0:
				o.lowest.add(covered)
			case 4:
				o.highest.add(covered)
			}
		}
	}
	o.predicted, o.actual = o.predicted+floats.Sum(mean), o.actual+floats.Sum(y)
}
