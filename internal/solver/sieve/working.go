package sieve

import "slices"

// Admit adds the listed blocks that are not yet in the working set, and returns
// them in scratch space.
func (l *Loop) Admit(list []int32) []int32 {
	fresh := l.list[:0]
	for _, block := range list {
		if !l.working[block] {
			l.working[block] = true
			l.width += l.widthOf(block)
			fresh = append(fresh, block)
		}
	}
	l.list, l.size = fresh, l.size+len(fresh)
	l.solver.Admit(fresh)
	return fresh
}

func (l *Loop) widthOf(block int32) int {
	group, _ := l.Layout.Split(block)
	return l.Layout.Width(group)
}

// admitCandidates is Admit, in ascending order.
func (l *Loop) admitCandidates(candidates []candidate) []int32 {
	l.list = l.list[:0]
	for _, c := range candidates {
		l.list = append(l.list, c.block)
	}
	slices.Sort(l.list)
	return l.Admit(l.list)
}

// dismiss takes out the blocks that drop picks.
func (l *Loop) dismiss(drop func(block int32) bool) {
	count := 0
	for m := range l.solver.Working() {
		if drop(m.Block) {
			l.working[m.Block] = false
			l.width -= l.widthOf(m.Block)
			count++
			if m.Active {
				l.version++
			}
		}
	}
	if count > 0 {
		l.size -= count
		l.solver.Dismiss(func(block int32) bool { return !l.working[block] })
	}
}

// highest reorders c, and returns the k with the highest scores, by Hoare's selection.
func highest(c []candidate, k int) []candidate {
	if len(c) <= k {
		return c
	}
	for lo, hi := 0, len(c)-1; lo < hi; {
		pivot, i, j := c[k].score, lo, hi
		for i <= j {
			for c[i].score > pivot {
				i++
			}
			for c[j].score < pivot {
				j--
			}
			if i <= j {
				c[i], c[j] = c[j], c[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
	return c[:k]
}
