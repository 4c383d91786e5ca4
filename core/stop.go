package core

import (
	"fmt"
	"slices"
	"unique"
)

// MaxStops is the most further stops of a station.
const MaxStops = 16

// A Stop is a reason for a machine to stop. It has an MTBF or Parts, not both.
type Stop struct {
	Time Distribution

	// MTBF is the mean of the exponential working time to a jam or a failure.
	MTBF float64

	// Parts makes it a changeover or a tool change, in each machine's cycle that makes every Parts-th part.
	Parts int
}

// Check returns a [*ParamError] unless the stop is valid.
func (s Stop) Check() error {
	switch {
	case s.Time.IsZero():
		return ParamErrorf("time", "missing")
	case s.MTBF != 0 && s.Parts != 0:
		return ParamErrorf("parts", "give mtbf or parts, not both")
	case s.Parts < 0 || s.Parts > MaxSlots:
		return ParamErrorf("parts", "got %d, want 1 to %d", s.Parts, MaxSlots)
	case s.Parts == 0 && s.MTBF == 0:
		return ParamErrorf("mtbf", "missing; give mtbf for a jam, or parts for a changeover")
	case s.Parts == 0 && !usable(s.MTBF):
		return ParamErrorf("mtbf", "got %g, want a positive, finite number (1e-100 to 1e100)", s.MTBF)
	case s.Parts == 0 && s.Time.Mean() > maxDowntime*s.MTBF:
		return ParamErrorf("time", "got %g, want at most 1e9 times the mtbf", s.Time.Mean())
	}
	return nil
}

// Stops is a list of stops. Equal ones compare equal. The zero value is empty.
type Stops struct{ handle unique.Handle[stopList] }

type stopList struct {
	stops [MaxStops]Stop
	count int
}

// NewStops returns the list, or an error that says which stop is invalid.
func NewStops(stops ...Stop) (Stops, error) {
	if len(stops) > MaxStops {
		return Stops{}, fmt.Errorf("got %d stops, but the limit is %d", len(stops), MaxStops)
	} else if len(stops) == 0 {
		return Stops{}, nil
	}
	list := stopList{count: len(stops)}
	for i, stop := range stops {
		if err := stop.Check(); err != nil {
			return Stops{}, fmt.Errorf("stop %d: %w", i, err)
		}
		list.stops[i] = stop
	}
	return Stops{unique.Make(list)}, nil
}

// IsZero reports whether the list is empty.
func (s Stops) IsZero() bool { return s == Stops{} }

// List returns a copy of the stops.
func (s Stops) List() []Stop {
	if s.IsZero() {
		return nil
	}
	list := s.handle.Value()
	return slices.Clone(list.stops[:list.count])
}
