package search

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/mention"
	"github.com/starline-lab/starline/core/internal/simopt"
	"github.com/starline-lab/starline/core/sim"
)

// What no number of slots gets past: the bottleneck, the pallets, and buffers that have an upper bound.

// A limit is a line, or a piece of it, that the whole cannot outrun.
type limit struct {
	line    *core.Line
	buffers []int
	factor  float64 // turns its throughput into the whole line's
	slack   float64 // the share that yet more slots might add
	bounded []int   // the whole line's buffers that are at their upper bounds in it
}

// ampleBuffer is the slots beyond which an upper bound is not looked into.
const ampleBuffer = 10_000

// findCeiling sets the most that the line can make, and refuses a throughput above that.
func (d *totalSearch) findCeiling(ctx context.Context, can *abilities, s Settings) error {
	line := d.line
	if err := line.Standstill(); err != nil {
		return err
	}
	// Only a line without chance in it reaches its capacity.
	if d.ceiling = line.Capacity(); d.throughput > d.ceiling*(1+tie) || d.throughput >= d.ceiling && line.Varies() {
		if c := line.BottleneckCrew(); c >= 0 {
			return core.ParamErrorf("throughput", "no buffers can reach %g: the bottleneck is the crew %q, which has time for %g",
				mention.Throughput(d.throughput), line.Crews()[c].Name, mention.Throughput(d.ceiling))
		}
		i := line.Bottleneck()
		return core.ParamErrorf("throughput", "no buffers can reach %g: the bottleneck, %v, has a rate of %g",
			mention.Throughput(d.throughput), mention.Station{Index: i, Name: line.Station(i).Name}, mention.Throughput(d.ceiling))
	}
	var limits []limit
	simple := line.KeepsOrder() && line.Beyond() == ""
	if can.SlotsNeverHurt && line.Beyond() == "" {
		limits = d.boundedPieces()
	}
	if can.decomposer != nil {
		return d.checkDecomposition(ctx, can.decomposer, limits)
	}
	if line.Pallets() > 0 || can.simulator != nil && !simple {
		if whole := d.withAmpleSlots(); core.Slots(whole.buffers) <= sim.MaxSlots {
			if d.ample, d.ampleKnown = &whole, line.KeepsOrder() && line.Pallets() > 0; d.ampleKnown {
				limits = append(limits, whole)
			}
		}
	} else if can.simulator == nil && can.bounder == nil { // nothing says that the evaluator agrees with a simulation
		return nil
	}
	for _, l := range limits {
		if err := d.simulateLimit(core.WithProgress(ctx, nil), l, s); err != nil {
			return err
		}
	}
	return nil
}

// checkAmple looks at ample slots once a fair number has missed. Where a slot may hurt, they prove nothing about few.
func (d *totalSearch) checkAmple(missed float64) error {
	const fair = 6 // slots in each buffer
	if d.ample == nil || d.ampleKnown || missed < d.least()+fair*d.onMachines() {
		return nil
	}
	d.ampleKnown = true
	return d.simulateLimit(d.ctx, *d.ample, d.run.Settings)
}

// boundedPieces returns the stretches, or trees, of stations that bounded buffers join.
func (d *totalSearch) boundedPieces() (limits []limit) {
	line := d.line
	members := make([][]int, line.Len()) // by the piece's last station
	last := make([]int, line.Len())
	for i := line.Len() - 1; i >= 0; i-- {
		if last[i] = i; i < len(d.bounds.Upper) && d.bounds.Upper[i] <= ampleBuffer {
			last[i] = last[line.Next(i)]
		}
		members[last[i]] = append(members[last[i]], i)
	}
	for end, indexes := range members {
		slices.Reverse(indexes)
		l, stations := limit{factor: line.Yield(end) / (1 - line.Station(end).Scrap)}, []core.Station(nil)
		for _, i := range indexes {
			s := line.Station(i).Unlinked()
			if i == end {
				s.Transit = 0
			} else {
				s.Feeds, _ = slices.BinarySearch(indexes, line.Next(i))
				l.buffers, l.bounded = append(l.buffers, d.bounds.Upper[i]), append(l.bounded, i)
			}
			stations = append(stations, s)
		}
		if l.line, _ = core.NewLine(stations); l.line != nil && core.Slots(l.buffers) <= sim.MaxSlots { // one station is no line
			limits = append(limits, l)
		}
	}
	return limits
}

// withAmpleSlots returns the whole line with all the slots that it can use, or nearly.
func (d *totalSearch) withAmpleSlots() limit {
	const ampleSlots, slack = 500, 0.005
	line := d.line
	l, onWay := limit{line: line, factor: 1}, line.Downstream(0)
	for i, upper := range d.bounds.Upper {
		buffer, pace := line.Buffer(i), line.Capacity()/line.BufferYield(i)
		slots := ampleSlots + int(min(2*buffer.Transit*pace, ampleBuffer))
		for _, neighbour := range slices.Concat(buffer.Givers, buffer.Takers) {
			station := line.Station(neighbour)
			slots += 2 * station.Batch
			for _, stop := range station.AllStops() {
				slots += int(min((1+4*stop.Time.CV())*stop.Time.Mean()*pace, ampleBuffer))
			}
		}
		onPallets := line.Pallets() > 0 && onWay[buffer.Givers[0]]
		if onPallets {
			slots = min(line.Pallets(), sim.MaxSlots/2/line.Len())
		}
		if upper < slots {
			slots, l.bounded = upper, append(l.bounded, i)
		} else if !onPallets {
			l.slack = slack
		}
		l.buffers = append(l.buffers, slots)
	}
	return l
}

// simulateLimit lowers the ceiling to a limit's throughput. A brief run does unless that is near the one to reach.
func (d *totalSearch) simulateLimit(ctx context.Context, l limit, s Settings) error {
	var most float64
	for _, seconds := range []float64{0.03, 0.5} {
		parts := simopt.Parts(l.line, seconds*float64(l.line.Len())/float64(d.line.Len()))
		e, err := sim.Evaluator{Seed: s.Seed, Workers: s.Workers, Parts: parts}.Evaluate(ctx, l.line, l.buffers)
		if err != nil {
			return err
		}
		if most = l.factor * (e.Throughput + 2*e.Error) * (1 + l.slack + nearTarget); d.throughput > most {
			return d.refusal(l, l.factor*e.Throughput)
		} else if d.throughput < l.factor*(e.Throughput-10*e.Error) {
			break
		}
	}
	d.ceiling = min(d.ceiling, most)
	return nil
}

// checkDecomposition refuses what it does not reach at the upper bounds, and blames the slowest of the limits.
func (d *totalSearch) checkDecomposition(ctx context.Context, decomposer decomposer, limits []limit) error {
	if len(limits) == 0 || flow.Check(d.line) != nil {
		return nil
	}
	throughput := func(l limit) float64 { return l.factor * decomposer.Model(l.line).NewSolver().Throughput(l.buffers, 0) }
	most := throughput(limit{line: d.line, buffers: d.bounds.Upper, factor: 1})
	if most*(1+nearTarget) >= d.throughput {
		return ctx.Err()
	}
	return d.refusal(slices.MinFunc(limits, func(a, b limit) int { return cmp.Compare(throughput(a), throughput(b)) }), most)
}

// refusal names the limit with which the line makes too little.
func (d *totalSearch) refusal(l limit, most float64) error {
	const mostNamed = 3
	var causes []string
	args := []any{mention.Throughput(d.throughput)}
	if pallets := l.line.Pallets(); pallets > 0 {
		causes, args = append(causes, "%d pallets"), append(args, pallets)
	}
	if len(l.bounded) > 0 {
		slots := 0
		for _, i := range l.bounded {
			slots += d.bounds.Upper[i]
		}
		cause := "upper bounds that allow %d slots at most in "
		if args = append(args, slots); len(l.bounded) == 1 {
			cause = "an upper bound of %d on "
		}
		for _, i := range l.bounded[:min(len(l.bounded), mostNamed)] {
			cause, args = cause+"%v, ", append(args, mention.BufferOf(d.line, i))
		}
		if cause = strings.TrimSuffix(cause, ", "); len(l.bounded) > mostNamed {
			cause, args = cause+" and %d more", append(args, len(l.bounded)-mostNamed)
		}
		causes = append(causes, cause)
	}
	if causes == nil {
		causes = []string{"ample slots, as its stations share their work, their people or their hours,"}
	}
	return core.ParamErrorf("throughput", "no buffers can reach %g: with "+strings.Join(causes, " and ")+" the line makes about %.4g at most", append(args, mention.Throughput(most))...)
}
