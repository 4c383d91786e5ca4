package core

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/mention"
)

// Limits on a line. MaxSlots holds for one buffer and for a search's total.
const (
	MaxStations = 100_000
	MaxSlots    = min(1_000_000_000_000, math.MaxInt/MaxStations)
)

// A Line is a valid series of stations, or a tree of them that joins towards the last. It is immutable, so goroutines may share it.
type Line struct {
	stations []Station
	buffers  []int
	timeUnit string
	pallets  int

	minBuffers, maxBuffers []int
	slotCosts              []float64

	plain, assembles, batches bool
	yields, capacities        []float64
	bottleneck                int
}

// NewLine returns the line of the given stations, or a [*ParamError].
func NewLine(stations []Station) (*Line, error) {
	if len(stations) < 2 || len(stations) > MaxStations {
		return nil, ParamErrorf("rates", "a line has 2 to 100,000 stations, got %d", len(stations))
	}
	line := &Line{stations: make([]Station, len(stations))}
	for i, station := range stations {
		var err error
		if line.stations[i], err = station.completed(i); err != nil {
			return nil, err
		}
	}
	if err := line.link(); err != nil {
		return nil, err
	}
	line.plain = !slices.ContainsFunc(line.stations, func(s Station) bool { return !s.Plain() })
	return line, nil
}

// PlainLine returns a line of single, reliable, exponential machines.
func PlainLine(rates ...float64) (*Line, error) {
	stations := make([]Station, len(rates))
	for i, rate := range rates {
		stations[i] = Exponential(rate)
	}
	return NewLine(stations)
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
	random := func(stop Stop) bool { return stop.Parts == 0 || stop.Time.CV() > 0 }
	return l.Has(func(s Station) bool {
		return s.CV > 0 || s.Fails() || s.Scrap > 0 || slices.ContainsFunc(s.Stops.List(), random)
	})
}

// Bottleneck returns the index of the first station with the least of the [Line.Capacities].
func (l *Line) Bottleneck() int { return l.bottleneck }

// Capacity returns the bottleneck's capacity, which no allocation can exceed.
func (l *Line) Capacity() float64 { return l.capacities[l.bottleneck] }

// CheckBuffers returns a [*ParamError] for param unless buffers is an allocation for l.
func (l *Line) CheckBuffers(param string, buffers []int) error {
	if len(buffers) != l.Len()-1 {
		return ParamErrorf(param, "got %d buffers, want %d for a line of %d stations", len(buffers), l.Len()-1, l.Len())
	}
	for i, slots := range buffers {
		if slots < 0 {
			return ParamErrorf(param, "%v: got %d slots, but slots cannot be negative", mention.Buffer(i), slots)
		}
		if slots == 0 && l.stations[i].Transit > 0 {
			return ParamErrorf(param, "%v: got no slots, but it has a transit time, and a part on a conveyor holds a slot; want at least 1", mention.Buffer(i))
		}
		if slots > MaxSlots {
			return ParamErrorf(param, "%v: got %d slots, but the limit is %d", mention.Buffer(i), slots, MaxSlots)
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

// KeepsOrder reports whether it never matters which part or machine comes first. An event that comes earlier then
// delays no other, so a slot never hurts. It does matter where parallel machines count their parts for changeovers.
func (l *Line) KeepsOrder() bool {
	return !l.Has(func(s Station) bool { return s.Machines > 1 && s.ChangesOver() })
}
