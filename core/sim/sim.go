// Package sim evaluates any line by simulation.
//
// It runs 16 independent replications, each after its own warm-up, and takes
// the interval from their spread. Every station of every replication has its
// own random stream, so allocations are compared on common random numbers, and
// the result for a seed does not depend on the workers.
package sim

import (
	"context"
	"math"

	"github.com/starline-lab/starline/core"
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

func (s Evaluator) check(line *core.Line, buffers []int) error {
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
	if err := s.check(line, buffers); err != nil {
		return nil, err
	}
	x, err := newExperiment(ctx, line, buffers, s.Seed, sampling.Begin(ctx))
	if err != nil {
		return nil, err
	}
	x.workers = s.Workers
	if err := x.findWarmUp(ctx, s.Parts); err != nil {
		return nil, err
	}
	if s.Parts != 0 {
		err = x.extend(ctx, s.Parts)
	} else {
		precision := s.Precision
		if precision == 0 {
			precision = DefaultPrecision
		}
		err = x.refine(ctx, precision)
	}
	if err != nil {
		return nil, err
	}
	return x.evaluation(s.Name()), nil
}

// searchParts returns the length of the runs that compare allocations. It is
// the same for all, and long enough to see each machine fail often.
func (s Evaluator) searchParts(line *core.Line) int64 {
	if s.Parts != 0 {
		return s.Parts
	}
	parts := 100_000.0
	for _, station := range line.Stations() {
		if station.Fails() {
			parts = max(parts, 200*station.MTBF/station.Time)
		}
	}
	return int64(min(parts, 2e6))
}

// Cost implements [core.FastEvaluator].
func (s Evaluator) Cost(line *core.Line, _ []int) float64 {
	return 1.3 * float64(s.searchParts(line)) * secondsPerPart(line)
}

func secondsPerPart(line *core.Line) float64 {
	seconds := 0.0
	for _, station := range line.Stations() {
		seconds += 10e-9 + 2e-9*math.Log2(float64(station.Machines))
		if station.CV != 0 && station.CV != 1 {
			seconds += 8e-9
		}
	}
	return seconds
}

// NewScorer returns a scorer whose runs all have the same length and random numbers.
func (s Evaluator) NewScorer(ctx context.Context, line *core.Line, typical []int) (core.Scorer, error) {
	if err := s.check(line, typical); err != nil {
		return nil, err
	}
	sampling.Begin(ctx)
	x, err := newExperiment(ctx, line, typical, s.Seed, false)
	if err == nil {
		err = x.findWarmUp(ctx, s.searchParts(line))
	}
	if err != nil {
		return nil, err
	}
	return &scorer{s, line, x.warmUp}, nil
}

type scorer struct {
	settings Evaluator
	line     *core.Line
	warmUp   int64
}

func (s *scorer) Throughput(ctx context.Context, buffers []int, _ float64) (float64, error) {
	x, err := newExperiment(ctx, s.line, buffers, s.settings.Seed, false)
	if err != nil {
		return 0, err
	}
	x.workers, x.warmUp = 1, s.warmUp
	if err := x.extend(ctx, s.settings.searchParts(s.line)); err != nil {
		return 0, err
	}
	throughput, _ := x.estimate()
	return throughput, nil
}
