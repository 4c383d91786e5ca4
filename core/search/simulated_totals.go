package search

import (
	"errors"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/mention"
	"github.com/starline-lab/starline/core/internal/region"
	"github.com/starline-lab/starline/core/internal/simopt"
)

// How a simulated search over totals spends its work, and how near it takes the total.
const (
	sketchShare   = 0.06 // for each rough total
	allocateShare = 0.6
	revisionShare = 0.15 // for each further total, where the slots are few

	roughTolerance = 0.03

	// With fewer slots than this, one is worth enough to place them all anew.
	fewSlots = 100

	// finestPrecision is a half-width, as a share of the throughput, that costs next to no slots.
	finestPrecision = 2.5e-4
)

// A simulatedTotals finds about the right total with rough allocations, and then the best
// allocation of that. It settles the total by adding slots to that one, or taking some, on fresh random numbers.
type simulatedTotals struct {
	*totalSearch
	budget   simopt.Budget
	sketched *core.Evaluation // the latest
	total    float64          // of the best allocation
	miss     sample           // a fresh run that fell short
}

func (d *totalSearch) simulate(guess float64) (outcome, error) {
	budget := simopt.ForTarget(d.run.Line, d.simulation.effort).Within(d.run.TimeLimit)
	s := &simulatedTotals{totalSearch: d, budget: budget}
	_, err := d.fewest(guess, roughTolerance, s.sketch)
	s.setRunLength()
	if err != nil && !errors.As(err, new(unreachableError)) { // only the longer runs may refuse
		return outcome{}, err
	}

	best := d.best
	s.total, d.simulation.seconds = d.bounds.Cost(best.buffers), allocateShare*budget.Search
	if _, err = d.simulation.allocate(d.bounds.WithTotal(s.total)); err != nil {
		d.best = best
		return outcome{}, err
	}
	best, d.simulation.seconds = d.best, revisionShare*budget.Search
	result, err := d.fewest(s.total, simopt.Tolerance, s.settle)
	if d.best.evaluation == nil && best.value != noFloor {
		d.best = best
	}
	return result, err
}

// sketch is the probe that allocates by the gradient alone, and evaluates briefly.
func (s *simulatedTotals) sketch(reg region.Region) (outcome, float64, error) {
	starts, err := s.simulation.begin(reg)
	if err != nil {
		return outcome{}, 0, err
	}
	buffers := s.best.buffers
	if !reg.Single() {
		if buffers, err = s.simulation.optimizer.Sketch(s.ctx, reg, starts, sketchShare*s.budget.Search); err != nil {
			return outcome{}, 0, err
		}
	}
	brief := s.run.simulator.WithParts(simopt.Parts(s.run.Line, sketchShare/2*s.budget.Search))
	e, err := brief.Evaluate(s.ctx, s.run.Line, buffers)
	if core.IsStandstill(err) {
		s.best = candidate{buffers: buffers}
		return outcome{}, 0, nil
	} else if err != nil {
		return outcome{}, 0, err
	}
	s.sketched, s.best = e, candidate{buffers: buffers, value: e.Throughput}
	if e.Throughput+2*e.Error >= s.ceiling || e.Reaches(s.throughput) { // more slots could not show in so brief a run
		return outcome{}, max(e.Throughput, s.throughput), nil
	}
	return outcome{}, e.Throughput, nil
}

// setRunLength gives the fresh runs a length, unless the caller has.
func (s *simulatedTotals) setRunLength() {
	if _, parts, precision := s.run.simulator.Runs(); parts != 0 || precision != 0 {
		return
	}
	parts := simopt.Parts(s.run.Line, s.budget.Confirm)
	if e := s.sketched; e != nil {
		excess := max(e.Error/max(min(finestPrecision*e.Throughput, (s.ceiling-s.throughput)/4), tie*s.ceiling), 1)
		parts = int64(min(float64(parts), float64(e.Parts)*excess*excess*max(s.simulation.effort, 1)))
	}
	evaluator := s.run.simulator.WithParts(parts)
	s.run.Evaluator, s.run.fresh = evaluator, evaluator.Fresh()
}

// settle is the probe that resizes the best allocation, and evaluates it on fresh random numbers.
func (s *simulatedTotals) settle(reg region.Region) (_ outcome, _ float64, err error) {
	if reg.Total() != s.total && (reg.Slots < fewSlots || s.simulation.optimizer.Jumps()) {
		s.total = reg.Total()
		_, err = s.simulation.allocate(reg)
	} else {
		_, err = s.simulation.begin(reg)
	}
	if err == nil {
		err = s.confirm(s.ctx, &s.best)
	}
	if core.IsStandstill(err) {
		s.best.value = 0
		return outcome{reason: LocalOptimum}, 0, nil
	} else if err != nil {
		return outcome{}, 0, err
	}
	margin := simopt.Margin(s.best.evaluation.Error, s.ceiling-s.throughput)
	if reg.Total() == s.most() {
		margin = 0
	}
	sure := s.best.value - margin
	if s.best.evaluation.Reaches(s.throughput + margin) {
		return outcome{reason: LocalOptimum}, max(sure, s.throughput), nil
	}
	return outcome{reason: LocalOptimum}, sure, s.checkResolution(sample{reg.Total(), s.best.value}, s.best.evaluation.Error)
}

// checkResolution ends a search in which twice the slots gain next to nothing, and only the run's luck keeps it short of the throughput.
func (s *simulatedTotals) checkResolution(miss sample, halfWidth float64) error {
	const nextToNothing = 1.0 / 16 // of the room below the ceiling
	before := s.miss
	if miss.total <= 2*before.total+s.onMachines() {
		return nil
	}
	s.miss = miss
	if before.total == 0 || miss.throughput-before.throughput > nextToNothing*(s.ceiling-s.throughput) || miss.throughput+3*halfWidth < s.ceiling {
		return nil
	}
	return core.ParamErrorf("throughput", "%g is too near the most that the line can make, %g, for runs of this length to tell whether it is reached; ask for less, or raise the effort",
		mention.Throughput(s.throughput), mention.Throughput(s.ceiling))
}
