package replicate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/simd"
)

// A plantRun is a plant for each lane. They run one after another.
type plantRun struct {
	model   *Model
	buffers []int
	plants  [Lanes]*plant
	due     int64 // the output that each has been asked for; a batch may overshoot
}

func (m *Model) newPlantRun(buffers []int, stream Stream, room *scratch) *plantRun {
	r, seeds := &plantRun{model: m, buffers: slices.Clone(buffers)}, stream.Source()
	for lane := range r.plants {
		r.plants[lane] = m.newPlant(buffers, seeds, room)
	}
	return r
}

func (r *plantRun) With(buffers []int) Run {
	next := *r
	next.buffers = slices.Clone(buffers)
	for lane, p := range r.plants {
		next.plants[lane] = p.with(buffers)
	}
	return &next
}

// Clock is the mean of the stations' latest finishes, as for a recursion. Without chance it is the last station's, whose period is known.
func (r *plantRun) Clock() (clock simd.Row) {
	counted := 1
	if r.model.random {
		counted = len(r.model.machines)
	}
	for lane, p := range r.plants {
		for i := len(p.stations) - counted; i < len(p.stations); i++ {
			clock[lane] += p.stations[i].offering.time() / float64(counted)
		}
	}
	return clock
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

func (r *plantRun) gradient(ctx context.Context, room *scratch, steps, counted int64, gradient []float64) error {
	return r.follow(ctx, room, steps, counted, false, func(p *plant, at int32) {
		buffer := p.causes[at].place
		gradient[buffer] += r.model.Line.Yield(r.model.links[buffer].Next) / float64(counted*Lanes)
	})
}

// follow advances each plant, and visits the causes on its critical path: the cycles, or else the crossings.
func (r *plantRun) follow(ctx context.Context, room *scratch, steps, counted int64, cycles bool, visit func(p *plant, at int32)) error {
	var store []cause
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
			if at < uncounted {
				visit(p, at)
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
	period, err := r.period(ctx, room, m.Parts[0])
	r.takeTotals(m.Stations)
	began := r.Clock()
	var outputs [Lanes]int64
	for lane, p := range r.plants {
		first := p.output
		for end := first + (m.Parts[lane]+period-1)/period*period; p.output < end && err == nil; {
			steps := min(end-p.output, stretch)
			err = p.runUntil(ctx, room, p.output+steps)
			made(steps)
		}
		outputs[lane], m.Covered = p.output-first, m.Covered+p.output-first
	}
	for lane, elapsed := range Since(r, began) {
		m.Elapsed[lane] = elapsed * float64(m.Parts[lane]) / float64(outputs[lane])
	}
	r.takeTotals(m.Stations)
	return err
}

// period returns the parts after which a line without chance repeats itself, so that whole periods
// can be measured, if it can be found. Otherwise it is the unit for a run of the given parts.
func (r *plantRun) period(ctx context.Context, room *scratch, parts int64) (int64, error) {
	const shortest = 1 << 10
	line, window := r.model.Line, max(shortest, 4*r.model.rhythm.longest)
	if r.model.random {
		return r.model.rhythm.unit(parts), nil
	}
	for i, station := range line.Stations() {
		for _, c := range r.model.services[i].changeovers {
			window = max(window, 4*int(c.parts)*station.Machines)
		}
	}
	p := r.plants[0].with(r.buffers)
	for last := &p.stations[len(p.stations)-1].offering; window <= longestPeriod; window *= 4 {
		gaps, first := make([]float64, window), p.output
		for n := range gaps {
			before := last.moment
			if err := p.runUntil(ctx, room, first+int64(n)+1); err != nil {
				return 0, err
			}
			gaps[n] = last.since(before)
		}
		if period := leastPeriod(gaps, 1e-12*last.time()); 2*period <= window {
			return int64(period), nil
		}
	}
	return r.model.rhythm.unit(parts), nil
}

// leastPeriod is the failure function of Knuth, Morris and Pratt, for numbers that are equal within a tolerance.
func leastPeriod(numbers []float64, tolerance float64) int {
	borders, border := make([]int, len(numbers)), 0
	for n := 1; n < len(numbers); n++ {
		for border > 0 && math.Abs(numbers[n]-numbers[border]) > tolerance {
			border = borders[border-1]
		}
		if math.Abs(numbers[n]-numbers[border]) <= tolerance {
			border++
		}
		borders[n] = border
	}
	return len(numbers) - border
}
