package markov

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/starline-lab/starline/core"
)

// usableBuffers returns buffers without the slots that the pallets can never fill.
func usableBuffers(line *core.Line, buffers []int) []int {
	buffers = slices.Clone(buffers)
	if path := line.MainPath(); line.Pallets() > 0 {
		for _, i := range path[:len(path)-1] {
			buffers[i] = min(buffers[i], line.Pallets())
		}
	}
	return buffers
}

// counts holds numbers of states by the pallets in them. Without pallets it has one entry.
type counts []float64

// add adds factor times other, with some more pallets in each state.
func (c counts) add(other counts, factor float64, pallets int) {
	for n := pallets; n < len(c); n++ {
		c[n] += factor * other[n-pallets]
	}
}

// The most pallets, and machines on their way, for which boundStates counts by pallets.
const mostCountedPallets, mostCountedMachines = 2000, 30

// boundStates returns at least the size of the chain of any line, without building anything. It
// counts the states in which no idle machine could start and no blocked one could pass its part on.
func boundStates(line *core.Line, buffers []int) float64 {
	size, onPath := 1, make([]int, line.Len()) // 1 where each part holds a pallet that is counted
	if pallets := line.Pallets(); pallets > 0 && pallets <= mostCountedPallets && !line.Has(func(s core.Station) bool { return s.Machines > mostCountedMachines }) {
		size = pallets + 1
		for _, i := range line.MainPath() {
			onPath[i] = 1
		}
	}
	// The states of a station's feeders together: all, and those in which each has a part ready.
	all, ready, banks := make([]counts, line.Len()+1), make([]counts, line.Len()+1), 0.0
	one := func() counts { return append(counts{1}, make(counts, size-1)...) }
	for i := range line.Len() {
		s := line.Station(i)
		if banks += spreads(s.Machines, places(s)+2); all[i] == nil {
			all[i], ready[i] = one(), one()
		}
		starving := slices.Clone(all[i])
		if i > 0 || line.Pallets() == 0 {
			starving.add(ready[i], -1, 0)
		}
		free, blocked := countStation(s, all[i], starving, onPath[i])
		all[i], ready[i] = nil, nil
		if i == line.Len()-1 {
			if total := floats.Sum(free); total < 1e300 {
				return max(total, banks)
			}
			break
		}

		offering := make(counts, size)
		offering.add(blocked, 1, onPath[i]*buffers[i])
		if onPath[i] == 0 {
			offering.add(free, float64(buffers[i]), 0)
		}
		for level := 1; level <= onPath[i]*buffers[i]; level++ {
			offering.add(free, 1, level)
		}
		free.add(offering, 1, 0)
		if next := line.Next(i); all[next] == nil {
			all[next], ready[next] = free, offering
		} else {
			all[next], ready[next] = product(all[next], free), product(ready[next], offering)
		}
	}
	return math.Inf(1)
}

// countStation returns the states up to a station in which none of its machines is blocked, and those in which some are.
func countStation(s core.Station, fed, starving counts, onPath int) (free, blocked counts) {
	free, blocked = make(counts, len(fed)), make(counts, len(fed))
	for idle := range s.Machines + 1 {
		before, loaded := fed, s.Machines-idle
		if idle > 0 {
			before = starving
		}
		working := spreads(loaded, places(s))
		free.add(before, working, onPath*loaded)
		blocked.add(before, spreads(loaded, places(s)+1)-working, onPath*loaded)
	}
	return free, blocked
}

func product(a, b counts) counts {
	result := make(counts, len(a))
	for pallets, factor := range b {
		if factor != 0 {
			result.add(a, factor, pallets)
		}
	}
	return result
}
