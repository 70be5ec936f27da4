package model

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/penalty"
)

// withShapes joins a resolved penalty to the blocks of the terms that find their own shape.
// Without such terms it returns the penalty itself.
func (s *Spec) withShapes(pen penalty.Penalty) (penalty.Penalty, error) {
	blocks := s.Schema.Blocks()
	if len(blocks) == 0 {
		return pen, nil
	}
	if d := penalty.Describe(pen); d.FormOf == nil && d.Form.Proximal != nil {
		return nil, BadOption("Penalty", "the term of %s needs a penalty that is described by a Form of weights, "+
			"and %s is known only by its Prox; use a built-in one", s.Names[blocks[0].Start], d.Title)
	}
	p := shaped{Penalty: pen, blockOf: make([]*formula.Block, len(s.Names))}
	for i, b := range blocks {
		for j := b.Start; j < b.End; j++ {
			p.blockOf[j] = &blocks[i]
		}
	}
	p.groups = p.regroup()
	return p.around(pen), nil
}

// shaped is a penalty that gives way to the formula's blocks on their columns.
type shaped struct {
	penalty.Penalty
	blockOf []*formula.Block // by column; nil for a plain one
	groups  []int            // nil if each column is alone
}

// shapedGroups is a shaped penalty that has groups. Those without keep the solver's methods for
// single columns.
type shapedGroups struct{ shaped }

// Groups implements [penalty.Grouped].
func (p shapedGroups) Groups() []int { return p.groups }

// around returns p with another penalty for the plain columns.
func (p shaped) around(pen penalty.Penalty) penalty.Penalty {
	p.Penalty = pen
	if p.groups != nil {
		return shapedGroups{p}
	}
	return p
}

// regroup keeps the penalty's own groups for the plain columns, and adds those of the blocks.
func (p shaped) regroup() []int {
	groups := numeric.Sequence(len(p.blockOf))
	isJoint := func(b *formula.Block) bool { return b != nil && b.Joint }
	switch own, grouped := p.Penalty.(penalty.Grouped); {
	case grouped && len(own.Groups()) != len(groups):
		return own.Groups() // for the fit to refuse
	case grouped:
		copy(groups, own.Groups())
	case !slices.ContainsFunc(p.blockOf, isJoint):
		return nil
	}
	unused := slices.Max(groups) + 1
	for j, b := range p.blockOf {
		if isJoint(b) {
			groups[j] = unused + b.Start
		} else if b != nil {
			groups[j] = unused + j
		}
	}
	return groups
}

// Describe gives each block its form, and keeps the blocks when the penalty's parameters change.
func (p shaped) Describe() penalty.Description {
	own := penalty.Describe(p.Penalty)
	d := own
	d.Of, d.WithGroups = p.around(p.Penalty), nil
	d.AsGiven = func(j int) bool {
		if p.blockOf[j] == nil {
			return own.AsGiven != nil && own.AsGiven(j)
		}
		return p.blockOf[j].AsGiven
	}
	d.FormOf = func(b penalty.Block) penalty.Form {
		form := own.Form
		if own.FormOf != nil {
			form = own.FormOf(b)
		}
		return weighForm(form, p.blockOf[b.Columns[0]], len(b.Columns))
	}
	for _, with := range []*func(float64) penalty.Penalty{&d.WithAlpha, &d.WithConcavity} {
		if change := *with; change != nil {
			*with = func(value float64) penalty.Penalty { return p.around(change(value)) }
		}
	}
	if own.ForCurvature != nil {
		d.ForCurvature = func(curvature float64) (penalty.Penalty, error) {
			settled, err := own.ForCurvature(curvature)
			return p.around(penalty.Resolve(settled)), err
		}
	}
	return d
}

// weighForm turns the form of a plain column into that of so many columns of a block, if any.
func weighForm(form penalty.Form, block *formula.Block, columns int) penalty.Form {
	if block == nil {
		return form
	}
	weight := block.Weight / math.Sqrt(float64(columns)) // which undoes the form's √m
	if block.Joint {
		form.L1, form.Norm = 0, form.L1+form.Norm
	}
	form.L1, form.Norm, form.Ridge = weight*form.L1, weight*form.Norm, weight*form.Ridge
	return form
}
