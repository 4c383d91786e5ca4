package search_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

func TestSimulatedSearchesKeepTheBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, ref.DrawReal(t, 7, 3, 0, 0.3, 1, 2), rapid.SampledFrom([]int{12, 300}).Draw(t, "most"))
		p.Evaluator = sim.Evaluator{Parts: 1000}
		best := solve(t, search.Optimize, p, search.Settings{Effort: 0.02})
		if best.Proven {
			t.Fatalf("a simulation is called proven: %+v", best)
		}
		fewest := ref.Must(search.MinSlots(t.Context(), p, 0.8*min(best.Throughput, p.Line.Capacity()), search.Settings{Effort: 0.005}))(t)
		for i, slots := range fewest.Buffers {
			if slots < 0 || p.Lower != nil && (slots < p.Lower[i] || slots > p.Upper[i]) {
				t.Fatalf("%v breaks the bounds %v and %v", fewest.Buffers, p.Lower, p.Upper)
			}
		}
	})
}

func TestSimulatedFrontierAndFewestSlotsFollowTheChain(t *testing.T) {
	ref.Slow(t)
	line := ref.Uneven(t, 5, 3)
	exact := search.Problem{Line: line, Slots: 8, Evaluator: markov.Evaluator{}}
	simulated := search.Problem{Line: line, Slots: 8, Evaluator: sim.Evaluator{}}
	want := ref.Must(search.Frontier(t.Context(), exact, search.Settings{}))(t)
	for slots, got := range ref.Must(search.Frontier(t.Context(), simulated, search.Settings{}))(t) {
		ref.Near(t, "the true throughput", ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, got.Buffers))(t).Throughput, want[slots].Throughput, 0.001)
	}
	target := (want[6].Throughput + want[7].Throughput) / 2
	if got := ref.Must(search.MinSlots(t.Context(), simulated, target, search.Settings{}))(t); core.Slots(got.Buffers) != 7 || got.Throughput-got.Evaluation.Error < target {
		t.Errorf("got %+v for %g", got, target)
	}
}

func TestSimulatedSearchesStopAtTheirLimits(t *testing.T) {
	c := ref.NewRealCase(t, "mixed", 10, 1)
	p := search.Problem{Line: c.Line, Slots: c.Slots, Evaluator: sim.Evaluator{Parts: 20_000}}
	for _, budget := range []int64{1, 2, 30} {
		s := search.Settings{MaxEvaluations: budget}
		for _, got := range []*search.Solution{solve(t, search.Optimize, p, s), ref.Must(search.MinSlots(t.Context(), p, 0.8*c.Line.Capacity(), s))(t)} {
			if got.Stopped != search.EvaluationLimit || got.Evaluations < 1 || got.Evaluations > budget || !got.Evaluation.HasError {
				t.Errorf("with %d evaluations: %+v", budget, got)
			}
		}
	}
	if got := solve(t, search.Optimize, p, search.Settings{Target: new(0.1)}); got.Stopped != search.TargetReached {
		t.Errorf("got %+v", got)
	}
}

func TestSimulatedEnumerationIsTheSameOnAnyWorkers(t *testing.T) {
	p := search.Problem{Line: ref.NewRealCase(t, "crews", 5, 1).Line, Slots: 5, Evaluator: sim.Evaluator{Parts: 5000}}
	one, three := solve(t, search.Enumerate, p, search.Settings{Workers: 1}), solve(t, search.Enumerate, p, search.Settings{Workers: 3})
	if !slices.Equal(one.Buffers, three.Buffers) || one.Throughput != three.Throughput {
		t.Errorf("one worker gives %+v, and three give %+v", one, three)
	}
}
