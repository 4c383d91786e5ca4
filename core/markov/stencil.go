package markov

import "slices"

// A stencil is the chain of a plain line, in which a station's jump has the same
// offset in every state. The first three stations jump so short a way that a
// sweep must take their states one by one. The others are busy throughout long
// blocks of states, to which vector instructions apply their jumps at once.
type stencil struct {
	chainFacts
	states   []int32 // each state's pattern
	patterns []pattern
	blocks   []block
	runs     []run
}

const (
	nearStations  = 3
	maxBlock      = 512
	prefetchBytes = 1024 // runs are too short and too many for the processor to see them coming
)

var ones = slices.Repeat([]float64{1}, maxBlock)

// A pattern holds the near stations' jumps. Idle ones have probability and offset 0.
type pattern struct {
	hold        float64
	probability [nearStations]float64
	offset      [nearStations]int32
}

// A block is a range of states, with the runs that start from them.
type block struct{ first, end, firstRun, endRun int32 }

// A run is a jump that all states of a block share, but for the first skip.
// It leads out of the block, or down if it is a departure.
type run struct {
	skip, offset int32
	rate         float64
}

// targets returns the part of x to which r leads from b.
func (r run) targets(b block, x []float64) []float64 {
	return x[b.first+r.skip+r.offset : b.end+r.offset]
}

func (c *stencil) sweepBias(h []float64, clock, charge float64) {
	var room [maxBlock]float64
	var above float64 // h of the next state, kept in a register
	patterns := c.patterns
	for i := len(c.blocks) - 1; i >= 0; i-- {
		b := c.blocks[i]
		states := c.states[b.first:b.end]
		flows := room[:len(states)]
		clear(flows)
		for _, r := range c.runs[b.firstRun:b.endRun] {
			addScaled(flows[r.skip:], r.rate, r.targets(b, h), -prefetchBytes)
			if r.offset < 0 {
				addScaled(flows[r.skip:], -r.rate*charge, ones[:len(flows)-int(r.skip)], 0)
			}
		}
		h := h[b.first:]
		for s := len(states) - 1; s >= 0; s-- {
			p := &patterns[states[s]]
			above = ((clock+flows[s])*p.hold + p.probability[2]*h[s+int(p.offset[2])] +
				p.probability[1]*h[s+int(p.offset[1])]) + p.probability[0]*above
			h[s] = above
		}
	}
}

func (c *stencil) sweepMass(mass, times []float64) {
	var room [maxBlock]float64
	var arriving float64 // from the state before, kept in a register
	patterns := c.patterns
	for _, b := range c.blocks {
		states := c.states[b.first:b.end]
		spent, near := room[:len(states)], mass[b.first:]
		for s, index := range states {
			p, moving := &patterns[index], near[s]+arriving
			arriving, spent[s] = p.probability[0]*moving, p.hold*moving
			near[s+int(p.offset[1])] += p.probability[1] * moving
			near[s+int(p.offset[2])] += p.probability[2] * moving
			near[s] = 0
		}
		for _, r := range c.runs[b.firstRun:b.endRun] {
			addScaled(r.targets(b, mass), r.rate, spent[r.skip:], prefetchBytes)
		}
		if times != nil {
			copy(times[b.first:], spent)
		}
	}
}

func (c *stencil) eachEdge(visit func(from, to int, probability float64)) {
	for _, b := range c.blocks {
		for s := b.first; s < b.end; s++ {
			p := &c.patterns[c.states[s]]
			for i, probability := range p.probability {
				visit(int(s), int(s+p.offset[i]), probability)
			}
			for _, r := range c.runs[b.firstRun:b.endRun] {
				if s >= b.first+r.skip {
					visit(int(s), int(s+r.offset), r.rate*p.hold)
				}
			}
		}
	}
}

// addScaledGo is the portable form of addScaled.
func addScaledGo(dst []float64, rate float64, src []float64) {
	for i, value := range src[:len(dst)] {
		dst[i] += rate * value
	}
}
