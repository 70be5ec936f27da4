package riskset

// A lingering bucket holds rows that had a competing event at some time T. They stay in the risk
// set at each later time t with the share G(t−)/G(T−): the chance that they would still be
// followed (Fine and Gray 1999). That is a product, so running sums give every risk set.
type lingering struct {
	next    int32   // the first event time after T
	last    int32   // the one before that, or −1 if the stratum has none
	inverse float64 // 1/G(T−)
}

// assignLingering moves each row with a competing event that comes before some event
// of its stratum to a bucket after the given number of others.
func (s *Sets) assignLingering(d Data, others int) {
	s.followed = make([]float64, len(s.times))
	for k := range s.strata {
		st := &s.strata[k]
		st.censoring, st.firstLingering = d.Censoring(st.rows), len(s.lingering)
		before := st.censoring.walk()
		for t := st.first; t < st.end; t++ {
			s.followed[t] = before(s.times[t])
		}
		before, next := st.censoring.walk(), st.first
		for _, i := range st.rows {
			for next < st.end && s.times[next] <= d.Stop[i] {
				next++
			}
			if !d.Competing[i] || next == st.end {
				continue
			}
			own := lingering{int32(next), int32(next - 1), 1 / before(d.Stop[i])}
			if next == st.first {
				own.last = -1
			}
			if len(s.lingering) == 0 || s.lingering[len(s.lingering)-1] != own {
				s.lingering = append(s.lingering, own)
			}
			s.bucket[i] = int32(others + len(s.lingering) - 1)
		}
		st.endLingering = len(s.lingering)
	}
}

// addLingering adds to each time the sums of the buckets that linger there, times their shares.
func (s *Sets) addLingering(byTime, sums []float64) {
	for _, st := range s.strata {
		var carried float64 // Σ sum/G(T−) over T < t
		k := st.firstLingering
		for t := st.first; t < st.end; t++ {
			for ; k < st.endLingering && int(s.lingering[k].next) == t; k++ {
				carried += sums[k] * s.lingering[k].inverse
			}
			byTime[t] += s.followed[t] * carried
		}
	}
}

// sumLingering sets each lingering bucket to the sum of x over all times, with its share or
// the square of that. The buckets of the censored rows must hold their sums already.
func (s *Sets) sumLingering(b *buckets, x []float64, squared bool) {
	power := func(share float64) float64 {
		if squared {
			return share * share
		}
		return share
	}
	for _, st := range s.strata {
		var later float64 // Σ G(t−)·x over t > T
		t := st.end
		for k := st.endLingering - 1; k >= st.firstLingering; k-- {
			own := s.lingering[k]
			for ; t > int(own.next); t-- {
				later += power(s.followed[t-1]) * x[t-1]
			}
			b.lingering[k] = power(own.inverse) * later
			if own.last >= 0 {
				b.lingering[k] += b.censored[own.last]
			}
		}
	}
}
