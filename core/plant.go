package core

import (
	"slices"

	"github.com/starline-lab/starline/core/internal/whole"
)

// MinYield is the least share of a station's parts that must leave the line as good ones.
// Below it no simulation would end.
const MinYield = 0.001

// link works out how parts flow, and what each station could sustain.
func (l *Line) link() error {
	last := len(l.stations) - 1
	l.yields, l.capacities, l.bottleneck = make([]float64, last+1), make([]float64, last+1), last
	for i := last; i >= 0; i-- {
		s := &l.stations[i]
		switch {
		case i == last && s.Feeds != 0:
			return s.faultf("feeds", i, "it is the last, so it feeds no other; want None")
		case s.Feeds != 0 && (s.Feeds <= i || s.Feeds > last):
			return s.faultf("feeds", i, "got %d, want a later station, %d to %d", s.Feeds, i+1, last)
		case i == last && s.Transit != 0:
			return s.faultf("transit", i, "it is the last, so it has no buffer after it")
		case s.Feeds == i+1:
			s.Feeds = 0
		}
		l.assembles, l.batches = l.assembles || s.Feeds != 0, l.batches || s.Batch > 1
		after := 1.0
		if i < last {
			after = l.yields[l.Next(i)]
		}
		if l.yields[i], l.capacities[i] = after*(1-s.Scrap), after*s.Capacity(); l.yields[i] < MinYield {
			return s.faultf("scrap", i, "only %.2g of its parts would leave the line, but the least yield is %g", l.yields[i], MinYield)
		}
		if l.capacities[i] <= l.capacities[l.bottleneck] {
			l.bottleneck = i
		}
	}
	return nil
}

// Next returns the station that gets station i's parts, or Len() for the last.
func (l *Line) Next(i int) int { return max(l.stations[i].Feeds, i+1) }

// Feeders returns, for each station, those whose parts it gets.
func (l *Line) Feeders() [][]int {
	feeders := make([][]int, l.Len())
	for i := range l.Len() - 1 {
		feeders[l.Next(i)] = append(feeders[l.Next(i)], i)
	}
	return feeders
}

// MainPath returns the stations from the first to the last, which pallets pass.
func (l *Line) MainPath() (path []int) {
	for i := 0; i < l.Len(); i = l.Next(i) {
		path = append(path, i)
	}
	return path
}

// Assembles reports whether some station has several feeders.
func (l *Line) Assembles() bool { return l.assembles }

// Yield returns the share of the parts that enter station i and leave the line as good ones.
func (l *Line) Yield(i int) float64 { return l.yields[i] }

// Capacities returns the throughput of good, finished parts that each station could sustain alone.
func (l *Line) Capacities() []float64 { return slices.Clone(l.capacities) }

// CapacityOf returns one of the Capacities.
func (l *Line) CapacityOf(i int) float64 { return l.capacities[i] }

// Pallets returns the most parts on the main path, or 0 for no limit.
func (l *Line) Pallets() int { return l.pallets }

// WithPallets returns the line with that many pallets, or without any for 0.
func (l *Line) WithPallets(pallets int) (*Line, error) {
	if pallets < 0 || pallets > MaxSlots {
		return nil, ParamErrorf("pallets", "got %d, want 1 to %d", pallets, MaxSlots)
	}
	if least, largest := l.leastPallets(); pallets > 0 && pallets < least {
		s := l.stations[largest]
		return nil, s.faultf("pallets", largest, "got %d, too few to fill its batch of %d and any others on their way; want at least %d", pallets, s.Batch, least)
	}
	changed := *l
	changed.pallets = pallets
	return &changed, nil
}

// leastPallets returns one more than can be stuck in batches that are not full, and the
// station with the largest batch. After scrap, any number of parts may come.
func (l *Line) leastPallets() (least, largest int) {
	var batches []int
	least = 1
	for _, i := range l.MainPath() {
		s := l.stations[i]
		if s.Batch > 1 {
			batches = append(batches, s.Batch)
		}
		if s.Batch > l.stations[largest].Batch {
			largest = i
		}
		if s.Scrap > 0 || i == l.Len()-1 {
			least, batches = least+mostStuck(batches), nil
		}
	}
	return least, largest
}

// mostStuck returns how many parts can wait in successive batches without filling any.
func mostStuck(batches []int) (most int) {
	const mostWork = 10_000_000
	period, bound := 1, 0
	for _, batch := range batches {
		if bound += batch - 1; period <= mostWork {
			period = whole.LCM(period, batch)
		}
	}
	if period > mostWork/max(len(batches), 1) {
		return bound
	}
	for loaded := range period {
		passed := loaded
		for _, batch := range batches {
			passed -= passed % batch
		}
		most = max(most, loaded-passed)
	}
	return most
}

// LeastBuffers returns the fewest slots that each buffer can have: one on a conveyor, and else none.
func (l *Line) LeastBuffers() []int {
	least := make([]int, l.Len()-1)
	for i := range least {
		if l.stations[i].Transit > 0 {
			least[i] = 1
		}
	}
	return least
}

// WithStations returns the line with other stations, as many as it has, and all else as it is.
func (l *Line) WithStations(stations []Station) (*Line, error) {
	line, err := NewLine(stations)
	if err == nil {
		line, err = line.WithPallets(l.pallets)
	}
	if err == nil && l.buffers != nil {
		line, err = line.WithBuffers(l.buffers)
	}
	if err == nil {
		line, err = line.WithLimits(l.minBuffers, l.maxBuffers)
	}
	if err == nil {
		line, err = line.WithSlotCosts(l.slotCosts)
	}
	if err != nil {
		return nil, err
	}
	return line.WithTimeUnit(l.timeUnit), nil
}
