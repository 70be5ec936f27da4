package columns

import "slices"

// Run numbers a set of columns that share no row, such as a factor's levels, and counts
// them. The numbers of a table's block are consecutive. A column on its own has the count 1.
func (v *View) Run(j int32) (run, count int32) {
	if v.table == nil || j == Intercept {
		return -1, 1
	}
	run = v.table.run[j]
	return run, v.table.runLength[run]
}

// Block returns the block of a table that column j belongs to, or else −1.
func (v *View) Block(j int32) int32 {
	if v.table == nil || j == Intercept {
		return -1
	}
	return v.table.home[j]
}

// Disjoint reports whether the storage shows that no two of the columns share a row.
func (v *View) Disjoint(cols []int32) bool {
	if v.table != nil {
		return !slices.ContainsFunc(cols, func(j int32) bool { return v.table.run[j] != v.table.run[cols[0]] })
	}
	sparse, ok := v.store.(*csc)
	if !ok {
		return false
	}
	taken := make([]uint64, (v.n+63)/64)
	for _, j := range cols {
		rows, _ := sparse.column(int(j))
		for _, i := range rows {
			if taken[i/64]&(1<<(i%64)) != 0 {
				return false
			}
			taken[i/64] |= 1 << (i % 64)
		}
	}
	return true
}
