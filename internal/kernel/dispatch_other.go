// Package kernel holds the vector kernels.
package kernel

// Name says which variant runs.
func Name() string { return "portable" }

var (
	dot, axpy, dotCentred, axpyCentred  = dotGo, axpyGo, dotCentredGo[float64], axpyCentredGo
	centred, mul, total, dist2, distMax = centredGo, mulGo, totalGo, dist2Go, distMaxGo
	widen32, widen8, exp, log, logistic = widenGo[float32], widenGo[int8], expGo, logGo, logisticGo
	exceeding, combine, moments         = exceedingGo, combineGo, momentsGo
	dots, dots32, dots8                 = dotsGo[float64], dotsGo[float32], dotsGo[int8]
	quantise, dotsInt8, sparseDots      = quantiseGo, dotsInt8Go, sparseDotsGo
)
