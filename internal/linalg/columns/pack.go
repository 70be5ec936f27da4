package columns

import "slices"

// packLimit is the most bytes that a pack may copy.
const packLimit = 24 << 20

// A Pack copies a working set's columns side by side, where that makes them
// quicker to read again and again: sparse columns, which are otherwise a cache
// miss each, and narrow ones, which are otherwise widened each time.
type Pack struct {
	view   View
	sparse csc
	dense  dense
	origin []int32 // the columns given, intercepts too
	index  []int32 // their numbers in view
}

// Follow returns a view and a list that stand for the listed columns of v. As
// long as each list extends the last, the columns of earlier results stay valid.
func (p *Pack) Follow(v *View, cols []int32) (*View, []int32) {
	if _, plain := v.store.(*dense); plain || v.ByTerms() || v.Inverse == nil {
		return v, cols
	}
	bytes := 0
	for _, j := range cols {
		if j != Intercept {
			bytes += 12 * v.store.Entries(int(j))
		}
	}
	if bytes > packLimit {
		return v, cols
	}
	if p.view.store == nil || len(p.origin) > len(cols) || !slices.Equal(p.origin, cols[:len(p.origin)]) {
		p.reset(v)
	}
	for _, j := range cols[len(p.origin):] {
		p.origin, p.index = append(p.origin, j), append(p.index, p.add(v, j))
	}
	return &p.view, p.index
}

func (p *Pack) reset(v *View) {
	p.origin, p.index = p.origin[:0], p.index[:0]
	p.sparse = csc{n: v.n, start: append(p.sparse.start[:0], 0), row: p.sparse.row[:0], value: p.sparse.value[:0]}
	p.sparse.ones = true
	p.dense = dense{grid[float64]{n: v.n, stride: v.n, data: p.dense.data[:0]}}
	p.view = *v
	p.view.Mean, p.view.SD, p.view.Inverse, p.view.eager, p.view.lazy = nil, nil, nil, nil, nil
	p.view.store = &p.dense
	if v.Sparse() {
		p.view.store = &p.sparse
	}
}

func (p *Pack) add(v *View, j int32) int32 {
	if j == Intercept {
		return j
	}
	if sparse, ok := v.store.(*csc); ok {
		rows, values := sparse.column(int(j))
		s := &p.sparse
		s.row, s.value = append(s.row, rows...), append(s.value, values...)
		s.ones = s.ones && !slices.ContainsFunc(values, func(x float64) bool { return x != 1 })
		s.start, s.p = append(s.start, len(s.row)), s.p+1
	} else {
		d := &p.dense
		d.data, d.p = slices.Grow(d.data, d.n)[:len(d.data)+d.n], d.p+1
		v.store.Load(d.part(d.p-1, 0, d.n), int(j), 0, 1, nil, 0)
	}
	to := &p.view
	to.Mean, to.Inverse = append(to.Mean, v.Mean[j]), append(to.Inverse, v.Inverse[j])
	if v.eager != nil {
		to.eager = append(to.eager, v.eager[j])
	}
	if v.lazy != nil {
		to.lazy = append(to.lazy, v.lazy[j])
	}
	return int32(len(to.Inverse) - 1)
}

// IncludeAll is [View.Include] for each nonzero values[i], with the column cols[at[i]], or cols[i] if at is nil.
func (v *View) IncludeAll(c *Combination, cols, at []int32, values []float64) {
	count, end := len(c.cols), len(c.cols)+len(values)
	kept, coefs := slices.Grow(c.cols, len(values))[:end], slices.Grow(c.coef, len(values))[:end]
	work, total, constant := slices.Grow(c.work, len(values))[:end], c.work.Total(), c.constant
	sparse, _ := v.store.(*csc)
	cost := v.Cost(Intercept) // and of any other column, unless they are sparse
	for i, coef := range values {
		if at != nil {
			i = int(at[i])
		}
		j := cols[i]
		if j == Intercept {
			constant += coef
			continue
		}
		if coef == 0 {
			continue
		}
		coef *= v.Inverse[j]
		constant -= coef * entry(v.lazy, int(j))
		if sparse != nil {
			cost = sparse.cost(j)
		}
		total += cost
		kept[count], coefs[count], work[count] = j, coef, total
		count++
	}
	c.cols, c.coef, c.work, c.constant = kept[:count], coefs[:count], work[:count], constant
}
