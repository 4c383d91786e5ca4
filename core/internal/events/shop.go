package events

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/variate"
)

// A Shop is one replication. It serves one goroutine.
type Shop struct {
	now      float64
	calendar calendar
	ended    int32   // the task that has just ended, until it is due again
	crowded  bool    // other tasks end at this instant, so no part may move yet
	instant  float64 // the factor within which times are one
	room     *variate.Scratch

	tasks    []task // first those of the machines
	machines []machine
	stations []station
	buffers  []buffer
	crews    []crew

	visits   []visit // where parts may be able to move
	choosers []int32 // machines whose parts go by room
	called   []int32 // crews that have a new request or a free member
	pallets  int     // that are free

	output, finishes int64
	sums             sums
	trace
	plan *Plan
}

// A part is the bits of the time when a source loaded it. The last eight give way to its product, and to whether it
// comes from station 0, and so is on a pallet if the line has any. One word moves far more quickly than a struct.
type part uint64

const mainBit, productBits = 1 << 7, 1<<7 - 1

func newPart(born float64, product uint8, main bool) part {
	p := part(math.Float64bits(born))&^(mainBit|productBits) | part(product)
	if main {
		p |= mainBit
	}
	return p
}

func (p part) born() float64  { return math.Float64frombits(uint64(p)) }
func (p part) product() uint8 { return uint8(p & productBits) }
func (p part) main() bool     { return p&mainBit != 0 }

// An arrival is when a part will be at the end of its conveyor.
type arrival struct {
	time  float64
	cause int32
}

type station struct {
	idle queue[int32]
	in   *buffer // the first input, or nil
	stationPlan

	spent [Activities]float64 // by its machines

	untilScrap int64 // good parts
	fates      rand.PCG
	started    int64 // parts, at a source

	// The machine that has begun to fill, or -1; what it has from each input; and the part that those make so far.
	filling int32
	got     []int
	joined  part
	joins   int // the sum of got

	resting      int              // breaks that are under way
	first, count int32            // of its machines
	clockTasks   int32            // the first of those for failures by the clock
	times        []variate.Stream // of the further products' cycles
	lengths      []variate.Stream // for each stop: of it, and of the time between two
	own          variate.Stream   // of the cycles of the first product, or of all
}

type buffer struct {
	parts      queue[part]
	arrivals   queue[arrival] // of the parts, on a conveyor
	givers     queue[giver]   // the longest blocked first
	slots      int
	sole, only *station // its taker, if neither has another; and the same if it is direct
	direct     bool     // all of its takers are single
	arrived    bool     // the first part is at the end of the conveyor
	index      int32
	conveyor   int32 // its task
	transit    float64
	takers     []*station
	area       float64 // the sum of the times when parts left, less those when they came
}

// Now returns the time.
func (s *Shop) Now() float64 { return s.now }

// Output returns the good parts so far.
func (s *Shop) Output() int64 { return s.output }

// With returns a copy that has other slots. A buffer that is now too full blocks until it has drained.
func (s *Shop) With(slots []int) *Shop {
	next := *s
	next.calendar.keys, next.tasks, next.machines = slices.Clone(s.calendar.keys), slices.Clone(s.tasks), slices.Clone(s.machines)
	next.stations, next.buffers, next.crews = slices.Clone(s.stations), slices.Clone(s.buffers), slices.Clone(s.crews)
	next.visits, next.choosers, next.called, next.trace = nil, nil, nil, trace{}
	next.sums.products = slices.Clone(s.sums.products)
	for i := range next.stations {
		st := &next.stations[i]
		st.got, st.times, st.lengths = slices.Clone(st.got), slices.Clone(st.times), slices.Clone(st.lengths)
		st.idle.detach()
		st.own.Detach()
		for n := range st.times {
			st.times[n].Detach()
		}
	}
	for i := range next.machines {
		m := &next.machines[i]
		m.until, m.parts, m.held = slices.Clone(m.until), slices.Clone(m.parts), slices.Clone(m.held)
		for n := range m.held {
			m.held[n].detach()
		}
	}
	for c := range next.crews {
		next.crews[c].requests.detach()
	}
	for b := range next.buffers {
		next.buffers[b].slots = slots[b]
		next.buffers[b].parts.detach()
		next.buffers[b].arrivals.detach()
		next.buffers[b].givers.detach()
	}
	next.wire()
	next.visitAll()
	return &next
}

// wire sets the pointers among a shop's own stations, machines and buffers.
func (s *Shop) wire() {
	for i := range s.stations {
		st := &s.stations[i]
		if st.inputs != nil {
			st.in = &s.buffers[st.inputs[0].Buffer]
		}
		for n := range st.count {
			m := &s.machines[st.first+n]
			m.station, m.in, m.single = st, st.in, st.single
			if link := st.outputs[0]; st.whole && len(st.outputs) == 1 && link.Buffer != core.Exit && !link.Returns {
				m.out = &s.buffers[link.Buffer]
			}
		}
	}
	for i := range s.buffers {
		b := &s.buffers[i]
		b.takers, b.direct = nil, true
		for _, taker := range s.plan.line.Buffer(i).Takers {
			b.takers, b.direct = append(b.takers, &s.stations[taker]), b.direct && s.stations[taker].single
		}
		if len(b.takers) == 1 && len(b.takers[0].inputs) == 1 {
			if b.sole = b.takers[0]; b.direct {
				b.only = b.sole
			}
		}
	}
}

// Make goes on until the output has reached the given parts. It returns a [*core.StandstillError] if that will never be.
func (s *Shop) Make(ctx context.Context, room *variate.Scratch, output int64) error {
	return s.run(ctx, room, output, math.Inf(1))
}

// Last is Make for a time.
func (s *Shop) Last(ctx context.Context, room *variate.Scratch, until float64) error {
	if err := s.run(ctx, room, math.MaxInt64, until); err != nil {
		return err
	}
	if s.now = max(s.now, until); !s.isActive() {
		return s.standstill()
	}
	return nil
}

func (s *Shop) run(ctx context.Context, room *variate.Scratch, output int64, until float64) error {
	const perCheck = 1 << 13
	s.room, s.ended = room, -1
	s.settle()
	for made, finishes := s.output, s.finishes; ; {
		for range perCheck {
			next, found := s.calendar.first()
			if s.output >= output || found && s.tasks[next].due > until {
				return nil
			} else if !found {
				return s.standstill()
			}
			s.step(next)
		}
		if err := ctx.Err(); err != nil {
			return err
		} else if s.output > made {
			made, finishes = s.output, s.finishes
		} else if !s.isActive() || s.finishes-finishes > s.patience() {
			return s.standstill()
		}
	}
}

// step does all that happens at the instant when a task is due.
func (s *Shop) step(next int32) {
	if due := s.tasks[next].due; due > s.now {
		s.now = due
	}
	if s.plan.ties {
		s.endTogether(next)
	} else {
		s.ended = next // most tasks are due again at once, so they need not be cleared
		if int(next) < len(s.machines) && s.machines[next].quick && !s.tracing {
			s.finish(&s.machines[next])
		} else {
			s.end(next)
		}
	}
	if len(s.visits)+len(s.choosers)+len(s.called) > 0 {
		s.settle()
	}
	if s.ended >= 0 {
		s.calendar.clear(s.ended)
	}
}

func (s *Shop) endTogether(next int32) {
	for more := true; more; {
		ending := next
		s.calendar.clear(ending)
		next, more = s.calendar.first()
		more = more && s.tasks[next].due <= s.now*s.instant
		s.crowded = s.crowded || more
		if s.end(ending); more { // a task that was due may have been interrupted
			next, more = s.calendar.first()
			more = more && s.tasks[next].due <= s.now*s.instant
		}
	}
	s.crowded = false
}

// schedule makes a task due.
func (s *Shop) schedule(id int32, due float64) {
	s.tasks[id].due = due
	if s.calendar.set(id, due); id == s.ended {
		s.ended = -1
	}
}

func (s *Shop) end(id int32) {
	t := &s.tasks[id]
	if t.status = done; s.tracing {
		s.traceEnd(t)
	}
	if t.crew != noCrew {
		s.release(t.crew)
		t.crew = noCrew
	}
	switch t.kind {
	case cycling:
		if m := &s.machines[id]; m.stage == finishing {
			s.finish(m)
		} else {
			s.proceed(m)
		}
	case conveying:
		b := &s.buffers[t.owner]
		if b.arrived = true; b.sole != nil && !s.crowded {
			s.drain(b)
		} else {
			s.stir(b)
		}
	case wearing:
		s.fail(id)
	case mending:
		s.recover(id)
	case awaitingBreak, onBreak:
		s.turnBreak(id)
	}
}

// settle moves parts until none can, and then lets the crews take up requests.
func (s *Shop) settle() {
	cause := s.cause
	for next := 0; len(s.visits) > 0 || next < len(s.choosers); {
		if last := len(s.visits) - 1; last >= 0 {
			v := s.visits[last]
			if s.visits, s.cause = s.visits[:last], v.cause; v.place < 0 {
				s.supply(&s.stations[^v.place])
			} else {
				s.flow(&s.buffers[v.place])
			}
		} else {
			s.cause = cause
			s.choose(&s.machines[s.choosers[next]])
			next++
		}
	}
	s.choosers, s.cause = s.choosers[:0], cause
	for _, c := range s.called {
		s.grant(&s.crews[c])
	}
	s.called = s.called[:0]
}
