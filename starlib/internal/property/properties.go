package property

import (
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
)

// properties are in the order of the attributes, which is also that in which keywords apply.
var properties = []Property{{
	name: "stations", help: "how many, each of rate 1; or a list of rates; or a list of what station makes",
	get: func(l *core.Line) starlark.Value { return convert.IntValue(l.Len()) },
}, {
	name: "names", usual: "None", help: "a list of the stations' names", each: true, verbatim: true,
	get: func(l *core.Line) starlark.Value {
		named := slices.ContainsFunc(l.Stations(), func(s core.Station) bool { return s.Name != "" })
		return convert.When(named, perStation(stationName)(l))
	},
	set: func(d *draft, v starlark.Value) error {
		if v != starlark.None && (starlark.Len(v) != len(d.Stations) || v.Type() == "string") {
			return fmt.Errorf("want a list of %d names, one for each station", len(d.Stations))
		}
		return setEach(convert.OrNone(convert.String), func(s *core.Station, name string) { s.Name = name })(d, v)
	},
	column: &Column{Key: "name", cells: cell(stationName)},
}, {
	name: "rates", usual: "None", help: "cycles per unit of time, of one working machine", each: true,
	get:   perStation(func(s core.Station) starlark.Value { return convert.FloatValue(s.Rate) }),
	set:   unlessNone(setEach(convert.Positive, func(s *core.Station, rate float64) { cycle{}.set(s); s.Rate = rate })),
	shown: func(l *core.Line) bool { return !readsBetterByTimes(l) },
}, {
	name: "times", usual: "None", help: "mean times of a cycle, or distributions, or dicts of those by product, in place of rates", each: true,
	get: perStation(stationTime),
	set: unlessNone(func(d *draft, v starlark.Value) error {
		if d.has("rates") {
			return errors.New("give rates or times, not both")
		}
		return setEach(toCycle, func(s *core.Station, c cycle) { c.set(s) })(d, v)
	}),
	written: perStation(stationCycle), given: stationCycle,
	shown:  readsBetterByTimes,
	column: &Column{Key: "time", IsTime: true, cells: cell(stationTime), digits: 6},
}, {
	name: "buffers", usual: "None", help: "the present allocation, which evaluators use when given none", byBuffer: true,
	get: func(l *core.Line) starlark.Value { return perBuffer(l.Buffers(), convert.IntValue) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.Buffers, err = convert.OrNone(ByBuffer(d.layout, d.Buffers, 0, convert.Int))(v)
		return err
	},
}, {
	name: "machines", usual: "1", help: "identical machines in parallel", each: true,
	get: perStation(stationMachines), given: stationMachines,
	set:    setEach(convert.AtLeast(1), func(s *core.Station, machines int) { s.Machines = machines }),
	column: &Column{Key: "machines", cells: cell(stationMachines)},
}, {
	name: "cv", usual: "1", help: "variation of the times that are plain numbers, which are gamma distributed: 1 is exponential, 0 constant", each: true,
	get: perStation(stationCV), given: stationCV,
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
	column: &Column{Key: "cv", cells: cell(stationCV), digits: 3},
}, {
	name: "phases", usual: "None", help: "k for Erlang-k times, in place of cv", each: true,
	get:   perStation(func(s core.Station) starlark.Value { return convert.When(s.Phases() > 0, convert.IntValue(s.Phases())) }),
	set:   setPhases,
	shown: func(*core.Line) bool { return false }, // cv says it
}, {
	name: "mtbf", usual: "None", help: "mean working time to a failure, or its distribution; None for never", each: true,
	get:     perStation(stationMTBF),
	set:     setEach(convert.OrNone(toTime(convert.Positive)), func(s *core.Station, t time) { s.MTBF, s.Uptime = t.mean, t.distribution }),
	written: perStation(stationUptime), given: stationUptime,
	column: &Column{Key: "mtbf", IsTime: true, cells: cell(stationMTBF), digits: 6},
}, {
	name: "mttr", usual: "None", help: "mean time to repair, or its distribution, after which the part resumes", each: true,
	get:     perStation(stationMTTR),
	set:     setEach(toTime(toRepairTime), func(s *core.Station, t time) { s.MTTR, s.Repair = t.mean, t.distribution }),
	written: perStation(stationRepair), given: stationRepair,
	column: &Column{Key: "mttr", IsTime: true, cells: cell(stationMTTR), digits: 6},
}, {
	name: "unit", usual: "None", help: `the unit of time, such as "s", for display`,
	get: func(l *core.Line) starlark.Value {
		return convert.When(l.TimeUnit() != "", convert.StringValue(l.TimeUnit()))
	},
	set: func(d *draft, v starlark.Value) (err error) {
		d.TimeUnit, err = convert.OrNone(convert.String)(v)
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
	written: func(l *core.Line) starlark.Value { return convert.When(l.Assembles() && !l.NamesBuffers(), feeds(l)) },
	column:  &Column{Key: "feeds", cells: lineCell(fedStation)},
}, {
	name: "scrap", usual: "0", help: "the chance that a finished part is discarded", each: true, later: true,
	get: perStation(stationScrap), given: stationScrap,
	set:    setEach(convert.OrNone(convert.Float), func(s *core.Station, scrap float64) { s.Scrap = scrap }),
	column: &Column{Key: "scrap", cells: cell(stationScrap), digits: 3},
}, {
	name: "batch", usual: "1", help: "the parts that a machine works on in one cycle", each: true, later: true,
	get: perStation(stationBatch), given: stationBatch,
	set:    setEach(convert.OrNone(convert.AtLeast(1)), func(s *core.Station, batch int) { s.Batch = batch }),
	column: &Column{Key: "batch", cells: cell(stationBatch)},
}, {
	name: "transit", usual: "0", help: "for each buffer, the time that a part travels in it, holding a slot", later: true, byBuffer: true,
	get: func(l *core.Line) starlark.Value { return convert.ListOf(l.Transits(), convert.FloatValue) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.Transit, err = ByBuffer(d.layout, d.Transit, 0, convert.OrNone(convert.Float))(v)
		return err
	},
	column: &Column{Key: "transit", IsTime: true, cells: transitCell, digits: 6},
}, {
	name: "pallets", usual: "None", help: "the most parts between their loading at station 0 and their leaving", later: true,
	get: func(l *core.Line) starlark.Value { return convert.When(l.Pallets() > 0, convert.IntValue(l.Pallets())) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.Pallets, err = convert.OrNone(convert.AtLeast(1))(v)
		return err
	},
}, {
	name: "stops", usual: "None", help: "for each station a list of further stops; see stop", later: true, verbatim: true,
	get: perStation(stationStops), given: func(s core.Station) starlark.Value { return convert.When(!s.Stops.IsZero(), stationStops(s)) },
	set: setStops,
	written: func(l *core.Line) starlark.Value {
		return convert.When(l.Has(func(s core.Station) bool { return !s.Stops.IsZero() }), perStation(stationStops)(l))
	},
}, {
	name: "min_buffers", usual: "None", help: "the fewest slots that searches give each buffer", later: true, byBuffer: true,
	get: func(l *core.Line) starlark.Value { return perBuffer(l.MinBuffers(), convert.IntValue) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.MinBuffers, err = Least(d.layout, d.MinBuffers)(v)
		return err
	},
	column: &Column{Key: "min", cells: bufferCell((*core.Line).MinBuffers, convert.IntValue)},
}, {
	name: "max_buffers", usual: "None", help: "the most, with None for no limit", later: true, byBuffer: true,
	get: func(l *core.Line) starlark.Value { return perBuffer(l.MaxBuffers(), limitValue) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.MaxBuffers, err = Most(d.layout, d.MaxBuffers)(v)
		return err
	},
	column: &Column{Key: "max", cells: bufferCell((*core.Line).MaxBuffers, limitValue)},
}, {
	name: "slot_costs", usual: "None", help: "what a slot costs in each buffer, for advise", later: true, byBuffer: true,
	get: func(l *core.Line) starlark.Value { return perBuffer(l.SlotCosts(), convert.FloatValue) },
	set: func(d *draft, v starlark.Value) (err error) {
		d.SlotCosts, err = convert.OrNone(ByBuffer(d.layout, d.SlotCosts, 1, convert.Float))(v)
		return err
	},
	column: &Column{Key: "cost", cells: bufferCell((*core.Line).SlotCosts, convert.FloatValue), digits: 6},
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
}, {
	name: "takes", usual: "None", help: "the buffer that a station takes from, by default that of its own name; a list, or a dict with counts, for an assembly", each: true, later: true, verbatim: true,
	get: takes, written: ifNamed(takes), given: func(s core.Station) starlark.Value { return takesValue(s.Takes.Items()) },
	set: setEach(convert.OrNone(toInputs), func(s *core.Station, inputs core.List[core.Input]) { s.Takes = inputs }),
}, {
	name: "gives", usual: `""`, help: "the buffer that it gives to, by default that of the next station's name; None for out of the line; a dict with chances; or a list, for the emptiest", each: true, later: true, verbatim: true,
	get: gives, written: func(l *core.Line) starlark.Value {
		if !l.NamesBuffers() {
			return starlark.String("")
		}
		return gives(l)
	}, given: stationGives,
	set: setGives,
}, {
	name: "pieces", usual: "1", help: "how many each part becomes; or, in place of gives, a dict of how many go to each buffer", each: true, later: true,
	get: perStation(stationPieces), given: stationPieces,
	set: setEach(convert.OrNone(toPieces), func(s *core.Station, p pieces) { p.set(s) }),
}, {
	name: "rework", usual: "0", help: "the chance, after each attempt, that the cycle is done again on the spot", each: true, later: true,
	get: perStation(stationRework), given: stationRework,
	set:    setEach(convert.OrNone(convert.Float), func(s *core.Station, rework float64) { s.Rework = rework }),
	column: &Column{Key: "rework", cells: cell(stationRework), digits: 3},
}, {
	name: "operators", usual: "None", help: "the crew of which a machine needs a member to work", each: true, later: true,
	get: perStation(stationOperators), given: stationOperators,
	set:    setEach(convert.OrNone(convert.String), func(s *core.Station, crew string) { s.Operators = crew }),
	column: &Column{Key: "operators", cells: cell(stationOperators)},
}, {
	name: "manual", usual: "1", help: "the share of each attempt, from its beginning, that needs the operator", each: true, later: true,
	get: perStation(stationManual), given: stationManual,
	set: setEach(convert.OrNone(convert.Positive), func(s *core.Station, manual float64) { s.Manual = manual }),
	column: &Column{Key: "manual", digits: 3, cells: cell(func(s core.Station) starlark.Value {
		return convert.When(s.Operators != "", stationManual(s))
	})},
}, {
	name: "crews", usual: "None", help: "a dict of the members of each crew", later: true,
	get: crews, set: setCrews,
}, {
	name: "mix", usual: "None", help: "the products: a list that each source repeats, or a dict with their chances", later: true, verbatim: true,
	get: mix, set: setMix,
}, {
	name: "buffer_names", usual: "None", later: true, verbatim: true,
	get: bufferNames, written: ifNamed(bufferNames),
}, {
	name: "product_times", usual: "None", later: true,
	get: perStation(func(s core.Station) starlark.Value { return convert.When(!s.Products.IsZero(), stationCycle(s)) }),
}, {
	name: "uptimes", usual: "None", later: true,
	get: perStation(func(s core.Station) starlark.Value { return convert.When(!s.Uptime.IsZero(), stationUptime(s)) }),
}}
