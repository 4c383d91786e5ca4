package markov

import (
	"context"

	"github.com/starline-lab/starline/core"
)

// A generalSpace numbers the states of a series without scrap or pallets. A state is a bank for each
// station and a level for each buffer, and its number is the sum of a term for
// each, with the last station the most significant.
type generalSpace struct {
	line    *core.Line
	buffers []int
	banks   [][]bank
	weights []int // the states up to station i in which it is not blocked

	// The state that walk is visiting.
	at, levels []int
}

func newGeneralSpace(line *core.Line, buffers []int) *generalSpace {
	k := line.Len()
	g := &generalSpace{line, buffers, make([][]bank, k), make([]int, k), make([]int, k), make([]int, k-1)}
	starved, fed := 0, 1 // the states upstream of a station that has, or has not, an idle machine
	for i := range k {
		g.banks[i] = newBanks(line.Station(i), i == 0, i == k-1)
		all := 0
		for j := range g.banks[i] {
			c := &g.banks[i][j]
			c.offset = all
			if c.idle > 0 {
				all += starved
			} else {
				all += fed
			}
			if c.blocked == 0 {
				g.weights[i] = all
			}
		}
		if i < k-1 {
			starved, fed = g.weights[i], buffers[i]*g.weights[i]+all
		}
	}
	return g
}

func (g *generalSpace) bank(i int) *bank { return &g.banks[i][g.at[i]] }

// walk visits the states in order, until visit returns false.
func (g *generalSpace) walk(visit func(state int) bool) {
	state := 0
	var descend func(i int, mayBlock bool) bool
	descend = func(i int, mayBlock bool) bool {
		for j := range g.banks[i] {
			c := &g.banks[i][j]
			g.at[i] = j
			switch {
			case c.blocked > 0 && !mayBlock:
				return true
			case i == 0 && c.idle == 0:
				if !visit(state) {
					return false
				}
				state++
			case i > 0:
				for level := 0; level == 0 || c.idle == 0 && level <= g.buffers[i-1]; level++ {
					g.levels[i-1] = level
					if !descend(i-1, c.idle == 0 && level == g.buffers[i-1]) {
						return false
					}
				}
			}
		}
		return true
	}
	descend(len(g.banks)-1, false)
}

func (g *generalSpace) fill(ctx context.Context, c *sparse) error {
	rows := newRowSharer(c)
	var jumps []jump
	g.walk(func(state int) bool {
		jumps = g.appendJumps(jumps[:0])
		rows.set(state, jumps)
		return state%4096 != 0 || ctx.Err() == nil
	})
	return ctx.Err()
}

// appendJumps lists the jumps from the state being visited.
func (g *generalSpace) appendJumps(jumps []jump) []jump {
	last := len(g.banks) - 1
	for i := last; i >= 0; i-- {
		c := g.bank(i)
		for _, m := range c.inside {
			jumps = append(jumps, jump{offset: g.change(i, m.to), rate: m.rate})
		}
		if c.finish.rate == 0 {
			continue
		}
		j := jump{rate: c.finish.rate, departs: i == last}
		switch {
		case i == last:
			j.offset = g.release(i, c.finish.to)
		case g.bank(i+1).idle > 0:
			j.offset = g.change(i+1, g.bank(i+1).started) + g.release(i, c.finish.to)
		case g.levels[i] < g.buffers[i]:
			j.offset = g.weights[i] + g.release(i, c.finish.to)
		default:
			j.offset = g.change(i, c.finish.to)
		}
		jumps = append(jumps, j)
	}
	return jumps
}

// change returns the offset of giving station i another bank.
func (g *generalSpace) change(i, to int) int { return g.banks[i][to].offset - g.bank(i).offset }

// release returns the offset of giving station i the bank from, and then
// letting one of its blocked machines pass its part on and look for the next.
func (g *generalSpace) release(i, from int) int {
	freed := g.banks[i][from].released
	restarted := g.change(i, g.banks[i][freed].started)
	switch {
	case i == 0:
		return restarted
	case g.bank(i-1).blocked > 0:
		return restarted + g.release(i-1, g.at[i-1])
	case g.levels[i-1] > 0:
		return restarted - g.weights[i-1]
	}
	return g.change(i, freed)
}

func (g *generalSpace) eachState(visit func(state int, banks, levels []int)) {
	g.walk(func(state int) bool {
		visit(state, g.at, g.levels)
		return true
	})
}

func (g *generalSpace) measure(shares []float64, e *core.Evaluation) {
	measureBanks(g, g.banks, shares, e)
}
