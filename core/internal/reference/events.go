package reference

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
)

// SimulateEvents is the plainest simulation of the rules that a line can have. It follows every part,
// looks through all machines for each event, and shares no code with the real simulators.
func SimulateEvents(line *core.Line, buffers []int, parts int, seed uint64) *core.Evaluation {
	s := &shop{line: line, stations: line.Stations(), buffers: buffers, random: rand.New(rand.NewPCG(seed, 0)), pallets: line.Pallets()}
	s.waiting, s.feeders = make([][]part, line.Len()), line.Feeders()
	for i, station := range s.stations {
		for range station.Machines {
			s.machines = append(s.machines, &machine{station: i})
		}
	}
	for _, parts := range []int{parts / 10, parts} { // the first is the warm-up
		s.sums, s.output, s.began = core.NewEvaluation(line, buffers, "events"), 0, s.now
		for s.output < parts {
			s.move()
			s.wait()
		}
	}
	e, time := s.sums, s.now-s.began
	e.Throughput, e.Sojourn, e.WIP = float64(s.output)/time, e.Sojourn/float64(s.output), e.WIP/time
	for _, sums := range [][]float64{e.Levels, e.Busy, e.Down, e.Blocked, e.Starved} {
		for i := range sums {
			sums[i] /= time
		}
	}
	return e
}

type shop struct {
	line     *core.Line
	stations []core.Station
	feeders  [][]int
	buffers  []int
	random   *rand.Rand

	now, began      float64
	machines        []*machine
	waiting         [][]part // by buffer
	pallets, output int
	turns           int // orders what happens at one time
	sums            *core.Evaluation
}

type part struct {
	onPallet      bool // or would be, if the line had pallets
	born, arrives float64
}

type machine struct {
	station           int
	parts             []part
	working, finished bool
	workEnds, ends    float64 // the stops come after the work, which changes nothing
	since             int     // the turn in which it became idle or blocked
	made              int
}

func (s *shop) draw(d core.Distribution) float64 {
	p, cv := d.Parameters(), d.CV()
	switch {
	case cv == 0:
		return d.Mean()
	case d.Family() == core.Gamma:
		return distuv.Gamma{Alpha: 1 / (cv * cv), Beta: 1 / (cv * cv * p[0]), Src: s.random}.Rand()
	case d.Family() == core.Lognormal:
		variance := math.Log(1 + cv*cv)
		return p[0] * math.Exp(math.Sqrt(variance)*s.random.NormFloat64()-variance/2)
	case d.Family() == core.Uniform:
		return p[0] + (p[1]-p[0])*s.random.Float64()
	case d.Family() == core.Triangular:
		return distuv.NewTriangle(p[0], p[2], p[1], s.random).Rand()
	}
	return p[s.random.IntN(len(p))]
}

// longest returns station i's machine that has been blocked longest, or idle longest, or nil.
func (s *shop) longest(i int, blocked bool) (first *machine) {
	for _, m := range s.machines {
		if m.station == i && !m.working && m.finished == blocked && (first == nil || m.since < first.since) {
			first = m
		}
	}
	return first
}

func (s *shop) unload(m *machine) (p part) {
	if p, m.parts = m.parts[0], m.parts[1:]; len(m.parts) == 0 {
		s.turns++
		m.finished, m.since = false, s.turns
	}
	return p
}

// move moves parts until none can.
func (s *shop) move() {
	for moved := true; moved; {
		moved = false
		for i, station := range s.stations {
			if m := s.longest(i, true); m != nil && len(s.waiting[i]) < s.buffers[i] {
				p := s.unload(m)
				p.arrives = s.now + station.Transit
				s.waiting[i], moved = append(s.waiting[i], p), true
			}
			moved = s.load(i) || moved
		}
	}
}

func (s *shop) load(i int) bool {
	m := s.longest(i, false)
	lacks := func(f int) bool {
		return (len(s.waiting[f]) == 0 || s.waiting[f][0].arrives > s.now) && (s.buffers[f] > 0 || s.longest(f, true) == nil)
	}
	if m == nil || slices.ContainsFunc(s.feeders[i], lacks) || i == 0 && s.line.Pallets() > 0 && s.pallets == 0 {
		return false
	}
	loaded := part{onPallet: i == 0, born: s.now}
	if i == 0 {
		s.pallets--
	}
	for _, f := range s.feeders[i] {
		var p part
		if s.buffers[f] == 0 {
			p = s.unload(s.longest(f, true))
		} else {
			p, s.waiting[f] = s.waiting[f][0], s.waiting[f][1:]
		}
		if p.onPallet {
			loaded = p
		}
	}
	if m.parts = append(m.parts, loaded); len(m.parts) == s.stations[i].BatchSize() {
		s.start(m)
	}
	return true
}

func (s *shop) start(m *machine) {
	station := s.stations[m.station]
	work, down := s.draw(station.Cycle()), 0.0
	for _, stop := range station.AllStops() {
		for at := stop.MTBF * s.random.ExpFloat64(); stop.Parts == 0 && at < work; at += stop.MTBF * s.random.ExpFloat64() {
			down += s.draw(stop.Time)
		}
		for n := range len(m.parts) {
			if stop.Parts > 0 && (m.made+n+1)%stop.Parts == 0 {
				down += s.draw(stop.Time)
			}
		}
	}
	m.working, m.workEnds, m.ends, m.made = true, s.now+work, s.now+work+down, m.made+len(m.parts)
}

// wait lets the time pass until the next event, and ends the cycles that end then.
func (s *shop) wait() {
	next := math.Inf(1)
	for _, m := range s.machines {
		if m.working {
			next = min(next, m.ends)
		}
	}
	for _, parts := range s.waiting {
		if len(parts) > 0 && parts[0].arrives > s.now {
			next = min(next, parts[0].arrives)
		}
	}
	if math.IsInf(next, 1) {
		panic("deadlock")
	}
	e, passed := s.sums, next-s.now
	for i := range e.Levels {
		e.Levels[i] += passed * float64(len(s.waiting[i]))
		e.WIP += passed * float64(len(s.waiting[i]))
	}
	for _, m := range s.machines {
		i, each := m.station, 1/float64(s.stations[m.station].Machines)
		switch e.WIP += passed * float64(len(m.parts)); {
		case m.working:
			busy := max(min(next, m.workEnds)-s.now, 0)
			e.Busy[i], e.Down[i] = e.Busy[i]+each*busy, e.Down[i]+each*(passed-busy)
		case m.finished:
			e.Blocked[i] += each * passed
		default:
			e.Starved[i] += each * passed
		}
	}
	s.now = next
	for _, m := range s.machines {
		if m.working && m.ends <= s.now {
			s.finish(m)
		}
	}
}

func (s *shop) finish(m *machine) {
	m.parts = slices.DeleteFunc(m.parts, func(p part) bool {
		scrapped, last := s.random.Float64() < s.stations[m.station].Scrap, m.station == len(s.stations)-1
		if last && !scrapped {
			s.output, s.sums.Sojourn = s.output+1, s.sums.Sojourn+s.now-p.born
		}
		if (last || scrapped) && p.onPallet {
			s.pallets++
		}
		return last || scrapped
	})
	s.turns++
	m.working, m.finished, m.since = false, len(m.parts) > 0, s.turns
}
