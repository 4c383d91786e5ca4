package core

import "context"

// An Evaluator computes the measures of a line. Searches call it from several
// goroutines unless they are given one worker. It must not keep or change buffers.
type Evaluator interface {
	Name() string
	Evaluate(ctx context.Context, line *Line, buffers []int) (*Evaluation, error)
}

// A FastEvaluator also offers searches a quick way to the throughput alone.
type FastEvaluator interface {
	Evaluator

	// NewScorer returns a scorer for allocations like typical, for one goroutine.
	// Scorers made from equal arguments give equal results.
	NewScorer(ctx context.Context, line *Line, typical []int) (Scorer, error)

	// Cost estimates the seconds that a scorer takes for one allocation. It
	// depends on its arguments alone, so a refusal is the same on every machine.
	Cost(line *Line, buffers []int) float64
}

// A Scorer computes the throughput of valid allocations of one line.
type Scorer interface {
	// Throughput may stop as soon as it knows that the answer is below floor, and
	// then returns an upper bound that is below floor. Otherwise floor serves as
	// a starting point, which may change the result by rounding only.
	Throughput(ctx context.Context, buffers []int, floor float64) (float64, error)
}

// Traits are what a search may assume of an evaluator's answers for one line. The zero value allows nothing.
type Traits struct {
	// SlotsNeverHurt means that one more slot, anywhere, never lowers the throughput.
	SlotsNeverHurt bool

	// Loose means that the answers are too rough to prove which allocation is the best.
	Loose bool
}

// A DeclaringEvaluator says what its answers are like.
type DeclaringEvaluator interface {
	Evaluator
	Traits(line *Line) Traits
}

// A SamplingEvaluator estimates from random numbers, so that a search's winner was probably lucky.
type SamplingEvaluator interface {
	Evaluator

	// Fresh returns the same evaluator with random numbers that no search sees.
	Fresh() Evaluator
}
