package cv

// Scores describe how well a model predicts some rows. All are weighted.
type Scores struct {
	// Rows counts the rows of positive weight.
	Rows int
	// Measures holds each built-in measure that has a value for these rows.
	Measures map[Standard]float64
	// RMSE and R2 have a value for each numeric response, and are nil for classes
	// and survival times. R2 compares the squared error with that of these rows'
	// own mean, so it may be negative; it is nil if a response is constant.
	RMSE, R2 []float64
	// Confusion[a][b] is the weight of the rows of class a that were predicted to
	// be of class b. It is nil unless the model is of classes. A binomial event is class 1.
	Confusion [][]float64
}
