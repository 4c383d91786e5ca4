package search_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
)

func ExampleAnneal() {
	line, _ := core.PlainLine(1.27, 1.21, 0.7, 0.83, 1.25, 0.98)
	best, _ := search.Anneal(context.Background(), search.Problem{Line: line, Slots: 14}, search.AnnealSettings{})
	fmt.Printf("%v %.6f\n", best.Buffers, best.Throughput)
	// Output: [1 3 6 3 1] 0.631081
}

func TestEnumerateTriesEveryAllocation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, ref.DrawPlain(t, 2, 6), 9)
		best, count := bruteForce(t, p)
		got := solve(t, search.Enumerate, p, search.Settings{})
		ref.Near(t, "throughput", got.Throughput, best, 1e-12)
		if counted := ref.Must(search.Count(t.Context(), p))(t); got.Evaluations != count || counted.Int64() != count || !got.Proven {
			t.Fatalf("tried %d and counted %v of %d; proven %v", got.Evaluations, counted, count, got.Proven)
		}
	})
}

func TestReducedEnumerationFindsReferenceOptima(t *testing.T) {
	for _, c := range ref.Cases(t, "optimum_decompose")[:2] {
		p := search.Problem{Line: c.Line(t), Slots: c.Slots}
		got := solve(t, search.EnumerateReduced, p, search.Settings{})
		ref.Near(t, "throughput", got.Throughput, c.Throughput, 1e-9)
		if got.Proven {
			t.Error("a heuristic claims a proof")
		}
	}
}

func TestWorkersDoNotChangeTheAnswer(t *testing.T) {
	target := 0.6
	for name, m := range methods {
		for _, s := range []search.Settings{{Seed: 7}, {MaxEvaluations: 333}, {Target: &target}} {
			for _, p := range []search.Problem{
				{Line: ref.Balanced(t, 8), Slots: 13},
				{Line: ref.Uneven(t, 4, 1), Slots: 7, Evaluator: markov.Evaluator{}},
			} {
				s.Workers = 1
				one := solve(t, m, p, s)
				s.Workers = 2
				two := solve(t, m, p, s)
				if !slices.Equal(one.Buffers, two.Buffers) || one.Throughput != two.Throughput || one.Evaluations != two.Evaluations || one.Stopped != two.Stopped {
					t.Errorf("%s: one worker gives %+v, two give %+v", name, one, two)
				}
			}
		}
	}
}

func TestLimits(t *testing.T) {
	p := search.Problem{Line: ref.Uneven(t, 9, 2), Slots: 20, Objective: func(e *core.Evaluation) (float64, error) { return -e.WIP, nil }}
	for name, m := range methods {
		for _, limit := range []int64{1, 2, 40} {
			if got := solve(t, m, p, search.Settings{MaxEvaluations: limit}); got.Evaluations != limit || got.Stopped != search.EvaluationLimit || got.Proven {
				t.Errorf("%s with a limit of %d: %+v", name, limit, got)
			}
		}
		if got := solve(t, m, p, search.Settings{TimeLimit: time.Nanosecond}); got.Stopped != search.TimeLimit || got.Proven {
			t.Errorf("%s with a time limit: %+v", name, got)
		}
		target := -1000.0
		if got := solve(t, m, p, search.Settings{Target: &target}); got.Stopped != search.TargetReached || got.Objective != -got.Evaluation.WIP {
			t.Errorf("%s with a target: %+v", name, got)
		}
	}
}

func TestInterruptionKeepsTheBest(t *testing.T) {
	for name, m := range methods {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		p := search.Problem{Line: ref.Balanced(t, 9), Slots: 20, Objective: func(e *core.Evaluation) (float64, error) {
			if calls++; calls == 12 {
				cancel()
			}
			return e.Throughput, nil
		}}
		got, err := m(ctx, p, search.Settings{Workers: 1})
		if !errors.Is(err, context.Canceled) || name != "reduced" && (got == nil || got.Stopped != search.Interrupted || core.Slots(got.Buffers) != 20) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
		cancel()
	}
}

func TestBadProblems(t *testing.T) {
	line := ref.Balanced(t, 3)
	for want, p := range map[string]search.Problem{
		"slots: got -1":            {Line: line, Slots: -1},
		"lower bounds need 4":      {Line: line, Slots: 3, Lower: []int{2, 2}},
		"upper bounds hold only 2": {Line: line, Slots: 3, Upper: []int{1, 1}},
		"above the upper bound":    {Line: line, Slots: 3, Lower: []int{2, 0}, Upper: []int{1, 5}},
		"objective: returned NaN":  {Line: line, Slots: 3, Objective: func(*core.Evaluation) (float64, error) { return math.NaN(), nil }},
		"internal error: boom": {Line: line, Slots: 3, Objective: func(e *core.Evaluation) (float64, error) {
			if e.Buffers[0] == 3 {
				panic("boom")
			}
			return 0, nil
		}},
	} {
		if _, err := search.Enumerate(t.Context(), p, search.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLargeEnumerationsAreRefused(t *testing.T) {
	for want, c := range map[string]struct {
		method          method
		stations, slots int
	}{
		"36576848168 allocations": {search.Enumerate, 15, 30},
		"more than 1e+15":         {search.Enumerate, 10_000, 30_000},
		"up to about":             {search.EnumerateReduced, 30, 60},
	} {
		_, err := c.method(t.Context(), search.Problem{Line: ref.Balanced(t, c.stations), Slots: c.slots}, search.Settings{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "max_evaluations") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
