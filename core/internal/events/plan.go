// Package events simulates any line with one clock and a calendar of events.
//
// Time passes only in tasks: a piece of a machine's cycle, the way of a conveyor's first part, a failure
// by the clock or a break. At each instant the tasks that are due end, then parts move until none can,
// and then crews take up requests. docs/modelling.md has the rules.
package events

import (
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/variate"
)

const noCrew = -1

// A Plan is a line, prepared for shops. It is immutable.
type Plan struct {
	line     *core.Line
	stations []stationPlan
	mix      core.Mix
	sequence []uint8

	// ties means that tasks may end at the same instant, and that their order would matter.
	ties bool

	order    []int     // of the stations, each after all that it gives to but for returning parts
	perPart  []float64 // by buffer: the good parts that one in it stands for
	machines int
}

// A stationPlan is what does not change of a station.
type stationPlan struct {
	index        int32
	simple       bool // a cycle is one task that nothing interrupts
	mostlySimple bool // it is, unless it has a changeover
	whole        bool // a cycle makes one part, for one output that does not depend on the room
	single       bool // a cycle takes one part, from one buffer without transit or from nowhere
	rule         core.Rule
	reworks      bool
	stoppers     bool // it has breaks or failures by the clock

	batch, takes, pieces int // the parts in a cycle, those that go into each, and those that come of it
	inputs, outputs      []core.Link
	scrap, rework        float64
	operators            int32
	manual               float64

	cycles []variate.Service // by product, or one for all. They include the failures, unless those are listed below.

	failures, clocks, switches, changeovers, breaks []stopPlan
}

type stopPlan struct {
	core.Stop
	number        int // among the station's stops
	crew          int32
	time, between variate.Service
	spared        float64 // the chance that a failure does not happen; see Couple
}

// NewPlan prepares line.
func NewPlan(line *core.Line) *Plan {
	p := &Plan{line: line, mix: line.Mix(), stations: make([]stationPlan, line.Len())}
	for _, name := range p.mix.Sequence {
		p.sequence = append(p.sequence, uint8(p.mix.Index(name)))
	}
	for i := range p.stations {
		p.stations[i] = p.newStation(i)
		p.machines += line.Station(i).Machines
	}
	for b := range line.NumBuffers() {
		p.perPart = append(p.perPart, line.BufferYield(b))
	}
	p.ties = !line.Varies() || (!line.IsTree() || line.Crews() != nil) && line.Has(p.repeatsTimes)
	placed := make([]bool, line.Len())
	var place func(i int)
	place = func(i int) {
		if placed[i] {
			return
		}
		placed[i] = true
		for _, link := range line.Outputs(i) {
			for n := 0; link.Buffer != core.Exit && !link.Returns && n < len(line.Buffer(link.Buffer).Takers); n++ {
				place(line.Buffer(link.Buffer).Takers[n])
			}
		}
		p.order = append(p.order, i)
	}
	for i := range slices.Backward(p.stations) {
		place(i)
	}
	return p
}

// repeatsTimes reports whether a station's tasks can end together with others by more than a fluke.
func (p *Plan) repeatsTimes(s core.Station) bool {
	discrete := func(d core.Distribution) bool { return d.CV() < variate.LeastCV || d.Family() == core.Samples }
	return discrete(s.Cycle()) || s.Rest() > 0 ||
		slices.ContainsFunc(s.Products.Items(), func(t core.ProductTime) bool { return discrete(s.CycleOf(t.Product)) })
}

func (p *Plan) newStation(i int) stationPlan {
	line, s := p.line, p.line.Station(i)
	st := stationPlan{
		index: int32(i), rule: s.Gives.Rule, batch: s.BatchSize(), inputs: line.Inputs(i), outputs: line.Outputs(i),
		scrap: s.Scrap, rework: s.Rework, operators: int32(line.CrewIndex(s.Operators)), manual: s.ManualShare(),
	}
	var included []core.Stop
	stops, oneByOne := s.AllStops(), s.StopsOneByOne()
	for _, stop := range stops {
		list := &st.failures
		switch {
		case stop.Every > 0:
			list = &st.breaks
		case stop.Clock:
			list = &st.clocks
		case stop.Switch:
			list = &st.switches
		case stop.Parts > 0:
			list = &st.changeovers
		case !oneByOne:
			included = append(included, stop)
			continue
		}
		plan := stopPlan{Stop: stop, number: len(st.stops()), crew: int32(line.CrewIndex(stop.Crew)), time: variate.NewService(stop.Time, nil)}
		if stop.MTBF > 0 {
			plan.between = variate.NewService(stop.Between(), nil)
		}
		*list = append(*list, plan)
	}
	for n := 0; n < len(p.mix.Products) && !s.Products.IsZero(); n++ {
		st.cycles = append(st.cycles, variate.NewService(s.CycleOf(p.mix.Products[n].Name), included))
	}
	if st.cycles == nil {
		st.cycles = []variate.Service{variate.NewService(s.Cycle(), included)}
	}
	for _, link := range st.inputs {
		st.takes += link.Count
	}
	st.reworks = st.rework > 0
	st.stoppers = st.clocks != nil || st.breaks != nil
	st.mostlySimple = len(included)+len(st.changeovers) == len(stops) && st.operators == noCrew && len(st.cycles) == 1
	st.simple = st.mostlySimple && st.changeovers == nil
	for n, link := range st.outputs {
		if n == 0 || st.rule == core.ToEach {
			st.pieces += link.Count
		}
	}
	st.whole = st.batch == 1 && st.rule == core.ByChance && st.outputs[0].Count == 1
	if st.single = st.batch == 1 && len(st.inputs) <= 1 && (i > 0 || line.Pallets() == 0); st.single && st.inputs != nil {
		st.single = st.inputs[0].Count == 1 && line.Buffer(st.inputs[0].Buffer).Transit == 0
	}
	return st
}

// stops returns those that are tasks of their own, by their numbers.
func (st *stationPlan) stops() []stopPlan {
	stops := slices.Concat(st.failures, st.clocks, st.switches, st.changeovers, st.breaks)
	slices.SortFunc(stops, func(a, b stopPlan) int { return a.number - b.number })
	return stops
}

// Couple is [variate.Service.Couple] for one station of a plan that is not in use yet.
func (p *Plan) Couple(base *Plan, station int) {
	own, other := &p.stations[station], &base.stations[station]
	for n := range min(len(own.cycles), len(other.cycles)) {
		own.cycles[n].Couple(&other.cycles[n])
	}
	quicker := base.line.Station(station).Time / p.line.Station(station).Time
	for n := range min(len(own.failures), len(other.failures)) {
		// In the base's cycles, the failures come after the same share of the work.
		f, mtbf := &own.failures[n], other.failures[n].MTBF/quicker
		if f.Uptime.IsZero() && f.MTBF > mtbf {
			f.between, f.spared = variate.NewService(core.Stop{MTBF: mtbf}.Between(), nil), 1-mtbf/f.MTBF
		}
	}
}

// Tasks returns about how many end for each good part.
func (p *Plan) Tasks() (tasks float64) {
	for i := range p.stations {
		st, s := &p.stations[i], p.line.Station(i)
		own := s.Attempts()
		if st.operators != noCrew && st.manual < 1 {
			own *= 2
		}
		for _, stop := range st.stops() {
			if own += 2 * s.PerCycle(stop.Stop); stop.Clock || stop.Every > 0 {
				tasks += 3 * float64(s.Machines) / (max(stop.MTBF, stop.Every) * p.line.Capacity())
			}
		}
		// Loading and passing on the parts of a batch is about half of the work.
		tasks += (own + float64(st.batch)) / float64(2*st.batch) / p.line.Yield(i)
		if !st.simple || !st.single || !st.whole {
			tasks += own / float64(2*st.batch) / p.line.Yield(i)
		}
	}
	return tasks
}

// Bytes returns about the memory of a shop with empty buffers.
func (p *Plan) Bytes() int {
	const stream, machine = 2000, 250
	bytes := machine * p.machines
	for i := range p.stations {
		bytes += stream * (len(p.stations[i].cycles) + 2*len(p.stations[i].stops()))
	}
	return bytes
}
