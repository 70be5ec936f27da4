package main

import (
	"errors"
	"io"

	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/mat"
)

// A matrixFlag names a file of predictors that the formula's dot stands for.
type matrixFlag struct {
	path string
	file io.Closer
}

func (f *matrixFlag) add(set *pflag.FlagSet) {
	set.StringVar(&f.path, "matrix", "", "a `FILE` of the columns that the dot stands for: .npy, Matrix Market or LIBSVM")
}

// open returns the matrix, or nil if the flag was not given.
func (f *matrixFlag) open() (mat.Matrix, error) {
	if f.path == "" {
		return nil, nil
	}
	return nil, errors.ErrUnsupported
}

func (f *matrixFlag) close() {
	if f.file != nil {
		f.file.Close() // It was only read.
	}
}
