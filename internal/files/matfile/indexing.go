package matfile

import (
	"fmt"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// An indexing is how a LIBSVM file numbers its columns, which it does not say.
type indexing struct {
	first           int  // the index of column 0
	stated          bool // by the user
	least, greatest int  // of the indices that occur
}

// FirstIndex returns the index of a LIBSVM file's first column, or nil for another format.
func (f *File) FirstIndex() *int {
	if f == nil || f.indices == nil {
		return nil
	}
	return new(f.indices.first)
}

// Renumbered returns a LIBSVM file as the p columns that start at the given index, unless the
// user has stated another. So new rows line up with those of training, whichever indices they
// happen to use. It also counts the values beyond those columns, which are left out. It fails
// if the indices suggest that the two files count differently.
func (f *File) Renumbered(first, p int) (_ *File, beyond int, _ error) {
	if f.FirstIndex() == nil || f.Err() != nil {
		return f, 0, nil
	}
	switch in := f.indices; {
	case in.stated:
		first = in.first
	case in.least < first:
		return nil, 0, f.name(fmt.Errorf("it has index 0, but the model's file counted from 1; " +
			"if this one counts from 0, set FirstIndex to 0, and if both do, fit again with it"))
	case first == 0 && in.least > 0 && in.greatest == p:
		return nil, 0, f.name(fmt.Errorf("its indices fit the model's %d columns if they count from 1, "+
			"but the model's file counted from 0; set FirstIndex to 0 or 1", p))
	}
	store, beyond := columns.Shifted(f.store, f.indices.first-first, p)
	return &File{path: f.path, contents: contents{store: store, labels: f.labels}}, beyond, nil
}
