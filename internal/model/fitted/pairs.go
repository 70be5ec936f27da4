package fitted

import (
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
)

// narrow takes a path of the posed problem to r's columns, and first gives r any pairs that enter on
// it. Its own path, if it has one yet, gets their columns too.
func (r *Result) narrow(path *glmpath.Path) (_ *glmpath.Path, err error) {
	if r.Data == nil || r.Schema.Search() == nil {
		return path, nil
	}
	r.Data, path, err = r.Data.Narrow(path)
	if err != nil {
		return nil, err
	}
	spec := *r.Spec
	spec.Schema, spec.Names, spec.ColumnMeans = r.Data.Schema, r.Data.Names, r.Data.ColumnMeans
	r.Spec = &spec
	if r.Path != nil {
		own := *r.Path
		own.Scale, own.Solutions = path.Scale, slices.Clone(own.Solutions)
		for k := range own.Solutions {
			own.Solutions[k].Columns = len(r.Names)
		}
		r.usePath(&own)
	}
	return path, nil
}

// usePath makes path that of r and of its cross-validation, if any.
func (r *Result) usePath(path *glmpath.Path) {
	r.Path = path
	if r.Validated != nil && r.Validated.Path != path {
		validated := *r.Validated
		validated.Path, r.Validated = path, &validated
	}
}
