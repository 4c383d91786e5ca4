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
	column: &Column{Key: "name", Header: "Station", cells: cell(stationName)},
}, {
	name: "rates", usual: "None", help: "cycles per unit of time, of one working machine", each: true,
	get:   perStation(func(s core.Station) starlark.Value { return convert.FloatValue(s.Rate) }),
	set:   unlessNone(setEach(convert.Positive, func(s *core.Station, rate float64) { s.Rate, s.Time, s.Work = rate, 0, core.Distribution{} })),
	shown: func(l *core.Line) bool { return !readsBetterByTimes(l) },
}, {
	name: "times", usual: "None", help: "mean times of a cycle, or distributions, in place of rates", each: true,
	get: perStation(stationTime),
	set: unlessNone(func(d *draft, v starlark.Value) error {
		if d.has("rates") {
			return errors.New("give rates or times, not both")
		}
		return setEach(toTime(convert.Positive), func(s *core.Station, t time) { s.Rate, s.Time, s.Work = 0, t.mean, t.distribution })(d, v)
	}),
	written: perStation(func(s core.Station) starlark.Value { return timeValue(s.Time, s.Work) }),
	shown:   readsBetterByTimes,
	column:  &Column{Key: "time", Header: "Cycle time", IsTime: true, cells: cell(stationTime), digits: 6},
}, {
	name: "buffers", usual: "None", help: "the present allocation, which evaluators use when given none",
	get: func(l *core.Line) starlark.Value { return perBuffer(l.Buffers(), convert.IntValue) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.buffers, err = convert.OrNone(convert.OneOrEach(len(d.stations)-1, "buffer", convert.Int))(v)
		return err
	},
}, {
	name: "machines", usual: "1", help: "identical machines in parallel", each: true,
	get:    perStation(stationMachines),
	set:    setEach(convert.AtLeast(1), func(s *core.Station, machines int) { s.Machines = machines }),
	column: &Column{Key: "machines", Header: "Machines", cells: cell(stationMachines)},
}, {
	name: "cv", usual: "1", help: "variation of the times that are plain numbers, which are gamma distributed: 1 is exponential, 0 constant", each: true,
	get: perStation(stationCV),
	set: setEach(convert.Float, func(s *core.Station, cv float64) { s.CV = cv }),
	written: func(l *core.Line) starlark.Value { // where a distribution decides, as at the first station where none does
		stations, usual := l.Stations(), core.Exponential(1)
		if i := slices.IndexFunc(stations, func(s core.Station) bool { return s.Work.IsZero() }); i >= 0 {
			usual = stations[i]
		}
		return convert.ListOf(stations, func(s core.Station) starlark.Value {
			if !s.Work.IsZero() {
				s = usual
			}
			return stationCV(s)
		})
	},
	column: &Column{Key: "cv", Header: "CV", cells: cell(stationCV), digits: 3},
}, {
	name: "phases", usual: "None", help: "k for Erlang-k times, in place of cv", each: true,
	get:   perStation(func(s core.Station) starlark.Value { return convert.When(s.Phases() > 0, convert.IntValue(s.Phases())) }),
	set:   setPhases,
	shown: func(*core.Line) bool { return false }, // cv says it
}, {
	name: "mtbf", usual: "None", help: "mean working time to a failure; None for never", each: true,
	get:    perStation(stationMTBF),
	set:    setEach(convert.OrNone(convert.Positive), func(s *core.Station, mtbf float64) { s.MTBF = mtbf }),
	column: &Column{Key: "mtbf", Header: "MTBF", IsTime: true, cells: cell(stationMTBF), digits: 6},
}, {
	name: "mttr", usual: "None", help: "mean time to repair, or its distribution, after which the part resumes", each: true,
	get:     perStation(stationMTTR),
	set:     setEach(toTime(toRepairTime), func(s *core.Station, t time) { s.MTTR, s.Repair = t.mean, t.distribution }),
	written: perStation(func(s core.Station) starlark.Value { return convert.When(s.MTBF > 0, timeValue(s.MTTR, s.Repair)) }),
	column:  &Column{Key: "mttr", Header: "MTTR", IsTime: true, cells: cell(stationMTTR), digits: 6},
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
	get:    func(l *core.Line) starlark.Value { return convert.ListOf(l.Capacities(), convert.FloatValue) },
	column: &Column{Key: "capacity", cells: lineCell(func(l *core.Line, i int) starlark.Value { return convert.FloatValue(l.CapacityOf(i)) }), digits: 4},
}, {
	name: "bottleneck",
	get:  func(l *core.Line) starlark.Value { return convert.IntValue(l.Bottleneck()) },
}, {
	name: "feeds", usual: "None", help: "for each station the later one that gets its parts, by index or name, and None for the last; by default the next. Several feeders make an assembly", each: true, later: true,
	get:     feeds,
	set:     setFeeds,
	written: func(l *core.Line) starlark.Value { return convert.When(l.Assembles(), feeds(l)) },
	column:  &Column{Key: "feeds", Header: "Feeds", cells: lineCell(fedStation)},
}, {
	name: "scrap", usual: "0", help: "the chance that a finished part is discarded", each: true, later: true,
	get:    perStation(stationScrap),
	set:    setEach(convert.OrNone(convert.Float), func(s *core.Station, scrap float64) { s.Scrap = scrap }),
	column: &Column{Key: "scrap", Header: "Scrap (fraction)", cells: cell(stationScrap), digits: 3},
}, {
	name: "batch", usual: "1", help: "the parts that a machine works on in one cycle", each: true, later: true,
	get:    perStation(stationBatch),
	set:    setEach(convert.OrNone(convert.AtLeast(1)), func(s *core.Station, batch int) { s.Batch = batch }),
	column: &Column{Key: "batch", Header: "Parts per cycle", cells: cell(stationBatch)},
}, {
	name: "transit", usual: "0", help: "for each buffer, the time that a part travels in it, holding a slot", later: true,
	get: func(l *core.Line) starlark.Value { return convert.ListOf(l.Stations()[:l.Len()-1], stationTransit) },
	set: func(d *draft, v starlark.Value) error {
		all, err := convert.OneOrEach(len(d.stations)-1, "buffer", convert.OrNone(convert.Float))(v)
		for i, transit := range all {
			d.stations[i].Transit = transit
		}
		return err
	},
	column: &Column{Key: "transit", Header: "Transit time", IsTime: true, cells: cell(stationTransit), digits: 6},
}, {
	name: "pallets", usual: "None", help: "the most parts between their loading at station 0 and their leaving", later: true,
	get: func(l *core.Line) starlark.Value { return convert.When(l.Pallets() > 0, convert.IntValue(l.Pallets())) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.pallets, err = convert.OrNone(convert.AtLeast(1))(v)
		return err
	},
}, {
	name: "stops", usual: "None", help: "for each station a list of further stops; see stop", later: true,
	get: perStation(stationStops),
	set: setStops,
	written: func(l *core.Line) starlark.Value {
		return convert.When(l.Has(func(s core.Station) bool { return !s.Stops.IsZero() }), perStation(stationStops)(l))
	},
}, {
	name: "min_buffers", usual: "None", help: "the fewest slots that searches give each buffer", later: true,
	get: func(l *core.Line) starlark.Value { return perBuffer(l.MinBuffers(), convert.IntValue) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.least, err = Least(len(d.stations) - 1)(v)
		return err
	},
	column: &Column{Key: "min", Header: "Min buffer", cells: bufferCell((*core.Line).MinBuffers, convert.IntValue)},
}, {
	name: "max_buffers", usual: "None", help: "the most, with None for no limit", later: true,
	get: func(l *core.Line) starlark.Value { return perBuffer(l.MaxBuffers(), limitValue) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.most, err = Most(len(d.stations) - 1)(v)
		return err
	},
	column: &Column{Key: "max", Header: "Max buffer", cells: bufferCell((*core.Line).MaxBuffers, limitValue)},
}, {
	name: "slot_costs", usual: "None", help: "what a slot costs in each buffer, for advise", later: true,
	get: func(l *core.Line) starlark.Value { return perBuffer(l.SlotCosts(), convert.FloatValue) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.costs, err = convert.OrNone(convert.OneOrEach(len(d.stations)-1, "buffer", convert.Float))(v)
		return err
	},
	column: &Column{Key: "cost", Header: "Cost per slot", cells: bufferCell((*core.Line).SlotCosts, convert.FloatValue), digits: 6},
}, {
	name: "distributions", usual: "None", later: true,
	get: perStation(func(s core.Station) starlark.Value {
		return convert.When(!s.Work.IsZero(), Distribution{Distribution: s.Work})
	}),
}, {
	name: "repairs", usual: "None", later: true,
	get: perStation(func(s core.Station) starlark.Value {
		return convert.When(!s.Repair.IsZero(), Distribution{Distribution: s.Repair})
	}),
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
func stationScrap(s core.Station) starlark.Value   { return convert.FloatValue(s.Scrap) }
func stationBatch(s core.Station) starlark.Value   { return convert.IntValue(s.BatchSize()) }
func stationTransit(s core.Station) starlark.Value { return convert.FloatValue(s.Transit) }

func perStation(get func(core.Station) starlark.Value) func(*core.Line) starlark.Value {
	return func(l *core.Line) starlark.Value { return convert.ListOf(l.Stations(), get) }
}

func cell(get func(core.Station) starlark.Value) func(*core.Line) func(int) starlark.Value {
	return lineCell(func(l *core.Line, i int) starlark.Value { return get(l.Station(i)) })
}

func lineCell(get func(*core.Line, int) starlark.Value) func(*core.Line) func(int) starlark.Value {
	return func(l *core.Line) func(int) starlark.Value { return func(i int) starlark.Value { return get(l, i) } }
}

func readsBetterByTimes(l *core.Line) bool {
	return l.Has(func(s core.Station) bool { return !s.Work.IsZero() }) || len(fmt.Sprint(l.Station(0).Time)) < len(fmt.Sprint(l.Station(0).Rate))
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
