package simplex

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A crossing is where a move meets a plane. One that holds nothing is a minimum between planes.
type crossing struct {
	plane
	at     float64 // the length of the step, in units of the direction
	jump   float64 // in the objective's slope
	value  float64 // of a coordinate there
	beyond int8    // the side past it
}

// crossings are those of one move: the ones ahead in a heap, with the nearest on top.
type crossings struct{ ahead, passed []crossing }

// search finds the minimum along a move, which is at +Inf if there is none, and lists the planes before it.
// Most moves pass few, so it looks a short way first.
func (s *Solver) search(m move) crossing {
	length := math.Sqrt(kernel.Dot(s.direction, s.direction))
	horizon := 3 * s.stepLength / length
	for try := 0; ; try++ {
		if try == 3 {
			horizon = math.Inf(1)
		}
		s.findCrossings(horizon, length)
		stop := s.crossings.walk(m, 0.1*s.tol*length)
		if stop.at <= horizon {
			if stop.at > 0 && !math.IsInf(stop.at, 1) {
				s.stepLength = max(stop.at*length, 0.7*s.stepLength)
			}
			return stop
		}
		horizon *= 8
	}
}

// findCrossings lists those up to the horizon. It leaves out the planes that the direction
// runs along, to within rounding, since they would make a singular vertex.
func (s *Solver) findCrossings(horizon, length float64) {
	near, ahead, least := &s.near, s.crossings.ahead[:0], 1e-11*length
	side, residual := near.side[:len(near.speed)], near.residual[:len(near.speed)]
	for at, speed := range near.speed {
		if side[at]*(residual[at]-horizon*speed) < 0 && side[at]*speed > least {
			i := int(near.rows[at])
			ahead = append(ahead, crossing{
				plane: plane{row, i}, at: max(0, residual[at]/speed),
				jump: s.Weights[i] * math.Abs(speed), beyond: -int8(side[at]),
			})
		}
	}
	for c, d := range s.direction {
		if math.Abs(d) <= least {
			continue
		}
		coord, bound := &s.coords[c], s.coords[c].Upper
		if d < 0 {
			bound = coord.Lower
		}
		kink, sign := s.lambda*coord.Kink, s.signAhead(c)
		if at := max(0, -coord.Value/d); kink != 0 && sign*d < 0 && bound != 0 && at < horizon {
			ahead = append(ahead, crossing{plane{value, c}, at, 2 * kink * math.Abs(d), 0, -int8(sign)})
		}
		if at := (bound - coord.Value) / d; at < horizon {
			ahead = append(ahead, crossing{plane{value, c}, at, math.Inf(1), bound, 0})
		}
	}
	s.crossings.ahead = ahead
}

// walk passes the crossings in order until the slope is no steeper than level.
func (c *crossings) walk(m move, level float64) crossing {
	c.passed = c.passed[:0]
	for i := len(c.ahead)/2 - 1; i >= 0; i-- {
		c.sink(i)
	}
	slope := m.slope
	for len(c.ahead) > 0 && slope+m.curve*c.ahead[0].at < 0 {
		next, last := c.ahead[0], len(c.ahead)-1
		slope += next.jump
		if slope+m.curve*next.at >= -level {
			return next
		}
		c.passed = append(c.passed, next)
		c.ahead[0], c.ahead = c.ahead[last], c.ahead[:last]
		c.sink(0)
	}
	return crossing{plane: plane{holds: free}, at: -slope / m.curve}
}

// sink restores the heap below i.
func (c *crossings) sink(i int) {
	for heap := c.ahead; ; {
		child := 2*i + 1
		if child+1 < len(heap) && heap[child+1].at < heap[child].at {
			child++
		}
		if child >= len(heap) || heap[i].at <= heap[child].at {
			return
		}
		heap[i], heap[child], i = heap[child], heap[i], child
	}
}
