package sim_test

import (
	"math"
	"slices"
	"testing"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/sim"
)

// Each of these lines has a bottleneck that never waits, so its throughput is known. Their runs
// have so little chance in them that a bias from the ends, the start or an unseen event would show.
func TestIntervalsCoverLinesThatSeemSteady(t *testing.T) {
	changeover := func(time float64, parts int) core.Stops {
		return ref.Must(core.NewStops(core.Stop{Time: ref.Must(core.NewDistribution(core.Gamma, time, 0))(t), Parts: parts}))(t)
	}
	outlier := ref.Must(core.NewDistribution(core.Samples, append(slices.Repeat([]float64{1}, 99_999), 10_001)...))(t)
	quick := core.Station{Time: 0.5, CV: 0.1}
	for name, c := range map[string]struct {
		stations []core.Station
		slots    int
		want     float64
	}{
		"oven":                {[]core.Station{quick, {Time: 12, Batch: 12}, quick}, 12, 1},
		"huge oven":           {[]core.Station{quick, {Time: 2000, Batch: 2000}, quick}, 2000, 1},
		"unlike ovens":        {[]core.Station{quick, {Time: 49, Batch: 49}, {Time: 40, Batch: 50}, {Time: 40, Batch: 51}}, 150, 1},
		"changeover":          {[]core.Station{{Time: 1, Stops: changeover(1000, 5000)}, quick}, 3, 1 / 1.2},
		"rare changeover":     {[]core.Station{{Time: 1, Stops: changeover(1e4, 1e5)}, {Time: 0.5}}, 0, 1 / 1.1},
		"drifting changeover": {[]core.Station{{Time: 1, Stops: changeover(1e4, 1e5)}, {Time: 1, Stops: changeover(1e4, 1e5+1)}}, 0, 1 / 1.2},
		"outlier":             {[]core.Station{{Work: outlier}, {Time: 0.5}}, 0, 1 / 1.1},
		"conveyor":            {[]core.Station{{Time: 1e-3, CV: 1, Transit: 1000}, {Time: 1e-3, CV: 1}}, 10, 0.01},
		"slow to fill":        {[]core.Station{{Time: 1, CV: 0.1}, {Time: 1.05, CV: 0.1, Scrap: 1e-6}}, 20_000, 1 / 1.05},
		"slow assembly":       {[]core.Station{{Time: 1, CV: 0.1, Feeds: 2}, {Time: 1.01, CV: 0.1}, quick}, 20_000, 1 / 1.01},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const runs = 10
			line, missed := ref.Must(core.NewLine(c.stations))(t), 0
			for seed := range uint64(runs) {
				e := simulate(t, sim.Evaluator{Seed: seed, Parts: 50_000, Workers: 1}, line, ref.Each(line, c.slots))
				if math.Abs(e.Throughput-c.want) > e.Error {
					t.Logf("got %g ± %g, want %g", e.Throughput, e.Error, c.want)
					missed++
				}
			}
			if missed > 2 {
				t.Errorf("%d of %d intervals miss", missed, runs)
			}
		})
	}
}
