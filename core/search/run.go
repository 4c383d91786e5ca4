package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/parallel"
)

// A run is what one call of a search shares among its workers.
type run struct {
	Problem
	Settings
	abilities
	method  string
	started time.Time
	model   *flow.Model
	typical []int
	space   *Space // nil for a search over several totals, or with prices

	caller  context.Context // receives the progress
	untimed context.Context // for evaluators: silent, and watched for sampling
	timed   context.Context // the same, with the time limit
	release context.CancelFunc

	firstScorer func() (core.Scorer, error)
	scorers     []objectiveScorer // one for each worker
	cost        float64           // the estimated seconds per evaluation
	fraction    atomic.Uint64
	best        atomic.Uint64 // for progress only
}

// callbackCost is the assumed time of an evaluator or objective that is the user's own.
const callbackCost = 10e-6

// startIn is start for a search of the problem's space.
func startIn(ctx context.Context, method string, p Problem, s Settings) (*run, error) {
	space, err := p.Space()
	if err != nil {
		return nil, err
	}
	even := space.regions.Even()
	if p.Line, err = space.lineOf(even); err != nil {
		return nil, err
	}
	p.Vary = nil
	r, err := start(ctx, method, p, s, space.slots(even))
	if err != nil {
		return nil, err
	}
	if r.space = space; space.varies() { // each evaluation then needs its own line, and its own scorer
		r.cost = 3*r.cost + float64(2e-6*float64(p.Line.Len()+4))
	}
	return r, nil
}

// varies reports whether the run's vectors hold more than slots.
func (r *run) varies() bool { return r.space != nil && r.space.varies() }

// split returns the line and the allocation of a vector.
func (r *run) split(vector []int) (line *core.Line, buffers []int, err error) {
	if !r.varies() {
		return r.Line, vector, nil
	}
	line, err = r.space.lineOf(vector)
	return line, r.space.slots(vector), err
}

// start begins a search for allocations like typical. The caller must release the run.
func start(ctx context.Context, method string, p Problem, s Settings, typical []int) (*run, error) {
	if err := s.Check(); err != nil {
		return nil, err
	} else if len(p.Vary) > 0 {
		return nil, core.ParamErrorf("vary", "it is for anneal, optimize and a complete enumerate, of a number of slots")
	}
	p.Evaluator = p.evaluator(s)
	r := &run{Problem: p, Settings: s, abilities: abilitiesOf(p.Evaluator, p.Line), method: method, started: time.Now(), caller: ctx, typical: typical}
	if r.untimed = core.WithProgress(ctx, nil); r.watch != nil {
		r.untimed = r.watch.Over(r.untimed)
	}
	if r.decomposer != nil {
		r.model = r.decomposer.Model(p.Line)
	} else {
		r.model = flow.NewModel(p.Line) // for guesses
	}
	r.best.Store(math.Float64bits(math.Inf(-1)))
	r.scorers = make([]objectiveScorer, parallel.Workers(s.Workers))
	for i := range r.scorers {
		r.scorers[i] = objectiveScorer{run: r}
	}
	r.firstScorer = sync.OnceValues(r.newScorer)
	var err error
	if r.simulator != nil {
		err = r.simulator.Check(p.Line, typical) // its scorer is costly, and not every search needs one
	} else {
		err = r.scorers[0].prepare() // shows at once whether the evaluator refuses this line
	}
	if err != nil {
		return nil, err
	}
	if r.fast != nil {
		r.cost = r.fast.Cost(p.Line, typical)
	}
	if r.fast == nil || p.Objective != nil {
		r.cost = 4*r.cost + callbackCost
	}
	r.timed, r.release = r.untimed, func() {}
	if s.TimeLimit > 0 {
		r.timed, r.release = context.WithTimeout(r.untimed, s.TimeLimit)
	}
	return r, nil
}

// maximisesDecomposition reports whether the objective is the decomposition's throughput.
func (r *run) maximisesDecomposition() bool { return r.decomposer != nil && r.Objective == nil }

// advance notes the share of the search that is done.
func (r *run) advance(fraction float64) {
	r.fraction.Store(math.Float64bits(fraction))
	r.report(math.Inf(-1))
}

// showEstimate reports a best that may be below an earlier one, since both are noisy.
func (r *run) showEstimate(best float64) {
	r.best.Store(math.Float64bits(best))
	r.report(best)
}

func (r *run) report(best float64) {
	if known := math.Float64frombits(r.best.Load()); known > best {
		best = known
	}
	r.best.Store(math.Float64bits(best))
	core.Report(r.caller, core.Progress{
		Task: r.method, Fraction: math.Float64frombits(r.fraction.Load()),
		Best: best, HasBest: !math.IsInf(best, -1),
	})
}

// reason returns why a search that ended with err stopped: natural if err is
// nil, and "" if it failed.
func (r *run) reason(natural Reason, err error) Reason {
	var stopped stop
	switch {
	case err == nil:
		return natural
	case errors.As(err, &stopped):
		return Reason(stopped)
	case r.caller.Err() != nil:
		return Interrupted
	case r.timed.Err() != nil && errors.Is(err, context.DeadlineExceeded):
		return TimeLimit
	}
	return ""
}

// An outcome is how a search ends if nothing stops it early.
type outcome struct {
	reason Reason
	proven bool
}

// finish turns the tracker of a search that ended with err into a solution.
func (t *tracker) finish(natural outcome, err error) (*Solution, error) {
	r := t.run
	reason := r.reason(natural.reason, err)
	if reason == "" || t.best.buffers == nil || reason == Interrupted && t.best.value == noFloor {
		return nil, err
	}
	best := t.best
	line, buffers, _ := r.split(best.buffers) // it has been evaluated
	if reason != Interrupted {
		if failure := t.confirm(r.untimed, &best); r.caller.Err() != nil {
			reason = Interrupted
		} else if core.IsStandstill(failure) && r.Line.Standstill() == nil {
			return nil, fmt.Errorf("no allocation of %d slots that was tried runs, so more may be needed. With %v %w", core.Slots(buffers), buffers, failure)
		} else if failure != nil {
			return nil, failure
		}
	} else if r.maximisesDecomposition() {
		_ = t.confirm(context.WithoutCancel(r.untimed), &best) // if it fails, the throughput will do
	}
	if best.evaluation == nil {
		best.evaluation = &core.Evaluation{Line: line, Buffers: buffers, Method: r.Evaluator.Name(), Throughput: best.value, Sampled: r.sampled()}
	}
	solution := &Solution{
		Buffers: slices.Clone(buffers), Throughput: best.evaluation.Throughput, Objective: best.value,
		Evaluation: best.evaluation, Method: r.method, Evaluator: r.Evaluator.Name(),
		Elapsed: time.Since(r.started), Evaluations: t.count, Stopped: reason, Trace: best.trace,
		Proven: natural.proven && err == nil && !r.sampled() && !r.Loose,
	}
	if r.varies() {
		solution.Design = r.space.Design(best.buffers)
	}
	if reason == Interrupted {
		return solution, r.caller.Err()
	}
	return solution, nil
}

// confirm gives c all its measures. If they are simulated they come from a
// fresh run, since the run that made c the winner was probably a lucky one.
func (t *tracker) confirm(ctx context.Context, c *candidate) error {
	if c.fresh || c.evaluation != nil && !t.run.sampled() {
		return nil
	}
	value, evaluation, err := t.run.evaluate(ctx, t.run.fresh, c.buffers)
	if err == nil {
		c.value, c.evaluation, c.fresh = value, evaluation, true
	}
	return err
}
