package advice

import (
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/stretch"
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
	stations := line.Stations()
	switch s := (stretch.Station{Station: &stations[station]}); {
	case c == ShorterCycle:
		s.Cycles(1-by, 1)
	case c == QuickerRepair && s.Fails():
		s.Scale(&s.MTTR, &s.Repair, 1-by)
	case c == RarerFailure && s.Fails():
		s.Scale(&s.MTBF, &s.Uptime, 1+by)
	case c == ShorterStops && slices.ContainsFunc(s.Stops.List(), func(stop core.Stop) bool { return stop.Every == 0 }):
		s.FurtherStops(1, 1-by)
	case c == LessScrap && s.Scrap > 0:
		s.Scrap *= 1 - by
	case c == MoreMachines:
		s.Machines++
	default:
		return nil, false
	}
	changed, invalid := line.WithStations(stations)
	return changed, invalid == nil && stations[station] != line.Station(station)
}
