package model

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/files/matfile"
	"github.com/lariat-stats/lariat/matrix"
)

// firstIndexOf returns the index of the first column of a LIBSVM file, and nil for any other matrix.
func firstIndexOf(x mat.Matrix) *int {
	file, _ := x.(*matrix.File)
	return (*matfile.File)(file).FirstIndex()
}

// AlignMatrix gives new rows from a LIBSVM file the first index and the width of the one that
// was trained on. A column beyond that width was all zeros in training, and so has no effect.
func (s *Spec) AlignMatrix(x mat.Matrix, warn func(string)) (mat.Matrix, error) {
	if s.FirstIndex == nil || firstIndexOf(x) == nil {
		return x, nil
	}
	file, beyond, err := (*matfile.File)(x.(*matrix.File)).Renumbered(*s.FirstIndex, len(s.Names))
	if err != nil {
		return nil, BadOption("Matrix", "%v", err)
	}
	if beyond > 0 {
		warn(fmt.Sprintf("the matrix has columns beyond the model's %d; their values, %d in all, were left out",
			len(s.Names), beyond))
	}
	return (*matrix.File)(file), nil
}
