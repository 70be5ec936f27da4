// Package storage opens a caller's matrix for the solvers.
package storage

import (
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/files/matfile"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/matrix"
)

// Of returns x's columns, copying them only if they are not stored by column.
func Of(x mat.Matrix) columns.Store {
	switch x := x.(type) {
	case *matrix.Matrix:
		return (*columns.Matrix)(x).Store()
	case *matrix.File:
		return (*matfile.File)(x).Store()
	}
	return columns.Copy(x)
}

// Paired returns x's storage if that stands for pairs of its columns too, and otherwise nil.
func Paired(x mat.Matrix) *columns.Paired {
	own, _ := x.(*matrix.Matrix)
	paired, _ := (*columns.Matrix)(own).Store().(*columns.Paired)
	return paired
}

// Guard returns what read does, unless x is a file that is closed or changed
// before read ends. That gives an error, where a mapped file would otherwise
// crash the program. Every use of [Of] on a caller's matrix belongs within read.
func Guard[T any](x mat.Matrix, read func() (T, error)) (result T, err error) {
	file, ok := x.(*matrix.File)
	if !ok {
		return read()
	}
	if failure := (*matfile.File)(file).Guard(func() { result, err = read() }); failure != nil {
		var none T
		return none, failure
	}
	return result, err
}

// Matrix returns the public form of s, which [Of] opens again for nothing.
func Matrix(s columns.Store) *matrix.Matrix { return (*matrix.Matrix)(columns.Wrap(s)) }
