package sim_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/sim"
)

func TestBuffersBeforeABottleneckAreFull(t *testing.T) {
	d := dice{t: t}
	tenth := append(slices.Repeat([]core.Station{{Time: 1, CV: 0.3}}, 9), core.Station{Time: 1.05, CV: 0.3, Scrap: 0.01})
	hundredth := append(slices.Repeat([]core.Station{{Time: 1, CV: 0.1, Scrap: 1e-5}}, 99), core.Station{Time: 1.02, CV: 0.1})
	third := []core.Station{{Time: 1, CV: 0.3}, {Time: 1, CV: 0.3}, {Time: 1.02, CV: 0.3}}
	for wip, line := range map[float64]*core.Line{
		896:    d.line(tenth, slices.Repeat([]int{100}, 9), 0),
		3025:   d.line(hundredth, slices.Repeat([]int{30}, 99), 0),
		40_000: d.line(third, []int{20_000, 20_000}, 40_000),
	} {
		e := simulate(t, sim.Evaluator{Parts: 50_000}, line, line.Buffers())
		if ref.Near(t, "wip", e.WIP, wip, 0.01); line.Capacity()-e.Throughput > 1.5*e.Error || e.Error > 0.005 || e.Warning != "" {
			t.Errorf("got %g ± %g, want %g. %s", e.Throughput, e.Error, line.Capacity(), e.Warning)
		}
	}
}

// Two stations change over together. A lot takes one changeover, and what the slots do not bridge of the other.
func TestConstantTimesWithChangeovers(t *testing.T) {
	d := dice{t: t}
	for _, c := range []struct {
		time, changeover float64
		lot, slots       int
	}{{30, 1800, 500, 0}, {30, 1800, 500, 30}, {30, 1800, 500, 60}, {30, 1800, 500, 5000}, {1, 1000, 10_000, 900}, {0.7, 33.3, 77, 11}} {
		station := core.Station{Time: c.time, Stops: d.changeover(c.changeover, c.lot)}
		line := d.line([]core.Station{station, station}, []int{c.slots}, 0)
		e := simulate(t, sim.Evaluator{}, line, line.Buffers())
		want := float64(c.lot) / (float64(c.lot)*c.time + c.changeover + max(c.changeover-float64(c.slots)*c.time, 0))
		if ref.Near(t, "throughput", e.Throughput, want, 1e-10); e.Error != 0 {
			t.Errorf("%+v: got an error of %g", c, e.Error)
		}
	}
}

func TestManyMachinesWithLongRepairsHaveNoBias(t *testing.T) {
	ref.Slow(t)
	const runs = 300
	line := dice{t: t}.line([]core.Station{{Time: 50, CV: 0.1, Machines: 50, MTBF: 56 * 3600, MTTR: 14 * 3600}, {Time: 0.2, CV: 0.1}}, []int{50}, 0)
	var cycle, halfWidth float64
	for seed := range uint64(runs) {
		e := simulate(t, sim.Evaluator{Seed: seed, Parts: 10_000, Workers: 1}, line, line.Buffers())
		for _, own := range e.Cycles {
			cycle += own / float64(runs*len(e.Cycles))
		}
		halfWidth += e.Error / runs
	}
	if math.Abs(1/cycle-0.8) > 1.5*halfWidth/math.Sqrt(runs) {
		t.Errorf("the mean of %d runs is %g, want 0.8", runs, 1/cycle)
	}
}

// The first two stations have no slot between them, so they make 2/3 where either alone makes 1. A start
// that knows only their capacities fills the long buffer, and that drains for as long as it has parts.
func TestARunThatStartsWrongGoesOnOrSaysSo(t *testing.T) {
	ref.Slow(t)
	stations := []core.Station{core.Exponential(1), {Rate: 1, CV: 1, Feeds: 3}, core.Exponential(5), core.Exponential(0.7)}
	for slots, settles := range map[int]bool{2000: true, 1_000_000: false} {
		line := dice{t: t}.line(stations, []int{0, slots, 10}, 0)
		e := simulate(t, sim.Evaluator{Parts: 300_000}, line, line.Buffers())
		if math.Abs(e.Throughput-2.0/3) > 1.5*e.Error || settles != (e.Error < 0.005) || settles == strings.Contains(e.Warning, "filling or draining") {
			t.Errorf("%d slots: got %g ± %g. %s", slots, e.Throughput, e.Error, e.Warning)
		}
	}
}
