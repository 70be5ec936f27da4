package main

import "github.com/lariat-stats/lariat/glmpath"

// allowance is the memory that Lariat may use beyond the data and the result: a
// quarter of X and 50 MB, and for each running fit its Gram matrix and 100 bytes
// per row and per coefficient. Unless the data are dense and tall, the Gram
// matrix is that of the largest model's columns.
func (r *result) allowance(path *glmpath.Path, cores int) int {
	columns, outputs := 0, 0
	for _, s := range path.Solutions {
		columns, outputs = max(columns, len(s.Support)), len(s.Slopes)
	}
	if r.usesGram() {
		columns = r.P
	}
	fits := min(cores, r.Folds+1)
	return r.Bytes/4 + 50e6 + fits*(8*columns*columns+100*(r.N+r.P*outputs))
}
