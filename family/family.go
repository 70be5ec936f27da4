// Package family defines the losses that Lariat minimises, as functions of the linear
// predictor η. A family knows nothing of the design matrix or the penalty, so one written
// outside this package is fitted, screened and cross-validated like those within. With a
// [Description] it also gets their fast paths, standard errors and summaries.
//
// A model has one output, or one per class or response. In every vector that a [Loss]
// reads or writes, row i of output k is at k*n+i.
package family

// A Family is a model of the response given the linear predictor.
// Its methods are safe for concurrent use.
type Family interface {
	// Loss binds the family to data, which it keeps and never modifies. Weights are used as
	// given; nil means ones. A bad row is reported as a [*RowError].
	//
	// A family whose loss is a sum over rows may be bound to any slice of them, so it judges
	// each row alone: a response with only one class present is not an error.
	Loss(y Response, weights []float64) (Loss, error)

	// Mean turns one row's predictors, one per output, into its mean in place: probabilities,
	// a rate or a relative risk. A family with one output maps every element, so it may be
	// given many rows at once.
	Mean(eta []float64)
}

// A Loss is half the weighted deviance L of a response. A row of weight zero contributes
// exactly zero to L and its derivatives, whatever its η.
//
// A Loss may keep scratch space, so only one goroutine may use it at a time.
// The slices given to one call must not overlap.
type Loss interface {
	// Outputs returns the number of linear predictors in each row.
	Outputs() int

	// Gradient sets grad to ∂L/∂η and returns L. On overflow it returns +Inf, never NaN,
	// and grad has no meaning.
	Gradient(grad, eta []float64) float64

	// Hessian sets diag to the diagonal of ∂²L/∂η², which is never negative.
	// It has no meaning where L overflows.
	Hessian(diag, eta []float64)
}

// A Coupled loss has a Hessian that is not diagonal.
type Coupled interface {
	Loss

	// HessianAt returns a function that sets dst to the product of ∂²L/∂η² at eta with v.
	// The function does not depend on later changes to eta, nor on calls to Gradient and
	// Hessian; it is valid until the next call to HessianAt.
	HessianAt(eta []float64) func(dst, v []float64)
}

// A Counter is a family that reads several columns as counts of outcomes. Its loss
// multiplies each row's total into the row's weight.
type Counter interface {
	Family

	// Totals returns each row's total if y holds counts, and nil otherwise.
	Totals(y Response) []float64
}
