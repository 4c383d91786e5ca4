package property

import (
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/pyfmt"
)

// A Station is what station makes. Its keywords are those of line that have a value for each station, and so are its attributes.
type Station struct{ station core.Station }

// stationKeywords returns the properties that a station has after its name and its time.
func stationKeywords() (keywords []*Property) {
	for i := range properties {
		if p := &properties[i]; p.given != nil && p.name != "times" {
			keywords = append(keywords, p)
		}
	}
	return keywords
}

// StationSignature returns the parameters of station.
func StationSignature() string {
	signature := "name, time, *"
	for _, p := range stationKeywords() {
		signature += ", " + p.name + "=" + p.usual
	}
	return signature
}

// NewStation makes a station from the arguments of station. The line that gets it checks their ranges.
func NewStation(arguments Arguments) (Station, error) {
	name, err := convert.String(arguments["name"])
	if err != nil {
		return Station{}, &core.ParamError{Param: "name", Cause: err}
	}
	d := &draft{arguments: arguments, alone: true, Spec: core.Spec{Stations: []core.Station{{Name: name, Machines: 1, CV: 1}}}}
	err = d.setAlone()
	return Station{d.Stations[0]}, err
}

// setAlone applies the keywords of station.
func (d *draft) setAlone() error {
	if time := d.arguments["time"]; time != nil {
		c, err := toCycle(time)
		if c.set(&d.Stations[0]); err != nil {
			return &core.ParamError{Param: "time", Cause: err}
		}
	}
	if isOneValue("pieces", d.arguments["pieces"]) && d.arguments["gives"] != nil && d.arguments["gives"] != starlark.String("") {
		return core.ParamErrorf("pieces", "a dict of pieces says where they go, so leave out gives")
	}
	return d.setStations()
}

// toStations returns those of a list, or nil if it holds none.
func toStations(list starlark.Iterable) (stations []core.Station, err error) {
	for item := range starlark.Elements(list) {
		if _, isStation := item.(Station); !isStation {
			continue
		}
		all, err := convert.EachOf("station", convert.As[Station]("a station, like the others"))(list)
		if err != nil {
			return nil, &core.ParamError{Param: "stations", Cause: err}
		}
		for _, s := range all {
			stations = append(stations, s.station)
		}
		break
	}
	return stations, nil
}

// repr returns an argument as code. No line takes one that is too deep for that.
func repr(v starlark.Value) string {
	text, _ := pyfmt.Repr(v)
	return text
}

// String is the call that makes it.
func (s Station) String() string {
	call := "station(" + repr(starlark.String(s.station.Name)) + ", " + repr(stationCycle(s.station))
	for _, p := range stationKeywords() {
		text, usual := repr(p.given(s.station)), p.usual
		if text != usual && text != usual+".0" && (p.name != "gives" || s.station.Gives != (core.Route{}) && s.station.Gives.Rule != core.ToEach) {
			call += ", " + p.name + "=" + text
		}
	}
	return call + ")"
}

func (s Station) Attr(name string) (starlark.Value, error) {
	switch p := find(name); {
	case name == "name":
		return stationName(s.station), nil
	case name == "time":
		return stationCycle(s.station), nil
	case slices.Contains(stationKeywords(), p):
		return p.given(s.station), nil
	}
	return nil, nil
}

func (Station) AttrNames() []string {
	names := []string{"name", "time"}
	for _, p := range stationKeywords() {
		names = append(names, p.name)
	}
	return names
}

func (Station) Type() string            { return "station" }
func (Station) Freeze()                 {}
func (Station) Truth() starlark.Bool    { return true }
func (s Station) Hash() (uint32, error) { return starlark.String(s.station.Name).Hash() }

// MarshalJSON gives the call.
func (s Station) MarshalJSON() ([]byte, error) { return plain.JSON(s) }
