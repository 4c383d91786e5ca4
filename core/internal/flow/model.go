// Package flow is the mathematics of the decomposition; docs/methods.md derives it.
//
// Everything is a share of time. At throughput θ, station i works for θ·load[i]
// and has the rest as slack, which it spends starved or blocked. Each buffer
// ties the blocking β of the station before it to the starvation σ of the one
// after it by a convex, falling curve that is its own inverse. The line's
// throughput is the greatest θ at which every station's slack suffices.
package flow

import (
	"slices"

	"github.com/starline-lab/starline/core"
)

// A Model is a line reduced to what the decomposition needs. Its unit of time
// makes the bottleneck's load 1, so θ lies in (0, 1]. It is immutable.
type Model struct {
	line     *core.Line
	capacity float64 // the bottleneck's, which turns θ into throughput
	loads    []float64
	links    []link // nil for a plain line
	handles  bool   // some link has a handling
	conveys  bool   // and a conveyor
}

// NewModel returns the model of line. It takes any tree for a series without pallets. That of another line says only that it does not hold.
func NewModel(line *core.Line) *Model { return fitted.NewModel(line) }

// NewModel returns the model with these constants in place of the fitted ones.
func (c Constants) NewModel(line *core.Line) *Model {
	m := &Model{line: line, capacity: line.Capacity(), loads: line.Capacities()}
	for i, capacity := range m.loads {
		m.loads[i] = m.capacity / capacity
	}
	if !line.Plain() && line.Beyond() == "" {
		m.links = c.newLinks(line, m.loads)
		m.handles = slices.ContainsFunc(m.links, func(l link) bool { return l.handling != nil })
		m.conveys = line.Has(func(s core.Station) bool { return s.Transit > 0 })
	}
	return m
}

// Check refuses a line that the model cannot hold.
func Check(line *core.Line) error {
	switch {
	case line.Beyond() != "":
		return core.ParamErrorf("line", "%s, which decompose does not hold; use simulate", line.Beyond())
	case line.Assembles():
		return core.ParamErrorf("line", "its feeds make an assembly, but decompose needs a series; use simulate or exact")
	case line.Pallets() > 0:
		return core.ParamErrorf("line", "it has pallets, but decompose needs an open line; use simulate or exact")
	}
	return nil
}

// Holds reports whether Check accepts the line.
func (m *Model) Holds() bool { return Check(m.line) == nil }

func (m *Model) buffers() int { return len(m.loads) - 1 }

func (m *Model) link(i int) *link {
	if m.links == nil {
		return &plainLink
	}
	return &m.links[i]
}

// slack returns the share of time that station i need not work at throughput theta.
func (m *Model) slack(i int, theta float64) float64 { return 1 - theta*m.loads[i] }
