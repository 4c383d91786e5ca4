package simd

import (
	"math/bits"
	"math/rand/v2"
)

// A Source is 16 generators side by side, each the xoshiro256++ of Blackman and Vigna.
type Source [4][Lanes]uint64

// Seed starts the generators from seeds.
func (s *Source) Seed(seeds *rand.PCG) {
	for word := range s {
		for i := range s[word] {
			s[word][i] = seeds.Uint64()
		}
	}
}

// Bits fills dst with uniform random numbers.
func (s *Source) Bits(dst []uint32) { active.bits(s, batches(dst)) }

// batches returns numbers, which must be whole batches, since the assembly checks no bounds.
func batches[T uint32 | float32](numbers []T) []T {
	if len(numbers) == 0 || len(numbers)%Batch != 0 {
		panic("simd: not a whole number of batches")
	}
	return numbers
}

func bitsGo(source *Source, dst []uint32) {
	for i := range source[0] {
		a, b, c, d := source[0][i], source[1][i], source[2][i], source[3][i]
		for at := 2 * i; at < len(dst)-1; at += 2 * Lanes {
			result := bits.RotateLeft64(a+d, 23) + a
			dst[at], dst[at+1] = uint32(result), uint32(result>>32)
			shifted := b << 17
			c ^= a
			d ^= b
			b ^= c
			a ^= d
			c ^= shifted
			d = bits.RotateLeft64(d, 45)
		}
		source[0][i], source[1][i], source[2][i], source[3][i] = a, b, c, d
	}
}
