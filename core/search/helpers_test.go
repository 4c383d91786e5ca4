package search_test

import (
	"context"
	"slices"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/search"
)

type method func(context.Context, search.Problem, search.Settings) (*search.Solution, error)

func annealing(settings search.AnnealSettings) method {
	return func(ctx context.Context, p search.Problem, s search.Settings) (*search.Solution, error) {
		settings.Settings = s
		return search.Anneal(ctx, p, settings)
	}
}

var methods = map[string]method{
	"enumerate": search.Enumerate,
	"reduced":   search.EnumerateReduced,
	"optimize":  search.Optimize,
	"anneal":    annealing(search.AnnealSettings{}),
	"restarts":  annealing(search.AnnealSettings{Restarts: 3, Schedule: search.Adaptive()}),
	"classic":   annealing(search.AnnealSettings{Classic: true}),
}

// solve runs m and checks that its answer is an allocation within the bounds.
func solve(t ref.T, m method, p search.Problem, s search.Settings) *search.Solution {
	t.Helper()
	solution := ref.Must(m(context.Background(), p, s))(t)
	for i, slots := range solution.Buffers {
		if slots < 0 || p.Lower != nil && slots < p.Lower[i] || p.Upper != nil && slots > p.Upper[i] {
			t.Fatalf("%s: %v breaks the bounds %v and %v", solution.Method, solution.Buffers, p.Lower, p.Upper)
		}
	}
	if core.Slots(solution.Buffers) != p.Slots || !slices.Equal(solution.Buffers, solution.Evaluation.Buffers) {
		t.Fatalf("%s: %v is not the evaluated allocation of %d slots", solution.Method, solution.Buffers, p.Slots)
	}
	return solution
}

// drawProblem draws slots for line and, half of the time, bounds.
func drawProblem(t *rapid.T, line *core.Line, maxSlots int) search.Problem {
	p := search.Problem{Line: line, Slots: rapid.IntRange(0, maxSlots).Draw(t, "slots")}
	if rapid.Bool().Draw(t, "bounded") {
		p.Lower, p.Upper = ref.DrawBuffers(t, line, 0, 0, 1, 2), ref.DrawBuffers(t, line, 0, 1, 3, 100)
		for i, lower := range p.Lower {
			p.Upper[i] += lower
		}
		p.Slots = min(core.Slots(p.Lower)+p.Slots, core.Slots(p.Upper))
	}
	return p
}

// bruteForce returns the best throughput and the number of allocations, using no search code.
func bruteForce(t ref.T, p search.Problem) (best float64, count int64) {
	if p.Evaluator == nil {
		p.Evaluator = decomp.Evaluator{}
	}
	buffers := make([]int, p.Line.Len()-1)
	var place func(i, left int)
	place = func(i, left int) {
		if i == len(buffers) {
			if left == 0 {
				best = max(best, ref.Must(p.Evaluator.Evaluate(context.Background(), p.Line, buffers))(t).Throughput)
				count++
			}
			return
		}
		for buffers[i] = 0; buffers[i] <= left; buffers[i]++ {
			if p.Lower == nil || p.Lower[i] <= buffers[i] && buffers[i] <= p.Upper[i] {
				place(i+1, left-buffers[i])
			}
		}
	}
	place(0, p.Slots)
	return best, count
}
