package replicate

import (
	"context"
	"math"

	"github.com/starline-lab/starline/core/internal/simd"
)

// warmUp runs from empty, for twice as long each time, until the parts in the line stop growing and no queue is still on the move.
// Past the limit only their growth keeps it going, since on a long line some queue moves for very long.
func (r *plantRun) warmUp(ctx context.Context, room *scratch, steps, limit, fillingLimit int64) (int64, error) {
	const settled = 1.02
	least, totals := steps, make([]Totals, len(r.model.machines))
	earlier, levels := make([]simd.Row, len(r.buffers)), make([]simd.Row, len(r.buffers))
	for made, before, wasStill := int64(0), 0.0, false; steps < fillingLimit; made, steps = steps, 2*steps {
		began := r.Clock()
		if err := r.advance(ctx, room, steps-made); err != nil {
			return 0, err
		}
		elapsed, parts, moving := Since(r, began), 0.0, false
		for i := range levels {
			for lane, p := range r.plants {
				levels[i][lane] = p.stations[i].Waiting / elapsed[lane]
			}
			moving = moving || r.model.random && drifts(earlier[i], levels[i])
		}
		r.takeTotals(totals)
		for _, t := range totals {
			parts += (t.Waiting + t.Loaded + t.Held) / Sum(elapsed[:])
		}
		full := parts <= settled*before
		still := full && !moving
		if still && wasStill { // a slow drift shows only in the longer run
			return made, nil
		} else if full && 2*steps >= limit {
			return max(steps, limit), nil
		}
		before, wasStill, earlier, levels = parts, still, levels, earlier
	}
	return max(fillingLimit, least), nil
}

// drifts reports whether a buffer's level has changed alike in the lanes, by more than chance would have it.
func drifts(before, after simd.Row) bool {
	const standardErrors, leastParts = 5, 0.02
	for lane := range after {
		after[lane] -= before[lane]
	}
	change, variance := MeanVariance(after[:])
	return math.Abs(change) > max(standardErrors*math.Sqrt(variance), leastParts)
}
