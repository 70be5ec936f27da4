package simplex

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// An ending says why a descent stopped.
type ending uint8

const (
	optimal ending = iota // as far as the near rows tell
	strayed               // it needs more of them
	worn                  // rounding had spoilt the edges, and they were dropped
	spent                 // the budget or the context has ended, or rounding stops all progress
)

// A move is a way down, along the solver's direction.
type move struct {
	// edge is the one whose plane it leaves, or −1 if it stays in the face.
	edge int
	// sense is +1 along that edge and −1 against it.
	sense float64
	// slope and curve are the objective's first two derivatives along it.
	slope, curve float64
}

// descend minimises over the near rows.
func (s *Solver) descend(budget *int) ending {
	for ; ; *budget-- {
		m, found := s.chooseMove()
		if !found {
			return optimal
		}
		if *budget <= 0 || s.Work.Steps%64 == 0 && s.ctx.Err() != nil {
			return spent
		}
		s.Work.Steps++
		if !s.findSpeeds(m) {
			s.Forget()
			*budget -= len(s.coords)
			return worn
		}
		stop := s.search(m)
		if s.strays(stop.at) {
			return strayed
		}
		if math.IsInf(stop.at, 1) {
			return spent
		}
		s.take(m, stop)
	}
}

// chooseMove sets the direction to Newton's along the face, or once that is
// level to the steepest edge. It reports false if no way leads down.
func (s *Solver) chooseMove() (best move, found bool) {
	for c := range s.coords {
		coord := &s.coords[c]
		s.gradient[c] = s.linear[c] + s.lambda*(coord.Kink*coord.sign+coord.Ridge*coord.Value)
	}
	steepest, sloping, curved := s.tol*s.tol, false, false
	for e, slope := range s.edges.times(s.gradient) {
		edge := &s.edges.list[e]
		edge.slope = slope
		if edge.holds == free {
			sloping, curved = sloping || slope*slope > s.tol*s.tol*edge.square, true
			continue
		}
		along, against := s.costsOfLeaving(edge.plane)
		m := move{edge: e, sense: 1, slope: slope + along}
		if m.slope >= 0 {
			m.sense, m.slope = -1, against-slope
		}
		if m.slope < 0 && m.slope*m.slope > steepest*edge.square {
			best, steepest, found = m, m.slope*m.slope/edge.square, true
		}
	}
	switch {
	case sloping:
		best = move{edge: -1}
		clear(s.direction)
		for e, edge := range s.edges.list {
			if edge.holds == free {
				s.edges.addTo(s.direction, -edge.slope, e)
				best.slope -= edge.slope * edge.slope
			}
		}
	case !found:
		return best, false
	default:
		edge := s.edges.of(best.edge)
		if curved {
			s.conjugate(edge)
			s.edges.measure(best.edge)
		}
		kernel.Centre(s.direction, edge, 0, best.sense, nil)
	}
	best.curve = s.lambda * s.curveAlong(s.direction)
	return best, true
}

// costsOfLeaving returns the slope of a plane's own term, along its edge and against it.
func (s *Solver) costsOfLeaving(p plane) (along, against float64) {
	if p.holds == row {
		return s.Weights[p.index] * (1 - s.Tau), s.Weights[p.index] * s.Tau
	}
	coord := &s.coords[p.index]
	along, against = s.lambda*coord.Kink, s.lambda*coord.Kink
	if coord.Value < 0 {
		along = -along
	} else if coord.Value > 0 {
		against = -against
	}
	if coord.Value >= coord.Upper {
		along = math.Inf(1)
	}
	if coord.Value <= coord.Lower {
		against = math.Inf(1)
	}
	return along, against
}

// curveAlong returns the ridge part's second derivative along d, for λ = 1. It is 0 if
// the coordinates that have such a part move only by rounding.
func (s *Solver) curveAlong(d []float64) (curve float64) {
	var curved, all float64
	for c, x := range d {
		all += x * x
		if ridge := s.coords[c].Ridge; ridge != 0 {
			curve, curved = curve+ridge*x*x, curved+x*x
		}
	}
	if curved <= 1e-24*all {
		return 0
	}
	return curve
}

// conjugate moves d along the face until it is conjugate to the free edges. It overwrites the normal.
func (s *Solver) conjugate(d []float64) {
	for c, x := range d {
		s.normal[c] = s.coords[c].Ridge * x
	}
	for e, edge := range s.edges.list {
		if edge.holds == free {
			s.edges.addTo(d, -kernel.Dot(s.edges.of(e), s.normal), e)
		}
	}
}

// findSpeeds multiplies the near rows by the direction. It reports whether those that are held stay put.
func (s *Solver) findSpeeds(m move) bool {
	near := &s.near
	s.list, s.values = s.list[:0], s.values[:0]
	for c, d := range s.direction {
		if d != 0 {
			s.list, s.values = append(s.list, int32(c)), append(s.values, d)
		}
	}
	clear(near.speed)
	kernel.Combine(near.speed, near.data, near.stride, s.list, nil, s.values)
	s.Work.Entries += len(near.speed) * len(s.list)
	rounding := 1e-18 * kernel.Dot(s.direction, s.direction)
	for e, edge := range s.edges.list {
		if edge.holds != row || e == m.edge {
			continue
		}
		if speed := near.speed[near.place[edge.index]]; !(speed*speed <= rounding*(1+s.square[edge.index])) {
			return false
		}
	}
	return true
}

// take makes a move as far as its stop, and brings the sides and the edges up to date.
func (s *Solver) take(m move, stop crossing) {
	if m.edge >= 0 {
		s.leave(m)
	}
	for c, d := range s.direction {
		coord := &s.coords[c]
		coord.Value = min(max(coord.Value+stop.at*d, coord.Lower), coord.Upper)
	}
	kernel.Axpy(-stop.at, s.near.speed, s.near.residual)
	for _, passed := range s.crossings.passed {
		s.putOn(passed.plane, passed.beyond)
	}
	if stop.holds == free {
		return
	}
	s.putOn(stop.plane, 0)
	if stop.holds == value {
		s.coords[stop.index].Value = stop.value
	}
	s.loadNormal(stop.plane)
	if m.edge < 0 || m.curve > 0 {
		m.edge = s.edges.gather(s.normal, s.gradient)
	}
	s.edges.exchange(m.edge, stop.plane, s.normal)
}

// leave takes the point off a move's plane. If the objective curves that way, the edge joins the face.
func (s *Solver) leave(m move) {
	edge := &s.edges.list[m.edge]
	side := -m.sense // a larger fit is a smaller residual
	if edge.holds == value {
		side = s.signAhead(edge.index)
	}
	s.putOn(edge.plane, int8(side))
	if m.curve > 0 {
		edge.holds = free
		kernel.Centre(s.edges.of(m.edge), s.direction, 0, math.Sqrt(s.lambda/m.curve), nil)
		s.edges.measure(m.edge)
	}
}

// signAhead returns the sign that coordinate c has once it has begun to move along the direction.
func (s *Solver) signAhead(c int) float64 {
	switch coord := &s.coords[c]; {
	case coord.sign != 0 && s.lambda*coord.Kink != 0:
		return coord.sign
	case coord.Value != 0:
		return math.Copysign(1, coord.Value)
	}
	return math.Copysign(1, s.direction[c])
}
