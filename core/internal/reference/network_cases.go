package reference

import (
	"bytes"
	_ "embed"
	"encoding/json"

	"github.com/starline-lab/starline/core"
)

var (
	//go:embed networks.json
	storedNetworks []byte

	//go:embed network-optima.json
	storedNetworkOptima []byte
)

// A NetworkCase is a made-up network with its measures from an independent event simulator.
type NetworkCase struct {
	People                    bool       // it needs crews, breaks, clock failures or a mix
	Line                      *core.Line // with its buffers
	Throughput, StandardError float64
	Levels                    []float64
}

// NetworkCases returns 48 cases, half of them with people.
func NetworkCases(t T) (cases []NetworkCase) {
	for _, e := range decodeNetworks(t, storedNetworks) {
		cases = append(cases, NetworkCase{e.People, e.Line.build(t), e.Throughput, e.StandardError, e.Levels})
	}
	return cases
}

// A NetworkOptimum is a made-up network with the best allocation known for its total, and the throughput of that.
type NetworkOptimum struct {
	People     bool
	Line       *core.Line
	Best       []int
	Throughput float64
}

// NetworkOptima returns 8 cases, half of them with people.
func NetworkOptima(t T) (optima []NetworkOptimum) {
	for _, e := range decodeNetworks(t, storedNetworkOptima) {
		optima = append(optima, NetworkOptimum{e.People, e.Line.build(t), e.Best, e.Throughput})
	}
	return optima
}

type storedNetwork struct {
	People        bool
	Line          storedLine
	Throughput    float64
	StandardError float64 `json:"standard_error"`
	Levels        []float64
	Best          []int
}

type storedLine struct {
	Stations []storedStation
	Crews    []core.Crew
	Mix      core.Mix
	Buffers  []int
	Transit  []float64
}

type storedStation struct {
	Name, Operators, Rule           string
	Time, CV, Scrap, Rework, Manual float64
	Machines, Pieces                int
	Products                        []core.ProductTime
	Takes                           []core.Input
	Gives                           []core.Output
	Stops                           []storedStop
}

type storedStop struct {
	Time, CV, MTBF, Every, Start float64
	Clock, Switch                bool
	Crew                         string
}

func decodeNetworks(t T, data []byte) (entries []storedNetwork) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&entries); err != nil {
		t.Fatalf("%v", err)
	}
	return entries
}

func (l storedLine) build(t T) *core.Line {
	spec := core.Spec{Crews: l.Crews, Mix: l.Mix, Buffers: l.Buffers, Transit: l.Transit}
	for _, s := range l.Stations {
		spec.Stations = append(spec.Stations, s.build(t))
	}
	return Must(spec.Line())(t)
}

func (s storedStation) build(t T) core.Station {
	rule, known := map[string]core.Rule{"": core.ByChance, "room": core.ByRoom, "each": core.ToEach}[s.Rule]
	if !known {
		t.Fatalf("station %s has the unknown rule %q", s.Name, s.Rule)
	}
	var stops []core.Stop
	for _, stop := range s.Stops {
		stops = append(stops, core.Stop{
			Time: distribution(t, core.Gamma, stop.Time, stop.CV), MTBF: stop.MTBF, Clock: stop.Clock,
			Every: stop.Every, Start: stop.Start, Switch: stop.Switch, Crew: stop.Crew,
		})
	}
	return core.Station{
		Name: s.Name, Time: s.Time, Products: core.ListOf(s.Products...), CV: s.CV, Machines: s.Machines,
		Scrap: s.Scrap, Rework: s.Rework, Operators: s.Operators, Manual: s.Manual, Stops: Must(core.NewStops(stops...))(t),
		Takes: core.ListOf(s.Takes...), Gives: routeOf(rule, s.Gives...), Pieces: s.Pieces,
	}
}
