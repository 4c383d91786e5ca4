// Package decomp evaluates a line by decomposition: each buffer is seen as a
// two-station line, and the pieces are made to agree on the throughput.
//
// On plain lines it finds the fixed point of the method that the paper takes
// from Dallery and Frein (Operations Research 41, 1993), to a relative 1e-13,
// in time linear in the stations. The method itself is an approximation;
// docs/accuracy.md gives its measured error.
package decomp

import (
	"cmp"
	"context"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
)

// Evaluator is the decomposition. Goroutines may share it.
type Evaluator struct{}

// Check refuses a line with assembly or pallets.
func (Evaluator) Check(line *core.Line) error { return flow.Check(line) }

// Name returns "decompose".
func (Evaluator) Name() string { return "decompose" }

// Evaluate returns all measures. It converges for every valid allocation.
func (d Evaluator) Evaluate(ctx context.Context, line *core.Line, buffers []int) (*core.Evaluation, error) {
	if err := cmp.Or(flow.Check(line), line.CheckBuffers("buffers", buffers)); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	e := core.NewEvaluation(line, buffers, d.Name())
	flow.NewModel(line).NewSolver().Measure(e)
	return e, nil
}

// NewScorer returns a scorer that allocates no memory per call.
func (Evaluator) NewScorer(_ context.Context, line *core.Line, _ []int) (core.Scorer, error) {
	if err := flow.Check(line); err != nil {
		return nil, err
	}
	return scorer{flow.NewModel(line).NewSolver()}, nil
}

// Cost implements [core.FastEvaluator].
func (Evaluator) Cost(line *core.Line, _ []int) float64 {
	if line.Plain() {
		return 15e-9 * float64(line.Len())
	}
	return 400e-9 * float64(line.Len())
}

type scorer struct{ solver *flow.Solver }

func (s scorer) Throughput(_ context.Context, buffers []int, floor float64) (float64, error) {
	return s.solver.Throughput(buffers, floor), nil
}

// Traits implements [core.DeclaringEvaluator].
func (Evaluator) Traits(*core.Line) core.Traits { return core.Traits{SlotsNeverHurt: true} }

// Model lets package search prove the optimum by dynamic programming.
func (Evaluator) Model(line *core.Line) *flow.Model { return flow.NewModel(line) }
