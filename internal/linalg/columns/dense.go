package columns

import "github.com/lariat-stats/lariat/internal/linalg/kernel"

// Element is a type that dense columns can hold.
type Element interface{ float64 | float32 | int8 }

// NewDense returns a store whose column j is data[j*stride:][:n].
func NewDense[T Element](n, p, stride int, data []T) Store {
	switch data := any(data).(type) {
	case []float32:
		return &narrow[float32]{grid[float32]{n, p, stride, data}, kernel.Widen32, kernel.Dots32}
	case []int8:
		return &narrow[int8]{grid[int8]{n, p, stride, data}, kernel.Widen8, kernel.Dots8}
	}
	return &dense{grid[float64]{n, p, stride, any(data).([]float64)}}
}

// RowBytes returns about how much memory a row of s takes, if it has no gaps.
func RowBytes(s Store) int {
	_, p := s.Dims()
	switch s := s.(type) {
	case *narrow[float32]:
		return 4 * p
	case *narrow[int8]:
		return p
	case *Paired:
		return RowBytes(s.Main)
	case *table:
		return 8*(len(s.all)+len(s.blocks)-len(s.plain)) + 2*len(s.blocks)
	}
	return 8 * p
}

// grid is the addressing that all dense stores share.
type grid[T Element] struct {
	n, p, stride int
	data         []T
}

func (g *grid[T]) Dims() (n, p int)    { return g.n, g.p }
func (g *grid[T]) At(i, j int) float64 { return float64(g.part(j, 0, g.n)[i]) }
func (g *grid[T]) Entries(int) int     { return g.n }

func (g *grid[T]) full(int) bool { return true }

func (g *grid[T]) part(j, lo, length int) []T { return g.data[j*g.stride+lo:][:length] }

// dense holds float64 columns, which the kernels read in place.
type dense struct{ grid[float64] }

func (d *dense) Load(dst []float64, j int, c, a float64, w []float64, lo int) {
	kernel.Centre(dst, d.part(j, lo, len(dst)), c, a, w)
}

func (d *dense) dot(j int, c float64, v []float64) float64 {
	return kernel.DotCentred(d.part(j, 0, d.n), c, v)
}

func (d *dense) axpy(a float64, j int, c float64, w, v []float64) {
	kernel.AxpyCentred(a, d.part(j, 0, d.n), c, w, v)
}

func (d *dense) dots(dst []float64, cols []int32, centre, v []float64, lo int) {
	kernel.Dots(dst, d.data[lo:], d.stride, cols, centre, v)
}

func (d *dense) combine(v []float64, cols []int32, centre, coef []float64, lo int) {
	kernel.Combine(v, d.data[lo:], d.stride, cols, centre, coef)
}

func (d *dense) moments(sum, square, cross []float64, first int, centre, w, r []float64) {
	kernel.Moments(sum, square, cross, d.data[first*d.stride:], d.stride, centre, w, r)
}

func denseSubset(s Store, rows []int) Store {
	n, p := s.Dims()
	column, data := make([]float64, n), make([]float64, 0, len(rows)*p)
	for j := range p {
		s.Load(column, j, 0, 1, nil, 0)
		for _, i := range rows {
			data = append(data, column[i])
		}
	}
	return NewDense(len(rows), p, len(rows), data)
}
