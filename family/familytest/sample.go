package familytest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/claims"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// maxProbes bounds the elements of η that are varied one at a time, so that the work
// is linear in the number of rows.
const maxProbes = 64

// A sample is a family bound to one response, and the points at which to check it.
type sample struct {
	family      family.Family
	description family.Description // as a fit would find it
	y           family.Response
	weights     []float64 // all positive
	loss        family.Loss

	rows, outputs int
	points        []point // at which the loss is finite
	probes        []int   // indices into η

	originalY       family.Response
	originalWeights []float64
	modified        error // the first change to an argument of a loss's method
}

// A point is a loss and its derivatives at one η.
type point struct {
	eta        []float64
	value      float64
	grad, diag []float64
}

// draw binds the family to a copy of y, with random weights, and chooses the points.
func (s *sample) draw(y family.Response) (err error) {
	if y.Err() != nil {
		return y.Err()
	}
	if y.Len() < 2 {
		return errors.New("give a response of at least two rows")
	}
	random := rand.New(rand.NewPCG(1, 2))
	s.rows = y.Len()
	s.originalY, s.y = y, y.Subset(numeric.Sequence(s.rows))
	s.originalWeights = generate(s.rows, func(int) float64 { return 0.25 + 2*random.Float64() })
	s.weights = slices.Clone(s.originalWeights)
	s.loss, err = s.family.Loss(s.y, s.weights)
	if err != nil {
		return err
	}
	s.description = family.Describe(family.Resolve(s.family, s.y))
	s.outputs = s.loss.Outputs()
	size := s.rows * s.outputs
	s.probes = random.Perm(size)[:min(size, maxProbes)]

	// The last centre is that of the null model, where differences of L lose the fewest digits.
	centres := []float64{0, -2, 2}
	if link := s.description.Link; link != nil {
		centres = append(centres, link(stat.Mean(y.Column(0), nil)))
	}
	for _, centre := range centres {
		p := s.evaluate(s.loss, generate(size, func(int) float64 { return centre + 2*random.Float64() - 1 }))
		if numeric.Finite(centre) && numeric.Finite(p.value) {
			s.points = append(s.points, p)
		}
	}
	if s.points == nil || size == 0 {
		return fmt.Errorf("it has %d outputs, and no finite value for η near any of %v", s.outputs, centres)
	}
	return nil
}

// generate returns element(0), …, element(n − 1).
func generate(n int, element func(i int) float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = element(i)
	}
	return x
}

// atEachPoint makes a check of one point into a check of them all.
func (s *sample) atEachPoint(check func(point) error) func() error {
	return func() error {
		for _, p := range s.points {
			if err := check(p); err != nil {
				return err
			}
		}
		return nil
	}
}

// evaluate calls both of a loss's methods. Their outputs start as NaN, so that an
// element left unset shows. The Hessian comes first, as it may not rely on Gradient.
func (s *sample) evaluate(loss family.Loss, eta []float64) point {
	p := point{eta: eta, grad: numeric.NaNs(len(eta)), diag: numeric.NaNs(len(eta))}
	s.withCopy("Hessian", eta, func(eta []float64) { loss.Hessian(p.diag, eta) })
	s.withCopy("Gradient", eta, func(eta []float64) { p.value = loss.Gradient(p.grad, eta) })
	return p
}

// withCopy gives call a copy of x, and records whether the named method changed it.
func (s *sample) withCopy(method string, x []float64, call func([]float64)) {
	given := slices.Clone(x)
	call(given)
	sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	if s.modified == nil && !slices.EqualFunc(given, x, sameBits) {
		s.modified = fmt.Errorf("%s modifies its second argument", method)
	}
}

func (s *sample) checkInputs() error {
	switch {
	case !reflect.DeepEqual(s.y, s.originalY):
		return errors.New("the response was modified")
	case !slices.Equal(s.weights, s.originalWeights):
		return errors.New("the weights were modified")
	}
	return s.modified
}

// moved returns p's η with step added to the element at.
func (p point) moved(at int, step float64) []float64 {
	eta := slices.Clone(p.eta)
	eta[at] += step
	return eta
}

// locate names an element of η for a message.
func (s *sample) locate(p point, at int) string {
	if s.outputs == 1 {
		return fmt.Sprintf("in row %d, at η = %.4g", at, p.eta[at])
	}
	return fmt.Sprintf("in row %d of output %d, at η = %.4g", at%s.rows, at/s.rows, p.eta[at])
}

// agree returns an error unless got has the loss and the gradient of want. The error
// starts with how, which says how got was made.
func (s *sample) agree(how string, got, want point) error {
	if !claims.Near(got.value, want.value, 0) {
		return fmt.Errorf("%s, L is %.6g and not %.6g", how, got.value, want.value)
	}
	if at := claims.Differ(got.grad, want.grad); at >= 0 {
		return fmt.Errorf("%s, the gradient is %.6g and not %.6g %s",
			how, got.grad[at], want.grad[at], s.locate(want, at))
	}
	return nil
}

// reproduces returns an error unless f, bound to y and the weights, agrees with want.
func (s *sample) reproduces(how string, f family.Family, y family.Response, weights []float64, want point) error {
	loss, err := f.Loss(y, weights)
	if err != nil {
		return fmt.Errorf("%s: %w", how, err)
	}
	return s.agree(how, s.evaluate(loss, want.eta), want)
}

// pick returns the given rows of each output of x.
func (s *sample) pick(x []float64, rows ...int) (picked []float64) {
	for output := range slices.Chunk(x, s.rows) {
		picked = append(picked, numeric.Pick(output, rows)...)
	}
	return picked
}

// means applies the family's Mean to each row of eta in turn.
func (s *sample) means(eta []float64) []float64 {
	means := make([]float64, len(eta))
	for i := range s.rows {
		row := s.pick(eta, i)
		s.family.Mean(row)
		for k, mean := range row {
			means[k*s.rows+i] = mean
		}
	}
	return means
}

// observed returns, for each element of η, the number that its mean estimates and the
// weight of that number. Counts become shares, and their total multiplies the weight.
func (s *sample) observed() (y, weights []float64) {
	first := 0
	if s.outputs == 1 && s.y.Labels() != nil {
		first = 1 // the event
	}
	for k := range s.outputs {
		y = append(y, s.y.Column(first+k)...)
		weights = append(weights, s.weights...)
	}
	if totals := s.totals(); totals != nil {
		for at := range y {
			total := totals[at%s.rows]
			y[at] /= max(total, math.SmallestNonzeroFloat64)
			weights[at] *= total
		}
	}
	return y, weights
}

// totals returns each row's total if the family reads the response as counts, or nil.
func (s *sample) totals() []float64 {
	if counter, ok := family.Resolve(s.family, s.y).(family.Counter); ok {
		return counter.Totals(s.y)
	}
	return nil
}
