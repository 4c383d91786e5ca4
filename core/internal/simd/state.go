package simd

// A State is a line in 16 replications. It needs no event queue: in step n each
// station in turn takes one part and passes one on, at the time
//
//	D[i][n] = max( max(D[i-1][n], D[i][n-1]) + S[i][n],  D[i+1][n-b[i]-1] ).
//
// A station of c machines keeps the finishing times of c-1 parts, adds the new
// one, and passes on the earliest. With that the same recursion holds.
// No time may be negative.
type State struct {
	stations []station // and one more, which never blocks
	rows     []Row
	choices  int  // that one step records
	heaps    bool // the large banks' rows are in the order of a heap
}

// A station locates its rows by the index of their first time, so in multiples
// of Lanes. A ring of its latest departures comes first, and then its bank: the
// finishing times on its other machines.
type station struct {
	begin, end     int // of the ring
	oldest, latest int
	bankEnd        int
	scale          float64 // turns a draw into a time
}

// Idle holds a station's sums of time over the parts. Each sum is split in
// eight, which the reader adds up.
type Idle struct {
	Waiting, Starved, Blocked [Lanes / 2]float64
}

// Times are the S[i][n] of some steps, as multiples of their station's scale.
// Station i's begin at i·Stride, and each step has one for each lane.
type Times struct {
	Draws         []float32
	Steps, Stride int
}

// NewState returns a line with the given machines, scales and buffers, and all times 0.
func NewState(machines []int, scales []float64, buffers []int) *State {
	s := &State{stations: make([]station, len(machines)+1)}
	at := 0
	for i := range s.stations {
		ring, bank, scale := 1, 0, 0.0
		if i < len(machines) {
			if bank, scale = machines[i]-1, scales[i]; i > 0 {
				ring += buffers[i-1]
			}
			s.choices += 2 + bank
		}
		end := at + ring*Lanes
		s.stations[i] = station{begin: at, end: end, oldest: at, latest: end - Lanes, bankEnd: end + bank*Lanes, scale: scale}
		at = s.stations[i].bankEnd
	}
	s.rows = make([]Row, at/Lanes)
	return s
}

// Departure returns when station i passed on the part that is age parts before
// its latest. The state remembers one more than the buffer before it has slots.
func (s *State) Departure(i, age int) *Row {
	st := &s.stations[i]
	at := st.latest - age*Lanes
	if at < st.begin {
		at += st.end - st.begin
	}
	return &s.rows[at/Lanes]
}

// Bank returns the finishing times on all but one of station i's machines, in no order.
func (s *State) Bank(i int) []Row {
	return s.rows[s.stations[i].end/Lanes : s.stations[i].bankEnd/Lanes]
}

// Choices returns how many words [State.Trace] records in a step. A station has
// one for each comparison, with a bit for each lane, in this order:
//
//   - it was starved: the part arrived after its own last departure;
//   - for each row of its bank: the part in hand finished later, and took that row's place;
//   - it was blocked.
func (s *State) Choices() int { return s.choices }

// Advance makes the steps of times.
func (s *State) Advance(times Times) {
	if draws := times.needed(len(s.stations) - 1); s.vectorised() {
		active.advance(s.stations, s.rows, draws, times.Steps, times.Stride)
	} else {
		s.advanceGo(times, nil)
	}
}

// Measure is Advance, and adds to each station's idle times.
func (s *State) Measure(times Times, idle []Idle) {
	if draws := times.needed(len(s.stations) - 1); s.vectorised() {
		active.measure(s.stations, s.rows, draws, times.Steps, times.Stride, idle[:len(s.stations)-1])
	} else {
		s.advanceGo(times, idle)
	}
}

// Trace is Advance, and records the steps' choices.
func (s *State) Trace(times Times, choices []uint16) {
	s.heaps = false
	if draws := times.needed(len(s.stations) - 1); active.trace != nil {
		active.trace(s.stations, s.rows, draws, times.Steps, times.Stride, choices[:times.Steps*s.choices])
	} else {
		s.traceGo(times, choices)
	}
}

// needed returns the draws for some stations. It panics if any are missing, since the assembly checks no bounds.
func (t *Times) needed(stations int) []float32 {
	if t.Steps < 1 || t.Stride < 0 {
		panic("simd: no steps to make")
	}
	return t.Draws[:(stations-1)*t.Stride+t.Steps*Lanes]
}

// maxVectorBank is the mean size of a bank above which Go's heaps beat the assembly's scan.
const maxVectorBank = 256

func (s *State) vectorised() bool {
	return active.advance != nil && s.choices <= maxVectorBank*len(s.stations)
}
