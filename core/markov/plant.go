package markov

import (
	"context"
	"math/bits"
	"slices"

	"github.com/starline-lab/starline/core"
)

// needsExploring reports whether the line has assembly, scrap or pallets. Its states then
// have no numbering in closed form, and are found by following every jump from the empty line.
func needsExploring(line *core.Line) bool {
	return line.Assembles() || line.Pallets() > 0 || line.Has(func(s core.Station) bool { return s.Scrap > 0 })
}

// A plantSpace numbers the states of such a line in the order of their keys. A key has each station's
// bank and the level before it, the last station first, so that the movement of parts leads up.
type plantSpace struct {
	line    *core.Line
	buffers []int
	feeders [][]int
	banks   [][]bank
	onPath  []bool // the station's parts are on pallets

	width int // the bytes of a number in a key
	keys  []string

	from, to plantState
	key      []byte
}

type plantState struct {
	at, levels []int
	pallets    int // in use
}

func newPlantSpace(line *core.Line, buffers []int) *plantSpace {
	k := line.Len()
	p := &plantSpace{line: line, buffers: buffers, feeders: line.Feeders(), banks: make([][]bank, k), onPath: make([]bool, k)}
	p.from, p.to = plantState{at: make([]int, k), levels: make([]int, k-1)}, plantState{at: make([]int, k), levels: make([]int, k-1)}
	for _, i := range line.MainPath() {
		p.onPath[i] = line.Pallets() > 0
	}
	greatest := slices.Max(buffers)
	for i := range k {
		p.banks[i] = newBanks(line.Station(i), false, false)
		greatest = max(greatest, len(p.banks[i]))
	}
	p.width = (bits.Len(uint(greatest)) + 7) / 8
	return p
}

// encode returns the key of p.to, which lasts until the next call.
func (p *plantSpace) encode() []byte {
	p.key = p.key[:0]
	put := func(n int) {
		for shift := 8 * (p.width - 1); shift >= 0; shift -= 8 {
			p.key = append(p.key, byte(n>>shift))
		}
	}
	for i := len(p.banks) - 1; i >= 0; i-- {
		if put(p.to.at[i]); i > 0 {
			put(p.to.levels[i-1])
		}
	}
	return p.key
}

// decode sets p.from.
func (p *plantSpace) decode(key string) {
	take := func() (n int) {
		for range p.width {
			n, key = n<<8|int(key[0]), key[1:]
		}
		return n
	}
	p.from.pallets = 0
	for i := len(p.banks) - 1; i >= 0; i-- {
		if p.from.at[i] = take(); p.onPath[i] {
			p.from.pallets += p.line.Station(i).Machines - p.banks[i][p.from.at[i]].idle
		}
		if i > 0 {
			if p.from.levels[i-1] = take(); p.onPath[i-1] {
				p.from.pallets += p.from.levels[i-1]
			}
		}
	}
}

func (p *plantSpace) bank(i int) *bank { return &p.banks[i][p.to.at[i]] }

// release frees one of station i's blocked machines.
func (p *plantSpace) release(i int) { p.to.at[i] = p.bank(i).released }

// load starts station i's idle machines as far as it can, and then those that this frees.
func (p *plantSpace) load(i int) {
	lacks := func(feeder int) bool { return p.to.levels[feeder] == 0 && p.bank(feeder).blocked == 0 }
	for p.bank(i).idle > 0 && !slices.ContainsFunc(p.feeders[i], lacks) {
		if i == 0 && p.onPath[0] {
			if p.to.pallets == p.line.Pallets() {
				return
			}
			p.to.pallets++
		}
		p.to.at[i] = p.bank(i).started
		for _, feeder := range p.feeders[i] {
			if p.bank(feeder).blocked == 0 {
				p.to.levels[feeder]--
			} else {
				p.release(feeder)
				p.load(feeder)
			}
		}
	}
}

// eachJump calls visit for each jump from p.from, with its target in p.to.
func (p *plantSpace) eachJump(visit func(rate float64, departs bool)) {
	last := len(p.banks) - 1
	begin := func(i, bank int) {
		copy(p.to.at, p.from.at)
		copy(p.to.levels, p.from.levels)
		p.to.at[i], p.to.pallets = bank, p.from.pallets
	}
	leave := func(i int) {
		if p.release(i); p.onPath[i] {
			p.to.pallets--
		}
		p.load(i)
		p.load(0)
	}
	for i := last; i >= 0; i-- {
		c := &p.banks[i][p.from.at[i]]
		for _, m := range c.inside {
			begin(i, m.to)
			visit(m.rate, false)
		}
		if c.finish.rate == 0 {
			continue
		}
		scrap := p.line.Station(i).Scrap
		if scrap > 0 {
			begin(i, c.finish.to)
			leave(i)
			visit(c.finish.rate*scrap, false)
		}
		if begin(i, c.finish.to); i == last {
			leave(i)
		} else {
			if p.to.levels[i] < p.buffers[i] {
				p.to.levels[i]++
				p.release(i)
			}
			p.load(p.line.Next(i))
			p.load(i)
		}
		visit(c.finish.rate*(1-scrap), i == last)
	}
}

func (p *plantSpace) fill(ctx context.Context, c *sparse) error {
	for i := range p.banks { // bank 0 is all idle
		p.load(i)
	}
	numbers := map[string]int{}
	note := func(float64, bool) {
		if _, known := numbers[string(p.encode())]; !known {
			p.keys = append(p.keys, string(p.key))
			numbers[p.keys[len(p.keys)-1]] = 0
		}
	}
	note(0, false)
	for state := 0; state < len(p.keys); state++ {
		if state%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		p.decode(p.keys[state])
		p.eachJump(note)
	}
	slices.Sort(p.keys)
	for state, key := range p.keys {
		numbers[key] = state
	}

	c.size = len(p.keys)
	rows := newRowSharer(c)
	var jumps []jump
	for state, key := range p.keys {
		if state%1024 == 0 && ctx.Err() != nil {
			break
		}
		p.decode(key)
		jumps = jumps[:0]
		p.eachJump(func(rate float64, departs bool) {
			jumps = append(jumps, jump{numbers[string(p.encode())] - state, rate, departs})
		})
		rows.set(state, jumps)
	}
	return ctx.Err()
}

func (p *plantSpace) eachState(visit func(state int, banks, levels []int)) {
	for state, key := range p.keys {
		p.decode(key)
		visit(state, p.from.at, p.from.levels)
	}
}

func (p *plantSpace) measure(shares []float64, e *core.Evaluation) {
	measureBanks(p, p.banks, shares, e)
}
