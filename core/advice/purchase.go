package advice

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/parallel"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/simopt"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// A Purchase is what new money buys. The proposal's line has its options.
type Purchase struct {
	Chosen []core.Option
	Added  []int // slots, by buffer
}

// The shares of a purchase's work. In each heat the best baskets so far get their slots searched, and run on the same new random numbers.
const screenShare, finalShare, confirmShare = 0.3, 0.14, 0.03

// targetShare stands for the final one if there is a throughput to reach, since the error of its runs costs slots.
const targetShare = 0.18

var heats = []struct {
	baskets int
	share   float64
}{{16, 0.22}, {6, 0.16}, {2, 0.1}}

// A buyer chooses options and slots.
type buyer struct {
	*offer
	typical *core.Line // the slowest to simulate
	seconds float64
	tried   int64 // allocations
}

// buy is Advise for new money.
func (r *Request) buy(ctx context.Context, began time.Time) (*Advice, error) {
	y, err := r.newBuyer()
	if err != nil {
		return nil, err
	}
	choosing, stopped := core.WithProgress(ctx, nil), search.LocalOptimum
	if r.TimeLimit > 0 {
		var cancel context.CancelFunc
		choosing, cancel = context.WithTimeout(choosing, r.TimeLimit*4/5)
		defer cancel()
	}
	field, err := y.choose(choosing, func(done float64) { core.Report(ctx, core.Progress{Task: "advise", Fraction: min(done, 1)}) })
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		field, stopped, err = append(field, y.all[0]), search.TimeLimit, nil
	}
	var a *Advice
	if err == nil {
		a, err = y.decide(core.WithProgress(ctx, nil), field, began)
	}
	if err != nil && (ctx.Err() == nil || len(field) == 0 || field[0].buffers == nil) {
		return nil, err
	} else if err != nil {
		best := field[0]
		v, _ := y.variant(best.set) // it has run
		a, stopped = y.advice(best.set, v, &core.Evaluation{Line: v.Line, Buffers: best.buffers, Method: sim.Evaluator{}.Name(), Throughput: best.throughput, Sampled: true}), search.Interrupted
	}
	a.Solution = &search.Solution{
		Buffers: slices.Clone(a.Proposed.Buffers), Throughput: a.Proposed.Throughput, Objective: a.Proposed.Throughput, Evaluation: a.Proposed,
		Method: "advise", Evaluator: a.Proposed.Method, Evaluations: y.tried + int64(len(y.ranked())), Stopped: stopped, Elapsed: time.Since(began),
	}
	return a, err
}

func isOutOfReach(err error) bool {
	fault := new(core.ParamError)
	return errors.As(err, &fault) && fault.Param == "throughput"
}

func (r *Request) newBuyer() (*buyer, error) {
	const searches, least, most, fewestSearches, usualOptions = 14, 10, 15, 2.5, 10.0
	y := &buyer{offer: &offer{Request: r, baskets: map[set]*basket{}}, typical: r.Line}
	if _, err := y.variant(y.nothing()); err != nil {
		return nil, err
	} else if must := y.meet(y.nothing()).cost; r.Spend != nil && must > *r.Spend {
		return nil, core.ParamErrorf("spend", "got %.10g, but the slots that the buffers must add cost %.10g", *r.Spend, must)
	}
	for n, option := range r.Options {
		v, err := y.variant(y.nothing().toggled(n))
		if err == nil {
			err = sim.Evaluator{}.Check(v.Line, v.Lower)
		}
		if err != nil {
			return nil, core.ParamErrorf("options", "%q: %w", option.Name, err)
		} else if replicate.NewModel(v.Line).Cost().Measure > replicate.NewModel(y.typical).Cost().Measure {
			y.typical = v.Line
		}
	}
	one := simopt.ForSlots(y.typical, 1).Search
	y.seconds = r.Effort * max(min(max(searches*one, least), most), fewestSearches*one) * math.Sqrt(max(float64(len(r.Options))/usualOptions, 1))
	return y, nil
}

// choose returns some baskets with the best first, also with an error.
func (y *buyer) choose(ctx context.Context, advance func(float64)) ([]*basket, error) {
	err := y.screen(ctx, y.typical, screenShare*y.seconds, func(done float64) { advance(done * screenShare) })
	field, done := y.ranked(), screenShare
	if y.Spend == nil && len(field) > 0 {
		field = y.contenders(field)
	}
	for round := 0; err == nil && round < len(heats) && len(field) > 1; round++ {
		heat := heats[round]
		if y.Spend == nil && heat.baskets == 2 { // both get a full search
			break
		}
		err = y.race(ctx, field[:min(len(field), heat.baskets)], uint64(round+1), heat.share*y.seconds/float64(max(min(len(field), heat.baskets), heat.baskets/2)))
		done += heat.share
		advance(done)
	}
	return field, err
}

// contenders returns the baskets that may reach a throughput for the least or, if none has reached it, those that seem to need the least.
func (y *buyer) contenders(field []*basket) []*basket {
	const dearest = 1.5
	reaches := func(b *basket) bool { return b.throughput >= y.Throughput }
	first := slices.IndexFunc(field, reaches)
	if first < 0 {
		field = slices.Clone(field)
		slices.SortStableFunc(field, func(a, b *basket) int {
			return cmp.Or(cmp.Compare(a.cost+a.needs(a.money, y.Throughput), b.cost+b.needs(b.money, y.Throughput)), cmp.Compare(b.throughput, a.throughput))
		})
		if ablest := slices.MaxFunc(y.all, func(a, b *basket) int { return slices.Compare(a.capacities, b.capacities) }); math.Exp(ablest.capacities[0]) < y.Throughput {
			return []*basket{ablest} // its search says what is out of reach
		}
		return field[:min(len(field), heats[1].baskets)]
	}
	near := slices.DeleteFunc(slices.Clone(field), func(b *basket) bool {
		return b.score < dearest*field[first].score || math.Exp(b.capacities[0]) < y.Throughput*(1-1e-9)
	})
	// A short run may flatter, so one that has room to spare goes along.
	safest := slices.MaxFunc(field, func(a, b *basket) int { return cmp.Compare(a.throughput, b.throughput) })
	if near = near[:min(len(near), heats[0].baskets-1)]; !slices.Contains(near, safest) {
		near = append(near, safest)
	}
	return near
}

// race puts the best of some baskets first. Each takes about the given seconds. For a throughput, each spends what it seems to need, and so corrects that.
func (y *buyer) race(ctx context.Context, field []*basket, round uint64, seconds float64) error {
	solutions, variants := make([]*search.Solution, len(field)), make([]*variant, len(field))
	err := parallel.Each(ctx, parallel.Workers(y.Workers), len(field), func(ctx context.Context, _, n int) (err error) {
		if variants[n], err = y.variant(field[n].set); err == nil {
			variants[n].Seed, variants[n].Throughput = y.Seed+round<<32, 0
			solutions[n], err = y.allocate(ctx, field[n], variants[n], 0.6*seconds, 0.4*seconds)
		}
		if core.IsStandstill(err) {
			return nil
		}
		return err
	})
	if err != nil {
		return err
	}
	for n, b := range field {
		if b.score = math.Inf(-1); solutions[n] == nil {
			continue
		}
		y.tried += solutions[n].Evaluations
		b.buffers, b.throughput, b.score = solutions[n].Buffers, solutions[n].Throughput, solutions[n].Throughput
		if v := variants[n]; y.Spend == nil {
			b.money = b.needs(v.price(b.buffers)-v.price(v.Lower), y.Throughput)
			b.score = -b.cost - b.money
		}
	}
	slices.SortStableFunc(field, func(a, b *basket) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(b.throughput, a.throughput))
	})
	return nil
}

// allocate searches a basket's slots from its best so far, and confirms them, in about the given seconds.
func (y *buyer) allocate(ctx context.Context, b *basket, v *variant, searching, confirming float64) (_ *search.Solution, err error) {
	r, evaluator := v.Request, sim.Evaluator{Seed: v.Seed, Workers: v.Workers}
	if b.buffers != nil {
		if r.Line, err = v.Line.WithBuffers(b.buffers); err != nil {
			return nil, err
		}
	}
	if money := b.money; r.Throughput == 0 {
		if y.Spend != nil {
			money = *y.Spend - b.cost
		}
		r.Budget, r.Effort = new(v.budget(min(money, b.shelf.ample()))), searching/simopt.ForSlots(v.Line, 1).Search
		evaluator.Parts = simopt.Parts(y.typical, confirming)
	} else {
		whole := simopt.ForTarget(v.Line, 1)
		r.Effort = (searching + confirming) / (whole.Search + 5*whole.Confirm)
	}
	r.Effort = min(r.Effort, search.MaxEffort)
	return r.search(ctx, evaluator, r.settings(v.TimeLimit))
}

// decide concludes with the best basket or, for a throughput, with the cheaper of the first two that reach it.
func (y *buyer) decide(ctx context.Context, field []*basket, began time.Time) (best *Advice, refusal error) {
	for _, b := range field {
		if best != nil && (y.Spend != nil || b.cost >= best.Cost || math.IsInf(b.score, -1)) {
			break
		}
		a, err := y.conclude(ctx, b, y.timeLeft(began))
		switch {
		case isOutOfReach(err):
			refusal = cmp.Or(refusal, err)
		case err != nil:
			return nil, err
		case best == nil:
			best = a
		case a.Cost < best.Cost:
			return a, nil
		default:
			return best, nil
		}
	}
	if best == nil {
		return nil, refusal
	}
	return best, nil
}

// conclude gives the winner its slots, leaves out what gains nothing, and measures the gain on numbers that played no part.
func (y *buyer) conclude(ctx context.Context, b *basket, limit time.Duration) (*Advice, error) {
	v, err := y.variant(b.set)
	if err != nil {
		return nil, err
	}
	confirming := simopt.Budget{Confirm: confirmShare * y.seconds}.Within(y.TimeLimit).Confirm
	searching := targetShare * y.seconds
	if v.Workers, v.TimeLimit = y.Workers, limit; y.Spend != nil {
		v.Seed, searching = y.Seed+1<<40, finalShare*y.seconds
	}
	solution, err := y.allocate(ctx, b, v, searching, confirming)
	if isOutOfReach(err) && b.set != y.nothing() {
		return nil, core.ParamErrorf("throughput", "with the best of the options, %w", errors.Unwrap(err))
	} else if err != nil {
		return nil, err
	}
	y.tried += solution.Evaluations
	s, proposed := b.set, solution.Evaluation
	simulation := sim.Evaluator{Seed: y.Seed, Workers: y.Workers, Parts: proposed.Parts}
	if y.Spend != nil {
		buffers := solution.Buffers
		if s, buffers, err = y.trim(ctx, s, buffers, confirming/3); err != nil {
			return nil, err
		}
		v, _ = y.variant(s) // it has run
		if proposed, err = simulation.Fresh().Evaluate(ctx, v.Line, buffers); err != nil {
			return nil, err
		}
	}
	proposed.Line = v.Line // with the buffers that it owns, and not with those that its search began at
	a := y.advice(s, v, proposed)
	if present := owned(y.Line); s == y.nothing() && slices.Equal(present, proposed.Buffers) {
		a.Baseline = proposed
	} else if a.Baseline, err = simulation.Fresh().Evaluate(ctx, y.Line, present); core.IsStandstill(err) {
		a.standStill(y.Line, present, err)
	} else if err != nil {
		return nil, err
	} else if a.Gain, a.GainError, err = sim.Gain(proposed, a.Baseline); err != nil {
		return nil, err
	}
	return a, nil
}

func (y *buyer) advice(s set, v *variant, proposed *core.Evaluation) *Advice {
	chosen, cost := y.chosen(s)
	return &Advice{Proposed: proposed, Cost: cost + v.price(proposed.Buffers), Purchase: &Purchase{chosen, v.added(proposed.Buffers)}}
}

// trim leaves out options, the dearest first, and halves the added slots, for as long as all that loses next to nothing.
func (y *buyer) trim(ctx context.Context, s set, buffers []int, seconds float64) (_ set, _ []int, err error) {
	simulation := sim.Evaluator{Seed: y.Seed + 1<<41, Workers: y.Workers, Parts: simopt.Parts(y.typical, seconds)}
	var whole *core.Evaluation
	suffices := func(s set, buffers []int) bool {
		v, invalid := y.variant(s)
		if err != nil || invalid != nil || !v.allows(buffers, math.Inf(1)) {
			return false
		} else if _, cost := y.chosen(s); whole != nil && cost+v.price(buffers) > *y.Spend {
			return false
		}
		e, failure := simulation.Evaluate(ctx, v.Line, buffers)
		if err = ctx.Err(); failure != nil {
			return false
		}
		whole = cmp.Or(whole, e)
		gain, gainError, failure := sim.Gain(e, whole)
		return failure == nil && asGood(gain, gainError) || e == whole
	}
	if !suffices(s, buffers) {
		return s, buffers, err
	}
	order := make([]int, len(s))
	for n := range order {
		order[n] = n
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(y.Options[j].Cost, y.Options[i].Cost) })
	for _, n := range order {
		if s.has(n) && suffices(s.toggled(n), buffers) {
			s = s.toggled(n)
		}
	}
	v, _ := y.variant(s) // it has run
	for {
		fewer := slices.Clone(buffers)
		for b, least := range v.Lower {
			fewer[b] = least + (buffers[b]-least)/2
		}
		if slices.Equal(fewer, buffers) || !suffices(s, fewer) {
			return s, buffers, err
		}
		buffers = fewer
	}
}
