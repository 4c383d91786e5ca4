package advice_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	ref "github.com/starline-lab/starline/core/internal/reference"
)

func TestImprovementsWhereRunsSettleSlowly(t *testing.T) {
	ref.Slow(t)
	filling := append(slices.Repeat([]core.Station{{Time: 1, CV: 0.3}}, 9), core.Station{Time: 1.05, CV: 0.3, Scrap: 0.01})
	repairing := []core.Station{{Time: 50, CV: 0.1, Machines: 50, MTBF: 56 * 3600, MTTR: 14 * 3600}, {Time: 0.2, CV: 0.1}}
	for _, c := range []struct {
		stations []core.Station
		want     []advice.Improvement
	}{
		{filling, []advice.Improvement{{Station: 9, Change: advice.ShorterCycle, Gain: 0.0485}, {Station: 0, Change: advice.ShorterCycle}}},
		{repairing, []advice.Improvement{
			{Change: advice.ShorterCycle, Gain: 1 / 9.0}, {Change: advice.MoreMachines, Gain: 0.02},
			{Change: advice.QuickerRepair, Gain: 70/68.6 - 1}, {Change: advice.RarerFailure, Gain: 77/75.6 - 1},
		}},
	} {
		line := ref.Must(core.NewLine(c.stations))(t)
		rows := ref.Must(advice.Improvements(t.Context(), advice.Survey{Line: line, Buffers: ref.Each(line, 100), Effort: 0.3}))(t).Improvements
		for _, want := range c.want {
			got := rows[slices.IndexFunc(rows, func(row advice.Improvement) bool { return row.Station == want.Station && row.Change == want.Change })]
			if math.Abs(got.Gain-want.Gain) > got.Error || got.Error > 0.01 {
				t.Errorf("got %+v, want %g", got, want.Gain)
			}
		}
	}
}

func TestTargetsThatAreJustMet(t *testing.T) {
	changeover := ref.Must(core.NewStops(core.Stop{Time: ref.Must(core.NewDistribution(core.Gamma, 1000, 0))(t), Parts: 10_000}))(t)
	for _, c := range []struct {
		stations []core.Station
		target   float64
		slots    int
	}{
		{[]core.Station{{Time: 40, Transit: 600}, {Time: 40}}, 42.0 / 3600, 7},
		{[]core.Station{{Time: 0.3, Transit: 2.1}, {Time: 0.3}}, 1 / 0.3, 7},
		{[]core.Station{{Time: 1, Stops: changeover}, {Time: 1, Stops: changeover}}, 0.9, 889},
		{[]core.Station{core.Exponential(1), core.Exponential(1)}, 0.9, 7},
		{[]core.Station{core.Exponential(3), core.Exponential(3)}, 2.4, 2},
	} {
		if got := advise(t, advice.Request{Line: ref.Must(core.NewLine(c.stations))(t), Throughput: c.target}).Proposed.Buffers[0]; got != c.slots {
			t.Errorf("%+v: got %d slots", c, got)
		}
	}
}

func TestAnUnreachableTargetNamesItsLimit(t *testing.T) {
	const none = core.MaxSlots
	for _, cv := range []float64{0.55, 1} {
		line := ref.Must(core.NewLine(slices.Repeat([]core.Station{{Time: 1, CV: cv}}, 5)))(t)
		for want, r := range map[string]advice.Request{
			"an upper bound of 1 on buffer 2 ":      {Line: line, Upper: []int{900, none, 1, none}},
			"5 slots at most in buffer 0, buffer 1": {Line: line, Upper: []int{2, 3, none, none}},
			"with 6 pallets":                        {Line: ref.Must(line.WithPallets(6))(t)},
		} {
			r.Throughput = 0.97
			if _, err := advice.Advise(t.Context(), r); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}
