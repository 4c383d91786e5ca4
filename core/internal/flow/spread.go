package flow

import (
	"context"
	"math"
	"slices"
)

// Spread gives searches a good start, in time linear in the stations. It shares
// out slots as if they could be cut into fractions, and then rounds. The result
// honours the bounds, and sums to slots or somewhat less. If ctx ends, it is a rougher one.
//
// Once each station's slack is split into starvation and blocking, every
// buffer's size follows in closed form. Spread alternates between fitting the
// throughput to the slots and moving the splits to where they need the fewest.
func (m *Model) Spread(ctx context.Context, slots int, lower, upper []int) []int {
	r := m.newRelaxation(lower, upper)
	for round := 0; round < 6 && ctx.Err() == nil; round++ {
		r.fit(float64(slots))
		for range 3 {
			for i := 1; i < len(lower); i++ {
				r.improveSplit(i)
			}
		}
	}
	r.fit(float64(slots))
	if sizes := r.round(ctx, slots); sizes != nil {
		return sizes
	}
	sizes := make([]int, len(lower))
	for i := range sizes {
		sizes[i] = int(r.bounded(i))
	}
	return sizes
}

// Estimate returns about the fewest slots that reach a throughput below the
// bottleneck's, from an even split of each station's slack.
func (m *Model) Estimate(throughput float64, lower, upper []int) int {
	r := m.newRelaxation(lower, upper)
	r.theta = throughput / m.capacity
	return int(math.Ceil(r.total()))
}

type relaxation struct {
	*Model
	lower, upper []int
	theta        float64
	starving     []float64 // the part of each station's slack that it spends starved
}

func (m *Model) newRelaxation(lower, upper []int) *relaxation {
	r := &relaxation{m, lower, upper, 0, slices.Repeat([]float64{0.5}, len(m.loads))}
	r.starving[0], r.starving[len(lower)] = 0, 1
	return r
}

func (r *relaxation) total() (slots float64) {
	for i := range r.lower {
		slots += r.bounded(i)
	}
	return slots
}

func (r *relaxation) need(i int) float64 {
	return r.link(i).slotsFor(r.theta, r.slack(i, r.theta)*(1-r.starving[i]), r.slack(i+1, r.theta)*r.starving[i+1])
}

func (r *relaxation) bounded(i int) float64 {
	return min(max(r.need(i), float64(r.lower[i])), float64(r.upper[i]))
}

func (r *relaxation) cost(i int) float64 { return r.fined(i, r.need(i)) }

// fined returns the slots that buffer i takes, with a fine for passing its upper bound.
func (r *relaxation) fined(i int, need float64) float64 {
	return max(need, float64(r.lower[i])) + 3*positive(need-float64(r.upper[i]))
}

// fit sets the throughput that uses up the slots, by bisection on the
// logarithm of the bottleneck's slack.
func (r *relaxation) fit(slots float64) {
	tight, loose := math.Log(1e-15), 0.0
	for precision := 0.01 / (slots + 1); loose-tight > max(precision, 1e-12); {
		middle := (tight + loose) / 2
		r.theta = -math.Expm1(middle)
		if r.total() > slots {
			tight = middle
		} else {
			loose = middle
		}
	}
	r.theta = -math.Expm1(loose)
}

// improveSplit takes one safeguarded Newton step on the log-odds of station i's split.
func (r *relaxation) improveSplit(i int) {
	odds := math.Log(r.starving[i] / (1 - r.starving[i]))
	costAt := func(step float64) float64 {
		r.starving[i] = 1 / (1 + math.Exp(-min(max(odds+step, -20), 20)))
		return r.cost(i-1) + r.cost(i)
	}
	const probe = 0.003
	below, here, above := costAt(-probe), costAt(0), costAt(probe)
	step := math.Copysign(1, below-above)
	if curvature := below + above - 2*here; curvature > 0 {
		step = min(max(probe*(below-above)/(2*curvature), -1), 1)
	}
	for range 4 {
		if costAt(step) < here {
			return
		}
		step /= 3
	}
	costAt(0)
}
