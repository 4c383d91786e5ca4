package region

import (
	"context"
	"errors"
	"math/big"

	"github.com/starline-lab/starline/core"
)

// maxCountWork bounds the terms of the count times the buffers.
const maxCountWork = 2_000_000

// ErrUncountable is why Count may fail.
var ErrUncountable = errors.New("there are too many allocations within these upper bounds to count them")

// Count sums, by inclusion and exclusion, over the sets of buffers that pass their upper bound.
func (r Region) Count(ctx context.Context) (*big.Int, error) {
	// Counting the empty places instead gives the same number, and may need fewer terms.
	free := min(r.Slots-core.Slots(r.Lower), core.Slots(r.Upper)-r.Slots)
	signs := map[int]*big.Int{0: big.NewInt(1)} // by the slots that the excesses take
	movable := 0
	for i, lower := range r.Lower {
		if lower == r.Upper[i] {
			continue
		}
		movable++
		excess := r.Upper[i] - lower + 1
		if excess > free {
			continue
		}
		next := make(map[int]*big.Int, 2*len(signs))
		for taken, weight := range signs {
			next[taken] = weight
		}
		for taken, weight := range signs {
			if taken+excess <= free {
				sum := new(big.Int).Neg(weight)
				if other := signs[taken+excess]; other != nil {
					sum.Add(sum, other)
				}
				next[taken+excess] = sum
			}
		}
		if signs = next; len(signs)*len(r.Lower) > maxCountWork {
			return nil, ErrUncountable
		}
	}
	if movable == 0 {
		return big.NewInt(1), nil
	}
	total := new(big.Int)
	for taken, weight := range signs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		ways := binomial(int64(free-taken+movable-1), int64(movable-1))
		total.Add(total, ways.Mul(ways, weight))
	}
	return total, nil
}

// binomial is much quicker than [big.Int.Binomial] for large k.
func binomial(n, k int64) *big.Int {
	k = min(k, n-k)
	top := new(big.Int).MulRange(n-k+1, n)
	return top.Quo(top, new(big.Int).MulRange(1, k))
}
