package property

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
)

// Arguments are those that a call of line or replace gave, by name.
type Arguments map[string]starlark.Value

// A draft is a line that keywords are being laid over.
type draft struct {
	core.Spec
	arguments Arguments
	keyword   string     // that is being set
	alone     bool       // it is one station, so no list is by station
	layout    *core.Line // with the stations and their buffers, once those are known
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
		d.Spec = old.Spec()
		d.spellOutFeeds(old)
	} else if err := d.makeStations(); err != nil {
		return nil, err
	}
	for i := range d.Stations {
		d.Stations[i].Transit = 0
	}
	if err := d.setStations(); err != nil {
		return nil, err
	}
	var err error
	if d.layout, err = (core.Spec{Stations: d.Stations, Crews: d.Crews, Mix: d.Mix}).Line(); err != nil {
		return nil, err
	}
	d.carryOver(old)
	if err := d.apply(true); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(d.Transit, func(time float64) bool { return time != 0 }) {
		d.giveConveyorsASlot()
		return d.Line()
	}
	return d.layout.WithRest(d.Spec)
}

// setStations applies the keywords that are not by buffer.
func (d *draft) setStations() error {
	for i := range d.Stations {
		if d.Stations[i].MTBF == 0 {
			d.Stations[i].MTTR = noRepair
		}
	}
	err := cmp.Or(d.apply(false), d.pairFailures())
	unattended := !slices.ContainsFunc(d.Stations, func(s core.Station) bool { return s.Operators != "" })
	if err == nil && d.has("manual") && unattended && slices.ContainsFunc(d.Stations, func(s core.Station) bool { return s.ManualShare() != 1 }) {
		return core.ParamErrorf("manual", "it is the share of a cycle that needs an operator, so give operators too")
	}
	for i := range d.Stations {
		if d.Stations[i].Operators == "" {
			d.Stations[i].Manual = 0
		}
	}
	return err
}

func (d *draft) apply(byBuffer bool) error {
	for _, p := range properties {
		if value := d.arguments[p.name]; value != nil && p.set != nil && p.byBuffer == byBuffer {
			d.keyword = p.name
			if err := p.set(d, value); err != nil {
				return &core.ParamError{Param: p.name, Cause: err}
			}
		}
	}
	return nil
}

// makeStations takes their number from the first argument, or else from any list.
func (d *draft) makeStations() error {
	begin := func(blamed string, count int) error {
		if count < 2 || count > core.MaxStations {
			return core.ParamErrorf(blamed, "a line has at least two stations and at most %d, got %d", core.MaxStations, count)
		}
		d.Stations = slices.Repeat([]core.Station{core.Exponential(1)}, count)
		return nil
	}
	if rates, isList := d.arguments["stations"].(starlark.Iterable); isList {
		if stations, err := toStations(rates); stations != nil || err != nil {
			err = cmp.Or(err, begin("stations", len(stations)))
			d.Stations = stations
			return err
		}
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
		if list, isList := d.arguments[name].(starlark.Iterable); isList && find(name).each && !isOneValue(name, list) {
			return begin(name, starlark.Len(list))
		}
	}
	return errors.New("missing argument for stations: give their number, or a list of rates or times")
}

// pairFailures requires that mtbf and mttr come together.
func (d *draft) pairFailures() error {
	anyFails := slices.ContainsFunc(d.Stations, func(s core.Station) bool { return s.MTBF > 0 })
	for i := range d.Stations {
		switch s := &d.Stations[i]; {
		case s.MTBF > 0 && s.MTTR == noRepair:
			return core.ParamErrorf("mttr", "%s has an mtbf, so it needs an mttr too", d.mention(i))
		case s.MTBF == 0 && s.MTTR > 0 && d.has("mttr") && !anyFails:
			return core.ParamErrorf("mtbf", "%s has an mttr, so it needs an mtbf too", d.mention(i))
		case s.MTBF == 0:
			s.MTTR = 0
		}
	}
	return nil
}

func (d *draft) mention(station int) string {
	if d.alone {
		return strconv.Quote(d.Stations[0].Name)
	}
	return fmt.Sprint("station ", station)
}

// isOneValue reports whether an argument is a dict that stands for one station's value, and not for a list of its keys.
func isOneValue(keyword string, v starlark.Value) bool {
	_, isDict := v.(*starlark.Dict)
	return isDict && slices.Contains([]string{"times", "takes", "gives", "pieces"}, keyword)
}

// setEach returns the setter of a keyword that takes a value for each station, or one for all.
func setEach[T any](conversion convert.Func[T], set func(*core.Station, T)) func(*draft, starlark.Value) error {
	return func(d *draft, v starlark.Value) error {
		read := convert.OneOrEach(len(d.Stations), "station", conversion)
		if d.alone || isOneValue(d.keyword, v) {
			read = func(v starlark.Value) ([]T, error) {
				one, err := conversion(v)
				return slices.Repeat([]T{one}, len(d.Stations)), err
			}
		}
		all, err := read(v)
		for i := 0; err == nil && i < len(all); i++ {
			set(&d.Stations[i], all[i])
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
