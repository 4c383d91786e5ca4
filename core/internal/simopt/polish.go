package simopt

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/region"
)

const (
	polishRounds    = 4
	probeShare      = 0.5  // of a round; the race gets the rest
	leastProbe      = 2000 // steps
	leastBatchProbe = 250  // beside batches, where one slot is worth more and the gradient says less
	staleWeight     = 0.5  // of a margin that was measured before some other slot moved

	singleMoves = 24 // in a race
	mostUses    = 4  // of one buffer as the source of those, or as the destination

	// Buffers near each other stand in for each other, so a move between
	// neighbours gains about this share of a lot's worth more than the margins say.
	nearBonus = 0.15
)

// canPolish reports whether the seconds suffice to tell what one slot is worth in every buffer.
// That takes the square of the stations, so long lines rely on the gradient.
func (o *Optimizer) canPolish(reg region.Region, seconds float64) bool {
	probes := 2*len(reg.Lower) + 1
	steps := o.stepsFor(probes, probeShare*seconds/polishRounds)
	least := max(leastProbe, o.warmUp)
	if o.Jumps() {
		least = max(leastBatchProbe, int64(10*o.largestBatch()))
	}
	return probes <= o.mostContenders(reg.Slots) && steps >= least
}

// polish improves the best allocation by moving lots of slots. Each round measures what every
// buffer gains by a lot more and loses by a lot less, and races the moves that promise the most.
func (o *Optimizer) polish(ctx context.Context, reg region.Region, seconds float64) (err error) {
	const lotsPerBuffer = 16
	m, settled := margins{lot: max(reg.Slots/len(reg.Lower)/lotsPerBuffer, 1)}, !o.canPolish(reg, seconds)
	for deadline, round := o.spent+seconds, seconds/polishRounds; err == nil && !settled && deadline-o.spent > round/2; {
		work := min(round, deadline-o.spent)
		if err = o.measure(ctx, reg, &m, probeShare*work); err == nil {
			settled, err = o.race(ctx, m.promising(reg, o.best), (1-probeShare)*work)
		}
	}
	return err
}

// margins are the changes in throughput, as fractions, from a lot more or less in one buffer.
type margins struct {
	lot        int
	at         []int // the allocation that they were last measured at
	more, less []margin
}

type margin struct{ gain, weight float64 } // no weight if the bounds forbid it

func (o *Optimizer) measure(ctx context.Context, reg region.Region, m *margins, seconds float64) error {
	if m.at == nil {
		m.more, m.less = make([]margin, len(o.best)), make([]margin, len(o.best))
	}
	allocations, margins := [][]int{o.best}, []*margin{nil}
	for i, slots := range o.best {
		// What was measured before still counts, but less so once any slot has moved.
		if m.at != nil && slots != m.at[i] {
			m.more[i], m.less[i] = margin{}, margin{}
		} else if !slices.Equal(m.at, o.best) {
			m.more[i].weight *= staleWeight
			m.less[i].weight *= staleWeight
		}
		for side, changed := range []int{slots + m.lot, slots - m.lot} {
			if changed >= reg.Lower[i] && changed <= reg.Upper[i] {
				buffers := slices.Clone(o.best)
				buffers[i] = changed
				allocations, margins = append(allocations, buffers), append(margins, []*margin{&m.more[i], &m.less[i]}[side])
			}
		}
	}
	m.at = o.best
	steps := o.stepsFor(len(allocations), seconds)
	probes, err := o.enter(ctx, allocations, steps/8)
	if err == nil {
		err = o.advance(ctx, probes, steps)
	}
	if err != nil {
		return err
	}
	for i, probe := range probes[1:] {
		gain, _ := probe.gainOver(probes[0])
		known := margins[i+1]
		known.weight += float64(steps)
		known.gain += (gain - known.gain) * float64(steps) / known.weight
	}
	o.runs = probes[0].runs
	return nil
}

// A move takes a lot from one buffer to another.
type move struct {
	from, to int
	gain     float64 // if the two changes did not affect each other
	promise  float64
}

// promising returns buffers, and the allocations near it that the margins favour.
func (m *margins) promising(reg region.Region, buffers []int) [][]int {
	if reg.Priced() {
		return m.trades(reg, buffers)
	}
	var moves []move
	for from, less := range m.less {
		for to, more := range m.more {
			if from != to && less.weight > 0 && more.weight > 0 {
				gain := more.gain + less.gain
				moves = append(moves, move{from, to, gain, gain + nearBonus*more.gain/math.Abs(float64(to-from))})
			}
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(b.promise, a.promise) })
	moved := func(buffers []int, v move) []int {
		buffers = slices.Clone(buffers)
		buffers[v.from], buffers[v.to] = buffers[v.from]-m.lot, buffers[v.to]+m.lot
		return buffers
	}

	// Moves that seem to gain and share no buffer are also tried together.
	allocations, together, taken := [][]int{buffers}, buffers, make([]bool, len(buffers))
	for _, v := range moves {
		if v.gain > 0 && !taken[v.from] && !taken[v.to] {
			together, taken[v.from], taken[v.to] = moved(together, v), true, true
			allocations = append(allocations, together)
		}
	}
	gives, takes, singles := make([]int, len(buffers)), make([]int, len(buffers)), 0
	for _, v := range moves {
		if singles < singleMoves && gives[v.from] < mostUses && takes[v.to] < mostUses {
			allocations = append(allocations, moved(buffers, v))
			gives[v.from], takes[v.to], singles = gives[v.from]+1, takes[v.to]+1, singles+1
		}
	}
	return allocations
}
