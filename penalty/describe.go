package penalty

import (
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/lariat-stats/lariat/internal/base/identity"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
)

// A Describer is a penalty that says what it is on each block. The description is
// all that Lariat knows of any penalty, its own included, beyond its methods. A fit
// goes by the description, and so need never call Value or Prox.
type Describer interface {
	Penalty
	Describe() Description
}

// A Description states facts about a penalty. A false claim gives another model
// than Value and Prox define, so check a description with package penaltytest.
type Description struct {
	// Of is the penalty described. A type that embeds it inherits its Describe
	// method, but may replace its Prox; Of keeps the description from that type.
	Of Penalty
	// Err, if not nil, says why the penalty's parameters cannot be used.
	Err error
	// Title names the penalty in a summary. By default that is what its String
	// method returns, or else the name of its type.
	Title string

	// Form is the penalty on every block. If it is zero, Value and Prox define it.
	Form Form
	// FormOf, if not nil, replaces Form with one for each block, so that one model
	// can mix forms. It is called once for each block of a fit.
	FormOf func(Block) Form
	// Orthonormal says that a [Grouped] penalty acts on an orthonormal basis of each
	// group's columns, and not on the standardised columns themselves.
	Orthonormal bool
	// AsGiven, if not nil, picks the columns whose scale is part of the penalty. They are not
	// standardised, nor is a group that starts with one orthonormalised.
	AsGiven func(column int) bool

	// WithAlpha, if not nil, returns the penalty with another share α for its
	// selecting part, so that cross-validation can tune it. Alpha is its own.
	WithAlpha func(alpha float64) Penalty
	Alpha     float64
	// WithConcavity, if not nil, returns the penalty with another value of the parameter that sets
	// its concavity, such as MCP's γ. Concavity is its own, or 0 if that is left to ForCurvature.
	WithConcavity func(gamma float64) Penalty
	Concavity     float64
	// ForCurvature, if not nil, returns the penalty that a fit is to use, given the second derivative
	// of its loss along a standardised column at the null model. That is 1 for least squares. It
	// fills in the defaults that depend on it, or says why the parameters do not suit it.
	ForCurvature func(curvature float64) (Penalty, error)
	// WithGroups, if not nil, returns a [Grouped] penalty with other groups.
	WithGroups func(of []int) Penalty
}

// A Block is a set of coefficients that a penalty acts on together.
type Block struct {
	// Columns lists the block's columns of X, and Names their names if they have any.
	// It leaves out those that are constant or excluded.
	Columns []int
	Names   []string
	// Outputs is the number of responses or classes that the block spans. Its
	// coefficients run through the columns for each in turn.
	Outputs int
}

// A Form is a penalty on one block. At the strength λ, which includes the block's
// penalty factor, the penalty on the coefficients b of m columns is
//
//	λ·[L1·‖b‖₁ + Norm·√m·‖b‖ + Ridge·√m·‖b‖²/2].
//
// The solver takes Newton steps on such a block. For one Gaussian response it
// divides Ridge by the response's standard deviation, unless the fit says not to.
type Form struct {
	L1, Norm, Ridge float64
	// Taper, if not zero, makes the norm part concave, as in MCP and SCAD. L1 must then be 0.
	Taper Taper
	// Proximal, if not nil, replaces the weights. The solver then takes only
	// proximal steps on the block, which is slower on correlated columns.
	Proximal Proximal
}

// A Proximal is a penalty P(b; λ) of any shape, known by its proximal map. It need
// be neither convex nor proportional to λ, but it is least, and zero, at b = 0, and
// its slope there is proportional to λ. Its methods may be called concurrently.
type Proximal interface {
	// Value returns P(b; λ).
	Value(b []float64, lambda float64) float64
	// Prox replaces b with the u that minimises ‖u − b‖²/2 + step·P(u; λ). The step
	// is always below 1/Concavity, so that there is only one.
	Prox(b []float64, lambda, step float64)
	// Concavity returns the least κ for which P(b; λ) + κ·‖b‖²/2 is convex at every
	// λ. It is 0 for a convex penalty, and 1/γ for MCP.
	Concavity() float64
}

// Describe returns p's description, with Title and Form filled in. A penalty
// that has none of its own is known by its methods: its form is a [Proximal].
// Call [Resolve] first if p may only forward to another penalty.
func Describe(p Penalty) Description {
	if identity.IsNil(p) {
		p = Lasso{}
	}
	d, _ := ownDescription(p)
	if d.Title == "" {
		d.Title = identity.Name(p)
	}
	if d.Form == (Form{}) {
		d.Form.Proximal = proportional{p}
	}
	return d
}

func ownDescription(p Penalty) (d Description, ok bool) {
	describer, ok := p.(Describer)
	if !ok || identity.IsNil(p) {
		return Description{}, false
	}
	d = describer.Describe()
	if d.Of != nil && !identity.SameType(p, d.Of) {
		return Description{}, false
	}
	return d, true
}

// proportional is λ times a convex penalty.
type proportional struct{ Penalty }

func (p proportional) Value(b []float64, lambda float64) float64 { return lambda * p.Penalty.Value(b) }
func (p proportional) Prox(b []float64, lambda, step float64)    { p.Penalty.Prox(b, lambda*step) }
func (proportional) Concavity() float64                          { return 0 }

// ValueOf is a Value method for any penalty whose description has a Form. Through
// it, [Resolve] can tell that another penalty only forwards to p.
func ValueOf(p Describer, b []float64) float64 {
	if identity.SameSlice(b, tracer.block[:]) {
		tracer.reached = p
	}
	form := p.Describe().Form
	if form.Proximal != nil {
		return form.Proximal.Value(b, 1)
	}
	return form.on(p, b).Value(b)
}

// ProxOf is a Prox method for any penalty whose description has a Form.
func ProxOf(p Describer, b []float64, t float64) {
	form := p.Describe().Form
	if form.Proximal != nil {
		form.Proximal.Prox(b, 1, t)
		return
	}
	form.on(p, b).Prox(b, t)
}

// on returns the weights for a block b of p. Unless p is [Grouped], b is one
// column's coefficients for several outputs.
func (f Form) on(p Penalty, b []float64) mix.Tapered {
	root := 1.0
	if _, grouped := p.(Grouped); grouped {
		root = math.Sqrt(float64(len(b)))
	}
	weights := mix.Mix{L1: f.L1, Norm: f.Norm * root, Ridge: f.Ridge * root}
	return mix.Tapered{Mix: weights, Taper: mix.Taper(f.Taper)}
}

// tracer finds the penalty that another hands its block on to. Numbers could not
// tell that: an elastic net written by hand has the same Value and Prox as
// [ElasticNet], yet keeps the textbook scale. Only the holder of the lock has the
// block, so no other call of ValueOf writes to reached.
var tracer struct {
	sync.Mutex
	block   [1]float64
	reached Penalty
}

// forwardee returns the described penalty that p's Value calls, or nil.
func forwardee(p Penalty) Penalty {
	tracer.Lock()
	defer tracer.Unlock()
	tracer.block[0], tracer.reached = 0, nil
	p.Value(tracer.block[:])
	return tracer.reached
}

// Resolve returns the penalty that p stands for.
//
// If p points to a described penalty, that is the penalty itself. If p's Value ends
// in another's [ValueOf], and the two have the same groups, values and proximal
// map, it is that other. If p is nil it is [Lasso]. In any other case it is p.
func Resolve(p Penalty) Penalty {
	if identity.IsNil(p) {
		return Lasso{}
	}
	d, described := ownDescription(p)
	switch {
	case d.Of != nil && reflect.TypeOf(p) != reflect.TypeOf(d.Of):
		return d.Of
	case described:
		return p
	}
	other := forwardee(p)
	if other == nil {
		return p
	}
	own, grouped := p.(Grouped)
	if regroup := Describe(other).WithGroups; grouped && regroup != nil {
		other = regroup(own.Groups())
	}
	its, alsoGrouped := other.(Grouped)
	if grouped != alsoGrouped || grouped && !slices.Equal(own.Groups(), its.Groups()) || !agree(p, other) {
		return p
	}
	return other
}

// agree compares two penalties on blocks of several lengths, sizes and signs.
func agree(p, q Penalty) bool {
	for _, direction := range [][]float64{{1}, {-1}, {0.6, -1.7}, {-0.3, 0, 2.1, 0.9, -1.2}} {
		for size := 1e-12; size < 1e13; size *= 10 {
			b := make([]float64, len(direction))
			for i, x := range direction {
				b[i] = size * x
			}
			if p.Value(b) != q.Value(b) {
				return false
			}
			for _, t := range []float64{1e-3 * size, 0.7 * size, 3 * size} {
				u, v := slices.Clone(b), slices.Clone(b)
				p.Prox(u, t)
				q.Prox(v, t)
				if !slices.Equal(u, v) {
					return false
				}
			}
		}
	}
	return true
}
