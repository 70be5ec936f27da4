// Package recycle hands the long vectors of one fit on to the next. Beside a large
// X the collector seldom runs, so those of every fold would otherwise pile up.
package recycle

import (
	"sync"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// short is the length below which a vector is not worth keeping.
const short = 1 << 12

var idle = sync.Pool{New: func() any { return new(Arena) }}

// An Arena lends vectors to one goroutine. A nil Arena makes new ones.
type Arena struct {
	vectors [][]float64 // those lent come first
	lent    int
}

// Open returns an arena, with the vectors of an earlier one if the collector has spared them.
func Open() *Arena { return idle.Get().(*Arena) }

// Vector returns n zeros that start on a cache line.
func (s *Arena) Vector(n int) []float64 {
	if s == nil || n < short {
		return kernel.Aligned(n)
	}
	found := s.lent
	for found < len(s.vectors) && (len(s.vectors[found]) < n || len(s.vectors[found]) > 2*n) {
		found++
	}
	if found == len(s.vectors) {
		s.vectors = append(s.vectors, kernel.Aligned(n))
	} else {
		clear(s.vectors[found][:n])
	}
	s.vectors[s.lent], s.vectors[found] = s.vectors[found], s.vectors[s.lent]
	s.lent++
	return s.vectors[s.lent-1][:n:n]
}

// Close takes the vectors back. Neither they nor the arena may be used again.
func (s *Arena) Close() {
	// A few spares serve borrowers that take turns; more would never be freed.
	kept := min(len(s.vectors), s.lent+64)
	clear(s.vectors[kept:])
	s.vectors, s.lent = s.vectors[:kept], 0
	idle.Put(s)
}
