package search

import "math/rand/v2"

// knuth is the subtractive generator x[n] = x[n-55] - x[n-24], modulo 2^64.
type knuth struct {
	recent [55]uint64
	oldest int
}

// NewKnuthSource returns the generator that the paper uses: the subtractive
// method with lags 55 and 24 (Knuth, Seminumerical Algorithms). Different
// streams of one seed are independent.
func NewKnuthSource(seed, stream uint64) rand.Source {
	k, seeds := new(knuth), NewSource(seed, stream)
	for i := range k.recent {
		k.recent[i] = seeds.Uint64()
	}
	k.recent[0] |= 1 // the full period needs an odd number
	return k
}

// NewSource returns the default generator, a PCG.
func NewSource(seed, stream uint64) rand.Source { return rand.NewPCG(seed, stream) }

func (k *knuth) Uint64() uint64 {
	i := k.oldest
	k.oldest = (i + 1) % len(k.recent)
	k.recent[i] -= k.recent[(i+55-24)%len(k.recent)]
	return k.recent[i]
}
