package search

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/region"
)

// climbBatch is the number of neighbours tried at once. It is fixed, so that the
// path does not depend on the workers.
const climbBatch = 8

// climb moves slots, or steps of a pool, within one of the regions and at most reach apart, for as long as that
// improves the tracker's best. It tries large moves before small ones, and near
// ones before far ones.
func (t *tracker) climb(regions region.Product, part, reach int) error {
	reg := regions[part]
	reach = min(reach, len(reg.Lower)-1)
	for slots := max(reg.Slots/len(reg.Lower)/4, 1); slots >= 1; slots /= 2 {
		for distance := 1; distance <= reach; distance++ {
			improved, err := t.climbRing(regions, part, slots, distance)
			if err != nil {
				return err
			}
			if improved {
				distance = 0
			}
		}
	}
	return nil
}

// climbRing makes one round of the moves of a given size and distance.
func (t *tracker) climbRing(regions region.Product, part, slots, distance int) (improved bool, err error) {
	reg := regions[part]
	var batch [][]int
	moves := 2 * (len(reg.Lower) - distance)
	for n := range moves {
		move := transfer{n / 2, n/2 + distance, slots}
		if n%2 == 1 {
			move.from, move.to = move.to, move.from
		}
		if reg.Room(regions.Part(t.best.buffers, part), move.from, move.to) >= slots {
			batch = append(batch, slices.Clone(t.best.buffers))
			if move.apply(regions.Part(batch[len(batch)-1], part)); t.run.varies() {
				t.run.space.follow(batch[len(batch)-1], part, move)
			}
		}
		if len(batch) == climbBatch || n == moves-1 && len(batch) > 0 {
			before := t.best.value
			if err := t.tryAll(batch, before+tie*math.Abs(before)); err != nil {
				return false, err
			}
			improved, batch = improved || t.best.value > before, batch[:0]
		}
	}
	return improved, nil
}
