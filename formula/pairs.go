package formula

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/terms"
)

// mostPairColumns is the most that a pair may have and yet be searched.
const mostPairColumns = 10_000

// A Search is what a formula's calls of pairs ask for: interactions that a fit is to look through.
// The schema has no terms for them until [Schema.WithPairs] adds some.
type Search struct {
	// Members are the main effects, with the columns that their pairs multiply: for s(x), only x.
	Members []Term
	// Found are the terms that [Schema.WithPairs] has added, in that order.
	Found []Term

	plan *search
}

// A search names its members by their order among the schema's terms.
type search struct {
	terms  []int           // the place of each member
	parts  []part          // what stands for it in a product
	sets   [][]int         // the members of each call, ascending
	barred map[[2]int]bool // the pairs that the formula has, or has removed
}

// Search returns what pairs() asks for, or nil if the formula does not call it.
func (s *Schema) Search() *Search {
	if s.search == nil {
		return nil
	}
	all := s.entire().Terms()
	out := &Search{Found: all[len(all)-len(s.found):], plan: s.search}
	for m, i := range s.search.terms {
		all[i].End = all[i].Start + s.search.parts[m].width()
		out.Members = append(out.Members, all[i])
	}
	return out
}

// Pairs yields the pairs to search, in ascending order, as indices into Members. It leaves out
// those that the formula itself has or removes, and those with over 10,000 columns.
func (s *Search) Pairs() iter.Seq2[int, int] {
	return func(yield func(a, b int) bool) {
		for a, b := range s.plan.all() {
			if s.plan.allows(a, b) && !yield(a, b) {
				return
			}
		}
	}
}

// all yields every pair of members that share a call.
func (s *search) all() iter.Seq2[int, int] {
	return func(yield func(a, b int) bool) {
		var later []int
		for a := range s.parts {
			later = later[:0]
			for _, set := range s.sets {
				if at, ok := slices.BinarySearch(set, a); ok {
					later = append(later, set[at+1:]...)
				}
			}
			slices.Sort(later)
			for _, b := range slices.Compact(later) {
				if !yield(a, b) {
					return
				}
			}
		}
	}
}

// allows reports whether a pair that shares a call is searched.
func (s *search) allows(a, b int) bool { return !s.barred[[2]int{a, b}] && !s.tooWide(a, b) }

func (s *search) tooWide(a, b int) bool {
	return s.parts[a].width() > mostPairColumns/s.parts[b].width()
}

// has reports whether [Search.Pairs] yields a pair.
func (s *search) has(a, b int) bool {
	both := func(set []int) bool { return slices.Contains(set, a) && slices.Contains(set, b) }
	return s != nil && a < b && slices.ContainsFunc(s.sets, both) && s.allows(a, b)
}

// WithPairs returns a schema that also has a term a:b for each of some of [Search.Pairs]. They follow
// its other terms, in the order given. Their columns are the products of those of the main effects.
func (s *Schema) WithPairs(pairs [][2]int) (*Schema, error) {
	wider := *s.entire()
	wider.terms = slices.Clone(wider.terms)
	d := &draft{Schema: &wider}
	if err := d.addPairs(pairs, maxColumns); err != nil {
		return nil, err
	}
	if err := d.nameAll(maxNameBytes); err != nil {
		return nil, err
	}
	return d.Schema, nil
}

// addPairs lays out a term for each pair, as long as there are at most so many columns in all.
func (d *draft) addPairs(pairs [][2]int, most int) error {
	for _, pair := range pairs {
		if !d.search.has(pair[0], pair[1]) {
			return errors.New("formula: a pair is not among those that pairs() searches")
		}
		a, b, start := d.search.parts[pair[0]], d.search.parts[pair[1]], d.terms[len(d.terms)-1].End
		end := start + a.width()*b.width()
		if end > most {
			return fmt.Errorf("formula: with its pairs, the design has more than %d columns", most)
		}
		d.terms = append(d.terms, term{Term: Term{Start: start, End: end}, parts: []part{a, b}})
	}
	d.found = slices.Concat(d.found, pairs)
	return nil
}

// asMember returns what stands for v in a pair. That is v itself, except that a smooth term has its
// argument as its first column, and so can be the main effect of that.
func (v *variable) asMember() *variable {
	if v.shape == nil || !v.node.IsCall("s") {
		return v
	}
	column, _ := v.shape.scant()
	return &variable{node: column.node, label: column.label(), number: column, reads: v.reads}
}

// listed returns, for each call of pairs, the spellings of its members.
func (d *draft) listed() (calls []map[string]bool) {
	for _, members := range d.model.Searches {
		spellings := map[string]bool{}
		for _, i := range members {
			if v := d.variables[i]; v != nil { // or else it was removed
				spellings[v.asMember().node.String()] = true
			}
		}
		calls = append(calls, spellings)
	}
	return calls
}

// dropSmoothedMembers takes out the plain term x that pairs() adds, if s(x) has the same column.
func (d *draft) dropSmoothedMembers() {
	calls, smoothed := d.listed(), map[string]bool{}
	if calls == nil {
		return
	}
	for _, t := range d.model.Terms {
		if v := d.variables[t.Variables[0]]; v.asMember() != v {
			smoothed[v.asMember().node.String()] = true
		}
	}
	d.model.Terms = slices.DeleteFunc(d.model.Terms, func(t terms.Term) bool {
		spelling := d.variables[t.Variables[0]].node.String()
		return len(t.Variables) == 1 && smoothed[spelling] &&
			slices.ContainsFunc(calls, func(call map[string]bool) bool { return call[spelling] })
	})
}

// planSearch finds the members of each call of pairs among the terms that have been laid out.
func (d *draft) planSearch() error {
	calls := d.listed()
	if calls == nil {
		return nil
	}
	s := &search{sets: make([][]int, len(calls)), barred: map[[2]int]bool{}}
	memberOf := map[string]int{}
	for i, t := range d.terms {
		p := part{t.parts[0].asMember(), t.parts[0].full}
		spelling := p.node.String()
		for c, call := range calls {
			if len(t.parts) == 1 && call[spelling] {
				s.sets[c], memberOf[spelling] = append(s.sets[c], len(s.parts)), len(s.parts)
			}
		}
		if m, listed := memberOf[spelling]; !listed || m < len(s.parts) {
			continue
		}
		if p.basis != nil || p.shape != nil {
			return p.node.Errorf("pairs() takes numbers and factors, and %s is neither; "+
				"pair the plain column, and add this as a term of its own", p.node)
		}
		s.terms, s.parts = append(s.terms, i), append(s.parts, p)
	}
	for _, t := range slices.Concat(d.model.Terms, d.model.Removed) {
		if len(t.Variables) != 2 {
			continue
		}
		a, hasA := memberOf[d.model.Variables[t.Variables[0]].String()]
		b, hasB := memberOf[d.model.Variables[t.Variables[1]].String()]
		if hasA && hasB {
			s.barred[[2]int{min(a, b), max(a, b)}] = true
		}
	}
	d.search = s
	return nil
}

// reviewSearch warns of pairs that have too many levels to be searched, and of calls that have none.
func (t *trainer) reviewSearch() {
	if t.search == nil {
		return
	}
	count, wide, example := 0, 0, ""
	for a, b := range t.search.all() {
		count++
		if t.search.tooWide(a, b) {
			wide, example = wide+1, t.search.parts[a].label+":"+t.search.parts[b].label
		}
	}
	switch {
	case wide > 0:
		t.warn("pairs() leaves out %d of its %d pairs, such as %s, which have over %d columns each; "+
			"pool the rare levels to have them searched", wide, count, example, mostPairColumns)
	case count == 0:
		t.warn("pairs() has fewer than two variables, so there is no pair to search")
	}
}
