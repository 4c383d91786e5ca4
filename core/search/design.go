package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/starline-lab/starline/core/internal/region"
)

// Limits on optimising a design.
const (
	mostDesigns   = 200_000 // values of the pools whose capacities are looked at
	fewDesigns    = 20_000  // up to which a proof is likely, so that a climb serves as its start
	designSeconds = 15      // of estimated work, for a proof; and again for a climb
)

// optimizeDesign climbs to a good design, and then tries to prove that none is better.
func optimizeDesign(ctx context.Context, p Problem, s Settings) (*Solution, error) {
	r, err := startIn(ctx, "optimize", p, s)
	if err != nil {
		return nil, err
	}
	defer r.release()
	t, space := r.newTracker(), r.space
	size := func(regions region.Product) float64 {
		size, _, _ := r.sizeOf(regions, 1) // an interruption shows in the next evaluation
		return size
	}
	designs := size(space.regions[1:])
	isBounded := r.Objective == nil && (r.decomposer != nil || r.bounder != nil) && designs <= mostDesigns
	isSmall := size(space.regions)*r.cost <= designSeconds
	if isBounded && designs <= fewDesigns || isSmall {
		err = t.startDesign()
	} else {
		_, err = t.anneal(AnnealSettings{Settings: s})
	}
	if err == nil && (isBounded || !isSmall) {
		err = t.climbDesign()
	}
	switch {
	case err != nil:
	case isBounded:
		err = t.boundDesigns()
	case isSmall:
		err = t.scan(space.regions, func(int64) {})
	default:
		return t.finish(outcome{reason: LocalOptimum}, nil)
	}
	return t.finish(outcome{Complete, true}, err)
}

// climbDesign climbs in each region in turn, until none gains or the work is spent.
func (t *tracker) climbDesign() (err error) {
	budget := t.budget
	limit := t.count + int64(designSeconds/t.run.cost)
	t.budget = min(budget, limit)
	for before := noFloor; err == nil && t.best.value > before; {
		before = t.best.value
		for n, reg := range t.run.space.regions {
			if err == nil && !reg.Single() {
				err = t.climb(t.run.space.regions, n, len(reg.Lower))
			}
		}
	}
	if t.budget = budget; err == stop(EvaluationLimit) && limit < budget {
		return nil
	}
	return err
}

// boundDesigns goes through the values of the pools, and finds the best slots for those whose capacity exceeds the best throughput.
func (t *tracker) boundDesigns() error {
	const setUp = 30 // evaluations' worth of work that a search takes beside those it counts
	r, s, work := t.run, t.run.space, 0.0
	pools, slots := s.regions[1:], s.regions[0]
	for values, more := pools.First(), true; more; more = pools.Next(values) {
		floor := t.best.value * (1 + exactGap)
		line, err := s.lineOf(slices.Concat(slots.Lower, values))
		if err = cmp.Or(err, t.check()); err != nil {
			return err
		} else if line.Capacity() <= floor || r.decomposer != nil && r.decomposer.Model(line).NewSolver().Throughput(slots.Upper, floor) < floor {
			continue
		} else if work > designSeconds && r.TimeLimit == 0 {
			return stop(ProofLimit)
		}
		inner, err := start(t.ctx, r.method, Problem{Line: line, Evaluator: r.Evaluator}, Settings{Workers: 1, MaxEvaluations: t.budget - t.count}, slots.Even())
		if err != nil {
			return err
		}
		o := newOptimizer(inner)
		o.required = floor
		solved, err := o.solve(slots, nil)
		t.count, work = t.count+o.count, work+float64(float64(o.count+setUp)*r.cost)
		if err == nil && o.best.value > t.best.value {
			_, err = t.try(slices.Concat(o.best.buffers, values), noFloor)
		}
		if err != nil || !solved.proven {
			return cmp.Or(err, error(stop(ProofLimit)))
		}
	}
	return nil
}
