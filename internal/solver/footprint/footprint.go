// Package footprint gives lower bounds, in bytes, on the memory that a fit holds at once.
//
// They count only the arrays that every fit of the shape allocates, so not X, nor a Hessian
// whose order depends on how many columns enter.
package footprint

import "github.com/lariat-stats/lariat/family"

const valueBytes = 8

// Outputs returns the number of linear predictors that a family gives y, without binding
// the loss, which takes memory of its own. It is 1 for a family that does not say.
func Outputs(d family.Description, y family.Response) int {
	if d.Response == family.ManyClasses || d.Quadratic {
		return max(1, y.Width())
	}
	return max(1, len(d.Quantiles))
}

// Rows is for a fit that reads n rows of p columns in memory. For each row and output it has
// η, the residual, the curvature and two vectors of scratch, and a loss of many classes adds
// three. For each column and output it has a gradient and a score.
func Rows(d family.Description, n, p, outputs int) float64 {
	perRow := 5
	if d.Response == family.ManyClasses {
		perRow += 3
	}
	return valueBytes * float64(outputs) * (float64(perRow)*float64(n) + 2*float64(p))
}

// Stream is for so many fits that share the passes over a stream of p columns. The unit is a
// square of order p + 1. Each fold has one for its moments, and another while a chunk is added.
// Unless the loss is quadratic, each fit has one, and its Hessian one for each pair of outputs.
func Stream(d family.Description, p, outputs, folds, fits int) float64 {
	const scratch = 2 // the moments of all the rows, and their standardised copy
	solving := float64(scratch)
	if !d.Quadratic {
		solving += float64(fits) * (1 + float64(outputs)*float64(outputs+1)/2)
	}
	squares := float64(folds) + max(float64(folds), solving)
	return valueBytes * squares * float64(p+1) * float64(p+1)
}
