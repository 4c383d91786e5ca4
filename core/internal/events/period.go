package events

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/variate"
)

// FindPeriod is Brent's search for a cycle, in a shop without chance. It goes on until the whole
// state comes round again, and returns the good parts in between, or 0 if the output reaches the limit first.
func (s *Shop) FindPeriod(ctx context.Context, room *variate.Scratch, limit int64) (int64, error) {
	var before, now state
	for span := int64(64); s.output < limit; span *= 2 {
		digest, first, tolerance := s.digest(), s.output, 4e-12*s.now
		before.of(s)
		for s.output < min(first+span, limit) {
			if err := s.Make(ctx, room, s.output+1); err != nil {
				return 0, err
			} else if s.output%1024 == 0 && ctx.Err() != nil {
				return 0, ctx.Err()
			}
			if other := s.digest(); other.counts != digest.counts || math.Abs(other.times-digest.times) > tolerance*float64(len(s.tasks)) {
				continue
			}
			now.of(s)
			if slices.Equal(before.counts, now.counts) && slices.EqualFunc(before.times, now.times, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
				return s.output - first, nil
			}
		}
	}
	return 0, nil
}

// A digest is quick to find, and the same for equal states.
type digest struct {
	counts int64
	times  float64
}

func (s *Shop) digest() (d digest) {
	for id := range s.tasks {
		d.times += s.timeLeft(int32(id))
	}
	for b := range s.buffers {
		d.counts = 31*d.counts + int64(s.buffers[b].parts.count)
	}
	for i := range s.machines {
		for n, m := 0, &s.machines[i]; n < len(m.station.changeovers); n++ {
			d.counts += m.made % int64(m.station.changeovers[n].Parts)
		}
	}
	if s.plan.sequence != nil {
		d.counts += s.stations[0].started % int64(len(s.plan.sequence))
	}
	return d
}

func (s *Shop) timeLeft(id int32) float64 {
	switch t := &s.tasks[id]; {
	case s.calendar.keys[len(s.calendar.keys)/2+int(id)] != never:
		return t.due - s.now
	case t.status == paused || t.status == asking:
		return t.left
	}
	return 0
}

// A state is all that a shop's future depends on. It does not tell a station's machines apart by their numbers.
type state struct {
	counts []int64
	times  []float64
}

func (v *state) count(counts ...int64) { v.counts = append(v.counts, counts...) }

func (v *state) of(s *Shop) {
	v.counts, v.times = v.counts[:0], v.times[:0]
	for i := range s.stations {
		st := &s.stations[i]
		v.count(st.started%int64(max(len(s.plan.sequence), 1)), int64(st.resting))
		for _, got := range st.got {
			v.count(int64(got))
		}
		machines := make([]*machine, st.count)
		for n := range machines {
			machines[n] = &s.machines[st.first+int32(n)]
		}
		slices.SortStableFunc(machines, func(a, b *machine) int {
			return cmp.Or(cmp.Compare(a.doing, b.doing), cmp.Compare(s.timeLeft(a.id), s.timeLeft(b.id)), cmp.Compare(a.since, b.since))
		})
		for _, m := range machines {
			v.addMachine(s, m)
		}
	}
	for i := range s.buffers {
		b := &s.buffers[i]
		v.count(int64(b.parts.count), int64(b.givers.count))
		for n := 0; n < b.parts.count && s.plan.sequence != nil; n++ {
			v.count(int64(b.parts.at(n).product()))
		}
		for n := range b.arrivals.count {
			v.times = append(v.times, max(b.arrivals.at(n).time-s.now, 0))
		}
		for n := range b.givers.count {
			v.count(int64(s.machines[b.givers.at(n).machine].station.index))
		}
	}
	for _, c := range s.crews {
		for n := range c.requests.count {
			v.count(int64(c.requests.at(n).station))
		}
	}
	for id, t := range s.tasks {
		if t.kind >= awaitingBreak {
			v.times = append(v.times, s.timeLeft(int32(id)))
		}
	}
}

func (v *state) addMachine(s *Shop, m *machine) {
	st := m.station
	v.count(int64(m.doing), int64(m.stage), int64(m.owed), int64(m.pending), int64(len(m.parts)), int64(s.tasks[m.id].status)/int64(asking))
	v.times = append(append(v.times, s.timeLeft(m.id), m.manual, m.auto), m.until...)
	if m.doing != Starved || st.switches != nil {
		v.count(int64(m.product), int64(m.part.product()))
	}
	for n := range st.changeovers {
		v.count(m.made % int64(st.changeovers[n].Parts))
	}
	for n := range st.clocks {
		v.count(int64(s.tasks[s.clockTask(m, n)].kind))
		v.times = append(v.times, s.timeLeft(s.clockTask(m, n)))
	}
}
