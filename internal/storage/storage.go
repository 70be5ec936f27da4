// Package storage opens a caller's matrix for the solvers.
package storage

import (
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/matrix"
)

// Of returns x's columns, copying them only if they are not stored by column.
func Of(x mat.Matrix) columns.Store {
	if m, ok := x.(*matrix.Matrix); ok {
		return (*columns.Matrix)(m).Store()
	}
	return columns.Copy(x)
}

// Matrix returns the public form of s, which [Of] opens again for nothing.
func Matrix(s columns.Store) *matrix.Matrix { return (*matrix.Matrix)(columns.Wrap(s)) }
