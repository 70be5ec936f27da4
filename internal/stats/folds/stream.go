package folds

import (
	"hash/fnv"
	"math/rand/v2"
)

// A Stream gives each row its fold knowing nothing of the other rows, so the folds
// do not depend on how the rows are cut into chunks or shared among machines.
type Stream struct {
	Folds int
	Seed  uint64
}

// OfRow returns the fold of the row at a position in the stream, from 0.
//
// Each run of Folds rows goes round the folds from a random start, which keeps them
// even. A hash of a row's values would put all equal rows in one fold, and so ruin
// the scores of discrete data.
func (s Stream) OfRow(position int64) int {
	folds := int64(s.Folds)
	return (s.random(uint64(position/folds)) + int(position%folds)) % s.Folds
}

// OfGroup returns the fold of all the rows that have the given label.
func (s Stream) OfGroup(label string) int {
	hash := fnv.New64a()
	hash.Write([]byte(label))
	return s.random(hash.Sum64())
}

// random returns a fold that depends only on the seed and the key.
func (s Stream) random(key uint64) int {
	return int(rand.NewPCG(s.Seed, key).Uint64() % uint64(s.Folds))
}
