package replicate

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core/internal/simd"
)

// A cycleRun is a line without chance. One plant, from empty and with new tools, runs until its whole
// state comes round again. Every step of every lane then takes the mean time per part of that cycle.
type cycleRun struct {
	model   *Model
	buffers []int
	now     float64

	steady  *plantRun // nil until the cycle is found
	period  int64     // parts
	perPart float64
	doubt   float64 // as a share, if the period is only a long stretch
}

// cycleWork is the most parts, times the stations, in which a cycle is looked for.
const cycleWork = 12_000_000

func (r *cycleRun) With(buffers []int) Run {
	return &cycleRun{model: r.model, buffers: slices.Clone(buffers), now: r.now}
}

func (r *cycleRun) time(int) simd.Row { return r.Clock() }

func (r *cycleRun) Clock() (clock simd.Row) {
	for lane := range clock {
		clock[lane] = r.now
	}
	return clock
}

func (r *cycleRun) advance(ctx context.Context, room *scratch, steps int64) error {
	if r.steady == nil {
		if err := r.solve(ctx, room); err != nil {
			return err
		}
	}
	r.now += float64(float64(steps) * r.perPart)
	return nil
}

func (r *cycleRun) solve(ctx context.Context, room *scratch) error {
	m := r.model
	limit := int64(cycleWork/m.Line.Len() + 8*m.rhythm.longest)
	newPlant := func() *plant { return m.newPlant(r.buffers, rand.NewPCG(0, 0), room) }
	p, first := newPlant(), limit
	if m.Line.KeepsOrder() { // all cycles are then equally fast, so buffers that are slow to fill may start full
		first = min(limit, 1<<12+8*int64(max(m.rhythm.lots, m.rhythm.longest)))
	}
	period, err := findPeriod(ctx, room, p, first)
	if err == nil && period == 0 && m.Line.KeepsOrder() {
		p = newPlant()
		p.flowEvenly(m.Line, 1/m.Line.Capacity(), fluidState{slopes: diffusionSlopes(m.Line, r.buffers)})
		period, err = findPeriod(ctx, room, p, limit)
	}
	if err != nil {
		return err
	}
	const leastParts = 256 // over which rounding is spread
	steady, found := &plantRun{model: m, plants: []*plant{p}, due: p.output}, period > 0
	if !found {
		period = limit / 2
	}
	period *= (leastParts + period - 1) / period
	began, output, last := MarkOf(steady, len(p.stations)), p.output, len(p.stations)-1
	if err := steady.advance(ctx, room, period); err != nil {
		return err
	}
	room.cycleSteps += period
	elapsed := func(i int) float64 { return steady.time(i)[0] - began.stations[i][0] }
	r.steady, r.period, r.perPart = steady, period, elapsed(last)/float64(p.output-output)
	for i := 0; i <= last && !found; i++ { // a station may fall further behind, and the stretch may hold one stop more or fewer
		station := m.Line.Station(i)
		longest := station.Time + station.Transit
		for _, stop := range station.AllStops() {
			longest += stop.Time.Mean()
		}
		r.doubt = max(r.doubt, (math.Abs(elapsed(i)-elapsed(last))+2*longest)/elapsed(last))
	}
	return nil
}

// findPeriod is Brent's search for a cycle. It returns the parts in one, or 0 if there is none within the limit.
func findPeriod(ctx context.Context, room *scratch, p *plant, limit int64) (period int64, err error) {
	defer func() { room.cycleSteps += 2 * p.output }()
	var brief, whole, now []float64
	for span := int64(64); p.output < limit; span *= 2 {
		brief, whole = p.state(brief[:0], false), p.state(whole[:0], true)
		tolerance := 1e-12 * p.stations[len(p.stations)-1].offering.time()
		same := func(state []float64, inFull bool) bool {
			now = p.state(now[:0], inFull)
			return slices.EqualFunc(state, now, func(a, b float64) bool { return math.Abs(a-b) <= 4*tolerance })
		}
		for first, looks := p.output, span/int64(len(whole))+1; p.output < min(first+span, limit); {
			if err := p.runUntil(ctx, room, p.output+1); err != nil {
				return 0, err
			}
			if looks > 0 && same(brief, false) {
				if looks--; same(whole, true) {
					return p.output - first, nil
				}
			}
		}
	}
	return 0, nil
}

// state appends all that the plant's future depends on, or the stations' heads only. Its counts are in multiples of a long time.
func (p *plant) state(state []float64, inFull bool) []float64 {
	now := p.stations[len(p.stations)-1].offering.time()
	add := func(s *plantStation, m machine) {
		state = append(state, m.time()-now)
		for n := range s.service.changeovers {
			state = append(state, float64(m.made%s.service.changeovers[n].parts)*1e200)
		}
	}
	addAll := func(s *plantStation, machines heap) {
		for _, m := range slices.SortedFunc(slices.Values(machines), func(a, b machine) int { return cmp.Compare(a.bits, b.bits) }) {
			add(s, m)
		}
	}
	for i := range p.stations {
		s := &p.stations[i]
		add(s, s.offering)
		if state = append(state, float64(s.offers*(s.batch+1)+s.filled)*1e200); !inFull {
			continue
		}
		add(s, s.filling)
		addAll(s, s.idle)
		addAll(s, s.working)
		for n := range s.taken {
			state = append(state, s.taken[(s.oldest+n)%len(s.taken)].time()-now)
		}
	}
	if inFull {
		addAll(new(plantStation), p.returned)
	}
	return state
}

func (r *cycleRun) follow(ctx context.Context, room *scratch, steps int64, cycles bool, sums []float64) error {
	if err := r.advance(ctx, room, steps); err != nil {
		return err
	}
	counted := min(r.period, int64(cycleWork/8/len(sums))+1)
	room.cycleSteps += 2 * counted
	return r.steady.followFirst(ctx, room, 2*counted, counted, cycles, sums)
}

func (r *cycleRun) measure(ctx context.Context, room *scratch, m *Measurement, _ func(int64)) error {
	if err := r.advance(ctx, room, 0); err != nil {
		return err
	}
	for lane, parts := range m.Parts {
		m.Elapsed[lane] = float64(parts) * r.perPart
	}
	r.steady.takeTotals(m.Stations)
	err := r.steady.advance(ctx, room, r.period)
	r.steady.takeTotals(m.Stations)
	m.Covered, m.Drift = r.period, Drift{aimless: r.doubt}
	return err
}
