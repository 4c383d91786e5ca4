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
	links    []link
}

// A link describes the two-station line around one buffer. With b slots it
// behaves as a birth-death chain on 0..base+gain·b, whose stations take a
// constant time shift on top of an exponential one.
type link struct {
	base, gain, shift float64
}

var plainLink = link{base: 2, gain: 1}

func (l link) height(slots int) float64 { return l.base + l.gain*float64(slots) }

// span returns the share of time that is subject to chance at throughput theta.
func (l link) span(theta float64) float64 { return 1 - theta*l.shift }

// slotsFor returns the real number of slots that holds the starvation after
// the buffer down to starved, when the station before it can spare blocked.
func (l link) slotsFor(theta, blocked, starved float64) float64 {
	span := l.span(theta)
	return (heightFor(blocked/span, starved/span) - l.base) / l.gain
}

// starvation returns the starvation after a buffer, when the station before it
// can spare blocked, and the effort of finding it in table look-ups.
func (l link) starvation(theta, blocked float64, slots int) (starved float64, effort int64) {
	c, span := newCurve(l.height(slots)), l.span(theta)
	starved, _ = c.at(blocked / span)
	if c.table == nil {
		return span * starved, 20
	}
	return span * starved, 1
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
	m.links = newLinks(line, m.capacity)
	return m
}

// slack returns the share of time that station i need not work at throughput theta.
func (m *Model) slack(i int, theta float64) float64 { return 1 - theta*m.loads[i] }
