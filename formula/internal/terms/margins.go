package terms

import "slices"

// FullCoding says, for each variable of each term, whether it is a factor that
// needs a column for every level there. Contrasts do instead when the rest of
// the term is empty or lies within an earlier term. If there is no intercept,
// the first factor stands in for it.
//
// This is the rule of R. In a + a:g, the term a spans the sum
// of a:g over g's levels, so one level is redundant. In a:g alone, none is.
func (m *Model) FullCoding(isFactor func(variable int32) bool, intercept bool) [][]bool {
	full := make([][]bool, len(m.Terms))
	earlier := setOf()
	// containing[v] lists the earlier terms that have the variable v.
	containing := make([][]product, len(m.Variables))
	covered := func(rest product) bool {
		if _, ok := earlier.index[rest.key()]; ok || len(rest) == 0 {
			return true
		}
		// A term that contains rest has each of its variables, so the shortest list will do.
		rarest := slices.MinFunc(rest, func(a, b int32) int { return len(containing[a]) - len(containing[b]) })
		return slices.ContainsFunc(containing[rarest], func(p product) bool { return p.contains(rest) })
	}
	for t, term := range m.Terms {
		p := product(term.Variables)
		full[t] = make([]bool, len(p))
		for i, v := range p {
			if isFactor(v) {
				full[t][i] = !intercept || !covered(slices.Concat(p[:i], p[i+1:]))
				intercept = true
			}
		}
		earlier.add(p)
		for _, v := range p {
			containing[v] = append(containing[v], p)
		}
	}
	return full
}
