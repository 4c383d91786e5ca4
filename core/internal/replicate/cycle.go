package replicate

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/events"
	"github.com/starline-lab/starline/core/internal/simd"
)

// A cycleRun is a line without chance. One shop, from empty and with new tools, runs until its whole
// state comes round again. Every step of every lane then takes the mean time per part of that cycle.
type cycleRun struct {
	model   *Model
	buffers []int
	now     float64

	forgiving, stands bool

	steady  *eventRun // nil until the cycle is found
	period  int64     // parts
	perPart float64
	doubt   float64 // as a share, if the period is only a long stretch
}

// cycleWork is the most tasks in which a cycle is looked for.
const cycleWork = 12e6

func (r *cycleRun) With(buffers []int) Run {
	return &cycleRun{model: r.model, buffers: slices.Clone(buffers), now: r.now, forgiving: r.forgiving}
}

func (r *cycleRun) time(int) simd.Row { return r.Clock() }

func (r *cycleRun) Clock() (clock simd.Row) {
	for lane := range clock {
		clock[lane] = r.now
	}
	return clock
}

func (r *cycleRun) advance(ctx context.Context, s *Sampler, steps int64) error {
	if r.steady == nil && !r.stands {
		if err := r.solve(ctx, s); r.forgiving && core.IsStandstill(err) {
			r.stands, r.perPart = true, standing/r.model.Line.Capacity()
		} else if err != nil {
			return err
		}
	}
	r.now += float64(float64(steps) * r.perPart)
	return nil
}

// findPeriod returns a shop that is in its cycle, and the parts in that, or 0.
func (r *cycleRun) findPeriod(ctx context.Context, s *Sampler, start *Start, limit int64) (shop *events.Shop, period int64, err error) {
	m, first := r.model, limit
	try := func(from events.Beginning, limit int64) {
		shop = m.plan.NewShop(r.buffers, rand.NewPCG(0, 0), s.room, from)
		period, err = shop.FindPeriod(ctx, s.room, limit)
		s.cycleSteps += 2 * shop.Output()
	}
	if m.Line.KeepsOrder() { // all cycles are then equally fast, so buffers that are slow to fill may start full
		first = min(limit, 1<<12+8*int64(max(m.rhythm.lots, m.rhythm.longest, int(min(m.rhythm.period/start.cycle, 1e9)))))
	}
	if try(events.Beginning{}, first); err == nil && period == 0 && first < limit {
		try(events.Beginning{Levels: start.levels(fluidState{slopes: start.slopes}), Cycles: make([][]float64, m.Line.Len())}, limit)
	}
	return shop, period, err
}

func (r *cycleRun) solve(ctx context.Context, s *Sampler) error {
	const leastParts = 256 // over which rounding is spread
	line := r.model.Line
	limit := int64(cycleWork/r.model.plan.Tasks()) + int64(8*r.model.rhythm.longest)
	start, err := r.model.NewStart(ctx, r.buffers)
	if err != nil {
		return err
	}
	shop, period, err := r.findPeriod(ctx, s, start, limit)
	if err != nil {
		return err
	}
	r.steady, r.period = &eventRun{start: start, shops: []*events.Shop{shop}, due: []int64{shop.Output()}}, cmp.Or(period, limit/2)
	r.period *= (leastParts + r.period - 1) / r.period
	span := 0.0
	if period == 0 && r.model.rhythm.period > 0 {
		span = max(r.steady.span(r.period), min(r.model.rhythm.period, 4*float64(limit)*start.cycle))
	}
	began, time, output := MarkOf(r.steady, line.Len()), shop.Now(), shop.Output()
	if err := r.pass(ctx, s, span); err != nil {
		return err
	}
	elapsed, parts := shop.Now()-time, float64(max(shop.Output()-output, 1))
	r.perPart, s.cycleSteps = elapsed/parts, s.cycleSteps+r.period
	for i := 0; i < line.Len() && period == 0; i++ { // a station may fall further behind, and the stretch may hold one stop more or fewer
		station := line.Station(i)
		longest := station.Time + station.Transit
		for _, stop := range station.AllStops() {
			if stop.Every == 0 || span < r.model.rhythm.period {
				longest += stop.Time.Mean()
			}
		}
		lag := r.steady.time(i)[0] - began.stations[i][0] - Since(r.steady, began.clock)[0]
		r.doubt = max(r.doubt, 2*(math.Abs(lag)+longest)/elapsed)
	}
	start.cycle = r.perPart // so that a span of breaks holds the parts asked for
	return nil
}

// pass goes through one period's parts or, unless that is 0, through a span of time.
func (r *cycleRun) pass(ctx context.Context, s *Sampler, span float64) error {
	r.steady.due[0] = r.steady.shops[0].Output()
	return r.steady.each(ctx, s, r.period, span, func(_ *events.Shop, to func(float64) error) error { return to(1) })
}

func (r *cycleRun) follow(ctx context.Context, s *Sampler, steps int64, cycles bool, sums []float64) error {
	if err := r.advance(ctx, s, steps); err != nil || r.stands {
		return err
	}
	counted := min(r.period, int64(cycleWork/8/r.model.plan.Tasks())+1)
	s.cycleSteps, r.steady.due[0] = s.cycleSteps+2*counted, r.steady.shops[0].Output()
	return r.steady.followFirst(ctx, s, 2*counted, 0.5, cycles, sums)
}

func (r *cycleRun) measure(ctx context.Context, s *Sampler, m *Measurement, _ func(int64)) error {
	if err := r.advance(ctx, s, 0); err != nil {
		return err
	}
	for lane, parts := range m.Parts {
		m.Elapsed[lane] = float64(parts) * r.perPart
	}
	r.steady.take(new(events.NewTotals(r.model.Line)))
	span := 0.0
	if r.doubt > 0 {
		span = r.steady.span(r.period)
	}
	err := r.pass(ctx, s, span)
	r.steady.take(&m.Totals)
	m.Drift = Drift{aimless: r.doubt}
	return err
}
