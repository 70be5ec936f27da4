package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/matrix"
)

// A matrixFlag names a file of predictors that the formula's dot stands for.
type matrixFlag struct {
	path    string
	options []matrix.Option
	file    *matrix.File // nil until it is open
}

func (f *matrixFlag) add(set *pflag.FlagSet) {
	set.StringVar(&f.path, "matrix", "",
		"a `FILE` of the columns that the dot stands for: .npy, Matrix Market or LIBSVM; "+
			"give a LIBSVM file as DATA too, for the response \"label\"")
	parsedVar(set, &f.options, "first-index", "the `INDEX` of a LIBSVM file's first column: 0 or 1",
		byName([]string{"0", "1"}, []matrix.Option{matrix.FirstIndex(0)}, []matrix.Option{matrix.FirstIndex(1)}))
}

// open returns the matrix, or nil if the flag was not given.
func (f *matrixFlag) open(opts ...matrix.Option) (_ mat.Matrix, err error) {
	if f.path == "" {
		return nil, nil
	}
	f.file, err = matrix.Open(f.path, append(opts, f.options...)...)
	if err != nil {
		return nil, err
	}
	return f.file, nil
}

// close releases the mapping, after which no result may read the matrix.
func (f *matrixFlag) close() {
	if f.file != nil {
		f.file.Close() // It was only read.
	}
}

// isData reports whether the open matrix was given as DATA too.
func (f *matrixFlag) isData(path string) bool { return f.file != nil && path == f.path }

// labels returns the responses that the matrix's own file holds.
func (f *matrixFlag) labels() (*dataframe.Frame, error) {
	if f.file.Labels() == nil {
		return nil, misuse("%s has no labels, as a LIBSVM file would; give the response in a file of its own, as DATA",
			f.path)
	}
	return dataframe.New(dataframe.Numbers("label", f.file.Labels()))
}

// parseSize reads the number of columns in a group.
func parseSize(text string) (int, error) {
	size, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || size < 1 {
		return 0, fmt.Errorf("%q is not a number of columns", text)
	}
	return size, nil
}

// groups puts the open matrix's columns in runs of the given sizes, or all of one
// size. It returns nil if there are no sizes.
func (f *matrixFlag) groups(sizes []int) (of []int, _ error) {
	if sizes == nil {
		return nil, nil
	}
	_, p := f.file.Dims()
	if len(sizes) == 1 {
		sizes = slices.Repeat(sizes, p/sizes[0])
	}
	left := p
	for g, size := range sizes {
		left -= size
		if left < 0 {
			break
		}
		of = append(of, slices.Repeat([]int{g}, size)...)
	}
	if left != 0 {
		return nil, misuse("--group-sizes: they do not add up to the matrix's %d columns", p)
	}
	return of, nil
}
