package pairs

import (
	"slices"
	"sort"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Coefficients are those of a model's columns that are not zero, for each output.
type Coefficients struct {
	Support []int // ascending
	Slopes  [][]float64
}

// add appends column j, if it has a coefficient: entry at of some output's values.
func (c *Coefficients) add(j int, values [][]float64, at int) {
	if slices.ContainsFunc(values, func(v []float64) bool { return v[at] != 0 }) {
		c.Support = append(c.Support, j)
		for k := range values {
			c.Slopes[k] = append(c.Slopes[k], values[k][at])
		}
	}
}

// Fold takes the coefficients of the pool's columns to those of the paired matrix, in which a pair
// has only its products. Its copies of the main effects join the main columns. Adding a constant to
// each output then gives the same predictor.
func (p *Pool) Fold(c Coefficients) (folded Coefficients, constants []float64) {
	x, outputs := p.search.x, len(c.Slopes)
	main, tables := make([][]float64, outputs), make([][]float64, outputs)
	next := sort.SearchInts(c.Support, p.Starts[0])
	for k := range main {
		main[k] = make([]float64, p.Starts[0])
		for at, j := range c.Support[:next] {
			main[k][j] = c.Slopes[k][at]
		}
	}
	products, constants := Coefficients{Slopes: make([][]float64, outputs)}, make([]float64, outputs)
	for block, pair := range p.Pairs {
		from := next
		next += sort.SearchInts(c.Support[from:], p.Starts[block+1])
		if next == from {
			continue
		}
		a, b := p.search.members(pair)
		wide, high := a.Width(), b.Width()
		for k := range tables {
			table := zeros(&tables[k], (wide+1)*(high+1))
			for at := from; at < next; at++ {
				table[p.cells[c.Support[at]-p.Starts[0]]] = c.Slopes[k][at]
			}
			table[0] *= p.search.inverse[pair]
			constants[k] += foldTable(table, a, b, main[k])
		}
		for j := range wide * high {
			products.add(x.Start(pair)+j, tables, j+j/wide)
		}
	}
	folded.Slopes = make([][]float64, outputs)
	for j := range p.Starts[0] {
		folded.add(j, main, j)
	}
	folded.Support = slices.Concat(folded.Support, products.Support)
	for k := range outputs {
		folded.Slopes[k] = slices.Concat(folded.Slopes[k], products.Slopes[k])
	}
	return folded, constants
}

// foldTable recodes both sides of a pair's table. Its last lines are then main effects, which it
// adds to main, and they meet in a constant, which it returns.
func foldTable(table []float64, a, b *variable, main []float64) float64 {
	wide, high := a.Width()+1, b.Width()+1
	for l := range high {
		a.recode(table[l*wide:], 1)
	}
	for k := range wide {
		b.recode(table[k:], wide)
	}
	kernel.Axpy(1, table[(high-1)*wide:][:wide-1], main[a.Start:])
	for l := range high - 1 {
		main[b.Start+l] += table[l*wide+wide-1]
	}
	return table[len(table)-1]
}

// recode takes the coefficients of v's lines, which are stride apart, to those of its columns
// and then a constant.
func (v *variable) recode(coef []float64, stride int) {
	last := v.Width() * stride
	if v.z != nil {
		coef[0] /= v.sd
		coef[last] -= coef[0] * v.mean
		return
	}
	// Each level has the value c + β, and the reference c + Reference·Σβ.
	var sum float64
	for at := 0; at < last; at += stride {
		sum += coef[at]
	}
	coef[last] = (coef[last] - v.Reference*sum) / (1 - v.Reference*float64(v.Width()))
	for at := 0; at < last; at += stride {
		coef[at] -= coef[last]
	}
}
