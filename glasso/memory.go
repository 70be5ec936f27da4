package glasso

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/base/memory"
)

// blockSquares is the number of square matrices that a [block] holds.
const blockSquares = 5

func squareBytes(order int) float64 { return 8 * float64(order) * float64(order) }

// checkCovarianceFits refuses more variables than the covariance matrix can be held for.
func checkCovarianceFits(variables int) error {
	if err := memory.Check(squareBytes(variables)); err != nil {
		return fmt.Errorf("the covariance of %d variables %w; use fewer variables", variables, err)
	}
	return nil
}

// pathBytes returns the least memory that a path down to lambda takes: the covariance,
// and a block for each component of the graph that joins i and j if |Sᵢⱼ| > λ.
func (d *sample) pathBytes(lambda float64) float64 {
	bytes, seen := squareBytes(d.s.n), make([]bool, d.s.n)
	for first := range seen {
		if seen[first] {
			continue
		}
		seen[first] = true
		component := []int{first}
		for k := 0; k < len(component); k++ {
			for j, s := range d.s.row(component[k]) {
				if !seen[j] && math.Abs(s) > lambda {
					seen[j], component = true, append(component, j)
				}
			}
		}
		bytes += blockSquares * squareBytes(len(component))
	}
	return bytes
}

// checkPathFits refuses a descending grid whose last λ cannot be solved in memory.
func (d *sample) checkPathFits(grid []float64) error {
	if memory.Check((1+blockSquares)*squareBytes(d.s.n)) == nil {
		return nil // even as one component
	}
	lambda := grid[len(grid)-1]
	if err := memory.Check(d.pathBytes(lambda)); err != nil {
		return fmt.Errorf("solving %d variables down to λ = %.3g %w; "+
			"use fewer variables, or stop at a larger λ, where the graph falls into parts", d.s.n, lambda, err)
	}
	return nil
}

// concurrentPaths returns how many of so many threads may each solve a path. A fold's
// components are not yet known, so it allows for one that holds every variable.
func (d *sample) concurrentPaths(threads int) int {
	return memory.Concurrent(threads, (1+blockSquares)*squareBytes(d.s.n))
}
