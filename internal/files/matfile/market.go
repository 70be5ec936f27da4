package matfile

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// A market is a Matrix Market file whose header has been read. The file is a
// banner, a line of sizes and then an entry on each line, with comments after %.
type market struct {
	*lines
	sparse, pattern bool
	// mirror multiplies an entry to give its twin across the diagonal, or is 0 if there is none.
	mirror  float64
	n, p    int
	entries int64
}

// readMarket reads a file whose banner is the current line, and which has at
// most size bytes. An entry takes at least two bytes.
func readMarket(text *lines, size int64) (c contents, err error) {
	m := &market{lines: text}
	if err := m.readBanner(); err != nil {
		return c, err
	}
	if err := m.readSizes(); err != nil {
		return c, err
	}
	if m.entries > size/2 {
		return c, m.errorf("%d entries cannot fit in at most %d bytes: the file is cut short; copy or write it again",
			m.entries, size)
	}
	if m.sparse {
		c.store, err = m.readCoordinates()
	} else {
		c.store, err = m.readArray()
	}
	return c, err
}

// readBanner parses, in any case,
//
//	%%MatrixMarket matrix coordinate|array type symmetry
//
// A pattern lists only the places of its entries, which are 1. A real Hermitian
// matrix is symmetric.
func (m *market) readBanner() error {
	words := strings.Fields(strings.ToLower(string(bytes.Join(m.fields, []byte(" ")))))
	if len(words) != 5 || words[1] != "matrix" || words[2] != "coordinate" && words[2] != "array" {
		return m.errorf("the banner must be %q, then coordinate or array, a type and a symmetry",
			"%%MatrixMarket matrix")
	}
	m.sparse = words[2] == "coordinate"
	m.pattern = m.sparse && words[3] == "pattern"
	if !m.pattern && !slices.Contains([]string{"real", "double", "integer", "unsigned-integer"}, words[3]) {
		return m.errorf("the type is %.40q; it must be real, integer or, for coordinates, pattern", words[3])
	}
	var known bool
	m.mirror, known = map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[words[4]]
	if !known {
		return m.errorf("the symmetry is %.40q; it must be general, symmetric or skew-symmetric", words[4])
	}
	return nil
}

// readSizes parses "rows columns", and for coordinates the number of entries
// too. An array has n·p entries, or n(n+1)/2 if it is symmetric, or n(n−1)/2 if
// it is skew.
func (m *market) readSizes() error {
	names := []string{"rows", "columns"}
	if m.sparse {
		names = append(names, "entries")
	}
	if !m.next("%") {
		return m.ended("the file ends before the line of sizes; copy or write it again")
	}
	if len(m.fields) != len(names) {
		return m.errorf("there are %d sizes; give the numbers of %s", len(m.fields), strings.Join(names, ", "))
	}
	var sizes [3]int
	for k, limits := range [][2]int{{1, math.MaxInt32}, {1, math.MaxInt32}, {0, math.MaxInt}}[:len(names)] {
		var err error
		sizes[k], err = m.whole(m.fields[k], "number of "+names[k], limits[0], limits[1])
		if err != nil {
			return err
		}
	}
	m.n, m.p, m.entries = sizes[0], sizes[1], int64(sizes[2])
	switch n := int64(m.n); {
	case m.mirror != 0 && m.n != m.p:
		return m.errorf("a matrix of %d rows by %d columns cannot be symmetric; call it general", m.n, m.p)
	case m.sparse:
	case m.mirror == 0:
		m.entries = n * int64(m.p)
	default: // a skew matrix leaves out its diagonal
		m.entries = n * (n + int64(m.mirror)) / 2
	}
	return nil
}

// eachEntry calls read on each of the declared lines, which have so many fields.
func (m *market) eachEntry(fields int, read func() error) error {
	for k := range m.entries {
		if !m.next("%") {
			return m.ended("the file is cut short after %d of its %d entries; copy or write it again", k, m.entries)
		}
		if len(m.fields) != fields {
			return m.errorf("there are %d fields, and the banner calls for %d; put one entry on each line",
				len(m.fields), fields)
		}
		if err := read(); err != nil {
			return err
		}
	}
	if m.next("%") {
		return m.errorf("there are more than the %d entries declared; correct the line of sizes", m.entries)
	}
	return m.err()
}

// readCoordinates reads lines of the form "row column value". A symmetric file
// may list either triangle, but not both, since each entry would then count
// twice.
func (m *market) readCoordinates() (columns.Store, error) {
	fields := 3
	if m.pattern {
		fields = 2
	}
	var cells columns.Triplets
	var below, above bool
	err := m.eachEntry(fields, func() error {
		i, j, v, err := m.coordinate()
		if err != nil {
			return err
		}
		below, above = below || i > j, above || i < j
		switch {
		case m.mirror != 0 && below && above:
			return m.errorf("a symmetric matrix has entries on both sides of its diagonal; " +
				"list one triangle, or call it general")
		case m.mirror < 0 && i == j && v != 0:
			return m.errorf("a skew-symmetric matrix has %g on its diagonal; call it general", v)
		case m.mirror != 0 && i != j:
			cells.Add(j, i, m.mirror*v)
		}
		cells.Add(i, j, v)
		return nil
	})
	if err := cmp.Or(err, m.checkDims(m.n, m.p)); err != nil {
		return nil, err
	}
	return cells.Compress(m.n, m.p), nil
}

// coordinate parses the current line, and counts its place from 0.
func (m *market) coordinate() (i, j int, v float64, err error) {
	i, rowErr := m.whole(m.fields[0], "row", 1, m.n)
	j, columnErr := m.whole(m.fields[1], "column", 1, m.p)
	v = 1
	if !m.pattern {
		v, err = m.value(m.fields[2])
	}
	return i - 1, j - 1, v, cmp.Or(rowErr, columnErr, err)
}

// readArray reads one value from each line, column by column. The slice grows as
// they come, so a false size sets nothing aside.
func (m *market) readArray() (columns.Store, error) {
	var values []float64
	err := m.eachEntry(1, func() error {
		v, err := m.value(m.fields[0])
		values = append(values, v)
		return err
	})
	if err != nil {
		return nil, err
	}
	if m.mirror != 0 {
		values = m.unfold(values)
	}
	return columns.NewDense(m.n, m.p, m.n, values), nil
}

// unfold makes a square matrix from the columns of its lower triangle. The
// triangle of a skew matrix lacks the diagonal, which is zero.
func (m *market) unfold(triangle []float64) []float64 {
	square := make([]float64, m.n*m.n)
	for j := range m.n {
		for i := j; i < m.n; i++ {
			if i > j || m.mirror > 0 {
				square[i*m.n+j], square[j*m.n+i] = m.mirror*triangle[0], triangle[0]
				triangle = triangle[1:]
			}
		}
	}
	return square
}
