package glasso

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
)

// assign returns the fold of each of n rows. Random folds are a permutation modulo their
// number, so their sizes differ by at most one.
func (o CVOptions) assign(n int) ([]int, error) {
	if o.FoldOf != nil {
		if len(o.FoldOf) != n {
			return nil, fmt.Errorf("option FoldOf has %d entries for %d rows", len(o.FoldOf), n)
		}
		if folds := slices.Max(o.FoldOf) + 1; o.Folds != 0 && o.Folds != folds {
			return nil, fmt.Errorf("option Folds is %d, but FoldOf has %d folds; set only one", o.Folds, folds)
		}
		return slices.Clone(o.FoldOf), nil
	}
	folds := cmp.Or(o.Folds, min(10, n))
	if folds < 2 || folds > n {
		return nil, fmt.Errorf("option Folds is %d; it must be from 2 to the number of rows, %d", folds, n)
	}
	foldOf := rand.New(rand.NewPCG(o.Seed, 0)).Perm(n)
	for i := range foldOf {
		foldOf[i] %= folds
	}
	return foldOf, nil
}

// rowsByFold lists each fold's rows in ascending order. Every fold must hold a row, and leave
// the two that a covariance needs.
func rowsByFold(foldOf []int) ([][]int, error) {
	n := len(foldOf)
	for i, k := range foldOf {
		if k < 0 || k >= n {
			return nil, fmt.Errorf("option FoldOf[%d] is %d; number the folds from 0 without gaps", i, k)
		}
	}
	folds := make([][]int, slices.Max(foldOf)+1)
	for i, k := range foldOf {
		folds[k] = append(folds[k], i)
	}
	for k, rows := range folds {
		if len(rows) == 0 {
			return nil, fmt.Errorf("fold %d is empty; number the folds from 0 without gaps", k)
		}
		if n-len(rows) < 2 {
			return nil, fmt.Errorf("fold %d holds %d of the %d rows; leave at least 2 to fit", k, len(rows), n)
		}
	}
	return folds, nil
}

// partition copies the listed rows, which ascend, to test and the others to train.
func (x *table) partition(rows []int) (train, test *table) {
	train, test = newTable(x.rows-len(rows), x.cols), newTable(len(rows), x.cols)
	for j := range x.cols {
		col, kept, held := x.col(j), train.col(j), test.col(j)
		next := 0
		for k, i := range rows {
			copy(kept[next-k:], col[next:i])
			held[k], next = col[i], i+1
		}
		copy(kept[next-len(rows):], col[next:])
	}
	return train, test
}
