// Package search allocates buffer slots. Every search works with every
// [core.Evaluator], and gives the same result for a seed on any number of workers.
//
// When its context ends, a search returns the best solution so far, if it has
// one, together with the context's error.
package search

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/sim"
)

// A Problem asks for the best allocation of Slots to the buffers of Line.
type Problem struct {
	Line  *core.Line
	Slots int

	// Evaluator judges an allocation. Nil means the decomposition or,
	// on a line that it refuses, a simulation with the search's seed.
	Evaluator core.Evaluator

	// Objective is maximised in place of the throughput, unless it is nil.
	Objective func(*core.Evaluation) (float64, error)

	// Lower and Upper bound each buffer. Nil means the line's limits, if it has any.
	Lower, Upper []int

	// Vary has Anneal, Optimize and Enumerate share out machines, rates or times too. The other searches refuse it.
	Vary map[Key]Pool
}

// evaluator returns the problem's evaluator, or the default.
func (p Problem) evaluator(s Settings) core.Evaluator {
	switch {
	case p.Evaluator != nil:
		return p.Evaluator
	case flow.Check(p.Line) != nil:
		return sim.Evaluator{Seed: s.Seed, Workers: s.Workers}
	}
	return decomp.Evaluator{}
}

// Settings control any search. The zero value sets no limit.
type Settings struct {
	Seed uint64

	// Workers is the number of goroutines; 0 means one for each core. With one,
	// all callbacks run on the calling goroutine.
	Workers int

	// A search stops early at any of these limits, with the best so far. It
	// always finishes its first evaluation.
	MaxEvaluations int64
	TimeLimit      time.Duration
	Target         *float64 // an objective that is good enough

	// Effort scales the work of Optimize, MinSlots and Frontier when they simulate.
	// Zero means 1 or, if the evaluator has Parts, those over 100,000, and at most 4.
	Effort float64

	// MaxWork ends a search that does not simulate, with ProofLimit, after about so many seconds of one core.
	// They are counted in the evaluator's Cost, so the result is the same on every machine.
	MaxWork float64
}

// MaxEffort is the limit on [Settings.Effort].
const MaxEffort = 10_000

// Check returns the error with which a search would refuse the settings, if any.
func (s Settings) Check() error {
	switch {
	case s.Workers < 0:
		return core.ParamErrorf("workers", "got %d, want at least 1", s.Workers)
	case s.MaxEvaluations < 0:
		return core.ParamErrorf("max_evaluations", "got %d, want at least 1", s.MaxEvaluations)
	case s.TimeLimit < 0:
		return core.ParamErrorf("time_limit", "got %v, want a positive time", s.TimeLimit)
	case s.Target != nil && math.IsNaN(*s.Target):
		return core.ParamErrorf("target", "got NaN, want a number")
	case !(s.MaxWork >= 0):
		return core.ParamErrorf("max_work", "got %g, want a positive number of seconds", s.MaxWork)
	case !(s.Effort >= 0 && s.Effort <= MaxEffort):
		return core.ParamErrorf("effort", "got %g, want a positive number up to %d", s.Effort, MaxEffort)
	}
	return nil
}

// A Solution is the best allocation that a search found.
type Solution struct {
	Buffers    []int
	Design     Design // nil unless the problem has pools; the evaluation's line then has their values
	Throughput float64
	Objective  float64
	Evaluation *core.Evaluation // after an interruption, possibly the throughput alone

	Method      string // the search
	Evaluator   string // the evaluator's name
	Elapsed     time.Duration
	Evaluations int64 // the allocations tried, which is the paper's measure of cost

	// Proven means that under this evaluator no allocation is better by more
	// than a relative 1e-9. It says nothing about another model of the line.
	Proven  bool
	Stopped Reason
	Trace   []Level // for Anneal: each temperature level of the winning run
}

// A Reason tells why a search ended.
type Reason string

// The reasons.
const (
	Complete        Reason = "complete"        // the method ran to its end
	Frozen          Reason = "frozen"          // a level of annealing accepted no move
	ScheduleEnded   Reason = "schedule"        // the cooling schedule ended
	LocalOptimum    Reason = "local_optimum"   // moving slots found nothing better
	ProofLimit      Reason = "proof_limit"     // the proof would take too long
	EvaluationLimit Reason = "max_evaluations" // see Settings
	TimeLimit       Reason = "time_limit"
	TargetReached   Reason = "target"
	Interrupted     Reason = "interrupted" // the context ended
)

// A stop is the error that unwinds a search which ends before its natural end.
type stop Reason

// IsStop reports whether err, from [Trial.Evaluate], says that the search has reached a limit.
func IsStop(err error) bool {
	return errors.As(err, new(stop)) || errors.Is(err, context.DeadlineExceeded)
}

func (s stop) Error() string { return "the search has stopped: " + string(s) }
