package search

import (
	"slices"

	"github.com/starline-lab/starline/core/internal/region"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/simopt"
)

// A simulation runs the optimiser of package simopt within a search's limits.
type simulation struct {
	*tracker
	optimizer *simopt.Optimizer
	effort    float64
	seconds   float64 // for one total of slots
}

func newSimulation(t *tracker) *simulation {
	const mostImpliedEffort = 4
	r := t.run
	s := &simulation{tracker: t, effort: r.Effort}
	seed, parts, _ := r.simulator.Runs()
	if s.effort == 0 {
		if s.effort = 1; parts != 0 {
			s.effort = min(float64(parts)/replicate.LeastTellingParts, mostImpliedEffort)
		}
	}
	s.optimizer, s.seconds = simopt.New(r.Line, replicate.NewModel(r.Line), seed, r.Workers, s), simopt.ForSlots(r.Line, s.effort).Search
	return s
}

// Trying implements [simopt.Observer].
func (s *simulation) Trying(allocations int) error {
	if s.count+int64(allocations) > s.budget {
		return stop(EvaluationLimit)
	}
	s.count += int64(allocations)
	return nil
}

// Found implements [simopt.Observer].
func (s *simulation) Found(buffers []int, throughput, halfWidth, spent float64) error {
	s.best = candidate{buffers: buffers, value: throughput}
	s.run.showEstimate(throughput)
	s.Working(spent)
	if s.run.Target != nil && throughput-halfWidth >= *s.run.Target {
		return stop(TargetReached)
	}
	return nil
}

// Working implements [simopt.Observer].
func (s *simulation) Working(spent float64) {
	if s.run.method == "optimize" {
		s.run.advance(spent / s.seconds)
	}
}

// starts returns the allocations that a search of reg tries first. The decomposition only
// suggests one of them: it is good on plain lines, and may be worse than an even split on others.
func (s *simulation) starts(reg region.Region) [][]int {
	starts := [][]int{guess(s.ctx, reg, s.run.model), reg.Even()}
	if present := s.run.Line.Buffers(); present != nil {
		starts = slices.Insert(starts, 0, reg.Fit(present))
	}
	return starts
}

// begin leaves an allocation of reg in the tracker, so that there is an answer whenever the search stops.
// That is the last one, resized, or else the first of the starts, which it then returns.
func (s *simulation) begin(reg region.Region) (starts [][]int, err error) {
	if s.best = (candidate{value: noFloor}); s.optimizer.Begun() {
		s.best.buffers = s.optimizer.Resize(reg)
	} else {
		starts = s.starts(reg)
		s.best.buffers = starts[0]
	}
	return starts, s.Trying(1)
}

// allocate leaves the best allocation of reg in the tracker.
func (s *simulation) allocate(reg region.Region) (outcome, error) {
	starts, err := s.begin(reg)
	if err != nil || reg.Single() && !reg.NeedNotSpend {
		return outcome{reason: Complete}, err
	}
	if starts == nil {
		starts = s.starts(reg)
	}
	buffers, err := s.optimizer.Allocate(s.ctx, reg, starts, s.seconds)
	if err == nil {
		s.best.buffers = buffers
	}
	return outcome{reason: LocalOptimum}, err
}

// revive is [simopt.Optimizer.Revive] for a search whose evaluator may be any. Only a network with assembly can stand still.
func (r *run) revive(reg region.Region, buffers []int) (_, lower []int) {
	if r.Line.IsTree() || !r.Line.Assembles() {
		return buffers, reg.Lower
	}
	revived, lower, err := simopt.New(r.Line, replicate.NewModel(r.Line), r.Seed, 1, nil).Revive(r.untimed, reg, buffers)
	if err != nil { // the first evaluation meets it again
		return buffers, reg.Lower
	}
	return revived, lower
}
