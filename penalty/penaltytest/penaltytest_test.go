package penaltytest_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/penalty/penaltytest"
)

// That the built-in penalties pass is tested in package penalty.

// falseClaims returns the names that start the lines of the kit's error.
func falseClaims(err error) (names []string) {
	if err == nil {
		return nil
	}
	for _, line := range strings.Split(err.Error(), "\n")[1:] {
		name, _, _ := strings.Cut(line, ":")
		names = append(names, name)
	}
	return names
}

// mcp is the minimax concave penalty with γ = 3. Each field that is not zero is a fault.
type mcp struct {
	extraConcavity, extraStep, extraValue float64
	squaresLambda                         bool
}

func (p mcp) strength(lambda float64) float64 {
	if p.squaresLambda {
		return lambda * lambda
	}
	return lambda
}

func (p mcp) Concavity() float64 { return 1.0/3 + p.extraConcavity }

func (p mcp) Value(b []float64, lambda float64) float64 {
	sum := p.extraValue * (lambda - 1)
	lambda = p.strength(lambda)
	for _, x := range b {
		size := min(math.Abs(x), 3*lambda)
		sum += lambda*size - size*size/6
	}
	return sum
}

func (p mcp) Prox(b []float64, lambda, step float64) {
	step *= 1 + p.extraStep*math.Abs(lambda-1)
	lambda = p.strength(lambda)
	for j, x := range b {
		if math.Abs(x) < 3*lambda {
			b[j] = math.Copysign(max(0, math.Abs(x)-step*lambda)/(1-step/3), x)
		}
	}
}

// formed takes its methods from its form.
type formed struct{ form penalty.Form }

func (p formed) Value(b []float64) float64     { return penalty.ValueOf(p, b) }
func (p formed) Prox(b []float64, t float64)   { penalty.ProxOf(p, b, t) }
func (p formed) Describe() penalty.Description { return penalty.Description{Of: p, Form: p.form} }

// methods is a penalty with no description.
type methods struct {
	value func(b []float64) float64
	prox  func(b []float64, t float64)
}

func (p methods) Value(b []float64) float64   { return p.value(b) }
func (p methods) Prox(b []float64, t float64) { p.prox(b, t) }

// misdescribed is a sound penalty with an edited description.
type misdescribed struct {
	inner penalty.Penalty
	edit  func(*penalty.Description)
}

func (p misdescribed) Value(b []float64) float64   { return p.inner.Value(b) }
func (p misdescribed) Prox(b []float64, t float64) { p.inner.Prox(b, t) }

func (p misdescribed) Describe() penalty.Description { return p.describeAs(p) }

func (p misdescribed) describeAs(of penalty.Penalty) penalty.Description {
	d := penalty.Describe(p.inner)
	d.Of = of
	p.edit(&d)
	return d
}

type misdescribedGroups struct{ misdescribed }

func (p misdescribedGroups) Groups() []int                 { return p.inner.(penalty.Grouped).Groups() }
func (p misdescribedGroups) Describe() penalty.Description { return p.describeAs(p) }

type description = penalty.Description

func unchanged(*description) {}

func net(edit func(*description)) penalty.Penalty {
	return misdescribed{penalty.ElasticNet{Alpha: 0.5}, edit}
}

var groups = []int{0, 0, 1, 1, 1}

func groupNet(edit func(*description)) penalty.Penalty {
	return misdescribedGroups{misdescribed{penalty.GroupElasticNet{Of: groups, Alpha: 0.5}, edit}}
}

func withAlpha(with func(alpha float64) penalty.Penalty) func(*description) {
	return func(d *description) { d.WithAlpha = with }
}

func withGroups(with func(of []int) penalty.Penalty) func(*description) {
	return func(d *description) { d.WithGroups = with }
}

// byName gives the column "age" another form than the elastic net's.
func byName(form penalty.Form) penalty.Penalty {
	return net(func(d *description) {
		usual := d.Form
		d.FormOf = func(block penalty.Block) penalty.Form {
			if slices.Contains(block.Names, "age") {
				return form
			}
			return usual
		}
	})
}

var named = []penalty.Block{
	{Columns: []int{0}, Names: []string{"dose"}, Outputs: 1},
	{Columns: []int{1}, Names: []string{"age"}, Outputs: 2},
}

func TestEachFalseClaimIsCaught(t *testing.T) {
	lasso, concave := penalty.Lasso{}, formed{penalty.Form{Proximal: mcp{}}}
	handRidge := func(b []float64) float64 { return floats.Dot(b, b) / 2 }
	proximal := func(p mcp) penalty.Penalty { return formed{penalty.Form{Proximal: p}} }
	for i, c := range []struct {
		claims  string
		penalty penalty.Penalty
		blocks  []penalty.Block
	}{
		{"Value", methods{func(b []float64) float64 { return 1 + lasso.Value(b) }, lasso.Prox}, nil},
		{"Value", methods{func(b []float64) float64 { return b[0] }, func(b []float64, t float64) { b[0] -= t }}, nil},
		{"Value", methods{func(b []float64) float64 { defer clear(b); return lasso.Value(slices.Clone(b)) }, lasso.Prox}, nil},
		{"Prox", methods{lasso.Value, func(b []float64, t float64) { lasso.Prox(b, 1.001*t) }}, nil},
		{"Prox", methods{handRidge, func(b []float64, _ float64) { b[1] = 0 }}, nil},
		// This is right for one coefficient, and wrong for several.
		{"Prox", methods{func(b []float64) float64 { return floats.Norm(b, 1) }, lasso.Prox}, nil},
		{"Prox Concavity", methods{func(b []float64) float64 { return mcp{}.Value(b, 1) }, concave.Prox}, nil},
		{"WithConcavity", misdescribed{penalty.MCP{Concavity: 3}, func(d *description) {
			d.WithAlpha, d.ForCurvature = nil, nil
			d.WithConcavity = func(float64) penalty.Penalty { return penalty.MCP{Concavity: 3} }
		}}, nil},
		{"ForCurvature", misdescribed{penalty.MCP{Alpha: 0.5}, func(d *description) {
			d.ForCurvature = func(float64) (penalty.Penalty, error) { return penalty.MCP{}, nil }
		}}, nil},
		{"Form", misdescribed{penalty.SCAD{}, func(d *description) { d.Form.Taper.From = 1.1 }}, nil},
		{"Proximal.Value", proximal(mcp{extraValue: 1e-20}), nil},
		{"Proximal.Prox", proximal(mcp{extraStep: 0.001}), nil},
		{"Proximal.Concavity", proximal(mcp{extraConcavity: 1}), nil},
		{"Concavity Proximal.Concavity", proximal(mcp{extraConcavity: -0.01}), nil},
		{"Proximal.Slope", proximal(mcp{squaresLambda: true}), nil},
		{"Proximal.Slope", byName(penalty.Form{Proximal: mcp{squaresLambda: true}}), named},
		{"Form", net(func(d *description) { d.Form.Ridge *= 1.001 }), nil},
		{"Form", net(func(d *description) { d.Form.L1, d.Form.Norm = d.Form.Norm, 0 }), nil},
		{"Form", net(func(d *description) { d.Form.Proximal = mcp{} }), nil},
		{"FormOf", net(func(d *description) {
			d.FormOf = func(penalty.Block) penalty.Form { return penalty.Form{L1: 1} }
		}), nil},
		{"FormOf", net(func(d *description) { d.FormOf = func(penalty.Block) (none penalty.Form) { return } }), nil},
		{"FormOf", byName(penalty.Form{L1: -1}), named},
		{"Err", net(func(d *description) { d.Err = errors.New("unusable") }), nil},
		{"Groups", penalty.Group{Of: []int{0, -1}}, nil},
		{"Orthonormal", net(func(d *description) { d.Orthonormal, d.WithAlpha = true, nil }), nil},
		{"WithAlpha", net(func(d *description) { d.Alpha = 0.4 }), nil},
		{"WithAlpha", net(withAlpha(func(a float64) penalty.Penalty { return penalty.ElasticNet{Alpha: 1 - a} })), nil},
		{"WithAlpha", net(withAlpha(func(a float64) penalty.Penalty {
			return net(func(d *description) { d.Alpha = a })
		})), nil},
		{"WithAlpha", groupNet(withAlpha(func(a float64) penalty.Penalty { return penalty.GroupElasticNet{Alpha: a} })), nil},
		{"WithGroups", groupNet(withGroups(func([]int) penalty.Penalty { return groupNet(unchanged) })), nil},
		{"WithGroups", groupNet(withGroups(func(of []int) penalty.Penalty { return penalty.Group{Of: of} })), nil},
		{"WithGroups", groupNet(withGroups(func(of []int) penalty.Penalty {
			return penalty.GroupElasticNet{Of: of, Alpha: 0.5, NoOrthonormalize: true}
		})), nil},
		{"Of", net(func(d *description) { d.Of = nil }), nil},
		{"Of", net(func(d *description) { d.Of = lasso }), nil},
		{"Of", net(func(d *description) { d.Of = misdescribed{lasso, unchanged} }), nil},
	} {
		err := penaltytest.TestPenalty(c.penalty, c.blocks...)
		if !slices.Equal(falseClaims(err), strings.Fields(c.claims)) {
			t.Errorf("case %d, with a false %s: %v", i, c.claims, err)
		}
	}
}

// nonNegative is the lasso with a constraint, outside which it is infinite.
var nonNegative = methods{
	func(b []float64) float64 {
		if slices.Min(b) < 0 {
			return math.Inf(1)
		}
		return floats.Sum(b)
	},
	func(b []float64, t float64) {
		for j := range b {
			b[j] = max(0, b[j]-t)
		}
	},
}

func TestSoundPenaltiesFromOutsidePass(t *testing.T) {
	type embedding struct{ penalty.SparseGroup }
	type forwarding struct{ penalty.Penalty }
	for _, p := range []penalty.Penalty{
		&penalty.Group{}, embedding{}, forwarding{penalty.Ridge{}}, net(unchanged), groupNet(unchanged), nonNegative,
		formed{penalty.Form{Proximal: mcp{}}}, formed{penalty.Form{L1: 1, Norm: 2, Ridge: 3}},
		byName(penalty.Form{Proximal: mcp{}}), byName(penalty.Form{Ridge: 1}),
	} {
		if err := errors.Join(penaltytest.TestPenalty(p), penaltytest.TestPenalty(p, named...)); err != nil {
			t.Error(err)
		}
	}
}

func TestNothingToCheckIsAnError(t *testing.T) {
	for i, err := range []error{
		penaltytest.TestPenalty(nil),
		penaltytest.TestPenalty((*penalty.Lasso)(nil)),
		penaltytest.TestPenalty(penalty.Lasso{}, penalty.Block{Columns: []int{0}}),
	} {
		if err == nil {
			t.Errorf("case %d passed", i)
		}
	}
}
