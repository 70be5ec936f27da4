package family

import (
	"math"
	"testing"
)

// counted wraps a link's careful function, to tell whether it ran.
func counted(f negLogProbability, calls *int) negLogProbability {
	return func(eta float64) (value, slope, curvature float64) {
		*calls++
		return f(eta)
	}
}

func TestLinkKernelsAgreeWithTheCarefulWay(t *testing.T) {
	for link := range Link(len(links)) {
		for _, share := range []float64{0, 1, 0.3} {
			for _, eta := range []float64{-1e9, -700, -300, -36, -9.7, -4, -1, -1e-9, 0, 0.6, 2, 5, 9.7, 36, 300, 1e9} {
				l, calls := newBinomialLoss(link, []float64{share}, []float64{2}), 0
				l.success, l.failure = counted(l.success, &calls), counted(l.failure, &calls)
				var got, want [3]float64
				got[0] = l.Gradient(got[1:2], []float64{eta})
				l.Hessian(got[2:], []float64{eta})
				if calls > 0 && math.Abs(eta) < 10 {
					t.Errorf("%v, y = %v: the kernels declined η = %v", link, share, eta)
				}
				want[0] = l.linkLoss.Gradient(want[1:2], []float64{eta})
				l.linkLoss.Hessian(want[2:], []float64{eta})
				for k := range got {
					if got[k] != want[k] && !(math.Abs(got[k]-want[k]) <= 2e-12*math.Abs(want[k])) {
						t.Errorf("%v, y = %v, η = %v: derivative %d is %v, want %v", link, share, eta, k, got[k], want[k])
					}
				}
			}
		}
	}
}
