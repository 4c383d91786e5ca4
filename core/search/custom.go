package search

import (
	"context"
	"slices"

	"github.com/starline-lab/starline/core/internal/region"
)

// DefaultCustomEvaluations is the budget of [Custom] when no limit is set.
const DefaultCustomEvaluations = 20_000

// A Trial is what a search of the caller's own works with. It serves one goroutine.
type Trial struct {
	Lower, Upper []int // the bounds, with Upper no higher than can be reached
	Start        []int // the most even allocation that runs, already evaluated

	tracker *tracker
	region  region.Region
	stopped error
}

// Custom runs method, counts its evaluations, and returns the best of them.
// The method should return when the trial is done, or pass on Evaluate's error.
func Custom(ctx context.Context, p Problem, s Settings, name string, method func(*Trial) error) (*Solution, error) {
	reg, err := p.region()
	if err != nil {
		return nil, err
	}
	if s.MaxEvaluations == 0 && s.TimeLimit == 0 {
		s.MaxEvaluations = DefaultCustomEvaluations
	}
	r, err := start(ctx, name, p, s, reg.Even())
	if err != nil {
		return nil, err
	}
	defer r.release()
	trial := &Trial{Lower: slices.Clone(reg.Lower), Upper: slices.Clone(reg.Upper), Start: reg.Even(), tracker: r.newTracker(), region: reg}
	trial.Start, _ = r.revive(reg, trial.Start)
	if _, err = trial.tracker.first(trial.Start); err == nil && !reg.Single() {
		if err = method(trial); err == nil {
			err = trial.stopped
		}
	}
	return trial.tracker.finish(outcome{reason: Complete}, err)
}

// Done reports whether a limit is reached, so that Evaluate would fail.
func (t *Trial) Done() bool {
	if t.stopped == nil {
		t.stopped = t.tracker.check()
	}
	return t.stopped != nil
}

// Evaluate returns the objective of an allocation of all the slots within the bounds.
func (t *Trial) Evaluate(buffers []int) (float64, error) {
	if err := checkWithin(t.region, "buffers", t.tracker.run.Line, buffers); err != nil {
		return 0, err
	}
	if t.Done() {
		return 0, t.stopped
	}
	value, err := t.tracker.try(buffers, noFloor)
	if err == stop(TargetReached) {
		t.stopped, err = err, nil
	}
	if t.tracker.run.MaxEvaluations > 0 {
		t.tracker.run.advance(float64(t.tracker.count) / float64(t.tracker.budget))
	}
	return value, err
}
