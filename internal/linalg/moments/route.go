package moments

import "github.com/lariat-stats/lariat/internal/linalg/columns"

const (
	// mostVariables limits the order of the moments in memory, to 128 MB.
	mostVariables = 4000
	// columnsPerRead is how many columns' moments cost as much as reading X once.
	columnsPerRead = 40
	// mostTableColumns is where factorising a table's moments starts to cost more than its passes do.
	mostTableColumns = 700
	// rowsPerMerge is about how many rows cost as much to accumulate as one fold does to merge.
	rowsPerMerge = 20
	// spareBytes is what the folds' moments may take beyond a quarter of X.
	spareBytes = 40 << 20
)

// A Job is a path, or a cross-validation, that might be solved from moments.
type Job struct {
	// Quadratic says that the loss is least squares.
	Quadratic bool
	// NeedsRows says that something asks for the rows themselves, such as a screening
	// rule that the user chose, or a design that is rebuilt for each fold.
	NeedsRows bool
	// X is nil for a stream. The other fields then play no part.
	X       columns.Store
	Outputs int
	// Lambdas is the length of the grid.
	Lambdas int
	// Folds and Repeats are zero for a single path.
	Folds, Repeats int
}

// Suits is the one place that decides to use the moments: when they determine the
// job, are quicker than the rows, and fit in memory. The rows are read at least once for each λ.
func (j Job) Suits() bool {
	if !j.Quadratic || j.NeedsRows || columns.HasPairs(j.X) {
		return false
	}
	if j.X == nil {
		return true // one pass in place of hundreds
	}
	n, p := j.X.Dims()
	order := p + j.Outputs
	quicker := !columns.IsSparse(j.X) && p <= min(n, columnsPerRead*max(5, j.Lambdas))
	if columns.ByTerms(j.X) {
		quicker = p <= min(n, mostTableColumns)
	}
	fewFolds := j.Folds <= max(10, n/rowsPerMerge)
	foldBytes := 8 * j.Repeats * (j.Folds + 1) * order * order
	return quicker && fewFolds && order <= mostVariables && foldBytes <= columns.RowBytes(j.X)*n/4+spareBytes
}
