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
	logged        bool // the model is of log(y), and predicts y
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
	{"normal, 40 × 5", 40, 5, 5, gaussian, false},
	{"normal, 300 × 10", 300, 10, 5, gaussian, false},
	{"skewed, 300 × 10", 300, 10, 5, skewed, false},
	{"heteroscedastic, 1,000 × 10", 1000, 10, 5, heteroscedastic, false},
	{"wide, 100 × 500", 100, 500, 5, gaussian, false},
	{"log(y), on the scale of y, 300 × 10", 300, 10, 5, logNormal, true},
	{"gamma, 300 × 10", 300, 10, 5, gamma, false},
	{"overdispersed counts, 300 × 10", 300, 10, 3, overdispersed, false},
	{"claims, 90% zeros, 1,000 × 10", 1000, 10, -2.5, claims, false},
}

// draw returns the matrices of the training rows and of the new ones, and all their responses.
func (f forecast) draw(rng *rand.Rand) (x [2]*matrix.Matrix, y []float64, err error) {
	columns := normal(f.columns, 0.3)(rng, f.rows+newRows)
	for i := range f.rows + newRows {
		y = append(y, f.response.draw(rng, f.intercept+0.4*(columns[0][i]+columns[1][i]+columns[2][i])))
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
		o.add(y, columns[0], columns[1], columns[2])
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
	if f.logged {
		m.Formula, kind = "log(y) ~ .", lariat.Original
	}
	m.Path.Threads, m.Path.NumLambda = 1, 30
	df, err := dataframe.New(dataframe.Numbers("y", y[:f.rows]))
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

func (o *forecastOutcome) add(y, mean, lower, upper []float64) {
	order := make([]int, len(y))
	floats.ArgsortStable(slices.Clone(mean), order)
	for rank, i := range order {
		covered := lower[i] <= y[i] && y[i] <= upper[i]
		o.all.add(covered)
		switch 5 * rank / len(y) {
		case 0:
			o.lowest.add(covered)
		case 4:
			o.highest.add(covered)
		}
	}
	o.predicted, o.actual = o.predicted+floats.Sum(mean), o.actual+floats.Sum(y)
}
