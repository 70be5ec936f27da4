package columns

// Shifted returns p columns, of which column j + by is column j of a store from
// [Triplets.Compress], and the others are 0. The entries are shared. It also counts
// those that fall outside.
func Shifted(sparse Store, by, p int) (_ Store, outside int) {
	s := sparse.(*csc)
	start := make([]int, p+1)
	for j := range start {
		start[j] = s.start[min(max(j-by, 0), s.p)]
	}
	return NewSparse(s.n, p, start, s.row[:start[p]], s.value[:start[p]]), len(s.row) - (start[p] - start[0])
}
