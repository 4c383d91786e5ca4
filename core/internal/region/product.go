package region

import (
	"context"
	"math/big"
	"slices"
)

// A Product is the vectors that join an allocation of each of its regions. None of those has prices.
type Product []Region

// Part returns the stretch of a vector that belongs to region n.
func (p Product) Part(vector []int, n int) []int {
	for _, r := range p[:n] {
		vector = vector[len(r.Lower):]
	}
	return vector[:len(p[n].Lower):len(p[n].Lower)]
}

func (p Product) join(part func(Region) []int) (vector []int) {
	for _, r := range p {
		vector = append(vector, part(r)...)
	}
	return vector
}

// Even returns the vector whose parts are most even.
func (p Product) Even() []int { return p.join(Region.Even) }

// First returns the first vector.
func (p Product) First() []int { return p.join(Region.First) }

// Next steps to the following vector, if there is one. The first part changes most often.
func (p Product) Next(vector []int) bool {
	for n := range p {
		if p[n].Next(p.Part(vector, n)) {
			return true
		}
		copy(p.Part(vector, n), p[n].First())
	}
	return false
}

// Single reports whether there is just one vector.
func (p Product) Single() bool {
	return !slices.ContainsFunc(p, func(r Region) bool { return !r.Single() })
}

// Vast is [Region.Vast] for any of the regions.
func (p Product) Vast() bool { return slices.ContainsFunc(p, Region.Vast) }

// Holds reports whether every part of a vector is within its bounds.
func (p Product) Holds(vector []int) bool {
	for n := range p {
		if p[n].Outside(p.Part(vector, n)) >= 0 {
			return false
		}
	}
	return true
}

// Count returns the number of vectors.
func (p Product) Count(ctx context.Context) (*big.Int, error) {
	all := big.NewInt(1)
	for _, r := range p {
		count, err := r.Count(ctx)
		if err != nil {
			return nil, err
		}
		all.Mul(all, count)
	}
	return all, nil
}
