// Package flow is the mathematics of the decomposition; docs/methods.md derives it.
//
// Everything is a share of time. At throughput θ, station i works for θ·load[i]
// and has the rest as slack, which it spends starved or blocked. Each buffer
// ties the blocking β of the station before it to the starvation σ of the one
// after it by a convex, falling curve that is its own inverse. The line's
// throughput is the greatest θ at which every station's slack suffices.
package flow

import (
	"math"

	"github.com/starline-lab/starline/core"
)

// A Model is a line reduced to what the decomposition needs. Its unit of time
// makes the bottleneck's load 1, so θ lies in (0, 1]. It is immutable.
type Model struct {
	line     *core.Line
	capacity float64 // the bottleneck's, which turns θ into throughput
	loads    []float64
	links    []link // nil for a plain line
}

// NewModel returns the model of line.
func NewModel(line *core.Line) *Model {
	m := &Model{line: line, capacity: math.Inf(1), loads: make([]float64, line.Len())}
	for i := range m.loads {
		m.loads[i] = line.Station(i).Capacity()
		if m.loads[i] < m.capacity {
			m.capacity = m.loads[i]
		}
	}
	for i, capacity := range m.loads {
		m.loads[i] = m.capacity / capacity
	}
	if !line.Plain() {
		m.links = newLinks(line, m.capacity)
	}
	return m
}

func (m *Model) buffers() int { return len(m.loads) - 1 }

func (m *Model) link(i int) *link {
	if m.links == nil {
		return &plainLink
	}
	return &m.links[i]
}

// slack returns the share of time that station i need not work at throughput theta.
func (m *Model) slack(i int, theta float64) float64 { return 1 - theta*m.loads[i] }
