// Package replicate simulates a line in groups of 16 independent replications.
//
// Most lines follow a recursion of event times, 16 to a vector. Its times are drawn apart
// from it, so that many allocations can run on the same ones. Scrap, batches, pallets, routes
// and people put the replications out of step, and such lines go to package events.
package replicate

import (
	"context"
	"math"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/events"
	"github.com/starline-lab/starline/core/internal/simd"
	"github.com/starline-lab/starline/core/internal/variate"
)

// Lanes is the number of replications in a group. In one step each makes a good part.
const Lanes = simd.Lanes

// A method is a way to simulate.
type method int

const (
	bySeries method = iota // see simd.State
	byTree                 // see simd.Tree
	byEvents               // see events.Shop
)

// A Model is a line, prepared for simulation. It is immutable.
type Model struct {
	Line *core.Line

	// Block is the most steps that are drawn at once. Their times fit a core's cache.
	Block int

	method        method
	random        bool // see IsRandom
	rhythm        rhythm
	totalMachines int

	plan *events.Plan // for events

	// For a recursion.
	machines []int
	scales   []float64
	links    []simd.Link
	feeders  [][]int
	services []variate.Service // not yet seeded
}

// NewModel prepares line.
func NewModel(line *core.Line) *Model { return newModel(line, methodFor(line, IsRandom(line))) }

// NewEventModel prepares line for events, even if a recursion holds it.
func NewEventModel(line *core.Line) *Model { return newModel(line, byEvents) }

func newModel(line *core.Line, method method) *Model {
	m := &Model{Line: line, Block: min(max(1024/line.Len(), 4), 32) * 4, method: method, random: IsRandom(line), rhythm: rhythmOf(line)}
	if line.Len() > 4096 {
		m.Block = 4
	}
	for i := range line.Len() {
		m.totalMachines += line.Station(i).Machines
	}
	if m.method == byEvents {
		m.plan = events.NewPlan(line)
		return m
	}
	m.feeders = line.Feeders()
	for i := range line.Len() {
		station := line.Station(i)
		service := variate.NewService(station.Cycle(), station.AllStops())
		m.machines, m.scales, m.services = append(m.machines, station.Machines), append(m.scales, service.Scale()), append(m.services, service)
		m.links = append(m.links, simd.Link{Next: line.Next(i), Transit: station.Transit})
	}
	return m
}

func methodFor(line *core.Line, random bool) method {
	const mostScanned = 256 // machines of a station in a tree
	branches := line.Assembles() || line.Has(func(s core.Station) bool { return s.Transit > 0 })
	switch {
	case line.Beyond() != "" || line.Pallets() > 0 || !line.KeepsOrder() || line.Has(func(s core.Station) bool {
		return s.Scrap > 0 || s.Batch > 1 || branches && s.Machines > mostScanned
	}):
		return byEvents
	case !random && (branches || line.Has(core.Station.ChangesOver)): // only events find its period
		return byEvents
	case branches:
		return byTree
	}
	return bySeries
}

// Vectorised reports whether the line follows a recursion, which is some twenty times faster than events.
func (m *Model) Vectorised() bool { return m.method != byEvents }

// Lump returns the most parts that one station works on at once.
func (m *Model) Lump() int { return m.rhythm.longest }

// A Cost estimates the seconds that one core with AVX-512 takes for one step of
// a group. Budgets are counted in it, so that no result depends on the machine.
type Cost struct {
	Draw, Advance float64 // the first once for all allocations, the second for each
	Walk          float64 // along the critical paths
	Measure       float64 // drawing and advancing, with all statistics

	TraceBytes int // the memory for each step of a critical path

	fixedBytes, slotBytes int
}

// RunBytes returns the memory that a run with the given slots takes.
func (c Cost) RunBytes(slots int) int { return c.fixedBytes + c.slotBytes*slots }

// Cost returns the cost of a step. The figures are those of BenchmarkKernels and BenchmarkPlant, rounded.
func (m *Model) Cost() (c Cost) {
	const nanosecond = 1e-9 * Lanes
	stations := m.Line.Len()
	if c.TraceBytes = 2 * (m.totalMachines + 3*stations); m.method == byEvents {
		c.Advance = nanosecond * m.plan.Tasks() * (22 + 7*math.Log2(float64(m.totalMachines)))
		if m.Line.Crews() != nil {
			c.Advance *= 1.12
		}
		c.Walk, c.Measure, c.fixedBytes, c.slotBytes = c.Advance/8, c.Advance, Lanes*m.plan.Bytes(), Lanes*16
		c.TraceBytes = 12 * int(m.plan.Tasks()+1) // of one lane at a time
		return c
	}
	c.Walk, c.slotBytes = 3*nanosecond, Lanes*8
	c.fixedBytes = c.slotBytes*m.totalMachines + Lanes*[...]int{bySeries: 0, byTree: 24}[m.method]*stations
	for i := range m.services {
		s := &m.services[i]
		if !s.IsConstant() { // the path then turns where nobody can predict
			c.Walk = 8 * nanosecond
		}
		c.Draw += nanosecond * s.Nanoseconds(m.Line.Station(i).Cycle())
		c.Advance += nanosecond * ([...]float64{bySeries: 0.2, byTree: 0.5}[m.method] + 0.1*float64(min(m.machines[i]-1, 1000)))
	}
	c.Advance *= 1 + min(max(float64(stations-50), 0)/600, 0.5) // a long line's state outgrows the first cache
	c.Measure = c.Draw + 2*c.Advance
	return c
}

// LeastTellingParts is what [TellingParts] gives unless stops are rare or batches large.
const LeastTellingParts = 100_000

// TellingParts returns the length of a run that can tell allocations apart. It sees each machine stop often, and many batches.
func TellingParts(line *core.Line) int64 {
	const stops, batches, most = 200, 3000, 2e6
	parts := float64(LeastTellingParts)
	for i, station := range line.Stations() {
		parts = max(parts, float64(batches*station.Batch))
		for _, stop := range station.AllStops() {
			parts = max(parts, stops/StopsPerPart(line, i, stop))
		}
	}
	return int64(min(parts, most))
}

// StopsPerPart returns about how often a stop of station i comes for each good part of the line.
func StopsPerPart(line *core.Line, i int, stop core.Stop) float64 {
	station := line.Station(i)
	cycles := 1 / (float64(station.BatchSize()) * line.Yield(i))
	switch {
	case stop.Clock:
		return float64(station.Machines) * (1 - station.Rest()) / ((stop.MTBF + stop.Time.Mean()) * line.Capacity())
	case stop.Every > 0:
		return 1 / (stop.Every * line.Capacity())
	case stop.Switch:
		return cycles * max(line.Switches(), 1.0/core.MaxSequence)
	}
	return cycles * station.PerCycle(stop)
}

// A Simulator makes runs of one line.
type Simulator interface {
	Cost() Cost
	NewStart(ctx context.Context, buffers []int) (*Start, error)
	NewSampler() *Sampler
}
