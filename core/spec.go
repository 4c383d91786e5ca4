package core

import (
	"slices"

	"github.com/starline-lab/starline/core/internal/mention"
)

// A Spec is all that makes a line. Only the stations are needed.
type Spec struct {
	Stations []Station
	Crews    []Crew
	Mix      Mix
	Pallets  int
	TimeUnit string

	// These are by buffer. Transit, unless nil, replaces the stations' own.
	Buffers, MinBuffers, MaxBuffers []int
	Transit, SlotCosts              []float64
}

// Spec returns a copy of what makes the line. A tree's transit times are in its stations.
func (l *Line) Spec() Spec {
	spec := Spec{
		Stations: l.Stations(), Crews: l.Crews(), Mix: l.Mix(), Pallets: l.pallets, TimeUnit: l.timeUnit,
		Buffers: l.Buffers(), MinBuffers: l.MinBuffers(), MaxBuffers: l.MaxBuffers(), SlotCosts: l.SlotCosts(),
	}
	if !l.tree {
		spec.Transit = l.Transits()
	}
	return spec
}

// Transits returns the time that a part travels in each buffer.
func (l *Line) Transits() []float64 {
	times := make([]float64, len(l.places))
	for b, buffer := range l.places {
		times[b] = buffer.Transit
	}
	return times
}

// Line returns the line, or a [*ParamError].
func (spec Spec) Line() (line *Line, err error) {
	if len(spec.Stations) < 2 || len(spec.Stations) > MaxStations {
		return nil, ParamErrorf("rates", "a line has 2 to 100,000 stations, got %d", len(spec.Stations))
	}
	line = &Line{stations: make([]Station, len(spec.Stations)), crews: append([]Crew(nil), spec.Crews...)}
	if line.mix, err = spec.Mix.completed(); err != nil {
		return nil, err
	}
	line.switches = line.mix.countSwitches()
	for i, station := range spec.Stations {
		if station, err = line.mix.averaged(station, i); err == nil {
			line.stations[i], err = station.completed(i)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, step := range []func() error{line.checkPeople, line.link, func() error { return line.setTransits(spec.Transit) }, line.findCapacities} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	line.batches, line.beyond = line.Has(func(s Station) bool { return s.Batch > 1 }), line.findBeyond()
	line.plain = line.beyond == "" && !line.assembles && !line.Has(func(s Station) bool { return !s.Plain() })
	return line.WithRest(spec)
}

// WithRest returns the line with all of a spec but its stations, crews, mix and transit times. That is far quicker than a new line.
func (l *Line) WithRest(spec Spec) (line *Line, err error) {
	if len(l.places) == 0 && spec.Buffers == nil {
		spec.Buffers = []int{}
	}
	line = l.WithTimeUnit(spec.TimeUnit)
	if line.buffers = nil; spec.Buffers != nil {
		line, err = line.WithBuffers(spec.Buffers)
	}
	if err == nil {
		line, err = line.WithPallets(spec.Pallets)
	}
	if err == nil {
		line, err = line.WithLimits(spec.MinBuffers, spec.MaxBuffers)
	}
	if err == nil {
		line, err = line.WithSlotCosts(spec.SlotCosts)
	}
	return line, err
}

func (l *Line) setTransits(times []float64) error {
	if times != nil && len(times) != len(l.places) {
		return ParamErrorf("transit", "got %d times, want %d, one for each buffer", len(times), len(l.places))
	}
	for i, s := range l.stations {
		if out := l.outputs[i]; times != nil || s.Transit == 0 {
			continue
		} else if len(out) > 1 {
			return s.faultf("transit", i, "it gives to several buffers, so give the line a time for each")
		} else if out[0].Buffer == Exit {
			return s.faultf("transit", i, "it is the last, so it has no buffer after it")
		}
		l.places[l.outputs[i][0].Buffer].Transit = s.Transit
	}
	for b, time := range times {
		if l.places[b].Transit = time; time != 0 && !usable(time) && l.names == nil {
			return l.stations[b].faultf("transit", b, "got %g, want 0 or %s", time, positive)
		} else if time != 0 && !usable(time) {
			return ParamErrorf("transit", "%v: got %g, want 0 or %s", mention.BufferOf(l, b), time, positive)
		}
	}
	for i := range l.stations {
		if l.stations[i].Transit = 0; l.tree && i < len(l.places) {
			l.stations[i].Transit = l.places[i].Transit
		}
	}
	return nil
}

// WithStations returns the line with other stations, as many as it has, and all else as it is.
func (l *Line) WithStations(stations []Station) (*Line, error) {
	spec := l.Spec()
	spec.Stations = stations
	return spec.Line()
}

// NewLine returns the line of the given stations, or a [*ParamError].
func NewLine(stations []Station) (*Line, error) { return Spec{Stations: stations}.Line() }

// PlainLine returns a line of single, reliable, exponential machines.
func PlainLine(rates ...float64) (*Line, error) {
	stations := slices.Repeat([]Station{Exponential(1)}, len(rates))
	for i, rate := range rates {
		stations[i].Rate = rate
	}
	return NewLine(stations)
}
