package columns

import (
	"slices"
	"sort"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Paired stores the columns of Main, and after them the products of the columns of some pairs of
// variables. Only the variables are held, so it may have millions of columns.
type Paired struct {
	Main      Store
	Variables []Variable
	Pairs     []Pair
}

// A Variable is a number, which has one column, or a factor. Each of a factor's columns marks one
// level, and a last level, the reference, has none.
type Variable struct {
	Start, End int       // its columns of Main
	Values     []float64 // by row; nil for a factor
	Levels     []int32   // by row; nil for a number
	Reference  float64   // what that level has in every column: 0, or −1 if the effects sum to zero
}

// A Pair has a column for each product of one of variable A's with one of B's. A's vary fastest.
type Pair struct {
	A, B int32 // A < B
	End  int32 // its columns follow those of the last pair, and end before this one
}

// NewPaired reads the variables, of which only Start and End are given. A single column of zeros
// and ones counts as a factor. The pairs ascend, and are not copied.
func NewPaired(main Store, variables []Variable, pairs []Pair) *Paired {
	x := &Paired{Main: main, Pairs: pairs}
	for _, v := range variables {
		x.Variables = append(x.Variables, readVariable(main, v.Start, v.End))
	}
	return x
}

func readVariable(main Store, start, end int) Variable {
	n, _ := main.Dims()
	v := Variable{Start: start, End: end}
	if v.Width() == 1 {
		values := make([]float64, n)
		main.Load(values, start, 0, 1, nil, 0)
		if slices.ContainsFunc(values, func(x float64) bool { return x != 0 && x != 1 }) {
			v.Values = values
			return v
		}
	}
	v.Levels = slices.Repeat([]int32{int32(v.Width())}, n)
	for j := start; j < end; j++ {
		NonZeros(main, j, func(i int, value float64) {
			if value > 0 {
				v.Levels[i] = int32(j - start)
			} else {
				v.Reference = value
			}
		})
	}
	return v
}

// Width returns the variable's number of columns.
func (v *Variable) Width() int { return v.End - v.Start }

// at returns row i of the variable's column k.
func (v *Variable) at(i, k int) float64 {
	switch {
	case v.Levels == nil:
		return v.Values[i]
	case int(v.Levels[i]) == k:
		return 1
	case int(v.Levels[i]) == v.Width():
		return v.Reference
	}
	return 0
}

// HasPairs reports whether s is [Paired].
func HasPairs(s Store) bool {
	_, ok := s.(*Paired)
	return ok
}

// Start returns the first column of a pair, or for len(Pairs) the number of columns.
func (x *Paired) Start(pair int) int {
	if pair == 0 {
		_, p := x.Main.Dims()
		return p
	}
	return int(x.Pairs[pair-1].End)
}

// PairOf returns the pair that has column j, which is not one of Main's.
func (x *Paired) PairOf(j int) int {
	return sort.Search(len(x.Pairs), func(pair int) bool { return int(x.Pairs[pair].End) > j })
}

// Dims implements [Store].
func (x *Paired) Dims() (n, p int) {
	n, _ = x.Main.Dims()
	return n, x.Start(len(x.Pairs))
}

// At implements [Store].
func (x *Paired) At(i, j int) float64 {
	var value [1]float64
	x.Load(value[:], j, 0, 1, nil, i)
	return value[0]
}

// Entries implements [Store].
func (x *Paired) Entries(int) int {
	n, _ := x.Dims()
	return n
}

// Load implements [Store].
func (x *Paired) Load(dst []float64, j int, c, a float64, w []float64, lo int) {
	if j < x.Start(0) {
		x.Main.Load(dst, j, c, a, w, lo)
		return
	}
	pair := x.PairOf(j)
	first, second, k := &x.Variables[x.Pairs[pair].A], &x.Variables[x.Pairs[pair].B], j-x.Start(pair)
	for i := range dst {
		dst[i] = first.at(lo+i, k%first.Width()) * second.at(lo+i, k/first.Width())
	}
	kernel.Centre(dst, dst, c, a, w)
}

// combine takes one pass for each pair, however many of its columns there are in a row of cols.
func (x *Paired) combine(v []float64, cols []int32, centre, coef []float64, lo int) {
	for at := 0; at < len(cols); {
		start, end, pair := 0, x.Start(0), -1
		if int(cols[at]) >= end {
			pair = x.PairOf(int(cols[at]))
			start, end = x.Start(pair), x.Start(pair+1)
		}
		next := at
		for next < len(cols) && start <= int(cols[next]) && int(cols[next]) < end {
			next++
		}
		if pair < 0 {
			x.Main.combine(v, cols[at:next], nil, coef[at:next], lo)
		} else {
			x.addPair(v, pair, cols[at:next], coef[at:next], lo)
		}
		at = next
	}
	for at := 0; centre != nil && at < len(cols); at++ {
		kernel.Centre(v, v, coef[at]*centre[cols[at]], 1, nil)
	}
}

// addPair adds some of a pair's columns to v, by way of a table with a cell for each pair of levels.
func (x *Paired) addPair(v []float64, pair int, cols []int32, coef []float64, lo int) {
	a, b := &x.Variables[x.Pairs[pair].A], &x.Variables[x.Pairs[pair].B]
	wide, high, start := a.Width(), b.Width(), x.Start(pair)
	table := make([]float64, (wide+1)*(high+1))
	for at, j := range cols {
		k, l := (int(j)-start)%wide, (int(j)-start)/wide
		table[k+(wide+1)*l] += coef[at]
		table[wide+(wide+1)*l] += coef[at] * a.Reference
		table[k+(wide+1)*high] += coef[at] * b.Reference
		table[len(table)-1] += coef[at] * a.Reference * b.Reference
	}
	for i := range v {
		cell := level(a.Levels, lo+i) + (wide+1)*level(b.Levels, lo+i)
		v[i] += table[cell] * multiplier(a.Values, int32(lo+i)) * multiplier(b.Values, int32(lo+i))
	}
}

// level returns levels[i], reading nil as zeros.
func level(levels []int32, i int) int {
	if levels == nil {
		return 0
	}
	return int(levels[i])
}

// subset returns some of the rows, which ascend.
func (x *Paired) subset(rows []int) *Paired {
	some := &Paired{Variables: slices.Clone(x.Variables), Pairs: x.Pairs}
	for at := range some.Variables {
		v := &some.Variables[at]
		v.Values, v.Levels = numeric.Pick(v.Values, rows), numeric.Pick(v.Levels, rows)
	}
	if !IsSparse(x.Main) {
		some.Main = Subset(x.Main, rows)
		return some
	}
	n, p := x.Main.Dims()
	placeOf := slices.Repeat([]int32{-1}, n)
	for place, i := range rows {
		placeOf[i] = int32(place)
	}
	var entries Triplets
	for j := range p {
		NonZeros(x.Main, j, func(i int, value float64) {
			if placeOf[i] >= 0 {
				entries.Add(int(placeOf[i]), j, value)
			}
		})
	}
	some.Main = entries.Compress(len(rows), p)
	return some
}

// A fit builds the few products that it needs, so the remaining methods need not be quick.

func (x *Paired) full(int) bool { return true }

// column returns so many rows of column j, from lo, as a store of their own.
func (x *Paired) column(j int, c float64, lo, rows int) Store {
	values := make([]float64, rows)
	x.Load(values, j, c, 1, nil, lo)
	return NewDense(rows, 1, rows, values)
}

func (x *Paired) dot(j int, c float64, v []float64) float64 {
	return x.column(j, c, 0, len(v)).dot(0, 0, v)
}

func (x *Paired) axpy(a float64, j int, c float64, w, v []float64) {
	x.column(j, c, 0, len(v)).axpy(a, 0, 0, w, v)
}

func (x *Paired) dots(dst []float64, cols []int32, centre, v []float64, lo int) {
	for at, j := range cols {
		dst[at] = x.column(int(j), entry(centre, int(j)), lo, len(v)).dot(0, 0, v)
	}
}

func (x *Paired) moments(sum, square, cross []float64, first int, centre, w, r []float64) {
	for at := range sum {
		x.column(first+at, entry(centre, at), 0, len(r)).moments(sum[at:at+1], square[at:], cross[at:], 0, nil, w, r)
	}
}
