package core

import (
	"fmt"
	"slices"
	"unique"
)

// MaxStops is the most further stops of a station.
const MaxStops = 16

// A Stop is a reason for a machine to stop. It has one of MTBF, Parts, Every and Switch.
type Stop struct {
	Time Distribution

	// MTBF is the mean of the exponential working time to a jam or a failure.
	MTBF float64

	// Parts makes it a changeover or a tool change, in each machine's cycle that makes every Parts-th part.
	Parts int

	// Uptime, unless zero, is the distribution of the time to a failure, and sets MTBF.
	Uptime Distribution `keyword:"an mtbf that is a distribution"`

	// Clock makes a failure come whether or not the machine works. Its time stands still only in its own repair and in breaks.
	Clock bool

	// Every makes it a break of the whole station, of a constant time, at Start, Start + Every, and so on.
	Every, Start float64

	// Switch makes it a changeover before a cycle whose product is not that of the machine's last.
	Switch bool

	// Crew, unless "", is the one of which the stop waits for a member, and holds that member.
	Crew string
}

// Between returns the distribution of the time to a failure.
func (s Stop) Between() Distribution {
	if s.Uptime.IsZero() {
		return gammaOf(s.MTBF, 1)
	}
	return s.Uptime
}

// IsRegular reports whether a failure comes at fixed intervals, and so stays in step with others that do.
func (s Stop) IsRegular() bool {
	return s.MTBF > 0 && s.Between().CV() == 0 && (!s.Clock || s.Time.CV() == 0)
}

func (s Stop) completed() Stop {
	if !s.Uptime.IsZero() {
		s.MTBF = s.Uptime.Mean()
	}
	if s.Uptime.IsExponential() {
		s.Uptime = Distribution{}
	}
	return s
}

// Check returns a [*ParamError] unless the stop is valid.
func (s Stop) Check() error {
	s = s.completed()
	var kinds []string
	for n, given := range []bool{s.MTBF != 0, s.Parts != 0, s.Every != 0, s.Switch} {
		if given {
			kinds = append(kinds, []string{"mtbf", "parts", "every", "switch"}[n])
		}
	}
	switch {
	case s.Time.IsZero():
		return ParamErrorf("time", "missing")
	case len(kinds) > 1:
		return ParamErrorf(kinds[1], "give %s or %s, not both", kinds[0], kinds[1])
	case s.Parts < 0 || s.Parts > MaxSlots:
		return ParamErrorf("parts", "got %d, want 1 to %d", s.Parts, MaxSlots)
	case kinds == nil:
		return ParamErrorf("mtbf", "missing; give mtbf for a jam, or parts for a changeover, or every for a break, or switch=True")
	case s.MTBF != 0 && !usable(s.MTBF):
		return ParamErrorf("mtbf", "got %g, want %s", s.MTBF, positive)
	case s.MTBF != 0 && s.Time.Mean() > maxDowntime*s.MTBF:
		return ParamErrorf("time", "got %g, want at most 1e9 times the mtbf", s.Time.Mean())
	case s.Clock && s.MTBF == 0:
		return ParamErrorf("clock", "it is for a failure, which has an mtbf")
	case s.Every == 0 && s.Start != 0:
		return ParamErrorf("start", "it is for a break, which has every")
	case s.Every == 0:
		return nil
	case !usable(s.Every):
		return ParamErrorf("every", "got %g, want %s", s.Every, positive)
	case s.Start != 0 && !usable(s.Start):
		return ParamErrorf("start", "got %g, want 0 or %s", s.Start, positive)
	case s.Time.Mean() >= s.Every:
		return ParamErrorf("every", "a break of %g every %g never ends; every counts from one beginning to the next", s.Time.Mean(), s.Every)
	case s.Time.CV() > 0:
		return ParamErrorf("time", "a break takes a constant time, not a distribution")
	case s.Crew != "":
		return ParamErrorf("crew", "a break needs none")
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
		list.stops[i] = stop.completed()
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
