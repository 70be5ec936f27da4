package terms

import (
	"encoding/binary"
	"iter"
	"slices"
)

// A product is a term as its variables' indices, in increasing order.
type product []int32

// key encodes p as a string, so that it can index a map.
func (p product) key() string {
	key := make([]byte, 0, 32)
	for _, v := range p {
		key = binary.AppendUvarint(key, uint64(v))
	}
	return string(key)
}

// times returns the union of two products' variables, since x:x is x.
func (p product) times(q product) product {
	r := slices.Concat(p, q)
	slices.Sort(r)
	return slices.Compact(r)
}

// contains reports whether every variable of q is in p.
func (p product) contains(q product) bool {
	for _, v := range q {
		if _, found := slices.BinarySearch(p, v); !found {
			return false
		}
	}
	return true
}

// A set holds distinct products in the order in which they were added, and
// adds or removes one in constant time.
//
// The order becomes that of the design's columns, among terms of one degree.
type set struct {
	list  []product // nil where one was removed
	index map[string]int
	size  int // the products' total length
}

// setOf returns the set of the given products, in that order.
func setOf(products ...product) *set {
	s := &set{index: make(map[string]int, len(products))}
	for _, p := range products {
		s.add(p)
	}
	return s
}

func (s *set) len() int { return len(s.index) }

// add puts p last, unless the set already has it.
func (s *set) add(p product) {
	key := p.key()
	if _, ok := s.index[key]; !ok {
		s.index[key] = len(s.list)
		s.list = append(s.list, p)
		s.size += len(p)
	}
}

// remove leaves a gap where p was, so that no other product's index changes.
func (s *set) remove(p product) {
	key := p.key()
	if i, ok := s.index[key]; ok {
		delete(s.index, key)
		s.list[i] = nil
		s.size -= len(p)
	}
}

// all yields the products in order.
func (s *set) all() iter.Seq[product] {
	return func(yield func(product) bool) {
		for _, p := range s.list {
			if p != nil && !yield(p) {
				return
			}
		}
	}
}

// merged returns the product of every variable in the set.
func (s *set) merged() product {
	return product(slices.Concat(s.list...)).times(nil)
}
