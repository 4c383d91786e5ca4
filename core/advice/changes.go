package advice

import (
	"cmp"
	"slices"

	"github.com/starline-lab/starline/core"
)

// A Change is a kind of improvement.
type Change string

// The changes.
const (
	ShorterCycle  Change = "time"
	QuickerRepair Change = "mttr"
	RarerFailure  Change = "mtbf"
	ShorterStops  Change = "stops" // the further ones, such as jams and changeovers, but not the breaks
	LessScrap     Change = "scrap"
	MoreMachines  Change = "machine" // one more
	MoreSlots     Change = "slot"    // one more, in a buffer
	MoreMembers   Change = "crew"    // one more
)

// apply returns the line after a change to a station, unless that has nothing of the kind to improve.
func (c Change) apply(line *core.Line, station int, by float64) (_ *core.Line, ok bool) {
	var failure error
	scale := func(d *core.Distribution, factor float64) {
		scaled, err := d.Scaled(factor)
		*d, failure = scaled, cmp.Or(failure, err)
	}
	stations := line.Stations()
	switch s := &stations[station]; {
	case c == ShorterCycle:
		s.Rate, s.Time = 0, s.Time*(1-by)
		scale(&s.Work, 1-by)
		times := s.Products.Items()
		for n := range times {
			times[n].Time *= 1 - by
			scale(&times[n].Work, 1-by)
		}
		s.Products = core.ListOf(times...)
	case c == QuickerRepair && s.Fails():
		s.MTTR *= 1 - by
		scale(&s.Repair, 1-by)
	case c == RarerFailure && s.Fails():
		s.MTBF *= 1 + by
		scale(&s.Uptime, 1+by)
	case c == ShorterStops && slices.ContainsFunc(s.Stops.List(), func(stop core.Stop) bool { return stop.Every == 0 }):
		stops := s.Stops.List()
		for n := range stops {
			if stops[n].Every == 0 {
				scale(&stops[n].Time, 1-by)
			}
		}
		if failure == nil {
			s.Stops, failure = core.NewStops(stops...)
		}
	case c == LessScrap && s.Scrap > 0:
		s.Scrap *= 1 - by
	case c == MoreMachines:
		s.Machines++
	default:
		return nil, false
	}
	changed, invalid := line.WithStations(stations)
	return changed, failure == nil && invalid == nil
}
