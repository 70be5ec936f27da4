package columns

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// NewSparse returns a store in compressed sparse column form. The rows of each
// column must be in range and strictly ascending.
func NewSparse(n, p int, start []int, row []int32, value []float64) Store {
	return &csc{n: n, p: p, start: start, row: row, value: value}
}

type csc struct {
	n, p  int
	start []int
	row   []int32
	value []float64
	// ones says that every value is known to be 1, as an indicator's are, so that none need be read.
	ones bool
}

// gather copies a foreign sparse matrix, whatever order it lists its entries in.
func gather(n, p int, x mat.NonZeroDoer) Store {
	var cells Triplets
	x.DoNonZero(cells.Add)
	return cells.Compress(n, p)
}

// NonZeros calls do for each nonzero entry of column j, in row order.
func NonZeros(s Store, j int, do func(i int, v float64)) {
	if sparse, ok := s.(*csc); ok {
		rows, values := sparse.column(j)
		for k, v := range values {
			if v != 0 {
				do(int(rows[k]), v)
			}
		}
		return
	}
	if t, ok := s.(*table); ok && t.home[j] >= 0 && t.mix.Entries(j) == 1 {
		b := t.blocks[t.home[j]]
		slots, values := t.mix.column(j)
		for _, i := range b.rowsOf(int(slots[0]) - b.first) {
			if v := values[0] * multiplier(b.by, i); v != 0 {
				do(int(i), v)
			}
		}
		return
	}
	var buffer [256]float64
	n, _ := s.Dims()
	for lo := 0; lo < n; lo += len(buffer) {
		x := buffer[:min(len(buffer), n-lo)]
		s.Load(x, j, 0, 1, nil, lo)
		for i, v := range x {
			if v != 0 {
				do(lo+i, v)
			}
		}
	}
}

func (s *csc) Dims() (n, p int)  { return s.n, s.p }
func (s *csc) Entries(j int) int { return s.start[j+1] - s.start[j] }

// cost estimates the nanoseconds taken to read column j once.
func (s *csc) cost(j int32) float64 { return 8 + 0.7*float64(s.Entries(int(j))) }

func (s *csc) full(j int) bool { return s.Entries(j) == s.n }

func (s *csc) column(j int) (rows []int32, values []float64) {
	lo, hi := s.start[j], s.start[j+1]
	return s.row[lo:hi], s.value[lo:hi]
}

func (s *csc) At(i, j int) float64 {
	rows, values := s.column(j)
	if k, found := slices.BinarySearch(rows, int32(i)); found {
		return values[k]
	}
	return 0
}

func (s *csc) Load(dst []float64, j int, c, a float64, w []float64, lo int) {
	clear(dst)
	rows, values := s.column(j)
	k, _ := slices.BinarySearch(rows, int32(lo))
	for ; k < len(rows) && int(rows[k]) < lo+len(dst); k++ {
		dst[int(rows[k])-lo] = values[k]
	}
	kernel.Centre(dst, dst, c, a, w)
}

func (s *csc) dot(j int, c float64, v []float64) (sum float64) {
	rows, values := s.column(j)
	if len(rows) == s.n {
		return kernel.DotCentred(values, c, v)
	}
	for k, i := range rows {
		sum += values[k] * v[i]
	}
	return sum
}

func (s *csc) axpy(a float64, j int, c float64, w, v []float64) {
	rows, values := s.column(j)
	switch {
	case len(rows) == s.n:
		kernel.AxpyCentred(a, values, c, w, v)
	case w == nil:
		for k, i := range rows {
			v[i] += a * values[k]
		}
	default:
		for k, i := range rows {
			v[i] += w[i] * values[k] * a
		}
	}
}

func (s *csc) dots(dst []float64, cols []int32, centre, v []float64, _ int) {
	if centre == nil {
		kernel.SparseDots(dst, s.start, s.row, s.value, cols, v)
		return
	}
	for i, j := range cols {
		dst[i] = s.dot(int(j), centre[j], v)
	}
}

func (s *csc) combine(v []float64, cols []int32, centre, coef []float64, _ int) {
	for at, j := range cols {
		rows, values := s.column(int(j))
		a := coef[at]
		if len(rows) == s.n {
			kernel.AxpyCentred(a, values, entry(centre, int(j)), nil, v)
			continue
		}
		for ; s.ones && len(rows) >= 4; rows = rows[4:] {
			i, k, l, m := rows[0], rows[1], rows[2], rows[3]
			v[i], v[k], v[l], v[m] = v[i]+a, v[k]+a, v[l]+a, v[m]+a
		}
		values = values[:len(rows)]
		for k, i := range rows {
			v[i] += a * values[k]
		}
	}
}

func (s *csc) moments(sum, square, cross []float64, first int, centre, w, r []float64) {
	for at := range sum {
		rows, values := s.column(first + at)
		c := entry(centre, at)
		var total, squares, product float64
		for k, i := range rows {
			d := values[k] - c
			weighted := w[i] * d
			total += weighted
			squares += weighted * d
			product += r[i] * d
		}
		sum[at], square[at], cross[at] = total, squares, product
	}
}

// erase zeroes v wherever column j has an entry.
func (s *csc) erase(j int, v []float64) {
	rows, _ := s.column(j)
	for _, i := range rows {
		v[i] = 0
	}
}
