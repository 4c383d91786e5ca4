// Package replicate simulates a line in groups of 16 independent replications.
//
// Most lines follow a recursion of event times, 16 to a vector. Its times are drawn apart
// from it, so that many allocations can run on the same ones. Scrap, batches and pallets
// put the replications out of step, and such lines are simulated part by part.
package replicate

import (
	"context"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simd"
)

// Lanes is the number of replications in a group. In one step each makes a good part.
const Lanes = simd.Lanes

// A method is a way to simulate.
type method int

const (
	bySeries method = iota // see simd.State
	byTree                 // see simd.Tree
	byParts                // see plant
)

// A Model is a line, prepared for simulation. It is immutable.
type Model struct {
	Line *core.Line

	// Block is the most steps that are drawn at once. Their times fit a core's cache.
	Block int

	method        method
	random        bool // see IsRandom
	rhythm        rhythm
	machines      []int
	totalMachines int
	scales        []float64
	links         []simd.Link
	feeders       [][]int
	services      []service // not yet seeded
}

// NewModel prepares line.
func NewModel(line *core.Line) *Model {
	m := &Model{Line: line, Block: min(max(1024/line.Len(), 4), 32) * 4, feeders: line.Feeders()}
	m.random, m.rhythm = IsRandom(line), rhythmOf(line)
	m.method = methodFor(line, m.random)
	if line.Len() > 4096 {
		m.Block = 4
	}
	for i := range line.Len() {
		station := line.Station(i)
		service := newService(station)
		m.machines, m.scales, m.services = append(m.machines, station.Machines), append(m.scales, service.scale), append(m.services, service)
		m.links = append(m.links, simd.Link{Next: line.Next(i), Transit: station.Transit})
		m.totalMachines += station.Machines
	}
	return m
}

func methodFor(line *core.Line, random bool) method {
	const mostScanned = 256 // machines of a station in a tree
	branches := line.Assembles() || line.Has(func(s core.Station) bool { return s.Transit > 0 })
	switch {
	case line.Pallets() > 0 || line.Has(func(s core.Station) bool {
		// The recursion does not know which of several machines takes a part.
		return s.Scrap > 0 || s.Batch > 1 || s.Machines > 1 && s.ChangesOver() || branches && s.Machines > mostScanned
	}):
		return byParts
	case !random && (branches || line.Has(core.Station.ChangesOver)): // only going part by part finds its period
		return byParts
	case branches:
		return byTree
	}
	return bySeries
}

// Vectorised reports whether the line follows a recursion, which is some ten times faster than going part by part.
func (m *Model) Vectorised() bool { return m.method != byParts }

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
	c.Walk, c.TraceBytes, c.slotBytes = 3*nanosecond, 2*(m.totalMachines+3*len(m.machines)), Lanes*[...]int{8, 8, 24}[m.method]
	c.fixedBytes = c.slotBytes*m.totalMachines + Lanes*[...]int{0, 24, 1800}[m.method]*len(m.machines)
	for i := range m.services {
		s := &m.services[i]
		draw := s.nanoseconds(m.Line.Station(i).Cycle())
		if s.kind != constant { // the path then turns where nobody can predict
			c.Walk = 8 * nanosecond
		}
		if m.method == byParts {
			c.Advance += nanosecond * (22 + (20+draw)/float64(m.Line.Station(i).BatchSize())) / m.Line.Yield(i)
			continue
		}
		c.Draw += nanosecond * draw
		c.Advance += nanosecond * ([...]float64{bySeries: 0.2, byTree: 0.5}[m.method] + 0.1*float64(min(m.machines[i]-1, 1000)))
	}
	if m.method != byParts { // a long line's state outgrows the first cache
		c.Advance *= 1 + min(max(float64(len(m.machines)-50), 0)/600, 0.5)
	}
	if c.Measure = c.Draw + 2*c.Advance; m.method == byParts {
		c.Measure = c.Advance
	}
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

// StopsPerPart returns how often a stop of station i comes for each good part of the line.
func StopsPerPart(line *core.Line, i int, stop core.Stop) float64 {
	station := line.Station(i)
	return station.PerCycle(stop) / (float64(station.BatchSize()) * line.Yield(i))
}

// A Simulator makes runs of one line.
type Simulator interface {
	Cost() Cost
	NewStart(ctx context.Context, buffers []int) (*Start, error)
	NewSampler() *Sampler
}
