package markov

import "github.com/starline-lab/starline/core"

// A space numbers the states of a line.
type space interface {
	// measure fills in the levels and shares from each state's share of time.
	measure(shares []float64, e *core.Evaluation)
}

// A bankSpace has states that are a bank for each station and a level for each buffer.
type bankSpace interface {
	eachState(visit func(state int, banks, levels []int))
}

func measureBanks(space bankSpace, banks [][]bank, shares []float64, e *core.Evaluation) {
	machines := make([]int, len(banks))
	for i := range machines {
		machines[i] = e.Line.Station(i).Machines
	}
	space.eachState(func(state int, at, levels []int) {
		for i, n := range machines {
			c, each := &banks[i][at[i]], shares[state]/float64(n)
			e.Starved[i] += each * float64(c.idle)
			e.Blocked[i] += each * float64(c.blocked)
			e.Down[i] += each * float64(c.down)
			e.Busy[i] += each * float64(n-c.idle-c.blocked-c.down)
		}
		for i, level := range levels {
			e.Levels[i] += shares[state] * float64(level)
		}
	})
}

// orderByLevel returns each state's position when they are sorted by the level
// of one buffer. No jump changes a level by more than one, so this makes a band.
func orderByLevel(space bankSpace, buffer, slots, states int) []int32 {
	position := make([]int32, states)
	next := make([]int32, slots+2)
	space.eachState(func(state int, _, levels []int) {
		position[state] = int32(levels[buffer])
		next[levels[buffer]+1]++
	})
	for level := 1; level < len(next); level++ {
		next[level] += next[level-1]
	}
	for state, level := range position {
		position[state] = next[level]
		next[level]++
	}
	return position
}
