package markov

import (
	"context"

	"github.com/starline-lab/starline/core"
)

// A plainSpace numbers the states of single, reliable, exponential machines.
//
// Digit i counts the parts that station i has finished and station i+1 has not.
// It reaches slots+2, or slots+1 if station i+1 is blocked, and station i is
// blocked at that top value. A state's number is Σ digit[i]·weights[i], so each
// station's jump has one offset in every state, and a pattern is a set of busy stations.
type plainSpace struct {
	rates   []float64
	buffers []int
	weights []int // the states of the digits below i when station i is not blocked
	near    int   // the stations whose jumps the patterns hold
}

func newPlainSpace(line *core.Line, buffers []int) *plainSpace {
	p := &plainSpace{make([]float64, line.Len()), buffers, make([]int, len(buffers)), min(nearStations, len(buffers))}
	for i := range p.rates {
		p.rates[i] = line.Station(i).Rate
	}
	free, blocked := 1, 1
	for i, slots := range buffers {
		p.weights[i] = free
		free, blocked = (slots+2)*free+blocked, (slots+1)*free+blocked
	}
	return p
}

// top returns the greatest value of digit i.
func (p *plainSpace) top(i int, nextBlocked bool) int {
	if nextBlocked {
		return p.buffers[i] + 1
	}
	return p.buffers[i] + 2
}

// fill builds the chain in c, whose memory it reuses.
func (p *plainSpace) fill(ctx context.Context, c *stencil) error {
	c.states, c.patterns, c.blocks, c.runs = resized(c.states, c.size), c.patterns[:0], c.blocks[:0], c.runs[:0]
	c.degree, c.returns = len(p.rates), 1
	patternOf := make([]int32, 1<<len(p.rates)) // by set of busy stations, plus one
	state := 0
	var visit func(i int, nextBlocked bool, busyAfter int)
	visit = func(i int, nextBlocked bool, busyAfter int) {
		first, top := state, p.top(i, nextBlocked)
		for digit := 0; digit <= top && (i < 4 || ctx.Err() == nil); digit++ {
			busy := busyAfter
			if digit > 0 && !nextBlocked {
				busy |= 2 << i
			}
			if i > 0 {
				visit(i-1, digit == top, busy)
				continue
			}
			if digit < top {
				busy |= 1
			}
			if patternOf[busy] == 0 {
				c.patterns = append(c.patterns, p.pattern(busy))
				patternOf[busy] = int32(len(c.patterns))
			}
			c.states[state] = patternOf[busy] - 1
			state++
		}
		if i == p.near-1 {
			p.addBlocks(c, first, state, nextBlocked, busyAfter)
		}
	}
	visit(len(p.buffers)-1, false, 0)
	return p.coarsen(ctx, c)
}

func (p *plainSpace) pattern(busy int) pattern {
	total := 0.0
	for i, rate := range p.rates {
		total += rate * float64(busy>>i&1)
	}
	made := pattern{hold: 1 / total}
	for i := range p.near {
		if busy>>i&1 == 1 {
			made.probability[i], made.offset[i] = p.rates[i]/total, int32(p.offset(i))
		}
	}
	return made
}

// addBlocks adds the states from first to end, which differ in the near digits alone.
func (p *plainSpace) addBlocks(c *stencil, first, end int, nextBlocked bool, busy int) {
	fed := first + p.weights[p.near-1] // from here on the first far station has a part
	for ; first < end; first += maxBlock {
		b := block{first: int32(first), end: int32(min(end, first+maxBlock)), firstRun: int32(len(c.runs))}
		for i := len(p.buffers); i > p.near; i-- {
			if busy>>i&1 == 1 {
				c.runs = append(c.runs, run{0, int32(p.offset(i)), p.rates[i]})
			}
		}
		if !nextBlocked && fed < int(b.end) {
			c.runs = append(c.runs, run{int32(max(0, fed-first)), int32(p.offset(p.near)), p.rates[p.near]})
		}
		b.endRun = int32(len(c.runs))
		c.blocks = append(c.blocks, b)
	}
}

// offset returns the change in the state's number when station i finishes a part.
func (p *plainSpace) offset(i int) int {
	switch i {
	case 0:
		return 1
	case len(p.buffers):
		return -p.weights[i-1]
	}
	return p.weights[i] - p.weights[i-1]
}

func (p *plainSpace) measure(shares []float64, e *core.Evaluation) {
	state := 0
	var visit func(i int, nextBlocked bool) float64
	visit = func(i int, nextBlocked bool) (total float64) {
		top := p.top(i, nextBlocked)
		for digit := 0; digit <= top; digit++ {
			var share float64
			if i > 0 {
				share = visit(i-1, digit == top)
			} else {
				share = shares[state]
				state++
				if digit < top {
					e.Busy[0] += share
				}
			}
			total += share
			waiting := digit
			switch {
			case nextBlocked:
			case digit == 0:
				e.Starved[i+1] += share
			default:
				e.Busy[i+1] += share
				waiting--
			}
			if digit == top {
				e.Blocked[i] += share
				waiting--
			}
			e.Levels[i] += share * float64(waiting)
		}
		return total
	}
	visit(len(p.buffers)-1, false)
}
