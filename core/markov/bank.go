package markov

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/starline-lab/starline/core"
)

// A bank is the state of one station: how many of its machines do what.
type bank struct {
	idle, blocked, down int
	stages              []stage // the machines at work or under repair, by rising place

	offset int // its term in a state's number

	// The banks that follow from this one.
	inside   []move // a phase ends, or a machine fails or is repaired
	finish   move   // a part is finished and its machine becomes blocked
	released int    // a blocked machine becomes idle
	started  int    // an idle machine takes a part
}

// A stage counts the machines in one place: the phase times the modes, plus the mode.
// Mode 0 is work, and each kind of stop has another.
type stage struct{ place, machines int }

type move struct {
	to   int
	rate float64
}

// places returns the number of places that a machine of s with a part can be in.
func places(s core.Station) int { return s.Phases() * modes(s) }

func modes(s core.Station) int {
	if s.Fails() {
		return 2 + len(s.Stops.List())
	}
	return 1 + len(s.Stops.List())
}

// countStates returns the size of the chain of a series without scrap or pallets, without building anything.
func countStates(line *core.Line, buffers []int) float64 {
	// The states of the stations so far: all, and those in which the latest is not blocked.
	all, free := 1.0, 0.0
	for i := range line.Len() {
		s := line.Station(i)
		fed := 1.0
		if i > 0 {
			fed = float64(buffers[i-1])*free + all
		}
		kinds := places(s)
		all = spreads(s.Machines, kinds+1)*fed + spreads(s.Machines-1, kinds+2)*free
		free = spreads(s.Machines, kinds)*fed + spreads(s.Machines-1, kinds+1)*free
		if !(all < 1e300) {
			return math.Inf(1)
		}
	}
	return free
}

// spreads returns the ways to spread machines over places.
func spreads(machines, places int) float64 {
	if machines <= 1 {
		return float64(1 + machines*(places-1))
	}
	return math.Round(combin.GeneralizedBinomial(float64(machines+places-1), float64(machines)))
}

// newBanks returns every bank of s, ordered so that all moves but repairs and
// releases lead onwards, and so that banks without a blocked machine come first.
// The first station is idle, and the last blocked, only in passing and one machine at a time.
func newBanks(s core.Station, first, last bool) []bank {
	modes, places := modes(s), places(s)
	var banks []bank
	var spread func(c bank, place, left int)
	spread = func(c bank, place, left int) {
		least, most := 0, left
		if first {
			least = max(left-1, 0)
		} else if last {
			most = min(left, 1)
		}
		for blocked := least; blocked <= most; blocked++ {
			banks = append(banks, bank{idle: left - blocked, blocked: blocked, down: c.down, stages: c.stages})
		}
		for ; left > 0 && place < places; place++ {
			for n := 1; n <= left; n++ {
				next := bank{down: c.down + n*min(place%modes, 1), stages: append(slices.Clip(c.stages), stage{place, n})}
				spread(next, place+1, left-n)
			}
		}
	}
	spread(bank{}, 0, s.Machines)
	slices.SortStableFunc(banks, func(a, b bank) int {
		return cmp.Or(a.blocked-b.blocked, b.idle-a.idle, a.progress()-b.progress())
	})
	linkBanks(s, banks)
	return banks
}

func (c *bank) progress() int {
	sum := 0
	for _, st := range c.stages {
		sum += st.place * st.machines
	}
	return sum
}

// key identifies the bank that c becomes when one machine leaves the place
// from and one enters the place to (-1 for neither), with blocked machines blocked.
func (c *bank) key(from, to, blocked int) string {
	stages := slices.Clone(c.stages)
	for _, change := range []stage{{from, -1}, {to, 1}} {
		i, found := slices.BinarySearchFunc(stages, change.place, func(st stage, place int) int { return st.place - place })
		if found {
			stages[i].machines += change.machines
		} else if change.place >= 0 {
			stages = slices.Insert(stages, i, change)
		}
	}
	key := binary.AppendVarint(nil, int64(blocked))
	for _, st := range stages {
		if st.machines != 0 {
			key = binary.AppendVarint(binary.AppendVarint(key, int64(st.place)), int64(st.machines))
		}
	}
	return string(key)
}

func linkBanks(s core.Station, banks []bank) {
	index := make(map[string]int, len(banks))
	for i := range banks {
		index[banks[i].key(-1, -1, banks[i].blocked)] = i
	}
	phases, modes, stops := s.Phases(), modes(s), s.AllStops()
	for i := range banks {
		c := &banks[i]
		c.released, c.started = index[c.key(-1, -1, c.blocked-1)], index[c.key(-1, 0, c.blocked)]
		for _, st := range c.stages {
			machines := float64(st.machines)
			moveTo := func(place int, rate float64) {
				c.inside = append(c.inside, move{index[c.key(st.place, place, c.blocked)], machines * rate})
			}
			if mode := st.place % modes; mode > 0 {
				moveTo(st.place-mode, 1/stops[mode-1].Time.Mean())
				continue
			}
			for kind, stop := range stops {
				moveTo(st.place+1+kind, 1/stop.MTBF)
			}
			if rate := s.Rate * float64(phases); st.place/modes < phases-1 {
				moveTo(st.place+modes, rate)
			} else {
				c.finish = move{index[c.key(st.place, -1, c.blocked+1)], machines * rate}
			}
		}
	}
}
