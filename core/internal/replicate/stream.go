package replicate

import "math/rand/v2"

// A Stream names a sequence of random numbers. Different streams are independent.
type Stream struct {
	Seed    uint64
	Purpose Purpose
	Round   int // which of the purpose's runs
	Group   int
}

// A Purpose keeps the random numbers that choose an allocation from those that judge it.
type Purpose uint8

// The purposes.
const (
	Evaluating Purpose = iota
	Confirming
	Searching
	Comparing // of changes to a line
	Doubting  // its inputs
)

// Next returns the stream of the following round.
func (s Stream) Next() Stream {
	s.Round++
	return s
}

// Of returns the stream of a group.
func (s Stream) Of(group int) Stream {
	s.Group = group
	return s
}

// Source returns the stream as a generator.
func (s Stream) Source() *rand.PCG {
	// PCG states that differ in a few bits begin alike, so these only seed another.
	near := rand.NewPCG(s.Seed, uint64(s.Purpose)<<56|uint64(s.Group)<<48|uint64(s.Round))
	return rand.NewPCG(near.Uint64(), near.Uint64())
}
