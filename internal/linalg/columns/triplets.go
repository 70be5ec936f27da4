package columns

import "sort"

// Triplets collect the entries of a sparse matrix, in any order.
type Triplets struct {
	Row, Column []int32
	Value       []float64
}

// Add appends an entry.
func (t *Triplets) Add(i, j int, v float64) {
	t.Row, t.Column, t.Value = append(t.Row, int32(i)), append(t.Column, int32(j)), append(t.Value, v)
}

// Compress returns the entries as an n × p store. Repeats are added up, as
// coordinate formats expect.
func (t *Triplets) Compress(n, p int) Store {
	s := &csc{n: n, p: p, start: make([]int, p+1)}
	s.row, s.value = make([]int32, len(t.Row)), make([]float64, len(t.Row))
	// A counting sort by column, which leaves start[j] at the end of column j.
	for _, j := range t.Column {
		s.start[j+1]++
	}
	for j := range p {
		s.start[j+1] += s.start[j]
	}
	for k, j := range t.Column {
		s.row[s.start[j]], s.value[s.start[j]] = t.Row[k], t.Value[k]
		s.start[j]++
	}
	lo, kept, column := 0, 0, new(byRow)
	for j, hi := range s.start[:p] {
		if hi-lo > 1 {
			*column = byRow{s.row[lo:hi], s.value[lo:hi]}
			sort.Stable(column)
		}
		for s.start[j] = kept; lo < hi; lo++ {
			if kept > s.start[j] && s.row[kept-1] == s.row[lo] {
				s.value[kept-1] += s.value[lo]
				continue
			}
			s.row[kept], s.value[kept] = s.row[lo], s.value[lo]
			kept++
		}
	}
	s.start[p], s.row, s.value = kept, s.row[:kept], s.value[:kept]
	return s
}

// byRow sorts one column's entries.
type byRow struct {
	row   []int32
	value []float64
}

func (c *byRow) Len() int           { return len(c.row) }
func (c *byRow) Less(a, b int) bool { return c.row[a] < c.row[b] }
func (c *byRow) Swap(a, b int) {
	c.row[a], c.row[b] = c.row[b], c.row[a]
	c.value[a], c.value[b] = c.value[b], c.value[a]
}
