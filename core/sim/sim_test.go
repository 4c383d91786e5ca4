package sim_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

func simulate(t ref.T, s sim.Evaluator, line *core.Line, buffers []int) *core.Evaluation {
	t.Helper()
	return ref.Must(s.Evaluate(context.Background(), line, buffers))(t)
}

func TestAllMeasuresNearTheChain(t *testing.T) {
	ref.Slow(t)
	for _, c := range slices.Concat(ref.Cases(t, "exact"), ref.Cases(t, "exact_other_stations")) {
		e := simulate(t, sim.Evaluator{}, c.Line(t), c.Buffers)
		ref.SameMeasures(t, e, c.Evaluation(), 0.02)
		if e.Error >= sim.DefaultPrecision*e.Throughput {
			t.Errorf("half-width %g for throughput %g", e.Error, e.Throughput)
		}
	}
}

func TestIntervalCoversTheExactValue(t *testing.T) {
	ref.Slow(t)
	rare := ref.Case{Rates: []float64{1, 1.1}, Buffers: []int{20}, MTBF: []float64{0, 3000}, MTTR: []float64{0, 300}}
	rare.Throughput = ref.Must(markov.Evaluator{}.Evaluate(t.Context(), rare.Line(t), rare.Buffers))(t).Throughput
	cases := slices.Concat(ref.Cases(t, "exact")[6:10], ref.Cases(t, "exact_other_stations"), []ref.Case{rare})
	for name, settings := range map[string]sim.Evaluator{"parts": {Parts: 20_000}, "precision": {Precision: 0.007}} {
		const runs = 400
		covered := 0
		for seed := range runs {
			c := cases[seed%len(cases)]
			settings.Seed = uint64(seed)
			if e := simulate(t, settings, c.Line(t), c.Buffers); math.Abs(e.Throughput-c.Throughput) <= e.Error {
				covered++
			}
		}
		t.Logf("by %s: %d of %d", name, covered, runs)
		if covered < 0.90*runs || covered > 0.99*runs {
			t.Errorf("by %s: %d of %d intervals cover the exact value", name, covered, runs)
		}
	}
}

func TestIntervalCoversTheExactGain(t *testing.T) {
	ref.Slow(t)
	const runs = 400
	cases := slices.Concat(ref.Cases(t, "exact")[6:10], ref.Cases(t, "exact_other_stations"))
	covered, narrower := 0, 0
	for n, c := range cases {
		line, changed := c.Line(t), slices.Clone(c.Buffers)
		changed[0]++
		want := ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, changed))(t).Throughput/c.Throughput - 1
		for seed := n; seed < runs; seed += len(cases) {
			s := sim.Evaluator{Seed: uint64(seed), Parts: 50_000}
			baseline := simulate(t, s, line, c.Buffers)
			gain, halfWidth, err := sim.Gain(simulate(t, s, line, changed), baseline)
			if err != nil {
				t.Fatal(err)
			}
			if math.Abs(gain-want) <= halfWidth {
				covered++
			}
			if halfWidth < baseline.Error/baseline.Throughput/2 {
				narrower++
			}
		}
	}
	t.Logf("%d of %d", covered, runs)
	if covered < 0.90*runs || covered > 0.99*runs || narrower < 0.9*runs {
		t.Errorf("of %d intervals, %d cover the exact gain, and %d are under half as wide as a throughput's", runs, covered, narrower)
	}
	line := cases[0].Line(t)
	if _, _, err := sim.Gain(simulate(t, sim.Evaluator{Parts: 100}, line, cases[0].Buffers), simulate(t, sim.Evaluator{Parts: 101}, line, cases[0].Buffers)); err == nil {
		t.Error("runs of unequal length were paired")
	}
}

// The scorer keeps the times of a short run, and draws those of a long one anew.
func TestScorerAgreesWithTheChain(t *testing.T) {
	line := ref.Balanced(t, 4)
	for _, parts := range []int64{1e6, 8e6} {
		scorer := ref.Must(sim.Evaluator{Parts: parts}.NewScorer(t.Context(), line, []int{2, 2, 2}))(t)
		first := ref.Must(scorer.Throughput(t.Context(), []int{5, 0, 1}, 0))(t)
		ref.Near(t, "throughput", first, ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, []int{5, 0, 1}))(t).Throughput, 0.003)
		ref.Must(scorer.Throughput(t.Context(), []int{1, 4, 1}, 0))(t)
		ref.Near(t, "throughput again", ref.Must(scorer.Throughput(t.Context(), []int{5, 0, 1}, 0))(t), first, 0)
	}
}

// The assembly scans a bank of machines, unless it is so large that heaps are quicker.
func TestLargeBanks(t *testing.T) {
	for _, machines := range []int{20, 1000} {
		line := ref.Must(core.NewLine([]core.Station{core.Exponential(float64(machines)), {Rate: 1, CV: 1, Machines: machines}}))(t)
		want := ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, []int{0}))(t).Throughput
		ref.Near(t, "throughput", simulate(t, sim.Evaluator{}, line, []int{0}).Throughput, want, 0.004)
	}
}

func TestConstantTimesGiveTheBottleneck(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stations := ref.DrawReal(t, 8, 5, 0).Stations()
		for i := range stations {
			stations[i].MTBF = 0
		}
		line := ref.Must(core.NewLine(stations))(t)
		e := simulate(t, sim.Evaluator{Parts: 1000}, line, ref.DrawBuffers(t, line, 0, 1, 500))
		ref.Near(t, "throughput", e.Throughput, line.Station(line.Bottleneck()).Capacity(), 1e-11)
		ref.Lawful(t, e)
	})
}

// With zero buffers, two stations take max(S1, S2) a part. For a constant 1
// against a gamma time of mean 1 and shape k that is 1 + k^(k-1)·e^-k/Γ(k).
func TestGammaTimes(t *testing.T) {
	for _, cv := range []float64{0.3, 0.8, 2} {
		line := ref.Must(core.NewLine([]core.Station{{Rate: 1}, {Rate: 1, CV: cv}}))(t)
		k := 1 / (cv * cv)
		ref.Near(t, "throughput", simulate(t, sim.Evaluator{}, line, []int{0}).Throughput, 1/(1+math.Pow(k, k-1)*math.Exp(-k)/math.Gamma(k)), 0.004)
	}
}

func TestManyFailuresPerPart(t *testing.T) {
	line := ref.Must(core.NewLine([]core.Station{{Rate: 1, CV: 1, MTBF: 1e-7, MTTR: 1e-7}, core.Exponential(0.5)}))(t)
	ref.Near(t, "throughput", simulate(t, sim.Evaluator{Precision: 0.005}, line, []int{0}).Throughput, 1.0/3, 0.01)
}

func TestLawsAndWorkers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.DrawReal(t, 6, 4, 0, 0.3, 1, 3)
		buffers := ref.DrawBuffers(t, line, 0, 1, 30)
		one := simulate(t, sim.Evaluator{Parts: 1001, Workers: 1}, line, buffers)
		ref.Lawful(t, one)
		if two := simulate(t, sim.Evaluator{Parts: 1001, Workers: 2}, line, buffers); !reflect.DeepEqual(one, two) {
			t.Fatalf("one worker gives %+v, two give %+v", one, two)
		}
	})
}

func TestCommonRandomNumbersSharpenComparisons(t *testing.T) {
	line, before, after := ref.Balanced(t, 4), []int{4, 4, 4}, []int{4, 5, 4}
	exact := func(buffers []int) float64 {
		return ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, buffers))(t).Throughput
	}
	for seed := range uint64(10) {
		s := sim.Evaluator{Seed: seed, Parts: 50_000}
		a, b := simulate(t, s, line, before), simulate(t, s, line, after)
		if miss := b.Throughput - a.Throughput - (exact(after) - exact(before)); math.Abs(miss) > a.Error/3 {
			t.Errorf("seed %d: the gain is off by %g, with half-widths of %g", seed, miss, a.Error)
		}
	}
}

func TestSearchesReportAFreshRun(t *testing.T) {
	s := sim.Evaluator{Parts: 2000}
	p := search.Problem{Line: ref.Balanced(t, 4), Slots: 6, Evaluator: s}
	for _, p.Objective = range []func(*core.Evaluation) (float64, error){nil, func(e *core.Evaluation) (float64, error) { return e.Throughput, nil }} {
		got := ref.Must(search.Enumerate(t.Context(), p, search.Settings{}))(t)
		if got.Proven || got.Objective != got.Throughput || got.Throughput == simulate(t, s, p.Line, got.Buffers).Throughput {
			t.Errorf("got %+v", got)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, s := range map[string]sim.Evaluator{
		"at least 100": {Parts: 5}, "one of the two": {Parts: 500, Precision: 0.1}, "hours of work": {Precision: 1e-9},
	} {
		if _, err := s.Evaluate(t.Context(), ref.Balanced(t, 2), []int{1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAllocationsDoNotGrowWithTheParts(t *testing.T) {
	line := ref.Balanced(t, 4)
	allocations := func(parts int64) int {
		return ref.Allocations(func() { simulate(t, sim.Evaluator{Parts: parts, Workers: 1}, line, ref.Each(line, 2)) })
	}
	if short, long := allocations(2000), allocations(2_000_000); long > short {
		t.Errorf("%d allocations for 2,000 parts, and %d for 2,000,000", short, long)
	}
}
