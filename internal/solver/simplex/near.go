package simplex

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// mostEntries is the size of the largest copy of the near rows: 512 MB.
const mostEntries = 1 << 26

// nearRows are a dense copy of the rows whose planes lie nearest to the point. The rest are taken
// to stay on their sides, where their loss is linear, and are checked afterwards.
type nearRows struct {
	// size is how many to choose. It follows what the last solves needed.
	size float64
	// whole says that no row is left out. Otherwise the point may go as far as reach from origin.
	whole  bool
	reach  float64
	origin []float64

	rows   []int32
	place  []int32   // by row of the data, for those that are near
	data   []float64 // by coordinate
	stride int
	// For each near row: its residual and side, and how fast its fit changes along the direction.
	residual, side, speed []float64
	sample                []float64
}

// resize learns from how a descent ended, and whether that settled a solve at the first try.
func (n *nearRows) resize(end ending, settled bool) {
	switch {
	case settled:
		n.size *= 0.9
	case end == strayed:
		n.size *= 2
	default:
		n.size *= 1.3
	}
}

// findResiduals reads all the rows, and returns how many have changed sides unseen.
func (s *Solver) findResiduals() (crossed int) {
	s.sum.Reset()
	for _, coord := range s.coords {
		if coord.Value != 0 {
			s.View.Include(&s.sum, coord.Column, -coord.Value/coord.norm)
		}
	}
	s.View.Ready(&s.sum)
	s.sum.Start(s.residual, s.Y)
	s.View.Add(s.residual, &s.sum, 0, 1, 0)
	kernel.Axpy(1, s.jitter, s.residual)
	rounding := 1e-13 * s.Spread
	for i, r := range s.residual {
		if float64(s.side[i])*r < -rounding && s.Weights[i] > 0 {
			s.side[i] = -s.side[i]
			crossed++
		}
	}
	return crossed
}

// chooseNear copies the near rows, and takes the gradient of them all. It reports whether they fit.
func (s *Solver) chooseNear() bool {
	near, k := &s.near, len(s.coords)
	near.size = min(max(near.size, 4*float64(k)+200), float64(len(s.Y)))
	limit := s.nearLimit()
	near.whole = math.IsInf(limit, 1)
	// A step of length t in a random direction moves a row's plane by about t/√k.
	near.reach = math.Sqrt(limit * max(1, float64(k)/4))
	near.rows, near.place = near.rows[:0], resize(near.place, len(s.Y))
	for i, r := range s.residual {
		if s.Weights[i] > 0 && (near.whole || r*r <= limit*s.square[i] || s.side[i] == 0) {
			near.place[i] = int32(len(near.rows))
			near.rows = append(near.rows, int32(i))
		}
	}
	m := len(near.rows)
	if m*k > mostEntries {
		return false
	}
	near.residual, near.side, near.speed = resize(near.residual, m), resize(near.side, m), resize(near.speed, m)
	for at, i := range near.rows {
		near.residual[at], near.side[at] = s.residual[i], float64(s.side[i])
	}
	near.stride = kernel.PanelStride(m)
	if len(near.data) < k*near.stride {
		near.data = kernel.Aligned(k * near.stride * 5 / 4)
	}
	near.origin, s.list = near.origin[:0], s.list[:0]
	for c, coord := range s.coords {
		s.View.Load(s.column, coord.Column, nil, 0)
		column, scale := near.data[c*near.stride:][:m], 1/coord.norm
		for at, i := range near.rows {
			column[at] = s.column[i] * scale
		}
		near.origin, s.list = append(near.origin, coord.Value), append(s.list, coord.Column)
	}
	for i, side := range s.side {
		s.column[i] = -s.Weights[i] * s.slope(side)
	}
	s.View.Dots(s.linear, s.list, s.column, 0)
	for c, coord := range s.coords {
		s.linear[c] /= coord.norm
	}
	return true
}

// nearLimit estimates, from a sample, the squared distance within which enough planes lie.
// It is +Inf if they are most of the rows.
func (s *Solver) nearLimit() float64 {
	near, n := &s.near, len(s.Y)
	if 1.5*near.size > float64(n) {
		return math.Inf(1)
	}
	// Some 60 of the sample are near. The golden ratio keeps it out of step with any period in the rows.
	count := min(n, int(60*float64(n)/near.size))
	near.sample = near.sample[:0]
	for draw := range count {
		_, fraction := math.Modf(float64(draw) * math.Phi)
		if i := int(fraction * float64(n)); s.Weights[i] > 0 && s.square[i] > 0 {
			near.sample = append(near.sample, s.residual[i]*s.residual[i]/s.square[i])
		}
	}
	if len(near.sample) <= 60 {
		return math.Inf(1)
	}
	slices.Sort(near.sample)
	return near.sample[60]
}

// loadNormal sets the normal to that of a plane.
func (s *Solver) loadNormal(p plane) {
	if p.holds == value {
		columns.Fill(s.normal, 0)
		s.normal[p.index] = 1
		return
	}
	data := s.near.data[s.near.place[p.index]:]
	for c := range s.normal {
		s.normal[c] = data[c*s.near.stride]
	}
}

// putOn moves a near row or a coordinate to a side of its plane, or with 0 onto it.
func (s *Solver) putOn(p plane, side int8) {
	if p.holds == value {
		s.coords[p.index].sign = float64(side)
		return
	}
	i := p.index
	s.loadNormal(p)
	kernel.Axpy(s.Weights[i]*(s.slope(s.side[i])-s.slope(side)), s.normal, s.linear)
	s.side[i], s.near.side[s.near.place[i]] = side, float64(side)
}

// strays reports whether a step of t would end too far off for the near rows to speak for all.
func (s *Solver) strays(t float64) bool {
	var square float64
	for c, origin := range s.near.origin {
		gone := s.coords[c].Value + t*s.direction[c] - origin
		square += gone * gone
	}
	return !s.near.whole && !(square <= s.near.reach*s.near.reach)
}
