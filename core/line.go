package core

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/mention"
	"github.com/starline-lab/starline/core/internal/timetable"
)

// Limits on a line. MaxSlots holds for one buffer and for a search's total.
const (
	MaxStations = 100_000
	MaxSlots    = min(1_000_000_000_000, math.MaxInt/MaxStations)
)

// A Line is a valid plant: a series of stations, or any network of them. It is immutable, so goroutines may share it.
type Line struct {
	stations []Station
	network
	crews    []Crew
	mix      Mix
	buffers  []int
	timeUnit string
	pallets  int

	minBuffers, maxBuffers []int
	slotCosts              []float64

	plain, batches                     bool
	beyond, standstill                 string
	yields, capacities, crewCapacities []float64
	switches                           float64
	bottleneck                         int
}

// Len returns the number of stations.
func (l *Line) Len() int { return len(l.stations) }

// Station returns station i, counted from 0.
func (l *Line) Station(i int) Station { return l.stations[i] }

// Stations returns a copy of all stations.
func (l *Line) Stations() []Station { return slices.Clone(l.stations) }

// Buffers returns a copy of the line's present allocation, or nil if it has none.
func (l *Line) Buffers() []int { return slices.Clone(l.buffers) }

// TimeUnit returns the unit of the line's times, such as "s", or "" if unknown.
func (l *Line) TimeUnit() string { return l.timeUnit }

// WithBuffers returns the line with the given present allocation.
func (l *Line) WithBuffers(buffers []int) (*Line, error) {
	if err := l.CheckBuffers("buffers", buffers); err != nil {
		return nil, err
	}
	changed := *l
	changed.buffers = slices.Clone(buffers)
	return &changed, nil
}

// WithTimeUnit returns the line with its times labelled as being in unit.
func (l *Line) WithTimeUnit(unit string) *Line {
	changed := *l
	changed.timeUnit = unit
	return &changed
}

// Plain reports whether the line is the paper's: a series of single, reliable, exponential machines.
func (l *Line) Plain() bool { return l.plain && l.pallets == 0 }

// Has reports whether some station has a property.
func (l *Line) Has(property func(Station) bool) bool {
	return slices.ContainsFunc(l.stations, property)
}

// Varies reports whether anything in the line is left to chance.
func (l *Line) Varies() bool {
	random := func(stop Stop) bool { return stop.Time.CV() > 0 || stop.MTBF > 0 && stop.Between().CV() > 0 }
	uncertain := func(share float64) bool { return share > 0 && share < 1 }
	if l.mix.Sequence == nil && slices.ContainsFunc(l.mix.Products, func(p Product) bool { return uncertain(p.Share) }) {
		return true
	}
	return l.Has(func(s Station) bool {
		return s.CV > 0 && s.Products.IsZero() || s.Scrap > 0 || s.Rework > 0 || slices.ContainsFunc(s.AllStops(), random) ||
			slices.ContainsFunc(s.Products.Items(), func(t ProductTime) bool { return s.CycleOf(t.Product).CV() > 0 }) ||
			slices.ContainsFunc(s.Gives.Outputs.Items(), func(out Output) bool { return uncertain(out.Share) })
	})
}

// CheckBuffers returns a [*ParamError] for param unless buffers is an allocation for l.
func (l *Line) CheckBuffers(param string, buffers []int) error {
	if len(buffers) != len(l.places) {
		return ParamErrorf(param, "got %d buffers, want %d for a line of %d stations", len(buffers), len(l.places), l.Len())
	}
	for i, slots := range buffers {
		if slots < 0 {
			return ParamErrorf(param, "%v: got %d slots, but slots cannot be negative", mention.BufferOf(l, i), slots)
		}
		if slots == 0 && l.places[i].Transit > 0 {
			return ParamErrorf(param, "%v: got no slots, but it has a transit time, and a part on a conveyor holds a slot; want at least 1", mention.BufferOf(l, i))
		}
		if slots > MaxSlots {
			return ParamErrorf(param, "%v: got %d slots, but the limit is %d", mention.BufferOf(l, i), slots, MaxSlots)
		}
	}
	return nil
}

// Slots returns the total of an allocation.
func Slots(buffers []int) int {
	total := 0
	for _, slots := range buffers {
		total += slots
	}
	return total
}

// KeepsOrder reports whether it never matters which part or machine comes first. An event that comes earlier then delays no
// other, so a slot never hurts. It does matter at splits and merges, to a crew, and to parallel machines that come to differ.
func (l *Line) KeepsOrder() bool {
	ownPast := func(stop Stop) bool { return stop.Parts > 0 || stop.Clock || !stop.Uptime.IsZero() }
	return l.tree && l.crews == nil && !l.Has(func(s Station) bool {
		return s.Machines > 1 && (l.mix.Products != nil || slices.ContainsFunc(s.AllStops(), ownPast))
	})
}

// Period returns the time after which all breaks come round together, or 0 without breaks.
// If they never do, or only after a thousand rounds, it returns the longest between two of a kind and false.
func (l *Line) Period() (period float64, common bool) {
	var breaks []timetable.Break
	for _, s := range l.stations {
		breaks = append(breaks, s.breaks()...)
	}
	if period = timetable.Period(breaks); period > 0 || breaks == nil {
		return period, true
	}
	for _, b := range breaks {
		period = max(period, b.Every)
	}
	return period, false
}

// LeastBuffers returns the fewest slots that each buffer can have: one on a conveyor, and else none.
func (l *Line) LeastBuffers() []int {
	least := make([]int, len(l.places))
	for b, buffer := range l.places {
		if buffer.Transit > 0 {
			least[b] = 1
		}
	}
	return least
}
