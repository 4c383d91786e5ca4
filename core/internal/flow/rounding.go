package flow

import (
	"context"
	"math"
)

// lookahead is how many buffers the rounding considers at once.
const lookahead = 2

// round returns whole slots, at most the given total, near the relaxation's.
//
// Rounding each buffer by itself leaves some stretch of a long line short, and
// that stretch then sets the throughput. So round walks down the line at a fixed
// throughput, making up for each rounding in the next buffers, and bisects on
// that throughput. It returns nil if it finds nothing.
func (r *relaxation) round(ctx context.Context, slots int) (best []int) {
	relaxed := r.theta
	low, high := relaxed-0.1*min(relaxed, 1-relaxed)-1e-15, relaxed
	buffers := make([]int, len(r.lower))
	for halving := 0; halving < 16 && ctx.Err() == nil; halving++ {
		r.theta = (low + high) / 2
		total, starved := 0, 0.0
		for i := range buffers {
			var cost float64
			if buffers[i], starved, cost = r.choose(i, starved, lookahead); math.IsInf(cost, 1) {
				total = math.MaxInt
				break
			}
			total += buffers[i]
		}
		if total <= slots {
			low, best = r.theta, append(best[:0], buffers...)
		} else {
			high = r.theta
		}
	}
	r.theta = relaxed
	return best
}

// choose rounds buffer i down or up, whichever needs fewer slots over the next
// depth buffers. It returns the slots, the starvation after them, and that need.
func (r *relaxation) choose(i int, starved float64, depth int) (slots int, after, cost float64) {
	if i == r.buffers() {
		return 0, 0, 0
	}
	l, spare := r.link(i), r.slack(i, r.theta)-starved
	need := l.slotsFor(r.theta, spare, r.slack(i+1, r.theta)*r.starving[i+1])
	if depth == 0 {
		return 0, 0, r.fined(i, need)
	}
	cost = math.Inf(1)
	down := int(min(max(need, float64(r.lower[i])), float64(r.upper[i])))
	for b := down; b <= min(down+1, r.upper[i]); b++ {
		if next, _ := l.starvation(r.theta, spare, b); next < r.slack(i+1, r.theta) {
			if _, _, rest := r.choose(i+1, next, depth-1); float64(b)+rest < cost {
				slots, after, cost = b, next, float64(b)+rest
			}
		}
	}
	return slots, after, cost
}
