package property

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
)

// properties are in the order of the attributes, which is also that in which keywords apply.
var properties = []Property{{
	name: "stations", help: "how many, each of rate 1; or the list of rates",
	get: func(l *core.Line) starlark.Value { return convert.IntValue(l.Len()) },
}, {
	name: "names", usual: "None", help: "a list of the stations' names", each: true,
	get: func(l *core.Line) starlark.Value {
		named := slices.ContainsFunc(l.Stations(), func(s core.Station) bool { return s.Name != "" })
		return convert.When(named, perStation(stationName)(l))
	},
	set: func(d *draft, v starlark.Value) error {
		if v != starlark.None && (starlark.Len(v) != len(d.stations) || v.Type() == "string") {
			return fmt.Errorf("want a list of %d names, one for each station", len(d.stations))
		}
		return setEach(convert.OrNone(convert.String), func(s *core.Station, name string) { s.Name = name })(d, v)
	},
	column: &Column{Key: "name", Header: "Station", Cell: cell(stationName)},
}, {
	name: "rates", usual: "None", help: "parts per unit of time, of one working machine", each: true,
	get:   perStation(func(s core.Station) starlark.Value { return convert.FloatValue(s.Rate) }),
	set:   unlessNone(setEach(convert.Positive, func(s *core.Station, rate float64) { s.Rate, s.Time = rate, 0 })),
	shown: func(l *core.Line) bool { return !readsBetterByTimes(l) },
}, {
	name: "times", usual: "None", help: "mean processing times, in place of rates", each: true,
	get: perStation(stationTime),
	set: unlessNone(func(d *draft, v starlark.Value) error {
		if d.has("rates") {
			return errors.New("give rates or times, not both")
		}
		return setEach(convert.Positive, func(s *core.Station, time float64) { s.Rate, s.Time = 0, time })(d, v)
	}),
	shown:  readsBetterByTimes,
	column: &Column{Key: "time", Header: "Cycle time", IsTime: true, Cell: cell(stationTime), digits: 6},
}, {
	name: "buffers", usual: "None", help: "the present allocation, which evaluators use when given none",
	get: func(l *core.Line) starlark.Value {
		return convert.When(l.Buffers() != nil, convert.ListOf(l.Buffers(), convert.IntValue))
	},
	set: func(d *draft, v starlark.Value) (err error) {
		d.buffers, err = convert.OrNone(convert.OneOrEach(len(d.stations)-1, "buffer", convert.Int))(v)
		return err
	},
}, {
	name: "machines", usual: "1", help: "identical machines in parallel", each: true,
	get:    perStation(stationMachines),
	set:    setEach(convert.AtLeast(1), func(s *core.Station, machines int) { s.Machines = machines }),
	column: &Column{Key: "machines", Header: "Machines", Cell: cell(stationMachines)},
}, {
	name: "cv", usual: "1", help: "variation of the gamma-distributed time: 1 is exponential, 0 constant", each: true,
	get:    perStation(stationCV),
	set:    setEach(convert.Float, func(s *core.Station, cv float64) { s.CV = cv }),
	column: &Column{Key: "cv", Header: "CV", Cell: cell(stationCV), digits: 3},
}, {
	name: "phases", usual: "None", help: "k for Erlang-k times, in place of cv", each: true,
	get:   perStation(func(s core.Station) starlark.Value { return convert.When(s.Phases() > 0, convert.IntValue(s.Phases())) }),
	set:   setPhases,
	shown: func(*core.Line) bool { return false }, // cv says it
}, {
	name: "mtbf", usual: "None", help: "mean working time to a failure; None for never", each: true,
	get:    perStation(stationMTBF),
	set:    setEach(convert.OrNone(convert.Positive), func(s *core.Station, mtbf float64) { s.MTBF = mtbf }),
	column: &Column{Key: "mtbf", Header: "MTBF", IsTime: true, Cell: cell(stationMTBF), digits: 6},
}, {
	name: "mttr", usual: "None", help: "mean time to repair, after which the part resumes", each: true,
	get:    perStation(stationMTTR),
	set:    setEach(toRepairTime, func(s *core.Station, mttr float64) { s.MTTR = mttr }),
	column: &Column{Key: "mttr", Header: "MTTR", IsTime: true, Cell: cell(stationMTTR), digits: 6},
}, {
	name: "unit", usual: "None", help: `the unit of time, such as "s", for display`,
	get: func(l *core.Line) starlark.Value {
		return convert.When(l.TimeUnit() != "", convert.StringValue(l.TimeUnit()))
	},
	set: func(d *draft, v starlark.Value) (err error) {
		d.unit, err = convert.OrNone(convert.String)(v)
		return err
	},
}, {
	name:   "capacities",
	get:    perStation(stationCapacity),
	column: &Column{Key: "capacity", Cell: cell(stationCapacity), digits: 4},
}, {
	name: "bottleneck",
	get:  func(l *core.Line) starlark.Value { return convert.IntValue(l.Bottleneck()) },
}}

func stationName(s core.Station) starlark.Value     { return convert.StringValue(s.Name) }
func stationTime(s core.Station) starlark.Value     { return convert.FloatValue(s.Time) }
func stationMachines(s core.Station) starlark.Value { return convert.IntValue(s.Machines) }
func stationCV(s core.Station) starlark.Value       { return convert.FloatValue(s.CV) }
func stationMTBF(s core.Station) starlark.Value {
	return convert.When(s.MTBF > 0, convert.FloatValue(s.MTBF))
}
func stationMTTR(s core.Station) starlark.Value {
	return convert.When(s.MTBF > 0, convert.FloatValue(s.MTTR))
}
func stationCapacity(s core.Station) starlark.Value { return convert.FloatValue(s.Capacity()) }

func perStation(get func(core.Station) starlark.Value) func(*core.Line) starlark.Value {
	return func(l *core.Line) starlark.Value { return convert.ListOf(l.Stations(), get) }
}

func cell(get func(core.Station) starlark.Value) func(*core.Line, int) starlark.Value {
	return func(l *core.Line, i int) starlark.Value { return get(l.Station(i)) }
}

func readsBetterByTimes(l *core.Line) bool {
	return len(fmt.Sprint(l.Station(0).Time)) < len(fmt.Sprint(l.Station(0).Rate))
}

func setPhases(d *draft, v starlark.Value) error {
	all, err := convert.OneOrEach(len(d.stations), "station", convert.OrNone(convert.AtLeast(1)))(v)
	for i, phases := range all {
		if s := &d.stations[i]; phases > 0 && d.arguments["cv"] != nil && s.Phases() != phases {
			return fmt.Errorf("%d phases contradict a cv of %g; give one of the two", phases, s.CV)
		} else if phases > 0 {
			s.CV = 1 / math.Sqrt(float64(phases))
		}
	}
	return err
}

func toRepairTime(v starlark.Value) (float64, error) {
	if v == starlark.None {
		return noRepair, nil
	}
	mttr, err := convert.Float(v)
	if err == nil && mttr < 0 {
		err = fmt.Errorf("got %g, want a time that is not negative", mttr)
	}
	return mttr, err
}
