package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/region"
)

// patientSeconds is the estimated time on one core past which an enumeration
// is refused, unless it has a limit of its own.
const patientSeconds = 1800

// Enumerate is the paper's complete enumeration, CE. It counts every
// allocation as an evaluation, but stops solving one whose bound has lost. Of
// equal allocations it returns the first in lexicographic order.
//
// It refuses a search that is estimated to take over half an hour of one core,
// unless MaxEvaluations or TimeLimit is set.
func Enumerate(ctx context.Context, p Problem, s Settings) (*Solution, error) {
	r, err := startIn(ctx, "enumerate", p, s)
	if err != nil {
		return nil, err
	}
	defer r.release()
	size, err := r.admit(r.space.regions, 1)
	if err != nil {
		return nil, err
	}
	t := r.newTracker()
	return t.finish(outcome{Complete, true}, t.scan(r.space.regions, func(done int64) { r.advance(float64(done) / size) }))
}

// EnumerateReduced is the paper's reduced enumeration, RE. From the best
// allocation of n slots it finds that of n+1 among those within one slot of it
// in each buffer. It is a heuristic, and proves nothing. If a limit stops it
// early, the slots not yet placed are spread evenly.
func EnumerateReduced(ctx context.Context, p Problem, s Settings) (*Solution, error) {
	reg, err := p.region()
	if err != nil {
		return nil, err
	}
	r, err := start(ctx, "reduced enumerate", p, s, reg.Even())
	if err != nil {
		return nil, err
	}
	defer r.release()
	fewest := core.Slots(reg.Lower)
	if reg.Slots > fewest {
		widest := reg.WithSlots(max(fewest, min(reg.Slots-1, (fewest+core.Slots(reg.Upper))/2)))
		if _, err := r.admit(region.Product{reg.Around(widest.Even())}, reg.Slots-fewest); err != nil {
			return nil, err
		}
	}

	t := r.newTracker()
	t.budget-- // one is kept for spreading what is left
	_, best := r.revive(reg, reg.Even())
	for err == nil && core.Slots(best) < reg.Slots {
		r.advance(float64(core.Slots(best)-fewest) / float64(reg.Slots-fewest))
		t.forget()
		if err = t.check(); err == nil {
			err = t.scan(region.Product{reg.Around(best)}, func(int64) {})
		}
		if t.best.buffers != nil {
			best = t.best.buffers
		}
	}
	if t.budget++; core.Slots(best) < reg.Slots || t.best.buffers == nil {
		if r.reason(Complete, err) == "" {
			return nil, err
		}
		t.forget()
		if r.maximisesDecomposition() {
			r.untimed = context.WithoutCancel(r.untimed)
		}
		if _, failure := t.first(reg.Fit(slices.Clone(best))); failure != nil {
			err = failure
		}
	}
	return t.finish(outcome{reason: Complete}, err)
}

// sizeOf returns the vectors of some regions, so many times over, as a number and in words.
func (r *run) sizeOf(reg region.Product, times int) (size float64, described string, err error) {
	err = region.ErrUncountable
	var count *big.Int
	if !reg.Vast() {
		count, err = reg.Count(r.caller)
	}
	if errors.Is(err, region.ErrUncountable) {
		return math.Inf(1), "more than 1e+15", nil
	} else if err != nil {
		return math.Inf(1), "", err
	}
	exact := new(big.Float).SetInt(count.Mul(count, big.NewInt(int64(times))))
	size, _ = exact.Float64()
	if described = count.String(); len(described) > 20 {
		described = exact.Text('g', 3)
	}
	return size, described, nil
}

// admit returns the size of an enumeration that scans regions like reg the
// given number of times, or refuses it.
func (r *run) admit(reg region.Product, times int) (float64, error) {
	size, described, err := r.sizeOf(reg, times)
	if err != nil {
		return 0, err
	}
	if r.MaxEvaluations > 0 {
		return min(size, float64(r.MaxEvaluations)), nil
	}
	if r.TimeLimit > 0 || size*r.cost <= patientSeconds {
		return size, nil
	}
	if times > 1 {
		described = "up to about " + described
	}
	return 0, fmt.Errorf("%s allocations are too many to try with %s; set max_evaluations or time_limit to lift this limit, or use optimize or anneal",
		described, r.Evaluator.Name())
}

// scan tries every allocation of reg, in rounds of chunks that run in parallel.
func (t *tracker) scan(reg region.Product, progress func(done int64)) error {
	cursor, before := reg.First(), t.count
	if _, err := t.first(cursor); err != nil {
		return err
	}
	type chunk struct {
		start  []int
		length int64
	}
	// Early rounds are short, so that a good floor is soon known to all chunks.
	longest := int64(min(max(2e-3/t.run.cost, 1), 1<<16))
	more := reg.Next(cursor)
	for length := int64(1); more; length = min(2*length, longest) {
		if err := t.check(); err != nil {
			return err
		}
		var chunks []chunk
		for left := t.budget - t.count; more && left > 0 && len(chunks) < 64; {
			c := chunk{start: slices.Clone(cursor)}
			for ; more && c.length < min(length, left); c.length++ {
				more = reg.Next(cursor)
			}
			chunks, left = append(chunks, c), left-c.length
		}
		err := t.fork(len(chunks), func(part *tracker, task int) (err error) {
			// The spare capacity keeps the workers' allocations off each other's cache lines.
			buffers := append(make([]int, 0, len(cursor)+16), chunks[task].start...)
			for part.budget = chunks[task].length; err == nil && part.count < part.budget; reg.Next(buffers) {
				_, err = part.try(buffers, part.best.value)
			}
			return err
		})
		if err != nil {
			return err
		}
		progress(t.count - before)
	}
	return nil
}
