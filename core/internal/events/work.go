package events

import (
	"math"
	"math/rand/v2"

	"github.com/starline-lab/starline/core"
)

// An Activity is what a machine spends its time on.
type Activity uint8

// The activities.
const (
	Starved Activity = iota
	Busy
	Down
	Blocked
	Waiting
	Resting
	Activities = iota
)

// A stage is what comes next in a cycle.
type stage uint8

const (
	finishing stage = iota
	switching
	attempting
	working
	changing
	heldBack // it has no part, and begins late
)

const noProduct = math.MaxUint8

type machine struct {
	station *station

	// Shortcuts, since each load on the way from a task to its next step waits for the one before.
	in, out *buffer // its first input; and its output, if that is one buffer for whole parts that do not return
	single  bool    // as its station
	quick   bool    // the end of its task is that of its cycle, and needs no crew

	id      int32
	doing   Activity // unless it is stopped, or waits for a crew
	shown   Activity
	stage   stage
	product uint8 // of its latest cycle
	since   float64
	part    part // the first of a batch

	stopped, mending int8 // its breaks and failures by the clock, and those failures that are under repair

	cursor, owed   int     // the next stop of its stage, and how often the one before must come again
	manual, auto   float64 // the work that is left
	until          []float64
	made, changeAt int64 // parts, as the changeovers count; and no more than those at the next changeover

	parts   []part        // of a batch
	held    []queue[part] // finished parts by output, unless the station's are whole
	pending int           // in those
}

// spend accounts for a machine's time so far, which from now on goes to the given activity.
func (s *Shop) spend(m *machine, on Activity) {
	m.station.spent[m.shown] += s.now - m.since
	m.since, m.shown = s.now, on
}

// do is spend for a machine that may be stopped.
func (s *Shop) do(m *machine, doing Activity) {
	if m.doing = doing; m.stopped == 0 {
		s.spend(m, doing)
	}
}

// start begins a cycle on the parts that m holds.
func (s *Shop) start(m *machine) {
	st := m.station
	if !st.simple && (!st.mostlySimple || m.made+int64(st.batch) >= m.changeAt) {
		s.startStages(m)
		return
	}
	time := st.own.Next(s.room)
	for st.reworks && uniform(&st.fates) < st.rework {
		time += st.own.Next(s.room)
	}
	m.doing, m.quick, m.made = Busy, true, m.made+int64(st.batch)
	if s.spend(m, Busy); s.tracing {
		s.tasks[m.id].cause, s.tasks[m.id].began = s.cause, s.now
	}
	s.schedule(m.id, s.now+time)
}

func (s *Shop) startStages(m *machine) {
	if m.stage, m.cursor, m.quick = attempting, 0, false; m.product != m.part.product() && m.product != noProduct {
		m.stage = switching
	}
	m.product = m.part.product()
	s.proceed(m)
}

// proceed begins the next task of a cycle, or finishes that.
func (s *Shop) proceed(m *machine) {
	st := m.station
	for {
		switch m.stage {
		case switching:
			if m.cursor < len(st.switches) {
				m.cursor++
				s.halt(m, &st.switches[m.cursor-1])
				return
			}
			m.stage = attempting
		case attempting:
			times := &st.own
			if m.product > 0 && st.times != nil {
				times = &st.times[m.product-1]
			}
			if m.stage, m.auto = working, times.Next(s.room); st.operators != noCrew {
				m.manual = float64(m.auto * st.manual)
				m.auto -= m.manual
			}
			s.work(m)
			return
		case working:
			if s.failsNow(m) {
				return
			} else if m.manual > 0 || m.auto > 0 {
				s.work(m)
				return
			}
			if m.stage, m.cursor = changing, 0; st.rework > 0 && uniform(&st.fates) < st.rework {
				m.stage = attempting
			}
		case changing:
			for m.owed == 0 && m.cursor < len(st.changeovers) {
				parts := int64(st.changeovers[m.cursor].Parts)
				m.owed, m.cursor = int((m.made%parts+int64(st.batch))/parts), m.cursor+1
			}
			if m.owed > 0 {
				m.owed--
				s.halt(m, &st.changeovers[m.cursor-1])
				return
			}
			m.made, m.stage, m.changeAt = m.made+int64(st.batch), finishing, math.MaxInt64
			for n := range st.changeovers {
				parts := int64(st.changeovers[n].Parts)
				m.changeAt = min(m.changeAt, (m.made/parts+1)*parts)
			}
			s.finish(m)
			return
		case heldBack:
			m.stage = finishing
			s.free(m)
			return
		}
	}
}

// work goes on up to the end of the manual share, or of the attempt, or to a failure.
func (s *Shop) work(m *machine) {
	left, crew := &m.auto, int32(noCrew)
	if m.manual > 0 {
		left, crew = &m.manual, m.station.operators
	}
	span, fails := *left, false
	for _, until := range m.until {
		if until <= span {
			span, fails = until, true
		}
	}
	for n := range m.until {
		m.until[n] -= span
	}
	*left -= span
	if st := m.station; m.manual+m.auto == 0 && !fails && st.rework == 0 && st.changeovers == nil {
		m.stage = finishing
	}
	s.begin(m, Busy, span, crew)
}

// failsNow begins the repair of a failure that is due, if any is.
func (s *Shop) failsNow(m *machine) bool {
	for n, until := range m.until {
		if until > 0 {
			continue
		}
		st, f := m.station, &m.station.failures[n]
		m.until[n] = s.between(st, f)
		if length := s.length(st, f); f.spared == 0 || luck(m.until[n]) >= f.spared {
			s.begin(m, Down, length, f.crew)
			return true
		}
	}
	return false
}

// luck makes a uniform number of a time's last bits, so that a spared failure takes nothing more from any stream.
func luck(time float64) float64 {
	return uniform(rand.NewPCG(math.Float64bits(time), math.Float64bits(time)))
}

func (s *Shop) halt(m *machine, stop *stopPlan) {
	s.begin(m, Down, s.length(m.station, stop), stop.crew)
}

func (s *Shop) length(st *station, stop *stopPlan) float64 {
	return st.lengths[2*stop.number].Next(s.room)
}

func (s *Shop) between(st *station, stop *stopPlan) float64 {
	return st.lengths[2*stop.number+1].Next(s.room)
}

func uniform(source *rand.PCG) float64 { return (float64(source.Uint64()>>11) + 0.5) * 0x1p-53 }

// isScrapped decides the fate of a station's next part.
func (st *station) isScrapped() bool {
	if st.untilScrap--; st.untilScrap >= 0 {
		return false
	}
	st.drawGoodRun()
	return true
}

// drawGoodRun sets the good parts before the next that is scrapped.
func (st *station) drawGoodRun() {
	const endless = 1 << 62
	if st.untilScrap = endless; st.scrap > 0 {
		st.untilScrap = int64(min(math.Log(uniform(&st.fates))/math.Log1p(-st.scrap), endless))
	}
}

// route draws the output of a part that goes by chance.
func (st *station) route() (output int) {
	u := uniform(&st.fates)
	for n, link := range st.outputs {
		if link.Share > 0 {
			if output, u = n, u-link.Share; u < 0 {
				break
			}
		}
	}
	return output
}

// finish ends a cycle, and sends its parts on their way.
func (s *Shop) finish(m *machine) {
	st := m.station
	if s.finishes++; m.out != nil && st.untilScrap > 0 {
		st.untilScrap--
		s.give(m, m.out, 0, false)
		return
	} else if !st.whole {
		s.finishPieces(m)
		return
	}
	if st.isScrapped() {
		s.discard(m.part)
		s.free(m)
		return
	}
	output := 0
	if len(st.outputs) > 1 {
		output = st.route()
	}
	if link := &st.outputs[output]; link.Buffer != core.Exit {
		s.give(m, &s.buffers[link.Buffer], output, link.Returns)
		return
	}
	s.leave(m.part)
	s.free(m)
}

// finishPieces is finish for a batch, for pieces, or for a choice by room.
func (s *Shop) finishPieces(m *machine) {
	st, parts := m.station, m.parts
	if st.batch == 1 {
		parts = []part{m.part}
	}
	s.sums.add(s.now, st.batch*(st.pieces-1))
	for _, p := range parts {
		for n := 0; n == 0 || st.rule == core.ToEach && n < len(st.outputs); n++ {
			for range st.outputs[n].Count {
				s.sendPiece(m, p, n)
			}
		}
	}
	if m.parts = m.parts[:0]; m.pending == 0 {
		s.free(m)
	} else if st.rule != core.ByRoom {
		s.do(m, Blocked)
	} else if s.do(m, Blocked); s.crowded {
		s.choosers = append(s.choosers, m.id)
	} else {
		s.choose(m)
	}
}

func (s *Shop) sendPiece(m *machine, p part, output int) {
	st := m.station
	if st.isScrapped() {
		s.discard(p)
		return
	} else if st.rule == core.ByChance && len(st.outputs) > 1 {
		output = st.route()
	}
	link, held := &st.outputs[output], &m.held[output]
	switch {
	case st.rule == core.ByRoom || held.count > 0:
	case link.Buffer == core.Exit:
		s.leave(p)
		return
	case s.offer(&s.buffers[link.Buffer], p, link.Returns):
		return
	default:
		s.buffers[link.Buffer].givers.add(giver{m.id, int32(output), s.cause, s.now})
	}
	held.push(p)
	m.pending++
}

func (s *Shop) discard(p part) {
	s.sums.add(s.now, -1)
	s.returnPallet(p)
}

func (s *Shop) returnPallet(p part) {
	if p.main() && s.pallets >= 0 {
		if s.pallets++; s.pallets == 1 {
			s.visit(^0)
		}
	}
}

func (s *Shop) leave(p part) {
	s.output, s.last = s.output+1, s.cause
	s.sums.sojourn += s.now - p.born()
	s.sums.products[p.product()]++
	s.discard(p)
}
