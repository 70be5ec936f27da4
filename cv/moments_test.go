package cv

import (
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

func TestMomentsMayTakeAQuarterOfXAsStored(t *testing.T) {
	const n, p = 1000, 700 // ten folds' moments exceed spareBytes by 1.86 bytes for each value of X
	for x, want := range map[columns.Store]bool{
		columns.NewDense(n, p, n, make([]float64, n*p)): true,
		columns.NewDense(n, p, n, make([]float32, n*p)): false,
		columns.NewDense(n, p, n, make([]int8, n*p)):    false,
	} {
		d, err := newDataset(t.Context(), glmpath.Problem{X: storage.Matrix(x), Y: family.Values(make([]float64, n))}, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := d.momentJob().Suits(); got != want {
			t.Errorf("%T: got %v, want %v", x, got, want)
		}
	}
}
