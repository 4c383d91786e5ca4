package reference

import (
	"fmt"
	"math"
	"testing"

	"github.com/starline-lab/starline/core"
)

func TestEventsAgreeWithTheStoredNetworks(t *testing.T) {
	Slow(t)
	for n, c := range NetworkCases(t) {
		if n%5 != 1 {
			continue
		}
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			e := SimulateEvents(c.Line, c.Line.Buffers(), 40_000, 1)
			Near(t, "throughput", e.Throughput, c.Throughput, 0.012)
			for b, level := range c.Levels {
				Near(t, "a level, plus 1", 1+e.Levels[b], 1+level, 0.04)
			}
		})
	}
}

func TestStoredOptimaFitTheirNetworks(t *testing.T) {
	for _, o := range NetworkOptima(t) {
		if err := o.Line.CheckBuffers("best", o.Best); err != nil || o.Throughput > o.Line.Capacity() {
			t.Errorf("throughput %g, capacity %g, error %v", o.Throughput, o.Line.Capacity(), err)
		}
	}
}

func TestDrawnNetworksRunLawfully(t *testing.T) {
	for seed := range uint64(60) {
		line := NewNetwork(t, seed%2 == 1, 2+int(seed%7), seed)
		e := SimulateEvents(line, line.Buffers(), 300, seed)
		if e == nil || line.Standstill() != nil {
			t.Fatalf("seed %d comes to a standstill", seed)
		} else if line.Beyond() != "" {
			Lawful(t, e)
		}
	}
}

func stopsOf(t T, stops ...core.Stop) core.Stops { return Must(core.NewStops(stops...))(t) }

func TestEventsFindAStandstill(t *testing.T) {
	one := distribution(t, core.Gamma, 1, 0)
	line := Must(core.NewLine([]core.Station{
		{Time: 1, Gives: routeOf(core.ToEach, core.Output{Buffer: "A", Pieces: 1}, core.Output{Buffer: "B", Pieces: 1}), Scrap: 0.2},
		{Time: 1, Takes: core.ListOf(core.Input{Buffer: "A"}, core.Input{Buffer: "B"}),
			Stops: stopsOf(t, core.Stop{Time: one, Every: 10}, core.Stop{Time: one, MTBF: 10, Clock: true})},
	}))(t)
	if e := SimulateEvents(line, Each(line, 1), 1000, 1); e != nil {
		t.Errorf("got the throughput %g", e.Throughput)
	}
}

// Each plant has constant times, and measures that follow from the rules by hand.
func TestEventsFollowTheRules(t *testing.T) {
	constant := func(time float64) core.Distribution { return distribution(t, core.Gamma, time, 0) }
	crews := []core.Crew{{Name: "C", Members: 1}}
	check := func(name string, spec core.Spec, slots int, pairs func(e *core.Evaluation) [][2]float64) {
		line := Must(spec.Line())(t)
		for n, pair := range pairs(SimulateEvents(line, Each(line, slots), 6000, 1)) {
			if !(math.Abs(pair[0]-pair[1]) < 2e-3) {
				t.Errorf("%s: measure %d = %g, want %g", name, n, pair[0], pair[1])
			}
		}
	}
	check("one operator for two", core.Spec{Crews: crews, Stations: []core.Station{{Time: 1, Operators: "C"}, {Time: 3, Operators: "C"}}}, 0,
		func(e *core.Evaluation) [][2]float64 {
			return [][2]float64{{e.Throughput, 0.25}, {e.Crews[0], 1}, {e.Waiting[0], 0.75}, {e.Waiting[1], 0}, {e.Sojourn, 7}}
		})
	check("a clock stands still in breaks", core.Spec{Stations: []core.Station{
		{Time: 1, Stops: stopsOf(t, core.Stop{Time: constant(2), Every: 10, Start: 3}, core.Stop{Time: constant(1), Uptime: constant(3), Clock: true})}, {Time: 0.25},
	}}, 0, func(e *core.Evaluation) [][2]float64 {
		return [][2]float64{{e.Throughput, 0.6}, {e.Resting[0], 0.2}, {e.Down[0], 0.2}}
	})
	check("switches", core.Spec{Mix: core.Mix{Sequence: []string{"A", "A", "B"}}, Stations: []core.Station{
		{Products: core.ListOf(core.ProductTime{Product: "A", Time: 1}, core.ProductTime{Product: "B", Time: 2}), Stops: stopsOf(t, core.Stop{Time: constant(3), Switch: true})}, {Time: 0.25},
	}}, 0, func(e *core.Evaluation) [][2]float64 {
		return [][2]float64{{e.Products[0], 0.2}, {e.Products[1], 0.1}, {e.Down[0], 0.6}}
	})
	check("an overflow leaves", core.Spec{Stations: []core.Station{
		{Time: 1, Gives: routeOf(core.ByRoom, core.Output{}, core.Output{Buffer: "B"})}, {Name: "B", Time: 4},
	}}, 1, func(e *core.Evaluation) [][2]float64 {
		return [][2]float64{{e.Throughput, 1}, {e.Blocked[0], 0}, {e.Busy[1], 1}}
	})
	check("counted parts load as they come", core.Spec{Stations: []core.Station{
		{Time: 1, Gives: core.To("A")}, {Time: 0.5, Takes: core.ListOf(core.Input{Buffer: "A", Count: 3})},
	}}, 0, func(e *core.Evaluation) [][2]float64 {
		return [][2]float64{{e.Throughput, 1.0 / 3}, {e.WIP, 1 + 3.5/3}, {e.Sojourn, 3.5}}
	})
}
