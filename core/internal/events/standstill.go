package events

import (
	"fmt"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
)

// isActive reports whether some machine is in a cycle, or some part on its way. Breaks and failures alone move nothing.
func (s *Shop) isActive() bool {
	for i := range s.machines {
		if m := &s.machines[i]; m.doing == Busy || m.doing == Down || m.stage == heldBack {
			return true
		}
	}
	return slices.ContainsFunc(s.buffers, func(b buffer) bool { return b.transit > 0 && b.parts.count > 0 && !b.arrived })
}

// patience returns the cycles without a good part after which parts are taken to go round in circles.
func (s *Shop) patience() int64 {
	const least, margin = 5e6, 50
	places, cycles := 0.0, 0.0
	for i := range s.buffers {
		places += float64(s.buffers[i].slots) * s.plan.perPart[i]
	}
	for i := range s.stations {
		st := &s.stations[i]
		places, cycles = places+float64(st.batch)*float64(st.count), cycles+1/s.plan.line.Yield(i)
	}
	return int64(min(least+margin*places*cycles, 1e15))
}

// standstill follows the waits from station to station until they close a circle, and names those.
func (s *Shop) standstill() error {
	line, names := s.plan.line, s.plan.line.BufferNames()
	var waits []string
	var fulls []int
	seen := map[int]int{}
	i := max(slices.IndexFunc(s.stations, func(st station) bool { return len(st.inputs) > 1 }), 0)
	for _, closed := seen[i]; !closed; _, closed = seen[i] {
		seen[i] = len(waits)
		name := fmt.Sprint("station ", i)
		if line.Station(i).Name != "" {
			name = fmt.Sprintf("%q", line.Station(i).Name)
		}
		switch full, empty := s.awaited(&s.stations[i]); {
		case full >= 0:
			fulls = append(fulls, full)
			waits, i = append(waits, fmt.Sprintf("%s waits for room in %q", name, names[full])), line.Buffer(full).Takers[0]
		case empty >= 0:
			waits, i = append(waits, fmt.Sprintf("%s waits for a part from %q", name, names[empty])), line.Buffer(empty).Givers[0]
		case s.stations[i].idle.count > 0 || s.stations[i].filling >= 0:
			return &core.StandstillError{Waits: strings.Join(append(waits, name+" waits for a pallet"), ", ")}
		default:
			return &core.StandstillError{Waits: strings.Join(append(waits, name+" goes on working, but no good part leaves"), ", ")}
		}
	}
	const mostNamed = 8
	if waits = waits[seen[i]:]; len(waits) > mostNamed {
		waits = slices.Replace(waits, mostNamed/2, len(waits)-mostNamed/2, "…")
	}
	return &core.StandstillError{Waits: strings.Join(waits, ", "), Full: fulls}
}

// awaited returns the buffer in which a station waits for room, or the one from which it waits for a part, and else -1.
func (s *Shop) awaited(st *station) (full, empty int) {
	for n, link := range st.inputs {
		if (st.filling >= 0 || st.idle.count > 0) && st.got[n] < link.Count && !s.buffers[link.Buffer].isReady() {
			return -1, link.Buffer
		}
	}
	for _, link := range st.outputs {
		for n := 0; link.Buffer != core.Exit && n < s.buffers[link.Buffer].givers.count; n++ {
			if s.machines[s.buffers[link.Buffer].givers.at(n).machine].station == st {
				return link.Buffer, -1
			}
		}
	}
	return -1, -1
}
