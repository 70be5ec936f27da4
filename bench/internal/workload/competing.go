package workload

import (
	"math"
	"math/rand/v2"
)

// FineGray is the model of competing risks.
const FineGray Family = "fine-gray"

// competingRisks returns its workloads. cmprsk has no penalty, and its time grows as the square of the rows.
func competingRisks() []Spec {
	// Times that differ only by rounding error would be tied by Lariat alone.
	times := each(expStandardised(signalB), func(t float64, _ *rand.Rand) float64 { return math.Ceil(1e5 * t) })
	return []Spec{
		{Name: "fine-gray-1k", N: 1000, P: 20, Family: FineGray, Rho: 0.2, Alpha: 1, Unpenalised: true,
			design: normal, response: times},
		{Name: "fine-gray-4k", N: 4000, P: 20, Family: FineGray, Rho: 0.2, Alpha: 1, Unpenalised: true,
			design: normal, response: times},
		{Name: "fine-gray-wide", N: 200, P: 20_000, Family: FineGray, Rho: 0.4, Alpha: 1, MinRatio: 0.05,
			design: normal, response: times},
	}
}

// statuses end the rows in turn by censoring, the event, a competing event and the event, as matrices.R does.
func (d *Data) statuses() []int {
	status := make([]int, d.N)
	for i := range status {
		status[i] = [...]int{0, 1, 2, 1}[i%4]
	}
	return status
}
