package search

import (
	"context"
	"time"

	"github.com/starline-lab/starline/core"
)

// maxFrontier bounds a frontier's solutions times their stations, at 56 bytes each.
const maxFrontier = 10_000_000

// frontierShare is the part of a simulated search's work that each total gets, since it starts from the one before.
const frontierShare = 0.25

// Frontier returns the optimum, as by [Optimize], for every total from the sum
// of the lower bounds to p.Slots. Each starts from the one before. The limits
// in s apply to the whole call, which then returns a shorter list.
func Frontier(ctx context.Context, p Problem, s Settings) ([]*Solution, error) {
	reg, err := p.region()
	if err != nil {
		return nil, err
	}
	fewest := core.Slots(reg.Lower)
	if most := min(maxFrontier/p.Line.Len(), 100_000); reg.Slots-fewest > most {
		return nil, core.ParamErrorf("slots", "got %d, but a frontier for %d stations is limited to %d; call optimize for the totals you need", reg.Slots, p.Line.Len(), fewest+most)
	}
	r, err := start(ctx, "frontier", p, s, reg.Even())
	if err != nil {
		return nil, err
	}
	defer r.release()
	o := newOptimizer(r)
	if o.simulation != nil {
		o.simulation.seconds *= frontierShare
	}
	var solutions []*Solution
	var hint []int
	for slots := fewest; slots <= reg.Slots; slots++ {
		r.started = time.Now()
		counted := o.count
		natural, stopped := o.solve(reg.WithSlots(slots), hint)
		solution, err := o.finish(natural, stopped)
		if core.IsStandstill(err) && p.Line.Standstill() == nil { // such a total has no throughput
			e := &core.Evaluation{Line: p.Line, Buffers: o.best.buffers, Method: r.Evaluator.Name(), Sampled: true}
			solution, err = &Solution{Buffers: e.Buffers, Evaluation: e, Method: r.method, Evaluator: e.Method, Evaluations: o.count, Stopped: natural.reason}, nil
		}
		if solution != nil {
			solution.Evaluations -= counted
			solutions, hint = append(solutions, solution), solution.Buffers
		} else if reason := r.reason("", err); len(solutions) > 0 && reason != "" && reason != Interrupted {
			solutions[len(solutions)-1].Stopped, err = reason, nil
		}
		if err != nil || stopped != nil {
			return solutions, err
		}
		r.advance(float64(slots-fewest) / float64(reg.Slots-fewest+1))
	}
	return solutions, nil
}
