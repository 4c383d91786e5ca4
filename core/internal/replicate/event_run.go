package replicate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/events"
	"github.com/starline-lab/starline/core/internal/simd"
)

// An eventRun is a shop for each lane, or for the first few. They run one after another.
//
// A step is a good part, unless the line has breaks. Counting parts would then cut the lanes at uneven points of the week,
// so a step is the start's time per part, and the clock shows how long one part would have taken at the pace of that stretch.
type eventRun struct {
	start *Start
	shops []*events.Shop
	due   []int64 // the output that each has been asked for; a batch may overshoot

	clock simd.Row
	lags  []simd.Row // by station: its time, less the clock; nil until needed
}

func (r *eventRun) With(buffers []int) Run {
	next := &eventRun{start: r.start, due: slices.Clone(r.due), clock: r.clock}
	for _, shop := range r.shops {
		next.shops = append(next.shops, shop.With(buffers))
	}
	return next
}

func (r *eventRun) Clock() simd.Row { return weightedClock(r, r.start.weights) }

func (r *eventRun) time(i int) (times simd.Row) {
	if r.lags == nil {
		leads := make([]float64, len(r.start.weights))
		r.lags = make([]simd.Row, len(leads))
		for lane, shop := range r.shops {
			shop.Leads(leads)
			for i, lead := range leads {
				r.lags[i][lane] = -lead * r.start.cycle
			}
		}
	}
	for lane := range r.shops {
		times[lane] = r.clock[lane] + r.lags[i][lane]
	}
	return times
}

// span returns the time that some steps last, which is whole periods of the breaks unless it is less than one. It is 0 without breaks.
func (r *eventRun) span(steps int64) float64 {
	span, period := float64(steps)*r.start.cycle, r.start.model.rhythm.period
	if span < period {
		return span
	} else if period == 0 {
		return 0
	}
	return math.Round(span/period) * period
}

// each makes some steps, in which goOn must take each shop from 0 to 1 of the way.
func (r *eventRun) each(ctx context.Context, s *Sampler, steps int64, span float64, goOn func(shop *events.Shop, to func(share float64) error) error) error {
	var counts simd.Row
	r.lags = nil
	for lane, shop := range r.shops {
		began, before := shop.Now(), shop.Output()
		err := goOn(shop, func(share float64) error {
			if span > 0 {
				return shop.Last(ctx, s.room, began+float64(share*span))
			}
			return shop.Make(ctx, s.room, r.due[lane]+int64(share*float64(steps)))
		})
		if r.start.forgiving && core.IsStandstill(err) {
			err, r.clock[lane] = nil, r.clock[lane]+float64(standing*float64(steps)*r.start.cycle)
			r.due[lane] = shop.Output() - steps
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if r.due[lane], counts[lane] = r.due[lane]+steps, float64(shop.Output()-before); span == 0 {
			r.clock[lane] += shop.Now() - began
		}
	}
	// Each lane's time per part is taken as linear in its count, so that their mean is that of all parts.
	mean := max(Sum(counts[:]), 1) / float64(len(r.shops))
	for lane := 0; lane < len(r.shops) && span > 0; lane++ {
		r.clock[lane] += float64(float64(steps) * span / mean * (1 + (Sum(counts[:])/float64(len(r.shops))-counts[lane])/mean))
	}
	return nil
}

func (r *eventRun) advance(ctx context.Context, s *Sampler, steps int64) error {
	return r.each(ctx, s, steps, r.span(steps), func(_ *events.Shop, to func(float64) error) error { return to(1) })
}

func (r *eventRun) follow(ctx context.Context, s *Sampler, steps int64, cycles bool, sums []float64) error {
	return r.followFirst(ctx, s, steps, float64(countedSteps(int(steps)))/float64(steps), cycles, sums)
}

// followFirst counts what the path meets in the first share of the steps.
func (r *eventRun) followFirst(ctx context.Context, s *Sampler, steps int64, share float64, cycles bool, sums []float64) error {
	met, parts := make([]float64, len(sums)), int64(0)
	err := r.each(ctx, s, steps, r.span(steps), func(shop *events.Shop, to func(float64) error) error {
		shop.Trace(cycles, s.causes)
		before, err := shop.Output(), to(share)
		counted := shop.Causes()
		if parts += shop.Output() - before; err == nil {
			err = to(1)
		}
		s.causes = shop.Follow(counted, met)
		return err
	})
	for i, sum := range met {
		sums[i] += sum / float64(max(parts, 1))
	}
	return err
}

func (r *eventRun) take(totals *events.Totals) {
	for _, shop := range r.shops {
		shop.Take(totals)
	}
}

func (r *eventRun) measure(ctx context.Context, s *Sampler, m *Measurement, made func(parts int64)) error {
	const stretch = 1 << 14 // steps between reports
	rhythm := r.start.model.rhythm
	unit := rhythm.unit(m.Parts[0])
	steps := (m.Parts[0] + unit - 1) / unit * unit
	span := r.span(steps)
	if span < rhythm.period && rhythm.period/r.start.cycle*float64(len(m.Stations)) <= mostForPeriod {
		span = rhythm.period
	}
	r.take(new(events.NewTotals(r.start.model.Line)))
	for lane, shop := range r.shops { // so that whole batches are counted
		r.due[lane] = shop.Output()
	}
	began, half := MarkOf(r, len(m.Stations)), steps/unit/2*unit
	if span > 0 || half < 4*int64(rhythm.batched) { // its halves would differ by what they happen to hold
		half = 0
	}
	var halfway simd.Row
	var firsts, halves [Lanes]int64 // of the output
	copy(firsts[:], r.due)
	for _, steps := range []int64{half, steps - half} {
		for lane, shop := range r.shops {
			halves[lane] = shop.Output() - firsts[lane]
		}
		if halfway = Since(r, began.clock); steps == 0 {
			continue
		}
		err := r.each(ctx, s, steps, span, func(_ *events.Shop, to func(float64) error) (err error) {
			for done := int64(0); done < steps && err == nil; done += stretch {
				err = to(min(float64(done+stretch)/float64(steps), 1))
				made(min(steps-done, stretch))
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	elapsed := Since(r, began.clock)
	m.Drift = began.Drift(r)
	for lane, shop := range r.shops {
		output, mean := float64(steps), Sum(elapsed[:])/Lanes
		if span == 0 {
			output = float64(shop.Output() - firsts[lane])
		}
		if m.Elapsed[lane] = elapsed[lane] * float64(m.Parts[lane]) / output; half > 0 {
			m.Drift.addTrend(halfway[lane]/mean, float64(halves[lane])/output, elapsed[lane]/mean)
		}
	}
	r.take(&m.Totals)
	return nil
}

// mostForPeriod is the parts, times the stations, that a lane makes to cover one whole period of the breaks.
// A longer period is only sampled by a short run, since the lanes begin evenly over it.
const mostForPeriod = 1e6
