// Package simplex minimises the pinball loss plus an elastic net, within bounds, exactly:
//
//	Σ wᵢ·ρ(yᵢ − xᵢᵀb) + λ·Σ (kinkⱼ·|bⱼ| + ridgeⱼ·bⱼ²/2),  ρ(r) = r·(τ − [r < 0]).
//
// The objective has a kink on each plane where a residual or a coefficient is zero. Without a
// ridge part some minimum is a vertex of those planes. The method goes from vertex to vertex along
// the steepest edge, through every plane that leaves the objective still falling (Barrodale and
// Roberts 1973). With a ridge part, a minimum may lie inside a face. The directions along the face
// are then kept conjugate, so that a Newton step costs no more than a pivot.
//
// Each solve starts from the last one's vertex, and looks only at the rows that are near it
// (Portnoy and Koenker 1997). Ties would make it stall, so it solves for a response that is
// jittered in its tenth digit, and then takes the same vertex of the true one.
package simplex

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// Data are the rows of a problem.
type Data struct {
	View       *columns.View
	Y, Weights []float64
	Tau        float64
	// Spread is the size of a typical Y, and is positive.
	Spread float64
}

// A Coefficient is that of one working column, or of [columns.Intercept].
type Coefficient struct {
	Column       int32
	Kink, Ridge  float64
	Lower, Upper float64
	Value        float64
	// Origin is a part of the value that has been taken off Y already. Only an intercept may have one.
	Origin float64
}

// Work counts a solver's operations, by which tests guard its fast paths.
type Work struct {
	Steps   int // along an edge or a face
	Entries int // of X, read by those steps
}

// A Solver holds a vertex, or a point in a face, from one solve to the next.
type Solver struct {
	Data
	Work Work

	ctx    context.Context
	jitter []float64
	// side is the sign of each row's residual, and 0 if an edge holds the row at zero.
	side []int8
	// residual is that of each row when the near ones were last chosen, and square its squared length.
	residual, square []float64

	coords      []coordinate
	edges       edges
	near        nearRows
	lambda, tol float64
	// stepLength is a guess at that of the next step.
	stepLength float64

	// By coordinate. Linear is the gradient of the rows that are not held.
	linear, gradient, direction, normal []float64
	crossings                           crossings
	column                              []float64 // scratch, by row
	list                                []int32
	values                              []float64
	sum                                 columns.Combination
}

// A coordinate is a coefficient, with its column scaled to a root mean square of 1.
type coordinate struct {
	Coefficient
	norm float64
	// sign is that of the value, and 0 if an edge holds the coordinate where it is.
	sign float64
	// reported is the value that the last solve returned.
	reported float64
}

// New returns a solver that has no columns yet.
func New(ctx context.Context, data Data) *Solver {
	n := len(data.Y)
	s := &Solver{Data: data, ctx: ctx, side: make([]int8, n), stepLength: data.Spread}
	for _, v := range []*[]float64{&s.jitter, &s.residual, &s.square, &s.column} {
		*v = make([]float64, n)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i, y := range data.Y {
		s.jitter[i], s.side[i] = 1e-10*(random.Float64()-0.5)*(data.Spread+math.Abs(y)), 1
	}
	return s
}

// Solve minimises over the coefficients, of which any intercept comes first. It starts from their
// values, and replaces them. A column's Ridge must be the same in every call.
//
// It sets slopes to the subgradient of ρ at each row that proves the point optimal, to within a
// gradient of tol on a standardised column. Each step takes 1 from the budget. It reports false,
// and sets nothing, if the budget or the context ends or the rows that matter are too many to copy.
func (s *Solver) Solve(coefficients []Coefficient, slopes []float64, lambda, tol float64, budget *int) bool {
	if lambda == 0 && s.lambda != 0 && s.edges.count(free) > 0 {
		s.Forget() // the faces no longer curve
	}
	s.lambda, s.tol = lambda, tol
	places := s.follow(coefficients)
	s.findResiduals()
	for first := true; ; first = false {
		if !s.chooseNear() {
			return false
		}
		end := s.descend(budget)
		if end == spent {
			return false
		}
		crossed := s.findResiduals()
		if end == optimal && (crossed == 0 || s.near.whole) {
			s.near.resize(end, first)
			break
		}
		s.near.resize(end, false)
	}
	s.report(coefficients, places, slopes)
	return true
}

// Forget drops the edges, with any rounding that they have gathered, and keeps the point.
func (s *Solver) Forget() {
	for _, e := range s.edges.list {
		if e.holds == row {
			s.side[e.index] = 1
		}
	}
	s.edges.identity(len(s.coords))
	for c := range s.coords {
		s.coords[c].sign = 0
	}
}

// follow takes on the given coefficients, and returns the coordinate of each. The edges
// survive unless the point has changed, or a column that they move has gone.
func (s *Solver) follow(coefficients []Coefficient) (places []int) {
	wanted := make(map[int32]int, len(coefficients))
	for i, given := range coefficients {
		wanted[given.Column] = i
	}
	moved := false
	for _, coord := range s.coords {
		i, stays := wanted[coord.Column]
		if stays && coefficients[i].Value != coord.reported || !stays && (coord.sign != 0 || coord.Value != 0) {
			moved = true
		}
	}
	if moved {
		s.Forget()
	}
	for c := len(s.coords) - 1; c >= 0; c-- {
		if _, stays := wanted[s.coords[c].Column]; !stays {
			s.remove(c)
		}
	}
	places = make([]int, len(coefficients))
	for c, coord := range s.coords {
		i := wanted[coord.Column]
		places[i] = c
		delete(wanted, coord.Column)
		s.coords[c].Coefficient = coefficients[i].scaled(coord.norm)
		if !moved {
			s.coords[c].Value = coord.Value // with its jitter
		}
		if coord.sign*coord.Value < 0 {
			s.coords[c].sign = -coord.sign // it passed zero while it had no kink there
		}
	}
	for i, given := range coefficients {
		if _, isNew := wanted[given.Column]; isNew {
			places[i] = len(s.coords)
			s.add(given)
		}
	}
	for _, v := range []*[]float64{&s.linear, &s.gradient, &s.direction, &s.normal} {
		*v = resize(*v, len(s.coords))
	}
	return places
}

// scaled returns the coefficient of the column divided by norm.
func (c Coefficient) scaled(norm float64) Coefficient {
	c.Kink, c.Ridge = c.Kink/norm, c.Ridge/norm/norm
	c.Lower, c.Upper, c.Value = c.Lower*norm, c.Upper*norm, (c.Value-c.Origin)*norm
	return c
}

// add appends a coordinate, held where it is.
func (s *Solver) add(given Coefficient) {
	norm := 1.0
	if given.Column != columns.Intercept {
		norm = s.View.Norm(int(given.Column))
	}
	s.coords = append(s.coords, coordinate{Coefficient: given.scaled(norm), norm: norm})
	s.View.Load(s.column, given.Column, nil, 0)
	for i, x := range s.column {
		s.square[i] += x * x / (norm * norm)
	}
	s.edges.extend(func(i int) float64 { return s.column[i] / norm })
}

// remove puts the last coordinate in the place of c, which must be held.
func (s *Solver) remove(c int) {
	norm := s.coords[c].norm
	s.View.Load(s.column, s.coords[c].Column, nil, 0)
	for i, x := range s.column {
		s.square[i] = max(0, s.square[i]-x*x/(norm*norm))
	}
	last := len(s.coords) - 1
	s.coords[c], s.coords = s.coords[last], s.coords[:last]
	s.edges.shrink(c)
}

// report gives the point at which the held rows have no residual without their jitter.
func (s *Solver) report(coefficients []Coefficient, places []int, slopes []float64) {
	for i, side := range s.side {
		slopes[i] = s.slope(side)
	}
	clear(s.direction)
	for e, edge := range s.edges.list {
		if i := edge.index; edge.holds == row {
			slopes[i] = min(max(edge.slope/s.Weights[i], s.Tau-1), s.Tau)
			s.edges.addTo(s.direction, s.residual[i]-s.jitter[i], e)
		}
	}
	s.conjugate(s.direction)
	for i, c := range places {
		coord, given := &s.coords[c], &coefficients[i]
		value, rounding := coord.Value+s.direction[c], 1e-12*s.Spread
		switch {
		case math.Abs(value) <= min(rounding, 1e-2*math.Abs(s.direction[c])),
			s.lambda*coord.Kink != 0 && value*coord.sign < 0:
			given.Value = given.Origin // only the jitter had moved it
		case value <= coord.Lower:
			given.Value = given.Lower
		case value >= coord.Upper:
			given.Value = given.Upper
		default:
			given.Value = given.Origin + value/coord.norm
		}
		coord.reported = given.Value
	}
}

// slope returns that of ρ on one side, and 0 for a row that is held.
func (s *Solver) slope(side int8) float64 {
	return [3]float64{s.Tau - 1, 0, s.Tau}[side+1]
}

// resize returns n values, in the memory of x if it has room. They are not cleared.
func resize[T any](x []T, n int) []T {
	if n > cap(x) {
		return make([]T, n, n+n/4)
	}
	return x[:n]
}
