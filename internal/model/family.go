package model

import (
	"reflect"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/identity"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// ResolveFamily returns the family that m's stands for, given a design with some
// rows, or nil if m names none. It is the only place where training resolves one.
//
// Whether a family forwards to another shows only once it accepts a response, and
// the description decides how the response is read. So it is first offered what an
// undescribed family would get. If it refuses that, as the binomial does a column
// of 1 and 2, it is offered two classes.
func (m Definition) ResolveFamily(schema *formula.Schema, d *formula.Design) family.Family {
	f := family.Resolve(m.Family, family.Response{})
	if f == nil || family.Describe(f).Response != family.AnyResponse || len(d.Rows) == 0 || len(d.Response) == 0 {
		return f
	}
	out, _ := m.LearnOutcome(schema, f, d.Response) // The caller learns it again, and finds any fault that remains.
	y, err := (&Spec{Schema: schema, Outcome: out}).response(d)
	if err != nil {
		return f
	}
	if _, err := f.Loss(y, nil); err != nil && len(d.Response) == 1 {
		y = classResponse(make([]int, len(d.Rows)), 2)
	}
	return family.Resolve(f, y)
}

// Describe returns the description of the resolved family.
func (o *Outcome) Describe() family.Description { return family.Describe(o.Family) }

// IsBuiltIn reports whether the resolved family can be made again from its name.
func (o *Outcome) IsBuiltIn() bool {
	parsed, err := family.Parse(identity.Name(o.Family))
	return err == nil && reflect.DeepEqual(parsed, o.Family)
}

// FamilyName returns the name under which the family is shown and saved. Unless it
// can be parsed, it is that of the value which the user will give to Load.
func (o *Outcome) FamilyName() string {
	if o.IsBuiltIn() {
		return identity.Name(o.Family)
	}
	return identity.Name(o.Given)
}

// An AbsentFamily is the name of a user's family that was not given to Load.
type AbsentFamily string

// String returns the saved name.
func (f AbsentFamily) String() string { return string(f) }

// Err says what such a model cannot do, and the remedy.
func (f AbsentFamily) Err() error {
	return Errorf("the family %s is not built in, so only the link can be predicted; "+
		"for more, give the family to Load in a Go program", string(f))
}

// Loss always fails.
func (f AbsentFamily) Loss(family.Response, []float64) (family.Loss, error) { return nil, f.Err() }

// Mean gives NaN.
func (f AbsentFamily) Mean(eta []float64) { copy(eta, numeric.NaNs(len(eta))) }
