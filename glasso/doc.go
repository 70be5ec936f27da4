// Package glasso estimates a sparse inverse covariance matrix by the graphical lasso
// (Friedman, Hastie and Tibshirani, 2008). At each λ of a path it minimises
//
//	−log det Θ + tr(SΘ) + λ Σ_{i≠j} sᵢ sⱼ |Θᵢⱼ|
//
// over positive definite Θ. S is the covariance matrix, with divisor n, and sⱼ is √Sⱼⱼ, or 1 when
// standardising is off. Where Θᵢⱼ is zero, Gaussian variables i and j are independent given the
// rest; the other entries are the edges of a graph.
//
// [Fit] solves the path. [CV] and [Path.EBIC] choose a λ on it. Every function and method is safe
// for concurrent use, and no result depends on the number of threads.
package glasso
