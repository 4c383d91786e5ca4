package reference

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
)

// A shop is the state of [SimulateEvents].
type shop struct {
	line   *core.Line
	mix    core.Mix
	random *rand.Rand

	stations []*station
	machines []*machine // in the order of the stations
	buffers  []*buffer
	crews    []*crew
	finished []*part // those that block their machines, the longest first

	now     float64
	pallets int // that are free
	turns   int // counts the times that a machine became idle
	returns int // of parts, since a good one last left

	sums   *core.Evaluation // since began
	began  float64
	output int
}

type station struct {
	core.Station
	index    int
	machines []*machine
	inputs   []core.Link
	outputs  []core.Link

	attempts                        []sampler // by product
	operators                       *crew
	failures, switches, changeovers []*stop // failures are those by working time
	breaks                          []recess

	resting bool
	started int // the parts that it has loaded as a source
}

type stop struct {
	time, between sampler
	parts         int
	crew          *crew
}

type machine struct {
	station *station

	gathered  [][]*part // by input, for an assembly that is not complete
	loaded    []*part   // for the next cycle or the present one
	blockedBy int       // finished parts
	holds     int       // all of these
	idleSince int       // a turn

	cycle     []task    // what is left of it
	toFailure []float64 // the working time, for each of the station's failures
	clocks    []clock
	made      int
	product   int // of its last cycle
}

type buffer struct {
	core.Buffer
	slots int
	parts []*part
}

type part struct {
	product   int
	born      float64
	fromFirst bool // it descends from station 0
	pallets   int

	arrives float64 // in a buffer

	// These are for a finished part.
	on      *machine
	outputs []core.Link // one, unless it goes by room
	refused bool        // it has found that none of them could take it
}

type crew struct{ members, busy int }

// A sampler draws times.
type sampler func() float64

func newShop(line *core.Line, slots []int, seed uint64) *shop {
	s := &shop{line: line, mix: line.Mix(), random: rand.New(rand.NewPCG(seed, 0)), pallets: line.Pallets()}
	for _, c := range line.Crews() {
		s.crews = append(s.crews, &crew{members: c.Members})
	}
	for b := range line.NumBuffers() {
		s.buffers = append(s.buffers, &buffer{Buffer: line.Buffer(b), slots: slots[b]})
	}
	for i := range line.Len() {
		s.addStation(i)
	}
	return s
}

func (s *shop) addStation(i int) {
	st := &station{Station: s.line.Station(i), index: i, inputs: s.line.Inputs(i), outputs: s.line.Outputs(i)}
	st.operators = s.crewNamed(st.Operators)
	for _, p := range s.mix.Products {
		st.attempts = append(st.attempts, s.samplerOf(st.CycleOf(p.Name)))
	}
	if st.attempts == nil {
		st.attempts = []sampler{s.samplerOf(st.Cycle())}
	}
	var byClock []*stop
	for _, given := range st.AllStops() {
		made := &stop{time: s.samplerOf(given.Time), parts: given.Parts, crew: s.crewNamed(given.Crew)}
		if given.MTBF > 0 {
			made.between = s.samplerOf(given.Between())
		}
		switch {
		case given.Every > 0:
			st.breaks = append(st.breaks, recess{start: given.Start, every: given.Every, length: given.Time.Mean()})
		case given.Switch:
			st.switches = append(st.switches, made)
		case given.Parts > 0:
			st.changeovers = append(st.changeovers, made)
		case given.Clock:
			byClock = append(byClock, made)
		default:
			st.failures = append(st.failures, made)
		}
	}
	for range st.Machines {
		m := &machine{station: st, gathered: make([][]*part, len(st.inputs))}
		for _, failure := range st.failures {
			m.toFailure = append(m.toFailure, failure.between())
		}
		for _, failure := range byClock {
			m.clocks = append(m.clocks, clock{failure, task{left: failure.between()}})
		}
		st.machines = append(st.machines, m)
	}
	st.followBreaks(0)
	s.stations, s.machines = append(s.stations, st), append(s.machines, st.machines...)
}

// crewNamed returns nil for "".
func (s *shop) crewNamed(name string) *crew {
	if name == "" {
		return nil
	}
	return s.crews[s.line.CrewIndex(name)]
}

func (s *shop) samplerOf(d core.Distribution) sampler {
	p, mean, cv := d.Parameters(), d.Mean(), d.CV()
	if cv == 0 {
		return func() float64 { return mean }
	}
	switch d.Family() {
	case core.Gamma:
		return distuv.Gamma{Alpha: 1 / (cv * cv), Beta: 1 / (cv * cv * mean), Src: s.random}.Rand
	case core.Lognormal:
		variance := math.Log(1 + cv*cv)
		return func() float64 { return mean * math.Exp(math.Sqrt(variance)*s.random.NormFloat64()-variance/2) }
	case core.Uniform:
		return func() float64 { return p[0] + (p[1]-p[0])*s.random.Float64() }
	case core.Triangular:
		return distuv.NewTriangle(p[0], p[2], p[1], s.random).Rand
	case core.Weibull:
		scale := mean / math.Gamma(1+1/p[1])
		return func() float64 { return scale * math.Pow(s.random.ExpFloat64(), 1/p[1]) }
	case core.Samples:
		return func() float64 { return p[s.random.IntN(len(p))] }
	}
	panic("no sampler for " + d.Family())
}

// happens draws whether something of that chance does.
func (s *shop) happens(chance float64) bool { return chance > 0 && s.random.Float64() < chance }

// pick draws one of n choices, whose shares add up to 1 but for rounding.
func (s *shop) pick(n int, share func(int) float64) (picked int) {
	for i, left := 0, s.random.Float64(); i < n && left >= 0; i++ {
		if share(i) > 0 {
			picked, left = i, left-share(i)
		}
	}
	return picked
}
