package core

import (
	"slices"

	"github.com/starline-lab/starline/core/internal/mention"
)

// MinBuffers returns a copy of the fewest slots that searches give each buffer, or nil.
func (l *Line) MinBuffers() []int { return slices.Clone(l.minBuffers) }

// MaxBuffers returns a copy of the most slots that searches give each buffer, or nil. MaxSlots stands for no limit.
func (l *Line) MaxBuffers() []int { return slices.Clone(l.maxBuffers) }

// WithLimits returns the line with those limits, either of which may be nil. The present allocation may break them.
func (l *Line) WithLimits(least, most []int) (*Line, error) {
	if most != nil {
		if err := l.CheckBuffers("max_buffers", most); err != nil {
			return nil, err
		}
	}
	if least != nil && len(least) != len(l.places) {
		return nil, l.CheckBuffers("min_buffers", least)
	}
	for i, slots := range least {
		if slots < 0 || slots > MaxSlots {
			return nil, ParamErrorf("min_buffers", "%v: got %d slots, want 0 to %d", mention.BufferOf(l, i), slots, MaxSlots)
		}
		if most != nil && slots > most[i] {
			return nil, ParamErrorf("min_buffers", "%v: the least, %d, is above the most, %d", mention.BufferOf(l, i), slots, most[i])
		}
	}
	changed := *l
	changed.minBuffers, changed.maxBuffers = slices.Clone(least), slices.Clone(most)
	return &changed, nil
}

// SlotCosts returns a copy of what a slot costs in each buffer, or nil if each costs 1.
func (l *Line) SlotCosts() []float64 { return slices.Clone(l.slotCosts) }

// WithSlotCosts returns the line with those costs, which may be nil.
func (l *Line) WithSlotCosts(costs []float64) (*Line, error) {
	if costs != nil && len(costs) != len(l.places) {
		return nil, ParamErrorf("slot_costs", "got %d costs, want %d for a line of %d stations", len(costs), len(l.places), l.Len())
	}
	for i, cost := range costs {
		if cost != 0 && !usable(cost) {
			return nil, ParamErrorf("slot_costs", "%v: got %g, want a finite cost that is not negative", mention.BufferOf(l, i), cost)
		}
	}
	changed := *l
	changed.slotCosts = slices.Clone(costs)
	return &changed, nil
}

// SlotCost returns what a slot costs in buffer i.
func (l *Line) SlotCost(i int) float64 {
	if l.slotCosts == nil {
		return 1
	}
	return l.slotCosts[i]
}

// PricesDiffer reports whether the cost of an allocation is other than a positive multiple of its slots.
func (l *Line) PricesDiffer() bool {
	return slices.ContainsFunc(l.slotCosts, func(cost float64) bool { return cost == 0 || cost != l.slotCosts[0] })
}

// Cost returns what the slots of an allocation cost.
func (l *Line) Cost(buffers []int) (cost float64) {
	for i, slots := range buffers {
		cost += float64(l.SlotCost(i) * float64(slots))
	}
	return cost
}
