package replicate

import (
	"cmp"
	"context"
	"errors"

	"github.com/starline-lab/starline/core/internal/simd"
)

// A plantRun is a plant for each lane, or one for all if there is no chance. They run one after another.
type plantRun struct {
	model   *Model
	weights []float64
	plants  []*plant
	due     int64 // the output that each has been asked for; a batch may overshoot
}

func (r *plantRun) With(buffers []int) Run {
	next := *r
	next.plants = make([]*plant, len(r.plants))
	for lane, p := range r.plants {
		next.plants[lane] = p.with(buffers)
	}
	return &next
}

func (r *plantRun) Clock() simd.Row { return weightedClock(r, r.weights) }

func (r *plantRun) time(i int) (times simd.Row) {
	for lane, p := range r.plants {
		times[lane] = p.stations[i].offering.time()
	}
	return times
}

// runUntil goes on until the plant has made the given output.
func (p *plant) runUntil(ctx context.Context, room *scratch, output int64) error {
	p.room = room
	for cycles, perCheck := 0, 1+1024/len(p.stations); p.output < output; cycles++ {
		if cycles%perCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if !p.makeOutput() {
			return errors.New("internal error: all pallets are stuck in batches that cannot be filled")
		}
	}
	return nil
}

func (r *plantRun) advance(ctx context.Context, room *scratch, steps int64) error {
	r.due += steps
	for _, p := range r.plants {
		if err := p.runUntil(ctx, room, r.due); err != nil {
			return err
		}
	}
	return nil
}

func (r *plantRun) follow(ctx context.Context, room *scratch, steps int64, cycles bool, sums []float64) error {
	return r.followFirst(ctx, room, steps, int64(countedSteps(int(steps))), cycles, sums)
}

// followFirst counts what the path meets in the first of the steps.
func (r *plantRun) followFirst(ctx context.Context, room *scratch, steps, counted int64, cycles bool, sums []float64) error {
	var store []cause
	parts := float64(counted) * float64(len(r.plants))
	r.due += steps
	for _, p := range r.plants {
		p.forgetCauses(store)
		p.tracing, p.timing = !cycles, cycles
		err := p.runUntil(ctx, room, r.due-steps+counted)
		uncounted := int32(len(p.causes))
		if err = cmp.Or(err, p.runUntil(ctx, room, r.due)); err != nil {
			return err
		}
		for at := int32(p.stations[len(p.stations)-1].offering.cause); at > 0; at = p.causes[at].earlier {
			if place := p.causes[at].place; at < uncounted && cycles {
				sums[place] += float64(p.durations[at]) / parts
			} else if at < uncounted {
				sums[place] += r.model.Line.Yield(r.model.links[place].Next) / parts
			}
		}
		store, p.causes, p.durations, p.tracing, p.timing = p.causes, nil, nil, false, false
	}
	return nil
}

// takeTotals adds up the lanes' sums, and begins them anew.
func (r *plantRun) takeTotals(totals []Totals) {
	for i := range totals {
		// The time in cycles is split as the draws were or, without any, as it must be in the long run.
		work, down := 1e-9, 1e-9*r.model.Line.Station(i).Downtime()
		var sum Totals
		for _, p := range r.plants {
			s := &p.stations[i]
			if sum.Add(s.Totals); s.service.kind != constant || len(s.service.failures) > 0 {
				work, down = work+s.service.work, down+s.service.down
			}
			s.Totals, s.service.work, s.service.down = Totals{}, 0, 0
		}
		sum.Busy, sum.Down = sum.Busy*work/(work+down), sum.Busy*down/(work+down)
		totals[i] = sum
	}
}

func (r *plantRun) measure(ctx context.Context, room *scratch, m *Measurement, made func(parts int64)) error {
	const stretch = 1 << 14 // steps between reports
	r.takeTotals(m.Stations)
	began, unit := MarkOf(r, len(m.Stations)), r.model.rhythm.unit(m.Parts[0])
	steps := (m.Parts[0] + unit - 1) / unit * unit
	half := steps / unit / 2 * unit
	var firsts [Lanes]int64
	var halfway simd.Row
	for lane, p := range r.plants {
		firsts[lane] = p.output
	}
	for _, end := range []int64{half, steps} {
		halfway = r.Clock()
		for lane, p := range r.plants {
			for end := firsts[lane] + end; p.output < end; {
				more := min(end-p.output, stretch)
				if err := p.runUntil(ctx, room, p.output+more); err != nil {
					return err
				}
				made(more)
			}
		}
	}
	for lane, elapsed := range Since(r, began.clock) {
		output := r.plants[lane].output - firsts[lane]
		m.Elapsed[lane], m.Covered = elapsed*float64(m.Parts[lane])/float64(output), m.Covered+output
	}
	if m.Drift = began.Drift(r); half >= 4*int64(r.model.rhythm.batched) {
		m.Drift.addTrend(began.clock, halfway, r.Clock(), float64(half)/float64(steps))
	}
	r.takeTotals(m.Stations)
	return nil
}
