package replicate

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simd"
)

// A plant is one replication of any line, part by part.
//
// It needs no common calendar of events. The last station asks its feeders for their next parts,
// and they ask theirs. A station is asked only when all that it offered has been taken, so it knows
// when its machines became free, and can put its own events in order.
//
// Only pallets tie a load at station 0 to what happens further down. A part on a parallel machine there
// might yet come back sooner than any pallet known. So a request carries a deadline, the earliest such
// finish. If no pallet is back by then the request fails, and that machine's part goes on first.
type plant struct {
	stations []plantStation
	room     *scratch
	output   int64 // good parts

	unusedPallets int
	returned      heap // pallets

	tracing, timing bool // causes are crossings, or cycles
	causes          []cause
	durations       []float32 // of the causes that are cycles
}

// A cause is a crossing of a buffer or a cycle of a station, on the chain of events that led to a moment.
type cause struct{ earlier, place int32 }

type plantStation struct {
	// The machine that finished last, while it still offers parts.
	offering machine
	offers   int

	// The buffer after the station: a ring of the latest moments when a part was taken from it.
	taken   []moment
	oldest  int
	transit float64

	// The machine that loads next. A single one is always this or the one that offers.
	filling   machine
	isFilling bool
	filled    int
	lastLoad  moment

	parallel      bool
	idle, working heap

	index, batch int
	feeders      []int // the one with pallets first
	usesPallets  bool
	untilScrap   int64   // good parts
	scrapRate    float64 // minus the logarithm of the chance that a part is good

	Totals // with all the time in cycles as Busy

	used    int // of draws
	draws   [2 * simd.Batch]float32
	service service
	fates   rand.PCG
}

// newPlant returns an empty line that has just been switched on.
func (m *Model) newPlant(buffers []int, seeds *rand.PCG, room *scratch) *plant {
	line := m.Line
	p := &plant{stations: make([]plantStation, line.Len()), unusedPallets: line.Pallets()}
	before := m.wholeRounds(partsMadeBefore(seeds))
	for i, station := range line.Stations() {
		s := &p.stations[i]
		s.index, s.batch, s.feeders, s.transit, s.parallel = i, station.BatchSize(), m.feeders[i], station.Transit, station.Machines > 1
		s.service, s.used, s.scrapRate = m.services[i], simd.Batch, -math.Log1p(-station.Scrap)
		s.service.detach()
		s.service.seed(seeds, room)
		s.fates.Seed(seeds.Uint64(), seeds.Uint64())
		s.untilScrap = s.goodRun()
		for _, lead := range s.leads(station, seeds) {
			s.release(machine{made: int64(float64(before)/line.Yield(i))/int64(station.Machines) + lead})
		}
		if i < len(buffers) {
			s.taken = make([]moment, buffers[i]+1)
		}
	}
	if m.random {
		p.output = -m.rhythm.phase(seeds)
	}
	if path := line.MainPath(); line.Pallets() > 0 {
		for n, i := range path {
			if p.stations[i].usesPallets = true; n > 0 {
				others := slices.DeleteFunc(slices.Clone(m.feeders[i]), func(feeder int) bool { return feeder == path[n-1] })
				p.stations[i].feeders = slices.Insert(others, 0, path[n-1])
			}
		}
	}
	return p
}

// wholeRounds rounds parts down to where all machines have made whole batches, as when the line was
// switched on: where in a batch a changeover falls can matter for good. Without chance, all of the start can.
func (m *Model) wholeRounds(parts int64) int64 {
	if !m.random || m.rhythm.round == 0 {
		return 0
	}
	return parts - parts%int64(m.rhythm.round)
}

// leads returns by how many parts each machine is ahead of the others in its changeovers. Where times
// vary they drift apart without end, though far more slowly than a warm-up lasts.
func (s *plantStation) leads(station core.Station, seeds *rand.PCG) []int64 {
	leads := make([]int64, station.Machines)
	if s.service.kind == constant && len(s.service.failures) == 0 || len(s.service.changeovers) == 0 {
		return leads
	}
	for n := 1; n < len(leads); n++ {
		lead := int64(seeds.Uint64()>>44) * int64(s.batch)
		leads[n-1], leads[n] = leads[n-1]-lead, lead
	}
	return leads
}

// flowEvenly gives a new plant the past of one that has made a part each cycle.
func (p *plant) flowEvenly(line *core.Line, cycle float64, state startingState) {
	starts := make([]float64, len(p.stations))
	for i := len(starts) - 2; i >= 0; i-- {
		station, next := line.Station(i), line.Next(i)
		waiting := max(float64(float64(len(p.stations[i].taken)-1)*cycle*line.Yield(next))-station.Transit, 0)
		starts[i] = starts[next] - station.Transit - float64(state.fullness(i)*waiting) - float64(station.Time*(1+station.Downtime()))
	}
	first := slices.Min(starts)
	at := func(time float64) moment { return moment{}.plus(max(time-first, 0)) }
	for i, start := range starts {
		s, lingering := &p.stations[i], state.lingering(i)
		s.filling.moment, s.lastLoad, s.offering.moment = at(start), at(start), at(start)
		for n, m := range slices.Clone(s.idle) {
			if m.moment = at(start); n < len(lingering) {
				m.moment = m.plus(lingering[n])
			}
			s.idle = s.idle[:n]
			s.idle.push(m)
		}
		for n := range s.taken {
			s.taken[n] = at(starts[line.Next(i)] - float64(float64(len(s.taken)-n)*cycle*line.Yield(line.Next(i))))
		}
	}
	for back := 0.0; back > starts[0] && p.unusedPallets > 0; back -= cycle {
		p.returned.push(machine{moment: at(back)})
		p.unusedPallets--
	}
}

// goodRun draws the good parts before the next that is scrapped.
func (s *plantStation) goodRun() int64 {
	const endless = 1 << 62
	if s.scrapRate == 0 {
		return endless
	}
	return int64(min(-math.Log((float64(s.fates.Uint64()>>11)+0.5)*0x1p-53)/s.scrapRate, endless))
}

// with returns a copy that has other buffers.
func (p *plant) with(buffers []int) *plant {
	next := *p
	next.stations, next.returned, next.causes = slices.Clone(p.stations), slices.Clone(p.returned), nil
	for i := range next.stations {
		s := &next.stations[i]
		s.idle, s.working = slices.Clone(s.idle), slices.Clone(s.working)
		if s.service.detach(); i < len(buffers) {
			ring := make([]moment, buffers[i]+1)
			for n := range ring {
				ring[n] = s.taken[(s.oldest+max(n+len(s.taken)-len(ring), 0))%len(s.taken)]
			}
			s.taken, s.oldest = ring, 0
		}
	}
	return &next
}

// makeOutput finishes a cycle of the last station that has good parts. It reports false if the pallets are stuck.
func (p *plant) makeOutput() bool {
	s := &p.stations[len(p.stations)-1]
	if !p.offer(s, never) {
		return false
	}
	p.returnPallets(s, s.offers)
	p.output, s.offers = p.output+int64(s.offers), 0
	s.release(s.offering)
	return true
}

func (p *plant) returnPallets(s *plantStation, pallets int) {
	for ; s.usesPallets && pallets > 0; pallets-- {
		p.returned.push(s.offering)
	}
}

func (s *plantStation) release(m machine) {
	if s.parallel {
		s.idle.push(m)
	} else {
		s.filling = m
	}
}

// offer finishes cycles until one has good parts, unless that needs a pallet after the deadline.
func (p *plant) offer(s *plantStation, deadline uint64) bool {
	for s.offers == 0 {
		if !s.parallel {
			if !p.fill(s, deadline) {
				return false
			}
			s.offering = s.filling
		} else if p.restart(s, deadline) {
			s.offering = s.working.pop()
		} else {
			return false
		}
		s.offers = s.batch
		if s.untilScrap -= int64(s.batch); s.untilScrap >= 0 {
			break
		}
		for ; s.untilScrap < 0; s.untilScrap += 1 + s.goodRun() {
			s.offers--
		}
		if p.returnPallets(s, s.batch-s.offers); s.offers == 0 {
			s.release(s.offering)
		}
	}
	return true
}

// restart starts parallel machines until none that is free could finish before the earliest at work.
func (p *plant) restart(s *plantStation, deadline uint64) bool {
	for s.isFilling || s.idle.earliest() < s.working.earliest() {
		if !s.isFilling {
			s.filling, s.isFilling = s.idle.pop(), true
		}
		if !p.fill(s, min(deadline, s.working.earliest())) {
			return len(s.working) > 0 && s.working.earliest() <= deadline
		}
		s.working.push(s.filling)
		s.isFilling = false
	}
	return true
}

// fill loads the filling machine and starts its cycle, unless that needs a pallet after the deadline.
func (p *plant) fill(s *plantStation, deadline uint64) bool {
	for {
		load := s.filling.later(s.lastLoad)
		for _, feeder := range s.feeders {
			from := &p.stations[feeder]
			if from.offers == 0 && !p.offer(from, deadline) {
				return false
			}
			if from.transit > 0 {
				load = load.later(p.leaving(from, from.taken[from.following()]).plus(from.transit))
			} else {
				load = load.later(from.offering.moment)
			}
		}
		if s.usesPallets && s.index == 0 && !p.takePallet(&load, deadline) {
			return false
		}
		for _, feeder := range s.feeders {
			p.take(&p.stations[feeder], load)
		}
		s.Loaded, s.lastLoad = s.Loaded+float64(float64(s.filled)*load.since(s.lastLoad)), load
		if s.filled++; s.filled == s.batch {
			break
		}
	}
	time := p.cycleTime(s)
	s.Starved, s.Busy, s.Loaded = s.Starved+s.lastLoad.since(s.filling.moment), s.Busy+time, s.Loaded+float64(float64(s.batch)*time)
	if s.filling.moment, s.filled = s.lastLoad.plus(time), 0; p.timing {
		p.causes, p.durations = append(p.causes, cause{int32(s.filling.cause), int32(s.index)}), append(p.durations, float32(time))
		s.filling.cause = int64(len(p.causes) - 1)
	}
	return true
}

// takePallet puts off a load until there is one. It leaves unused pallets for last, which keeps the heap small.
func (p *plant) takePallet(load *moment, deadline uint64) bool {
	switch back := p.returned.earliest(); {
	case back > load.bits && p.unusedPallets > 0:
		p.unusedPallets--
	case back == never || back > max(deadline, load.bits):
		return false
	default:
		*load = load.later(p.returned.pop().moment)
	}
	return true
}

func (s *plantStation) following() int {
	next := s.oldest + 1
	if next == len(s.taken) {
		next = 0
	}
	return next
}

// leaving returns when the part on offer leaves its machine, given when there is room for it.
func (p *plant) leaving(s *plantStation, room moment) moment {
	if p.tracing {
		return p.crossing(s, room)
	}
	return s.offering.later(room)
}

func (p *plant) crossing(s *plantStation, room moment) moment {
	if room.bits <= s.offering.bits {
		return s.offering.moment
	}
	p.causes = append(p.causes, cause{int32(room.cause), int32(s.index)})
	return moment{room.bits, int64(len(p.causes) - 1)}
}

// take notes that the next station loads the part on offer.
func (p *plant) take(s *plantStation, load moment) {
	s.taken[s.oldest], s.oldest = load, s.following()
	left := p.leaving(s, s.taken[s.oldest])
	held := left.since(s.offering.moment)
	s.Waiting, s.Held = s.Waiting+load.since(left), s.Held+held
	if s.offers--; s.offers == 0 {
		s.Blocked += held
		s.release(machine{left, s.offering.made})
	}
}

// cycleTime draws that of the filling machine, with its stops.
func (p *plant) cycleTime(s *plantStation) float64 {
	if s.used == simd.Batch {
		s.service.draw(s.draws[:], simd.Batch, p.room)
		s.used = 0
	}
	time := float64(s.draws[s.used])
	s.used++
	for n := range s.service.changeovers {
		c := &s.service.changeovers[n]
		for range (s.filling.made%c.parts + int64(s.batch)) / c.parts {
			down := s.service.lasting(&c.stop, p.room)
			time, s.service.down = time+down, s.service.down+down
		}
	}
	s.filling.made += int64(s.batch)
	return float64(time * s.service.scale)
}

// forgetCauses begins the chains of causes anew, in the given store.
func (p *plant) forgetCauses(store []cause) {
	p.causes, p.durations = append(store[:0], cause{}), []float32{0}
	forget := func(machines heap) {
		for n := range machines {
			machines[n].cause = 0
		}
	}
	forget(p.returned)
	for i := range p.stations {
		s := &p.stations[i]
		s.offering.cause, s.filling.cause, s.lastLoad.cause = 0, 0, 0
		forget(s.idle)
		forget(s.working)
		for n := range s.taken {
			s.taken[n].cause = 0
		}
	}
}
