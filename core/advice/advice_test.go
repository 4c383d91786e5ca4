package advice_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

func advise(t *testing.T, r advice.Request) *advice.Advice {
	t.Helper()
	return ref.Must(advice.Advise(t.Context(), r))(t)
}

// nearlyErlang returns a line that the chain refuses, though it is the same for all that a simulation can see.
func nearlyErlang(t ref.T, line *core.Line) *core.Line {
	stations := line.Stations()
	stations[0].CV *= 1 + 1e-7
	return ref.Must(core.NewLine(stations))(t)
}

func exactly(t *testing.T, line *core.Line, buffers []int) float64 {
	return ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, buffers))(t).Throughput
}

func TestShortLinesGetTheExactOptimum(t *testing.T) {
	for _, c := range ref.Cases(t, "optimum_exact")[:4] {
		a := ref.Must(advice.Allocate(t.Context(), c.Line(t), c.Slots, 0))(t)
		ref.Near(t, "throughput", a.Proposed.Throughput, c.Throughput, 1e-9)
		fewest := ref.Must(advice.Reach(t.Context(), c.Line(t), c.Throughput*(1-1e-6), 0))(t)
		if !a.Proven || a.Proposed.Method != "exact" || core.Slots(fewest.Proposed.Buffers) != c.Slots {
			t.Errorf("got %+v, and %v for its throughput", a.Proposed, fewest.Proposed.Buffers)
		}
		if math.Abs(a.Gain-(c.Throughput/exactly(t, c.Line(t), a.Baseline.Buffers)-1)) > 2e-9 || a.GainError > 1e-8 {
			t.Errorf("the gain is %g ± %g", a.Gain, a.GainError)
		}
	}
}

func TestSimulationComesNearTheChainsOptimum(t *testing.T) {
	ref.Slow(t)
	cases := ref.Cases(t, "optimum_exact")[:4]
	for _, c := range ref.Cases(t, "exact_other_stations") {
		if c.Slots = 3 * len(c.Buffers); len(c.Buffers) > 1 {
			c.Throughput = ref.Must(search.Optimize(t.Context(), search.Problem{Line: c.Line(t), Slots: c.Slots, Evaluator: markov.Evaluator{}}, search.Settings{}))(t).Throughput
			cases = append(cases, c)
		}
	}
	for _, c := range cases {
		a := advise(t, advice.Request{Line: nearlyErlang(t, c.Line(t)), Slots: &c.Slots})
		if ref.Near(t, "the true throughput", exactly(t, c.Line(t), a.Proposed.Buffers), c.Throughput, 0.001); a.Proven || a.Proposed.Method != "simulate" {
			t.Errorf("got %+v", a.Solution)
		}
	}
}

func TestSimulationComesNearTheOptimumOfPlants(t *testing.T) {
	ref.Slow(t)
	for seed := range uint64(8) {
		line := ref.NewPlant(t, ref.Markovian, 4, 3, seed)
		best := advise(t, advice.Request{Line: line})
		stations := line.Stations()
		stations[0].Work, stations[0].CV = core.Distribution{}, 1+1e-7
		a := advise(t, advice.Request{Line: ref.Must(line.WithStations(stations))(t), Effort: 0.2})
		if ref.Near(t, "the true throughput", exactly(t, line, a.Proposed.Buffers), best.Proposed.Throughput, 0.0015); !best.Proven || a.Proven {
			t.Errorf("got %+v and %+v", best.Solution, a.Solution)
		}
	}
}

func TestIntervalCoversTheGainOfTheAdvice(t *testing.T) {
	ref.Slow(t)
	const runs = 300
	line := ref.Must(core.PlainLine(1.3, 0.9, 0.8, 1.2))(t)
	present, covered := []int{4, 0, 4}, 0
	rough := ref.Must(nearlyErlang(t, line).WithBuffers(present))(t)
	for seed := range uint64(runs) {
		a := advise(t, advice.Request{Line: rough, Seed: seed, Effort: 0.005})
		if math.Abs(a.Gain-(exactly(t, line, a.Proposed.Buffers)/exactly(t, line, present)-1)) <= a.GainError {
			covered++
		}
	}
	if t.Logf("%d of %d", covered, runs); covered < 0.90*runs || covered > 0.99*runs {
		t.Errorf("%d of %d intervals cover the exact gain", covered, runs)
	}
}

// On this line the decomposition's optimum loses 8%, and an even split 3%.
func TestALongUnreliableLine(t *testing.T) {
	ref.Slow(t)
	c := ref.RealCases(t)[17]
	a := advise(t, advice.Request{Line: c.Line, Slots: &c.Slots, Effort: 0.3})
	ref.Near(t, c.Name(), truth(t, c.Line, a.Proposed.Buffers, 1e8).Throughput, truth(t, c.Line, c.Best, 1e8).Throughput, 0.0015)
}

func TestTargetsThatTheDecompositionMisjudges(t *testing.T) {
	ref.Slow(t)
	// As a fluid, the filler loses what is left of a repair once the buffer is full. That needs about 460 slots.
	a := advise(t, advice.Request{Line: fastPacker(t), Throughput: 3400.0 / 3600, Effort: 0.1})
	ref.Near(t, "slots", float64(a.Proposed.Buffers[0]), 460, 0.1)
	// The decomposition's optimum of three slots claims 57 an hour, and gives 48.5. It takes 128.
	line := ref.Must(core.NewLine([]core.Station{{Time: 60, CV: 0.5}, {Time: 30, CV: 0.5, MTBF: 7200, MTTR: 3600}}))(t)
	ref.Near(t, "slots", float64(advise(t, advice.Request{Line: line, Throughput: 57.0 / 3600, Effort: 0.3}).Proposed.Buffers[0]), 128, 0.05)
}

func TestNothingToGain(t *testing.T) {
	line := ref.Must(core.NewLine([]core.Station{{Time: 50, CV: 0.2}, {Time: 140, CV: 0.21}, {Time: 55, CV: 0.2}, {Time: 45, CV: 0.2}}))(t)
	for _, present := range [][]int{{3, 3, 3}, {1, 2, 6}} {
		a := advise(t, advice.Request{Line: ref.Must(line.WithBuffers(present))(t), Effort: 0.2})
		if a.Proposed != a.Baseline || !slices.Equal(a.Solution.Buffers, present) || a.Gain != 0 {
			t.Errorf("got %v with a gain of %g", a.Proposed.Buffers, a.Gain)
		}
	}
	// A present allocation that breaks the bounds is not kept.
	a := advise(t, advice.Request{Line: ref.Must(line.WithBuffers([]int{3, 3, 3}))(t), Upper: []int{9, 9, 1}, Effort: 0.2})
	if a.Proposed.Buffers[2] > 1 || core.Slots(a.Proposed.Buffers) != 9 {
		t.Errorf("got %v", a.Proposed.Buffers)
	}
}

func TestOneResultOnAnyNumberOfWorkers(t *testing.T) {
	c := ref.NewRealCase(t, "crews", 12, 2)
	for _, r := range []advice.Request{{Slots: &c.Slots}, {Throughput: 0.8 * c.Line.Capacity()}} {
		r.Line, r.Seed, r.Effort, r.Workers = c.Line, 5, 0.1, 1
		want := advise(t, r)
		for _, r.Workers = range []int{2, 7} {
			if got := advise(t, r); !reflect.DeepEqual(got.Proposed, want.Proposed) || got.Gain != want.Gain || got.Solution.Evaluations != want.Solution.Evaluations {
				t.Errorf("%d workers give %+v, and one gives %+v", r.Workers, got.Solution, want.Solution)
			}
		}
	}
}

func TestLimitsLeaveTheBestSoFar(t *testing.T) {
	c := ref.NewRealCase(t, "plant", 12, 2)
	for _, r := range []advice.Request{{Slots: &c.Slots}, {Throughput: 0.8 * c.Line.Capacity()}} {
		r.Line = c.Line
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		a, err := advice.Advise(core.WithProgress(ctx, func(p core.Progress) {
			if p.HasBest {
				interrupt()
			}
		}), r)
		if !errors.Is(err, context.Canceled) || a == nil || a.Solution.Stopped != search.Interrupted || len(a.Proposed.Buffers) != 11 || !(a.Proposed.Throughput > 0) {
			t.Fatalf("got %+v and %v", a, err)
		}
		r.Effort = search.MaxEffort
		for _, r.TimeLimit = range []time.Duration{1, 50 * time.Millisecond} {
			if a := advise(t, r); a.Solution.Stopped != search.TimeLimit || a.Baseline == nil || !a.Proposed.HasError {
				t.Errorf("got %+v", a.Solution)
			}
		}
	}
}

func TestThroughputsNearTheCeiling(t *testing.T) {
	ref.Slow(t)
	looped := ref.Must(ref.Balanced(t, 3).WithPallets(3))(t) // which makes 3/5 with a slot in each buffer
	if a := advise(t, advice.Request{Line: looped, Throughput: 0.5999}); !a.Proven || !slices.Equal(a.Proposed.Buffers, []int{1, 1}) {
		t.Errorf("got %+v", a.Solution)
	}
	pair := ref.Must(core.NewLine([]core.Station{{Time: 1, CV: 0.35}, {Time: 1, CV: 0.35}}))(t)
	for seed := range uint64(4) { // the truth is about 1,200 slots, which so brief a run cannot tell
		a, err := advice.Advise(t.Context(), advice.Request{Line: pair, Throughput: 0.9999, Seed: seed, Effort: 0.02})
		if err != nil && !strings.Contains(err.Error(), "too near") || err == nil && a.Proposed.Buffers[0] > 100_000 {
			t.Errorf("got %+v and %v", a, err)
		}
	}
}

func TestBadRequests(t *testing.T) {
	line, steady := ref.Balanced(t, 3), ref.NewRealCase(t, "plant", 3, 1).Line
	for want, r := range map[string]advice.Request{
		"line: missing":               {},
		"no buffers to redistribute":  {Line: line},
		"not both":                    {Line: line, Slots: new(3), Throughput: 0.5},
		"effort: got -1":              {Line: line, Slots: new(3), Effort: -1},
		"slots cannot be negative":    {Line: line, Slots: new(-3)},
		"upper bounds hold only 2":    {Line: line, Slots: new(3), Upper: []int{1, 1}},
		"got 1 buffers, want 2":       {Line: steady, Throughput: 0.5, Lower: []int{1}},
		"the bottleneck":              {Line: line, Throughput: 1},
		"allow 2 slots at most":       {Line: steady, Throughput: 0.99 * steady.Capacity(), Upper: []int{1, 1}, Effort: 0.05},
		"simulation is limited to 40": {Line: steady, Slots: new(5_000_000)},
	} {
		if _, err := advice.Advise(t.Context(), r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAGoodPresentAllocationIsKept(t *testing.T) {
	// This line is its own mirror image, so an even split is as good as any.
	station := core.Station{Rate: 1, CV: 0.4}
	line := ref.Must(ref.Must(core.NewLine([]core.Station{station, station, station}))(t).WithBuffers([]int{2, 1}))(t)
	for seed := range uint64(4) {
		a := advise(t, advice.Request{Line: line, Seed: seed, Effort: 0.1})
		if a.Proposed.Throughput < a.Baseline.Throughput || !slices.Equal(a.Baseline.Buffers, []int{2, 1}) || a.Proposed.Method != "simulate" || a.Proven {
			t.Errorf("got %+v against %+v", a.Proposed, a.Baseline)
		}
	}
}

func TestASimulatedTargetHoldsOnAnotherRun(t *testing.T) {
	line := ref.NewRealCase(t, "crews", 3, 1).Line
	target := 0.93 * line.Station(line.Bottleneck()).Capacity()
	buffers := advise(t, advice.Request{Line: line, Throughput: target, Effort: 0.3}).Proposed.Buffers
	got := ref.Must(sim.Evaluator{Seed: 99, Precision: 0.001}.Evaluate(t.Context(), line, buffers))(t).Throughput
	if got < target || got > 1.02*target {
		t.Errorf("%v gives %g for the target %g", buffers, got, target)
	}
}
