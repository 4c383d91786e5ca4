// Package replicate simulates a line in groups of 16 independent replications.
//
// A [Sampler] draws the times, and a [Run] turns them into departures. The two
// are apart, so that many allocations can run on the same times.
package replicate

import (
	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simd"
)

// Lanes is the number of replications in a group. In one step each makes a part.
const Lanes = simd.Lanes

// A Model is a line, prepared for simulation. It is immutable.
type Model struct {
	Line *core.Line

	// Block is the most steps that are drawn at once. Their times fit a core's cache.
	Block int

	machines      []int
	totalMachines int
	scales        []float64
	services      []service // not yet seeded
}

// NewModel prepares line.
func NewModel(line *core.Line) *Model {
	m := &Model{Line: line, Block: min(max(1024/line.Len(), 4), 32) * 4}
	if line.Len() > 4096 {
		m.Block = 4
	}
	for i := range line.Len() {
		station := line.Station(i)
		service := newService(station)
		m.machines, m.scales, m.services = append(m.machines, station.Machines), append(m.scales, service.scale), append(m.services, service)
		m.totalMachines += station.Machines
	}
	return m
}

// A Cost estimates the seconds that one core with AVX-512 takes for one step of
// a group. Budgets are counted in it, so that no result depends on the machine.
type Cost struct {
	Draw, Advance float64
	Walk          float64 // along the critical paths
}

// Measure returns the cost of drawing a step and making it with all statistics.
func (c Cost) Measure() float64 { return c.Draw + 2*c.Advance }

// Cost returns the cost of a step. The figures are those of BenchmarkKernels, rounded.
func (m *Model) Cost() (c Cost) {
	const nanosecond = 1e-9 * Lanes
	c.Walk = 3 * nanosecond
	for i := range m.services {
		s := &m.services[i]
		c.Advance += nanosecond * (0.2 + 0.08*float64(min(m.machines[i]-1, 1000)))
		c.Draw += nanosecond * [...]float64{constant: 0.02, exponential: 0.55, gamma: 1.2}[s.kind]
		if s.kind != constant { // the path then turns where nobody can predict
			c.Walk = 8 * nanosecond
		}
		if s.boost != 0 {
			c.Draw += nanosecond * 0.9
		}
		if s.mtbf > 0 {
			c.Draw += nanosecond * min(10/s.mtbf, 30)
		}
	}
	return c
}

// LeastTellingParts is what [TellingParts] gives unless failures are rare.
const LeastTellingParts = 100_000

// TellingParts returns the length of a run that can tell allocations apart. It sees each machine fail often.
func TellingParts(line *core.Line) int64 {
	const failures, most = 200, 2e6
	parts := float64(LeastTellingParts)
	for _, station := range line.Stations() {
		if station.Fails() {
			parts = max(parts, failures*station.MTBF/station.Time)
		}
	}
	return int64(min(parts, most))
}
