package matrix_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
)

func TestBadShapes(t *testing.T) {
	dense := func(n, p, length int) error {
		_, err := matrix.ColMajor(n, p, make([]float64, length))
		return err
	}
	sparse := func(start []int, row []int32, values int) error {
		_, err := matrix.CSC(3, 2, start, row, make([]float64, values))
		return err
	}
	for want, err := range map[string]error{
		"data has 5 values":        dense(2, 3, 5),
		"-2 rows by -3 columns":    dense(-2, -3, 6),
		"start has 2 values":       sparse([]int{0, 1}, []int32{0}, 1),
		"value has 2":              sparse([]int{0, 1, 1}, []int32{0}, 2),
		"start runs from 1":        sparse([]int{1, 1, 1}, []int32{0}, 1),
		"start[1] is 5":            sparse([]int{0, 5, 1}, []int32{0}, 1),
		"start[1] is -1":           sparse([]int{0, -1, 1}, []int32{0}, 1),
		"column 1 names row 3":     sparse([]int{0, 0, 1}, []int32{3}, 1),
		"column 0 names row -1":    sparse([]int{0, 1, 1}, []int32{-1}, 1),
		"has row 0 after row 2":    sparse([]int{0, 2, 2}, []int32{2, 0}, 2),
		"has row 1 after row 1; s": sparse([]int{0, 2, 2}, []int32{1, 1}, 2),
	} {
		wantError(t, err, want)
		if !errors.Is(err, matrix.ErrShape) {
			t.Errorf("%v does not wrap ErrShape", err)
		}
	}
}

func (g genotypes) sparse(t *testing.T) *matrix.Matrix {
	start, row, value := []int{0}, []int32{}, []float64{}
	for column := range slices.Chunk(g.values, g.n) {
		for i, v := range column {
			if v != 0 {
				row, value = append(row, int32(i)), append(value, v)
			}
		}
		start = append(start, len(row))
	}
	x, err := matrix.CSC(g.n, g.p, start, row, value)
	check(t, err)
	return x
}

func TestAccess(t *testing.T) {
	g := newGenotypes(300, 4)
	want := mat.NewDense(g.p, g.n, g.values).T()
	for _, x := range []*matrix.Matrix{g.inMemory(t), g.sparse(t)} {
		wantMatrix(t, x, want)
		wantMatrix(t, x.T(), want.T())
		listed := mat.NewDense(g.n, g.p, nil)
		for j := range g.p {
			x.DoColNonZero(j, func(i, j int, v float64) {
				listed.Set(i, j, v)
				if v == 0 {
					t.Errorf("listed the zero at (%d, %d)", i, j)
				}
			})
		}
		wantMatrix(t, listed, want)
	}
}

func TestAccessOutsideTheMatrixPanics(t *testing.T) {
	g := newGenotypes(4, 3)
	for _, x := range []mat.Matrix{g.inMemory(t), g.sparse(t), open(t, "testdata/f8.npy")} {
		for at, want := range map[[2]int]mat.Error{{4, 0}: mat.ErrRowAccess, {-1, 0}: mat.ErrRowAccess, {0, 3}: mat.ErrColAccess, {0, -1}: mat.ErrColAccess} {
			if err := mat.Maybe(func() { x.At(at[0], at[1]) }); err == nil || err.Error() != want.Error() {
				t.Errorf("%T at %v: got %v; want %v", x, at, err, want)
			}
		}
	}
}

// plain has no faster way in than At.
type plain struct{ mat.Matrix }

// listing is a foreign sparse matrix that gives each entry in two halves, last row first.
type listing struct{ mat.Matrix }

func (l listing) DoNonZero(fn func(i, j int, v float64)) {
	n, p := l.Dims()
	for k := 2*n*p - 1; k >= 0; k-- {
		if i, j := k/p%n, k%p; l.At(i, j) != 0 {
			fn(i, j, l.At(i, j)/2)
		}
	}
}

func TestEveryFormOfMatrixGivesTheSameFit(t *testing.T) {
	g := newGenotypes(70, 45)
	x := g.inMemory(t)
	padded := mat.NewDense(g.n+3, g.p+2, nil).Slice(1, g.n+1, 2, g.p+2).(*mat.Dense)
	padded.Copy(x)
	paddedColumns := mat.NewDense(g.p, g.n+5, nil).Slice(0, g.p, 5, g.n+5).(*mat.Dense)
	paddedColumns.Copy(x.T())
	forms := map[string]mat.Matrix{
		"CSC": g.sparse(t), "Dense": mat.DenseCopyOf(x), "a slice of Dense": padded,
		"a transposed slice": paddedColumns.T(), "At alone": plain{x}, "DoNonZero": listing{x},
	}
	for name, prob := range g.problems() {
		t.Run(name, func(t *testing.T) {
			want := results(t, prob, x)
			for form, other := range forms {
				wantResults(t, form, results(t, prob, other), want)
			}
		})
	}
	if !slices.Equal(g.values, newGenotypes(g.n, g.p).values) {
		t.Error("a fit changed the matrix")
	}
}

func TestAFitLocatesValuesThatAreNotFinite(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		g := newGenotypes(20, 30)
		prob := g.problems()["gaussian"]
		g.values[7*g.n+3] = bad
		for _, prob.X = range []mat.Matrix{g.inMemory(t), g.sparse(t), open(t, saveAs[float32](t, g, "'<f4'"))} {
			_, err := glmpath.Fit(t.Context(), prob, glmpath.Options{})
			wantError(t, err, "row index 3, column index 7")
		}
	}
}
