package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A workload is a correlation matrix and a descending grid.
type workload struct {
	s      *mat.SymDense
	lambda []float64
}

// structures give a variable from its own noise, its left neighbour and its row's common factor.
var structures = map[string]func(noise, left, factor float64) float64{
	"independent": func(noise, _, _ float64) float64 { return noise },
	"chain":       func(noise, left, _ float64) float64 { return noise + 0.7*left },
	"factor":      func(noise, _, factor float64) float64 { return noise + factor },
}

// newWorkload simulates the rows, and spaces the grid from λmax down to 0.05·λmax.
func newWorkload(structure string, n, p, numLambda int) (workload, error) {
	next, ok := structures[structure]
	if !ok {
		return workload{}, fmt.Errorf("-data is %q; use independent, chain or factor", structure)
	}
	if n < 2 || p < 2 || numLambda < 2 {
		return workload{}, fmt.Errorf("-n, -p and -lambdas are %d, %d and %d; each must be at least 2", n, p, numLambda)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	x := mat.NewDense(n, p, nil)
	for i := range n {
		value, factor := 0.0, rng.NormFloat64()
		for j := range p {
			value = next(rng.NormFloat64(), value, factor)
			x.Set(i, j, value)
		}
	}
	w := workload{s: &mat.SymDense{}, lambda: make([]float64, numLambda)}
	stat.CorrelationMatrix(w.s, x, nil)
	var top float64
	for i := range p {
		for j := range i {
			top = max(top, math.Abs(w.s.At(i, j)))
		}
	}
	floats.LogSpan(w.lambda, top, 0.05*top)
	return w, nil
}

// judge returns the worst KKT residual along a path, as a share of its λ, and the mean of
//
//	−log det Θ + tr(SΘ) + λ Σ_{i≠j} |Θᵢⱼ|.
//
// Both are infinite if a solution is not positive definite. It inverts with gonum, and so
// shares no code with the solver.
func (w workload) judge(path []mat.Matrix) (kkt, objective float64) {
	p := w.s.SymmetricDim()
	for k, lambda := range w.lambda {
		theta := mat.NewSymDense(p, nil)
		for i := range p {
			for j := range i + 1 {
				// R's solutions are not quite symmetric.
				theta.SetSym(i, j, (path[k].At(i, j)+path[k].At(j, i))/2)
			}
		}
		var factor mat.Cholesky
		var sigma mat.SymDense
		if !factor.Factorize(theta) || factor.InverseTo(&sigma) != nil {
			return math.Inf(1), math.Inf(1)
		}
		objective -= factor.LogDet()
		for i := range p {
			for j := range p {
				value, gradient, penalty := theta.At(i, j), sigma.At(i, j)-w.s.At(i, j), lambda
				if i == j {
					penalty = 0
				}
				objective += value*w.s.At(i, j) + penalty*math.Abs(value)
				violation := math.Abs(gradient) - penalty
				if value != 0 {
					violation = math.Abs(gradient - math.Copysign(penalty, value))
				}
				kkt = max(kkt, violation/lambda)
			}
		}
	}
	return kkt, objective / float64(len(w.lambda))
}
