// Package sim evaluates any line by simulation.
//
// It runs 32 or more independent replications, 16 to a vector, each after its own
// warm-up, and takes the interval from their spread. The times depend on the seed
// and the line alone, so allocations are compared on common random numbers, and
// the result depends neither on the workers nor on the processor's vector unit.
package sim

import (
	"cmp"
	"context"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/sampling"
)

// Defaults and limits of an [Evaluator].
const (
	DefaultPrecision = 0.002
	MinParts         = 100
	MaxSlots         = 4_000_000 // in all buffers together, at 128 bytes each
)

// patientSeconds is the estimated time on one core past which a precision is refused.
const patientSeconds = 3600

// Evaluator simulates. Its zero value is ready, and goroutines may share it.
type Evaluator struct {
	Seed uint64

	// Parts is the total of parts to measure. If it is 0, the run goes on until
	// the 95% half-width is below Precision times the throughput.
	Parts     int64
	Precision float64 // 0 means DefaultPrecision

	Workers int // 0 means one for each core
}

// Name returns "simulate".
func (Evaluator) Name() string { return "simulate" }

// Check returns the error with which Evaluate would refuse its arguments, if any.
func (s Evaluator) Check(line *core.Line, buffers []int) error {
	if err := line.CheckBuffers("buffers", buffers); err != nil {
		return err
	}
	switch {
	case core.Slots(buffers) > MaxSlots:
		return core.ParamErrorf("buffers", "got %d slots, but a simulation is limited to %d; use decompose", core.Slots(buffers), MaxSlots)
	case s.Parts != 0 && s.Parts < MinParts:
		return core.ParamErrorf("parts", "got %d, want at least %d", s.Parts, MinParts)
	case !(s.Precision >= 0 && s.Precision < 1):
		return core.ParamErrorf("precision", "got %g, want a share of the throughput between 0 and 1", s.Precision)
	case s.Parts != 0 && s.Precision != 0:
		return core.ParamErrorf("precision", "parts fixes the length of the run; give one of the two")
	case s.Workers < 0:
		return core.ParamErrorf("workers", "got %d, want at least 1", s.Workers)
	}
	return nil
}

// Evaluate returns all measures, with the throughput's 95% half-width as the error.
func (s Evaluator) Evaluate(ctx context.Context, line *core.Line, buffers []int) (*core.Evaluation, error) {
	if sampling.Begin(ctx) {
		return s.evaluate(ctx, line, buffers, replicate.Confirming)
	}
	return s.evaluate(ctx, line, buffers, replicate.Evaluating)
}

// Fresh implements [core.SamplingEvaluator].
func (s Evaluator) Fresh() core.Evaluator { return confirmation(s) }

type confirmation Evaluator

func (c confirmation) Name() string { return Evaluator(c).Name() }

func (c confirmation) Evaluate(ctx context.Context, line *core.Line, buffers []int) (*core.Evaluation, error) {
	sampling.Begin(ctx)
	return Evaluator(c).evaluate(ctx, line, buffers, replicate.Confirming)
}

// Traits implements [core.DeclaringEvaluator].
func (Evaluator) Traits(line *core.Line) core.Traits {
	return core.Traits{SlotsNeverHurt: line.KeepsOrder(), Loose: true}
}

// Runs returns the settings that a search by simulation follows.
func (s Evaluator) Runs() (seed uint64, parts int64, precision float64) {
	return s.Seed, s.Parts, s.Precision
}

// WithParts returns the evaluator that measures so many.
func (s Evaluator) WithParts(parts int64) core.SamplingEvaluator {
	s.Parts, s.Precision = parts, 0
	return s
}

func (s Evaluator) evaluate(ctx context.Context, line *core.Line, buffers []int, purpose replicate.Purpose) (*core.Evaluation, error) {
	if err := s.Check(line, buffers); err != nil {
		return nil, err
	}
	stream := replicate.Stream{Seed: s.Seed, Purpose: purpose}
	// The first warm-up is at most an eighth of the run or, if that is open, a fraction of a second.
	limit, patience := s.Parts/int64(groupsFor(s.Parts)*replicate.Lanes)/8, fixedPatience
	if s.Parts == 0 {
		patience = openPatience
	}
	x, err := newExperiment(ctx, line, buffers, stream, s.Workers, patience)
	if err != nil {
		return nil, err
	}
	if s.Parts == 0 {
		limit = min(1<<18, 3_000_000/int64(line.Len()), x.longestWarmUp/32)
	}
	switch err := x.findWarmUp(ctx, limit); {
	case err != nil:
		return nil, err
	case s.Parts != 0:
		return x.settled(ctx, s.Parts)
	}
	return x.refine(ctx, cmp.Or(s.Precision, DefaultPrecision))
}
