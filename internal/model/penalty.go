package model

import "github.com/lariat-stats/lariat/penalty"

// PenaltyName returns what a summary calls a penalty.
func PenaltyName(pen penalty.Penalty) string { return penalty.Describe(penalty.Resolve(pen)).Title }

// withGroups makes the formula's terms the groups of a resolved penalty that lists none.
func (s *Spec) withGroups(pen penalty.Penalty) (penalty.Penalty, error) {
	if grouped, ok := pen.(penalty.Grouped); !ok || grouped.Groups() != nil {
		return pen, nil
	}
	if s.Schema.Options().Matrix {
		return nil, BadOption("Penalty", "a matrix has no terms to serve as groups; give each column's group")
	}
	if regroup := penalty.Describe(pen).WithGroups; regroup != nil {
		return regroup(s.Schema.Groups()), nil
	}
	return termGroups{pen, s.Schema.Groups()}, nil
}

// termGroups gives groups to a penalty that cannot return itself with others.
type termGroups struct {
	penalty.Penalty
	of []int
}

// Groups returns the term of each column.
func (p termGroups) Groups() []int { return p.of }

// Describe keeps what the penalty says of itself, and keeps the groups when its parameters change.
func (p termGroups) Describe() penalty.Description {
	d := penalty.Describe(p.Penalty)
	d.Of = p
	for _, with := range []*func(float64) penalty.Penalty{&d.WithAlpha, &d.WithConcavity} {
		if own := *with; own != nil {
			*with = func(value float64) penalty.Penalty { return termGroups{own(value), p.of} }
		}
	}
	return d
}
