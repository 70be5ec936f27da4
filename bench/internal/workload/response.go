package workload

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A response draws a value for each row of d's matrix.
type response func(d *Data, rng *rand.Rand) []float64

// signalA has slopes of alternating sign that decay exponentially: βⱼ = (−1)ʲ·exp(−(j −
// 1)/10), from j = 1.
func signalA(d *Data, rng *rand.Rand) []float64 {
	// Later slopes are below 1e-17, and would be lost in rounding.
	slopes := make([]float64, 400)
	for j := range slopes {
		slopes[j] = math.Pow(-1, float64(j+1)) * math.Exp(-float64(j)/10)
	}
	return withThirdNoise(d.times(slopes), rng)
}

// signalB has the slopes 20, 19, …, 1.
func signalB(d *Data, rng *rand.Rand) []float64 {
	return withThirdNoise(d.times(floats.Span(make([]float64, 20), 20, 1)), rng)
}

// signalC has uniform slopes on the first so many columns, and little noise.
func signalC(columns int) response {
	return func(d *Data, rng *rand.Rand) []float64 {
		slopes := draw(columns, func() float64 { return 2*rng.Float64() - 1 })
		return withNoise(d.times(slopes), 0.1, rng)
	}
}

// normalSlopes has standard normal slopes on the first so many columns, and no noise.
func normalSlopes(columns int) response {
	return func(d *Data, rng *rand.Rand) []float64 { return d.times(draw(columns, rng.NormFloat64)) }
}

// denseSignal has a normal slope on every column, and a standard deviation near 2.
func denseSignal(d *Data, rng *rand.Rand) []float64 {
	signal := normalSlopes(d.P)(d, rng)
	floats.Scale(2/math.Sqrt(float64(d.P)), signal)
	return withThirdNoise(signal, rng)
}

// withThirdNoise gives a ratio of signal to noise of 3, in standard deviations.
func withThirdNoise(signal []float64, rng *rand.Rand) []float64 {
	return withNoise(signal, stat.StdDev(signal, nil)/3, rng)
}

func withNoise(signal []float64, sd float64, rng *rand.Rand) []float64 {
	floats.AddScaled(signal, sd, draw(len(signal), rng.NormFloat64))
	return signal
}

// sign is 1 where signal is positive, and otherwise 0.
func sign(signal response) response {
	return each(signal, func(v float64, _ *rand.Rand) float64 {
		if v > 0 {
			return 1
		}
		return 0
	})
}

// bernoulli is 1 with probability 1/(1 + exp(−logit)).
func bernoulli(logit response) response {
	return each(logit, func(v float64, rng *rand.Rand) float64 {
		return distuv.Bernoulli{P: 1 / (1 + math.Exp(-v)), Src: rng}.Rand()
	})
}

// counts are Poisson with the given means.
func counts(mean response) response {
	return each(mean, func(v float64, rng *rand.Rand) float64 { return distuv.Poisson{Lambda: v, Src: rng}.Rand() })
}

// each applies f to every value of a response.
func each(r response, f func(float64, *rand.Rand) float64) response {
	return func(d *Data, rng *rand.Rand) []float64 {
		y := r(d, rng)
		for i, v := range y {
			y[i] = f(v, rng)
		}
		return y
	}
}

// expStandardised has a logarithm that is signal, with mean 0 and standard deviation 1.
func expStandardised(signal response) response {
	return func(d *Data, rng *rand.Rand) []float64 {
		y := signal(d, rng)
		mean, sd := stat.MeanStdDev(y, nil)
		for i, v := range y {
			y[i] = math.Exp((v - mean) / sd)
		}
		return y
	}
}

// shiftedClasses assigns the rows to 14 classes in turn, and adds 1.5 to 20 columns of
// the matrix, different ones for each class.
func shiftedClasses(d *Data, _ *rand.Rand) []float64 {
	const classes, columns, shift = 14, 20, 1.5
	y := make([]float64, d.N)
	for i := range y {
		class := i % classes
		y[i] = float64(class)
		for j := class * columns; j < min((class+1)*columns, d.P); j++ {
			d.X[j*d.N+i] += shift
		}
	}
	return y
}

// times returns the product of the matrix's first columns with their slopes.
func (d *Data) times(slopes []float64) []float64 {
	product := make([]float64, d.N)
	for j, slope := range slopes[:min(len(slopes), d.P)] {
		if !d.Sparse() {
			floats.AddScaled(product, slope, d.X[j*d.N:][:d.N])
			continue
		}
		for k := d.Start[j]; k < d.Start[j+1]; k++ {
			product[d.Row[k]] += slope * d.X[k]
		}
	}
	return product
}
