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
	ref.Slow(t)
	changeover := func(time float64, parts int) core.Stops {
		return ref.Must(core.NewStops(core.Stop{Time: ref.Must(core.NewDistribution(core.Gamma, time, 0))(t), Parts: parts}))(t)
	}
	outlier := ref.Must(core.NewDistribution(core.Samples, append(slices.Repeat([]float64{1}, 99_999), 10_001)...))(t)
	quick := core.Station{Time: 0.5, CV: 0.1}
	for name, c := range map[string]struct {
		stations []core.Station
		slots    int
		want     float64
		pallets  int
	}{
		"oven":                {[]core.Station{quick, {Time: 12, Batch: 12}, quick}, 12, 1, 0},
		"huge oven":           {[]core.Station{quick, {Time: 2000, Batch: 2000}, quick}, 2000, 1, 0},
		"unlike ovens":        {[]core.Station{quick, {Time: 49, Batch: 49}, {Time: 40, Batch: 50}, {Time: 40, Batch: 51}}, 150, 1, 0},
		"changeover":          {[]core.Station{{Time: 1, Stops: changeover(204, 1020)}, quick}, 3, 1 / 1.2, 0},
		"rare changeover":     {[]core.Station{{Time: 1, Stops: changeover(1e4, 1e5)}, {Time: 0.5}}, 0, 1 / 1.1, 0},
		"drifting changeover": {[]core.Station{{Time: 1, Stops: changeover(1e4, 1e5)}, {Time: 1, Stops: changeover(1e4, 1e5+1)}}, 0, 1 / 1.2, 0},
		"outlier":             {[]core.Station{{Work: outlier}, {Time: 0.5}}, 0, 1 / 1.1, 0},
		"conveyor":            {[]core.Station{{Time: 1e-3, CV: 1, Transit: 1000}, {Time: 1e-3, CV: 1}}, 10, 0.01, 0},
		"slow to fill":        {[]core.Station{{Time: 1, CV: 0.1}, {Time: 1.01, CV: 0.1, Scrap: 1e-9}}, 2000, 1 / 1.01, 0},
		"moving queue":        {[]core.Station{quick, {Time: 0.99, CV: 0.05}, {Time: 1, CV: 0.05}}, 100, 1, 80},
		"rare scrap":          {[]core.Station{{Time: 200, Batch: 200, Scrap: 0.001}, {Time: 1e-6}}, 0, 0.999, 0},
		"rare long repair":    {[]core.Station{{Time: 1, MTBF: 100, Repair: outlier}, {Time: 0.5}}, 5, 1 / 1.011, 0},
		"large bank":          {[]core.Station{{Time: 500, CV: 3, Machines: 500}, {Time: 0.01}}, 5, 1, 0},
		"slow assembly":       {[]core.Station{{Time: 1, CV: 0.1, Feeds: 2}, {Time: 1.01, CV: 0.1}, quick}, 20_000, 1 / 1.01, 0},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const runs = 10
			line, missed := ref.Must(ref.Must(core.NewLine(c.stations))(t).WithPallets(c.pallets))(t), 0
			for seed := range uint64(runs) {
				s := sim.Evaluator{Seed: seed, Precision: 0.03, Workers: 1}
				if c.slots >= 2000 { // a run of fixed length has a short warm-up
					s.Parts, s.Precision = 50_000, 0
				}
				e := simulate(t, s, line, ref.Each(line, c.slots))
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
