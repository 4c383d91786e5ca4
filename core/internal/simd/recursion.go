package simd

import "math"

// later and earlier are max and min without branches, for times that are not negative.
func later(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a), math.Float64bits(b)))
}

func earlier(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

// after returns 1 if a is later than b, and else 0.
func after(a, b float64) uint16 { return uint16((math.Float64bits(b) - math.Float64bits(a)) >> 63) }

// turn moves station i's ring on by a step. It returns the station's last
// departure, the departure that makes room after it, and the row for the new one.
func (s *State) turn(i int) (free, room, departure *Row) {
	st := &s.stations[i]
	free, room, departure = &s.rows[st.latest/Lanes], &s.rows[s.stations[i+1].oldest/Lanes], &s.rows[st.oldest/Lanes]
	st.latest = st.oldest
	if st.oldest += Lanes; st.oldest == st.end {
		st.oldest = st.begin
	}
	return free, room, departure
}

// of returns the draws of a station in a step.
func (t *Times) of(station, step int) *[Lanes]float32 {
	return (*[Lanes]float32)(t.Draws[station*t.Stride+step*Lanes:])
}

// advanceGo is the twin of advance and, with idle, of measure.
func (s *State) advanceGo(times Times, idle []Idle) {
	const half = Lanes / 2
	s.makeHeaps()
	var finish, never Row
	for step := range times.Steps {
		arrival := &never
		for i := range len(s.stations) - 1 {
			free, room, departure := s.turn(i)
			draws, scale := times.of(i, step), s.stations[i].scale
			for a := range half {
				b := a + half
				startA, startB := later(arrival[a], free[a]), later(arrival[b], free[b])
				finish[a], finish[b] = startA+float64(float64(draws[a])*scale), startB+float64(float64(draws[b])*scale)
				if idle != nil {
					idle[i].Waiting[a] += (startA + startB) - (arrival[a] + arrival[b])
					idle[i].Starved[a] += (startA + startB) - (free[a] + free[b])
				}
			}
			exchange(s.Bank(i), &finish)
			for a := range half {
				b := a + half
				leftA, leftB := later(finish[a], room[a]), later(finish[b], room[b])
				if departure[a], departure[b] = leftA, leftB; idle != nil {
					idle[i].Blocked[a] += (leftA + leftB) - (finish[a] + finish[b])
				}
			}
			arrival = departure
		}
	}
}

func (s *State) traceGo(times Times, choices []uint16) {
	for step := range times.Steps {
		var part Row // its arrival, then its finish, and then its departure
		for i := range len(s.stations) - 1 {
			free, room, departure := s.turn(i)
			bank, draws, scale := s.Bank(i), times.of(i, step), s.stations[i].scale
			var starved, blocked uint16
			for lane := range Lanes {
				starved |= after(part[lane], free[lane]) << lane
				part[lane] = later(part[lane], free[lane]) + float64(float64(draws[lane])*scale)
			}
			for j := range bank {
				var swapped uint16
				for lane, other := range &bank[j] {
					swapped |= after(part[lane], other) << lane
					part[lane], bank[j][lane] = earlier(part[lane], other), later(part[lane], other)
				}
				choices[1+j] = swapped
			}
			for lane := range Lanes {
				blocked |= after(room[lane], part[lane]) << lane
				part[lane] = later(part[lane], room[lane])
			}
			*departure = part
			choices[0], choices[1+len(bank)] = starved, blocked
			choices = choices[2+len(bank):]
		}
	}
}

// maxScannedBank is the most rows of a bank that are scanned; more form a heap in each lane.
const maxScannedBank = 6

// exchange adds finishing times to a bank, and replaces them by the earliest.
func exchange(bank []Row, finish *Row) {
	if len(bank) <= maxScannedBank {
		for j := range bank {
			for lane, other := range &bank[j] {
				finish[lane], bank[j][lane] = earlier(finish[lane], other), later(finish[lane], other)
			}
		}
		return
	}
	for lane, time := range finish {
		if time > bank[0][lane] {
			finish[lane] = bank[0][lane]
			siftDown(bank, lane, 0, time)
		}
	}
}

// siftDown puts time into a lane's heap, at or below the given row.
func siftDown(heap []Row, lane, at int, time float64) {
	for child := 2*at + 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) {
			child += int(after(heap[child][lane], heap[child+1][lane]))
		}
		if time <= heap[child][lane] {
			break
		}
		heap[at][lane] = heap[child][lane]
	}
	heap[at][lane] = time
}

func (s *State) makeHeaps() {
	for i := 0; !s.heaps && i < len(s.stations); i++ {
		if bank := s.Bank(i); len(bank) > maxScannedBank {
			for at := len(bank)/2 - 1; at >= 0; at-- {
				for lane := range Lanes {
					siftDown(bank, lane, at, bank[at][lane])
				}
			}
		}
	}
	s.heaps = true
}
