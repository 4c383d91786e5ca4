package replicate

import (
	"context"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simd"
)

const (
	leastWarmUp = 64
	forgotten   = 0.02 // the share of the gap between the extreme starts that may remain
)

// WarmUp returns the steps after which a run has forgotten its start, or about the limit if that is less.
// It runs a recursion from empty and from full on the same times until the two agree, and doubles that.
func (s *Start) WarmUp(ctx context.Context, sampler *Sampler, stream Stream, limit int64) (int64, error) {
	m, slots := s.model, int64(core.Slots(s.buffers))
	steps := int64(leastWarmUp+m.totalMachines+4*min(m.rhythm.batched, m.rhythm.longest)) + min(m.bankMemory(), limit/2)
	if !m.Line.IsTree() && m.rhythm.period > 0 { // its steps are time, of which its stations' delays take some
		steps += int64(slices.Max(s.delays(s.levels(uniformState(1)))) / s.cycle)
	}
	steps += int64(len(m.Line.Mix().Sequence))
	if round := m.rhythm.period / s.cycle; round*float64(m.Line.Len()) <= mostForPeriod { // levels follow the breaks' and the lots' own round
		steps += int64(round)
	}
	switch {
	case !m.random || steps >= limit:
		return steps, nil
	case !m.Vectorised():
		const turnovers = 8 // of the places in the line
		return min(steps+turnovers*(slots+int64(m.totalMachines))+m.stopMemory(), limit), nil
	case slots > 8*limit:
		return limit, nil
	}
	empty, full := s.evenFlow(uniformState(0)), s.evenFlow(uniformState(1))
	initial := s.gap(empty, full)
	sampler.seed(stream)
	for made := int64(0); 2*steps < limit; made, steps = steps, steps*3/2 {
		err := sampler.draw(ctx, steps-made, func(times simd.Times) {
			empty.Advance(times)
			full.Advance(times)
		})
		if err != nil || s.gap(empty, full) <= forgotten*initial {
			return 2 * steps, err
		}
	}
	return limit, nil
}

// Settle is WarmUp for runs that nobody checks afterwards. It goes on past the limit, up to the given steps,
// for as long as a trial run drifts. It takes many rounds of the stream, of a group that no other run has.
func (s *Start) Settle(ctx context.Context, sampler *Sampler, stream Stream, limit, most int64) (int64, error) {
	const negligible, trialGroup = 5e-4, 255
	steps, err := s.WarmUp(ctx, sampler, stream, limit)
	if err != nil || !s.model.random || s.model.Vectorised() && steps < limit {
		return steps, err
	}
	stream = stream.Of(trialGroup)
	run, err := s.WarmRun(ctx, sampler, stream, steps/2)
	for stream = stream.Next(); err == nil && 2*steps <= most; steps *= 2 {
		mark := MarkOf(run, s.model.Line.Len())
		stream = stream.Next()
		err = sampler.Advance(ctx, stream, steps/2, run)
		if drift := mark.Drift(run); drift.Verdict().Size() < negligible {
			break
		}
	}
	return steps, err
}

// bankMemory returns the steps in which parallel machines forget how many of them began in long cycles and stops. No buffer shows that.
func (m *Model) bankMemory() int64 {
	const lifetimes = 4
	longest := 0.0
	for _, station := range m.Line.Stations() {
		if station.Machines == 1 {
			continue
		}
		longest = max(longest, station.Time*station.CV*station.CV)
		for _, stop := range station.AllStops() {
			longest = max(longest, stop.Time.Mean()*max(stop.Time.CV()*stop.Time.CV(), 1))
		}
	}
	return int64(min(lifetimes*longest*m.Line.Capacity(), math.MaxInt32))
}

// stopMemory returns the steps in which the rarest stop comes twice.
func (m *Model) stopMemory() int64 {
	longest := 0.0
	for i, station := range m.Line.Stations() {
		for _, stop := range station.AllStops() {
			longest = max(longest, 2/StopsPerPart(m.Line, i, stop))
		}
	}
	return int64(min(longest, math.MaxInt32))
}

// gap returns how far two runs are from differing by a mere shift in time, summed over the lanes.
func (s *Start) gap(a, b Run) (sum float64) {
	var least, most simd.Row
	for i := range s.weights {
		early, late := a.time(i), b.time(i)
		for lane := range Lanes {
			shift := early[lane] - late[lane]
			if i == 0 {
				least[lane], most[lane] = shift, shift
			}
			least[lane], most[lane] = min(least[lane], shift), max(most[lane], shift)
		}
	}
	return Sum(most[:]) - Sum(least[:])
}

// Unforgotten returns by what share the throughput may still be off after a warm-up, since runs begin without queues at their crews.
// A long queue of repairs builds up too slowly for a short run's drift to show it.
func (s *Start) Unforgotten(warmUp int64) (doubt float64) {
	line := s.model.Line
	for _, crew := range line.Crews() {
		var load, machines, longest, down float64
		for i, station := range line.Stations() {
			own := 0.0 // members that its stops hold
			for _, stop := range station.Stops.List() {
				if stop.Crew == crew.Name {
					own += StopsPerPart(line, i, stop) / s.cycle * stop.Time.Mean()
					longest = max(longest, stop.Time.Mean()*max(stop.Time.CV()*stop.Time.CV(), 1))
				}
			}
			if own > 0 {
				load, machines, down = load+own/float64(crew.Members), machines+float64(station.Machines), max(down, own/float64(station.Machines))
			}
		}
		if spare := max(1-load, 1e-3); s.model.random && machines > float64(crew.Members) {
			memory := longest * min(machines/float64(crew.Members), 1/(spare*spare)) / s.cycle
			doubt = max(doubt, min(down*min(load/spare, machines), 0.5)*math.Exp(-float64(warmUp)/memory))
		}
	}
	return doubt
}
