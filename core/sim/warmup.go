package sim

import (
	"context"
	"math"
	"math/rand/v2"
)

// newReplication returns a line in even flow whose buffer i is fullness(i) full.
// Equal streams give equal random numbers.
func (x *experiment) newReplication(stream int, fullness func(i int, random *rand.Rand) float64) *replication {
	seeds := rand.New(rand.NewPCG(x.seed, x.firstStream+uint64(stream)))
	r := &replication{stations: make([]station, x.line.Len())}
	for i := range r.stations {
		r.stations[i].init(x.line.Station(i), seeds.Uint64(), seeds.Uint64())
	}
	clock := x.cycle * float64(x.machines) // so that no departure is negative
	for i := range r.stations {
		s, spec := &r.stations[i], x.line.Station(i)
		if i > 0 {
			slots := x.buffers[i-1]
			empty, full := spec.Time*(1+spec.Downtime())-float64(spec.Machines-1)*x.cycle, float64(slots+1)*x.cycle
			clock += empty + fullness(i-1, seeds)*(full-empty)
			room := make([]float64, slots+1, slots+9) // with space between the workers' cache lines
			for j := range room {
				room[j] = clock - float64(slots-j)*x.cycle
			}
			r.stations[i-1].room = room
		}
		s.departed = clock
		for j := 1; j < spec.Machines; j++ {
			s.pending = append(s.pending, clock+float64(j)*x.cycle)
		}
	}
	r.reset()
	return r
}

// typicalFullness draws how full a buffer starts, about the decomposition's mean.
// A long line that started smooth would run too fast until it had grown rough.
func (x *experiment) typicalFullness(i int, random *rand.Rand) float64 {
	if x.constant { // its steady state is known
		if i < x.line.Bottleneck() {
			return 1
		}
		return 0
	}
	slots, u := float64(x.buffers[i]), random.Float64()
	mean := (x.approximate.Levels[i] + x.approximate.Blocked[i] + 1e-9) / (slots + x.approximate.Blocked[i] + x.approximate.Starved[i+1] + 2e-9)
	// The level is about exponential from the nearer end. The rate that gives
	// the mean is an inverse Langevin function, here in Padé form.
	depth, lean := u, min(math.Abs(1-2*mean), 1-1e-12)
	if rate := 2 * lean * (3 - lean*lean) / (1 - lean*lean); rate > 1e-6 {
		depth = -math.Log1p(u*math.Expm1(-rate)) / rate
	}
	if mean > 0.5 {
		return 1 - depth
	}
	return depth
}

const (
	leastWarmUp = 64
	forgotten   = 0.02 // the share of the gap between the extreme starts that may remain
)

// findWarmUp sets the steps that each replication discards. It runs the line
// from empty and from full on the same random numbers until the two agree, for
// then no start is remembered. Where that takes too long, as on very long lines,
// it relies on the typical start. parts is the length of the run, or 0 if open.
func (x *experiment) findWarmUp(ctx context.Context, parts int64) error {
	x.warmUp = leastWarmUp + int64(x.machines)
	if x.constant {
		return nil
	}
	limit := max(parts/replications/8, 2048)
	if parts == 0 {
		limit = max(min(1<<18, 3_000_000/int64(x.line.Len())), 2048)
	}
	empty := x.newReplication(replications, func(int, *rand.Rand) float64 { return 0 })
	full := x.newReplication(replications, func(int, *rand.Rand) float64 { return 1 })
	for initial := gap(empty, full); x.warmUp < limit; x.warmUp = min(x.warmUp*3/2, limit) {
		for _, r := range []*replication{empty, full} {
			if err := r.advance(ctx, x.warmUp-r.steps, func(int64) {}); err != nil {
				return err
			}
		}
		if gap(empty, full) <= forgotten*initial {
			x.warmUp = min(2*x.warmUp, limit)
			break
		}
	}
	return nil
}

// gap returns how far two runs are from differing by a mere shift in time.
func gap(a, b *replication) float64 {
	least, most := math.Inf(1), math.Inf(-1)
	for i := range a.stations {
		shift := a.stations[i].departed - b.stations[i].departed
		least, most = min(least, shift), max(most, shift)
	}
	return most - least
}
