package advice

import (
	"context"
	"fmt"

	"github.com/starline-lab/starline/core"
)

// A quest corrects the decomposition's count of slots for a target with a checker.
type quest struct {
	*checker
	target, headroom float64
	guess, most      int

	// refined, once known, is an allocation that reaches the target. Smaller ones are cut from it.
	refined []int
}

func newQuest(k *checker, target float64, guess int) *quest {
	headroom := k.line.Capacity() - target
	return &quest{checker: k, target: target, headroom: headroom, guess: guess, most: 20*guess + 100*k.line.Len()}
}

func (q *quest) reaches(e *core.Evaluation) bool {
	return e.Throughput-min(e.Error, q.headroom/2) >= q.target*(1-1e-12)
}

func (q *quest) allocation(ctx context.Context, slots int) ([]int, error) {
	if slots > q.most {
		return nil, fmt.Errorf("a throughput of %.6g is too near the bottleneck's rate for a simulation to confirm; ask for a little less", q.target)
	}
	if slots > core.Slots(q.refined) {
		return approximate(ctx, q.line, slots, nil)
	}
	return approximate(ctx, q.line, slots, q.refined)
}

func (q *quest) run(ctx context.Context) (*Advice, error) {
	slots, err := q.fewest(ctx, q.guess)
	if err != nil {
		return nil, err
	}
	if q.exact {
		return q.descend(ctx, slots)
	}
	// Refining gains throughput, which may spare slots.
	if q.refined, _, err = q.refine(ctx, slots); err == nil {
		slots, err = q.fewest(ctx, max(slots-1-slots/20, 0))
	}
	for step := 1; err == nil; slots, step = slots+step, 2*step {
		var buffers []int
		var a *Advice
		if buffers, err = q.allocation(ctx, slots); err == nil {
			a, err = q.confirm(ctx, buffers, false)
		}
		if err == nil && q.reaches(a.Proposed) {
			return a, nil
		}
	}
	return nil, err
}

// descend takes slots away for as long as the exact optimum reaches the target.
func (q *quest) descend(ctx context.Context, slots int) (*Advice, error) {
	a, err := q.advise(ctx, slots)
	for ; err == nil && slots > 0; slots-- {
		var fewer *Advice
		if fewer, err = q.advise(ctx, slots-1); err != nil || !q.reaches(fewer.Proposed) {
			break
		}
		a = fewer
	}
	return a, err
}

// fewest gallops from a guess and then bisects for the least total whose allocation reaches the target.
func (q *quest) fewest(ctx context.Context, slots int) (int, error) {
	misses, enough := -1, -1
	for step := max(slots/10, 1); enough < 0 || enough-misses > 1; step *= 2 {
		buffers, err := q.allocation(ctx, slots)
		var e *core.Evaluation
		if err == nil {
			e, err = q.evaluator(choosing).Evaluate(ctx, q.line, buffers)
		}
		if err != nil {
			return 0, err
		}
		if e.Error /= 2; q.reaches(e) { // the confirming run is longer, and has the last word
			enough, slots = slots, slots-step
		} else {
			misses, slots = slots, slots+step
		}
		if enough >= 0 && (slots <= misses || slots >= enough) {
			slots, step = (misses+enough)/2, enough
		}
	}
	return enough, nil
}
