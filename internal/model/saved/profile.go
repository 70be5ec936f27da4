package saved

import (
	"maps"
	"slices"

	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/model/profile"
)

// A fileProfile sums up the training rows. Its parts convert to and from those of package
// profile, so that a new field does not compile until the format has decided on it.
type fileProfile struct {
	Tables []fileMoments        `json:"tables"`
	Ranges map[string]fileRange `json:"ranges"`
}

type fileMoments struct {
	Terms      []int     `json:"terms"`
	Cells      []int     `json:"cells"`
	Rows       []int     `json:"rows"`
	Weight     []float64 `json:"weight"`
	Exposure   []float64 `json:"exposure,omitempty"`
	Mean       []float64 `json:"means,omitempty"`
	Covariance []float64 `json:"covariances,omitempty"`
}

type fileRange struct {
	Min       float64   `json:"min"`
	Max       float64   `json:"max"`
	Quantiles []float64 `json:"quantiles"`
	Whole     bool      `json:"whole,omitempty"`
	Missing   int       `json:"missing,omitempty"`
}

// saveProfile gives nil if there is no profile, or if the training matrix can no longer be
// read: the model is whole without one.
func saveProfile(r *fitted.Result) *fileProfile {
	p, err := r.TrainingProfile()
	if err != nil || p == nil {
		return nil
	}
	f := &fileProfile{Tables: []fileMoments{}, Ranges: map[string]fileRange{}}
	for _, start := range slices.Sorted(maps.Keys(p.Tables)) {
		f.Tables = append(f.Tables, fileMoments(*p.Tables[start]))
	}
	for name, extent := range p.Ranges {
		f.Ranges[name] = fileRange(*extent)
	}
	return f
}

func (f *modelFile) restoreProfile(r *fitted.Result) error {
	if f.Profile == nil {
		return nil
	}
	r.Profile = &profile.Profile{Tables: map[int]*profile.Table{}, Ranges: map[string]*profile.Range{}}
	for _, table := range f.Profile.Tables {
		if len(table.Terms) == 0 {
			return damaged("a table of the profile has no terms")
		}
		r.Profile.Tables[table.Terms[0]] = new(profile.Table(table))
	}
	for name, extent := range f.Profile.Ranges {
		r.Profile.Ranges[name] = new(profile.Range(extent))
	}
	if err := r.Profile.Check(r.Spec); err != nil {
		return damaged("%s", model.Unprefixed(err))
	}
	return nil
}
