package search

import (
	"cmp"
	"context"
	"math"
	"sync/atomic"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/parallel"
)

// A tracker counts one goroutine's evaluations, keeps the best, and enforces the limits.
type tracker struct {
	run    *run
	scorer *objectiveScorer
	ctx    context.Context

	count, budget int64
	work          float64 // estimated seconds, if the run has a MaxWork
	best          candidate
	unreported    float64 // estimated seconds since the last report
}

type candidate struct {
	buffers    []int // nil until there is one; in a space of pools, the whole vector
	value      float64
	evaluation *core.Evaluation // nil if only the value is known
	fresh      bool             // the evaluation played no part in choosing the buffers
	trace      []Level
}

var noFloor = math.Inf(-1)

func (r *run) newTracker() *tracker {
	t := &tracker{run: r, scorer: &r.scorers[0], ctx: r.timed, budget: r.MaxEvaluations, best: candidate{value: noFloor}}
	if t.budget == 0 {
		t.budget = math.MaxInt64
	}
	return t
}

// forget drops the best allocation, for a search among other ones.
func (t *tracker) forget() { t.best = candidate{value: noFloor} }

// first is try without the time limit, so that there is always an answer.
func (t *tracker) first(buffers []int) (float64, error) {
	timed := t.ctx
	defer func() { t.ctx = timed }()
	t.ctx = t.run.untimed
	return t.try(buffers, noFloor)
}

// check returns the error that forbids another evaluation, if any.
func (t *tracker) check() error {
	if t.count >= t.budget {
		return stop(EvaluationLimit)
	}
	return cmp.Or(t.ctx.Err(), t.checkWork())
}

// roughShare is the part of a solve's cost that it takes to tell that an allocation has lost. BenchmarkProofWork measures how well that fits.
const roughShare = 0.4

func (t *tracker) checkWork() error {
	if t.run.MaxWork > 0 && t.work > t.run.MaxWork {
		return stop(ProofLimit)
	}
	return nil
}

// charge counts an allocation's work as if it had not been seen before, since each worker remembers other ones.
func (t *tracker) charge(buffers []int, lost bool) {
	if t.run.MaxWork == 0 {
		return
	}
	cost := t.run.cost
	if t.run.fast != nil && t.run.Objective == nil && !t.run.varies() {
		if cost = t.run.fast.Cost(t.run.Line, buffers); lost {
			cost *= roughShare
		}
	}
	t.work += cost
}

// try returns the objective of buffers, or an upper bound if that is below floor.
func (t *tracker) try(buffers []int, floor float64) (float64, error) {
	if err := t.check(); err != nil {
		return 0, err
	}
	value, evaluation, err := t.scorer.score(t.ctx, buffers, floor)
	if err != nil {
		return 0, err
	}
	t.count++
	t.charge(buffers, value < floor)
	if t.unreported += t.run.cost; t.unreported > 1e-3 {
		t.unreported = 0
		t.run.report(t.best.value)
	}
	if value >= floor && value > t.best.value {
		t.best = candidate{buffers: append(t.best.buffers[:0], buffers...), value: value, evaluation: evaluation}
		if t.run.Target != nil && value >= *t.run.Target {
			return value, stop(TargetReached)
		}
	}
	return value, nil
}

// fork runs n tasks on the workers, each with a tracker of its own whose budget
// the task must set. It merges them in order, up to the first that reached the
// target, so the result does not depend on which worker ran what.
func (t *tracker) fork(n int, do func(part *tracker, task int) error) error {
	if err := t.checkWork(); err != nil {
		return err
	}
	parts, stops := make([]tracker, n), make([]error, n)
	var reachedAt atomic.Int64
	reachedAt.Store(int64(n))
	err := parallel.Each(t.ctx, len(t.run.scorers), n, func(ctx context.Context, worker, task int) error {
		if int64(task) > reachedAt.Load() {
			return nil
		}
		// A local tracker keeps the workers' counters off each other's cache lines.
		part := &tracker{run: t.run, scorer: &t.run.scorers[worker], ctx: ctx, best: candidate{value: t.best.value}}
		err := do(part, task)
		parts[task] = *part
		if _, ok := err.(stop); !ok {
			return err
		}
		if stops[task] = err; err == stop(TargetReached) {
			reachedAt.Store(int64(task))
		}
		return nil
	})
	var stopped error
	for task, part := range parts {
		t.count, t.work = t.count+part.count, t.work+part.work
		if part.best.buffers != nil && part.best.value > t.best.value {
			t.best = part.best
		}
		if stops[task] == stop(TargetReached) {
			return stops[task]
		} else if stops[task] != nil {
			stopped = stops[task]
		}
	}
	t.run.report(t.best.value)
	if err != nil {
		return err
	}
	return stopped
}

// tryAll tries a batch of allocations in parallel, as far as the budget goes.
func (t *tracker) tryAll(batch [][]int, floor float64) error {
	try := func(part *tracker, task int) error {
		part.budget = t.budget - t.count - int64(task)
		_, err := part.try(batch[task], floor)
		return err
	}
	return t.fork(len(batch), try)
}
