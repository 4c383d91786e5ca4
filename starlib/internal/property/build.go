package property

import (
	"errors"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
)

// Arguments are those that a call of line or replace gave, by name.
type Arguments map[string]starlark.Value

// A draft is a line that keywords are being laid over.
type draft struct {
	arguments   Arguments
	stations    []core.Station
	buffers     []int
	unit        string
	pallets     int
	least, most []int
	costs       []float64
}

// has reports whether a keyword was given as other than None.
func (d *draft) has(name string) bool {
	return d.arguments[name] != nil && d.arguments[name] != starlark.None
}

// noRepair stands in a draft for a time to repair that is not given.
const noRepair = -1

// Build makes a line from arguments, laid over old if that is not nil.
func Build(arguments Arguments, old *core.Line) (*core.Line, error) {
	d := &draft{arguments: arguments}
	if old != nil {
		d.stations, d.buffers, d.unit, d.pallets = old.Stations(), old.Buffers(), old.TimeUnit(), old.Pallets()
		d.least, d.most, d.costs = old.MinBuffers(), old.MaxBuffers(), old.SlotCosts()
	} else if err := d.makeStations(); err != nil {
		return nil, err
	}
	for i := range d.stations {
		if d.stations[i].MTBF == 0 {
			d.stations[i].MTTR = noRepair
		}
	}
	for _, p := range properties {
		if value := arguments[p.name]; value != nil && p.set != nil {
			if err := p.set(d, value); err != nil {
				return nil, &core.ParamError{Param: p.name, Cause: err}
			}
		}
	}
	if err := d.pairFailures(); err != nil {
		return nil, err
	}
	line, err := core.NewLine(d.stations)
	if err == nil {
		line, err = line.WithPallets(d.pallets)
	}
	if err == nil {
		line, err = line.WithLimits(d.least, d.most)
	}
	if err == nil {
		line, err = line.WithSlotCosts(d.costs)
	}
	if err == nil && d.buffers != nil {
		line, err = line.WithBuffers(d.buffers)
	}
	if err != nil {
		return nil, err
	}
	return line.WithTimeUnit(d.unit), nil
}

// makeStations takes their number from the first argument, or else from any list.
func (d *draft) makeStations() error {
	begin := func(blamed string, count int) error {
		if count < 2 || count > core.MaxStations {
			return core.ParamErrorf(blamed, "a line has at least two stations and at most %d, got %d", core.MaxStations, count)
		}
		d.stations = slices.Repeat([]core.Station{core.Exponential(1)}, count)
		return nil
	}
	if rates, isList := d.arguments["stations"].(starlark.Iterable); isList {
		if d.has("rates") {
			return core.ParamErrorf("rates", "the first argument gives the rates already")
		}
		d.arguments["rates"] = rates
		return begin("rates", starlark.Len(rates))
	} else if d.has("stations") {
		count, err := convert.Int(d.arguments["stations"])
		if err != nil {
			return &core.ParamError{Param: "stations", Cause: err}
		}
		return begin("stations", count)
	}
	// The times count before the names, so that a wrong list of names gets the blame.
	for _, name := range append([]string{"rates", "times"}, Keywords()...) {
		if list, isList := d.arguments[name].(starlark.Iterable); isList && find(name).each {
			return begin(name, starlark.Len(list))
		}
	}
	return errors.New("missing argument for stations: give their number, or a list of rates or times")
}

// pairFailures requires that mtbf and mttr come together.
func (d *draft) pairFailures() error {
	anyFails := slices.ContainsFunc(d.stations, func(s core.Station) bool { return s.MTBF > 0 })
	for i := range d.stations {
		switch s := &d.stations[i]; {
		case s.MTBF > 0 && s.MTTR == noRepair:
			return core.ParamErrorf("mttr", "station %d has an mtbf, so it needs an mttr too", i)
		case s.MTBF == 0 && s.MTTR > 0 && d.has("mttr") && !anyFails:
			return core.ParamErrorf("mtbf", "station %d has an mttr, so it needs an mtbf too", i)
		case s.MTBF == 0:
			s.MTTR = 0
		}
	}
	return nil
}

// setEach returns the setter of a keyword that takes a value for each station, or one for all.
func setEach[T any](conversion convert.Func[T], set func(*core.Station, T)) func(*draft, starlark.Value) error {
	return func(d *draft, v starlark.Value) error {
		all, err := convert.OneOrEach(len(d.stations), "station", conversion)(v)
		for i := 0; err == nil && i < len(all); i++ {
			set(&d.stations[i], all[i])
		}
		return err
	}
}

func unlessNone(set func(*draft, starlark.Value) error) func(*draft, starlark.Value) error {
	return func(d *draft, v starlark.Value) error {
		if v == starlark.None {
			return nil
		}
		return set(d, v)
	}
}
