package search_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/search"
)

func TestDefaultAnnealNearsReferenceOptima(t *testing.T) {
	ref.Slow(t)
	for _, c := range ref.Cases(t, "optimum_decompose") {
		got := solve(t, methods["anneal"], search.Problem{Line: c.Line(t), Slots: c.Slots}, search.Settings{})
		ref.Near(t, "throughput", got.Throughput, c.Throughput, 1e-4)
		if got.Evaluations > 400*int64(len(c.Rates)) {
			t.Errorf("%d evaluations for %d stations", got.Evaluations, len(c.Rates))
		}
	}
}

func TestEverySchedulesAnnealsFromABadStart(t *testing.T) {
	c := ref.Cases(t, "optimum_decompose")[2]
	start := make([]int, len(c.Buffers))
	start[0] = c.Slots
	for _, schedule := range []search.Schedule{
		{}, search.Adaptive(), ref.Must(search.Exponential(0.01, 0.9))(t), ref.Must(search.Logarithmic(0.002))(t),
	} {
		m := annealing(search.AnnealSettings{Start: start, Schedule: schedule})
		ref.Near(t, schedule.String(), solve(t, m, search.Problem{Line: c.Line(t), Slots: c.Slots}, search.Settings{}).Throughput, c.Throughput, 2e-3)
	}
}

func TestDefaultAnnealIgnoresTheUnitOfTime(t *testing.T) {
	line := ref.Uneven(t, 20, 3)
	m := annealing(search.AnnealSettings{Start: ref.Each(line, 2)})
	hours := solve(t, m, search.Problem{Line: line, Slots: 38}, search.Settings{})
	ticks := solve(t, m, search.Problem{Line: ref.Rescale(t, line, 1<<30), Slots: 38}, search.Settings{})
	for i, level := range hours.Trace {
		if !slices.Equal(level.Buffers, ticks.Trace[i].Buffers) {
			t.Fatalf("level %d differs: %+v and %+v", i, level, ticks.Trace[i])
		}
	}
}

func TestClassicFollowsThePaper(t *testing.T) {
	var first []int
	p := search.Problem{Line: ref.Balanced(t, 6), Slots: 14, Objective: func(e *core.Evaluation) (float64, error) {
		if first == nil {
			first = e.Buffers
		}
		return e.Throughput, nil
	}}
	trace := solve(t, methods["classic"], p, search.Settings{}).Trace
	if !slices.Equal(first, []int{2, 2, 6, 2, 2}) {
		t.Errorf("started from %v", first)
	}
	temperature := 0.5
	for i, level := range trace {
		ref.Near(t, "temperature", level.Temperature, temperature, 1e-12)
		if level.Tried != 600 && level.Accepted != 60 || (level.Accepted == 0) != (i == len(trace)-1) {
			t.Errorf("level %d of %d: %+v", i, len(trace), level)
		}
		temperature *= 0.9
	}
}

func TestClassicAlwaysEnds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, ref.DrawPlain(t, 2, 5), 500)
		if got := solve(t, methods["classic"], p, search.Settings{}); len(got.Trace) > 100 {
			t.Fatalf("%d levels", len(got.Trace))
		}
	})
}

func TestKnuthSourceIsSubtractive(t *testing.T) {
	source := search.NewKnuthSource(1, 0)
	var x []uint64
	for n := range 300 {
		if x = append(x, source.Uint64()); n >= 55 && x[n] != x[n-55]-x[n-24] {
			t.Fatalf("number %d breaks the recurrence", n)
		}
	}
}

func TestAnnealingAllocatesByTheLevel(t *testing.T) {
	p := search.Problem{Line: ref.Uneven(t, 20, 1), Slots: 60}
	var tried int64
	allocations := ref.Allocations(func() { tried = solve(t, methods["anneal"], p, search.Settings{}).Evaluations })
	if allocations > 300 || tried < 7000 {
		t.Errorf("%d allocations for %d evaluations", allocations, tried)
	}
}
