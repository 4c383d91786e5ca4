package advice

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/parallel"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/whatif"
)

// A screening finds the promising sets of options. It runs some briefly, on the same random numbers and with slots by a rule
// of thumb, and learns from those which to run next.
type screening struct {
	*offer
	pair    *whatif.Pair
	stream  replicate.Stream
	seconds float64 // of a run
	runs    atomic.Int64

	money   float64 // that a set may take with its slots
	weights []float64
}

// How a screening works.
const (
	fewestRuns, usualRuns, runsPerOption = 60, 160, 6
	batch, mostIdle                      = 12, 4
	mostListed                           = 2048 // sets, beyond which they are bred
	slack                                = 1.3  // times the slots that would match the least cost so far, since the rule of thumb wastes some
)

// screen leaves the results in the baskets. It takes about the given seconds of a line as slow to simulate as the typical one.
func (o *offer) screen(ctx context.Context, typical *core.Line, seconds float64, advance func(float64)) (err error) {
	s := &screening{offer: o, stream: replicate.Stream{Seed: o.Seed, Purpose: replicate.Comparing}, money: math.Inf(1)}
	if o.Spend != nil {
		s.money = *o.Spend * (1 + 1e-12)
	}
	ample := owned(typical)
	for b := range ample {
		ample[b] += 3 // so that it is unlikely to stand still
	}
	if s.pair, err = whatif.NewPair(ctx, typical, ample, ample, s.stream, seconds/usualRuns); err != nil {
		return err
	}
	runs := min(max(int(seconds/s.pair.Least()), fewestRuns), usualRuns+runsPerOption*len(o.Options))
	s.seconds = seconds / float64(runs)
	random, isListed := rand.New(s.stream.Source()), o.meetAll(o.nothing(), 0, s.money, mostListed*10/max(o.Line.Len(), 10))
	for softness := 2; softness < len(o.all[0].capacities) && !isListed; softness++ {
		o.level(softness, s.money)
	}
	for next, idle := o.all[:1], 0; ; {
		if err := parallel.Each(ctx, parallel.Workers(o.Workers), len(next), func(ctx context.Context, _, n int) error { return s.run(ctx, next[n]) }); err != nil {
			return err
		}
		s.learn()
		done := float64(s.runs.Load()) / float64(runs)
		explores := done < 0.25
		if advance(done); !isListed {
			s.breed(random, explores)
		}
		if next = s.promising(); explores {
			rest := next[min(batch/3, len(next)):]
			random.Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
		}
		if next = next[:min(len(next), batch)]; len(next) == 0 { // it may take generations to breed a set with the capacity
			idle++
		}
		if done >= 1 || len(next) == 0 && (isListed || idle > mostIdle) {
			return nil
		}
	}
}

// slotMoney returns what a basket has left for slots, up to as many as a brief run can fill. With more it would not settle.
func (s *screening) slotMoney(b *basket) float64 {
	const stepsPerSlot, fewest = 32, 20
	each := min(max(float64(s.pair.Steps(s.seconds))/stepsPerSlot/float64(s.Line.NumBuffers()), fewest), mostAdded)
	if s.Spend == nil {
		return min(slack*(s.money-b.cost), each*b.shelf.price)
	}
	return min(s.money-b.cost, each*b.shelf.price)
}

// merit scores a basket that makes a throughput with some money in slots. For a throughput to reach, each percent that it lacks counts as a tenth more money.
func (s *screening) merit(b *basket, money, throughput float64) float64 {
	if s.Spend != nil {
		return throughput
	}
	return -(b.cost + money) * (1 + float64(10*max(1-throughput/s.Throughput, 0)))
}

// expect returns the merit that is predicted for a basket.
func (s *screening) expect(b *basket) float64 {
	short, enough := 0.0, s.slotMoney(b)
	for step := 0; s.Spend == nil && step < 8 && (step > 0 || s.predict(b, enough) >= s.Throughput); step++ {
		if money := math.Sqrt((short+b.shelf.price)*(enough+b.shelf.price)) - b.shelf.price; s.predict(b, money) >= s.Throughput {
			enough = money
		} else {
			short = money
		}
	}
	return s.merit(b, enough, s.predict(b, enough))
}

// run measures a basket with all the slots that it can afford and, for a throughput, with fewer for as long as it reaches that.
func (s *screening) run(ctx context.Context, b *basket) error {
	v, err := s.variant(b.set)
	if err != nil {
		return err
	}
	reaches := func(money float64) bool {
		pair := *s.pair
		if pair.Buffers, err = v.place(ctx, money); err != nil {
			return false
		}
		pair.Against = pair.Buffers
		_, measured, failure := pair.Run(ctx, v.Line, v.Line, s.stream, s.seconds)
		if s.runs.Add(1); !core.IsStandstill(failure) {
			err = failure
		}
		spent := v.price(pair.Buffers) - v.price(v.Lower)
		if err == nil && measured.Value > 0 {
			b.samples = append(b.samples, sample{spent, measured.Value})
		}
		if err == nil && (b.buffers == nil || measured.Value >= s.Throughput) {
			b.buffers, b.money, b.throughput = pair.Buffers, spent, measured.Value
		}
		return err == nil && measured.Value >= s.Throughput
	}
	if !reaches(s.slotMoney(b)) || s.Spend != nil || reaches(0) {
		return err
	}
	for short := b.shelf.price / float64(len(v.Lower)) / 2; err == nil && b.money-short > 0.04*(b.cost+b.money) && b.money > 1.1*short; {
		if money := math.Sqrt(short * b.money); !reaches(money) {
			short = money
		}
	}
	return err
}

// features are what a basket's output is told from, with some money in slots. The first has the weight 1.
func (s *screening) features(b *basket, money float64) []float64 {
	scarcity, least := 1/(2+b.shelf.slots(money)), b.capacities[0]
	x := []float64{b.capacities[2] - scarcity/2, 10, scarcity, math.Sqrt(scarcity)}
	for _, capacity := range b.capacities[1:] {
		x = append(x, capacity-least, 3*(capacity-least)*scarcity)
	}
	x = append(x, least-s.all[0].capacities[0])
	for n := range len(b.set) {
		x = append(x, 0.1*float64(b.set[n]))
	}
	return x
}

func (s *screening) predict(b *basket, money float64) float64 {
	x := s.features(b, money)
	for i, weight := range s.weights {
		x[0] += float64(weight * x[i+1])
	}
	return math.Exp(x[0])
}

// learn fits the logarithm of the output by ridge regression, most closely where it is high, and scores the baskets that have run.
func (s *screening) learn() {
	const ridge, near, trust = 1e-3, 0.05, 0.7
	tried, size := s.ranked(), len(s.features(s.all[0], 0))-1
	best := slices.MaxFunc(tried, func(a, b *basket) int { return cmp.Compare(a.throughput, b.throughput) }).throughput
	normal, right := mat.NewSymDense(size, nil), mat.NewVecDense(size, nil)
	for i := range size {
		normal.SetSym(i, i, ridge)
	}
	for _, b := range tried {
		for _, run := range b.samples {
			x := s.features(b, run.money)
			weight, row := 1/(1+math.Pow(math.Log(run.throughput/cmp.Or(s.Throughput, best))/near, 2)), mat.NewVecDense(size, x[1:])
			normal.SymRankOne(normal, weight, row)
			right.AddScaledVec(right, weight*(math.Log(run.throughput)-x[0]), row)
		}
	}
	var factors mat.Cholesky
	if weights := new(mat.VecDense); factors.Factorize(normal) && factors.SolveVecTo(weights, right) == nil {
		s.weights = weights.RawVector().Data
	}
	for _, b := range tried {
		switch {
		case s.Spend != nil:
			b.score = float64(trust*b.throughput) + float64((1-trust)*min(s.predict(b, b.money), 2*b.throughput))
		case b.throughput >= s.Throughput:
			b.score, s.money = s.merit(b, b.money, b.throughput), min(s.money, b.cost+b.money)
		default: // its limits may have left it money that it could not spend
			b.score = s.merit(b, max(b.money, s.slotMoney(b)), b.throughput)
		}
	}
}

// ranked returns the baskets that have run, the best first.
func (o *offer) ranked() []*basket {
	tried := slices.DeleteFunc(slices.Clone(o.all), func(b *basket) bool { return b.buffers == nil })
	slices.SortStableFunc(tried, func(a, b *basket) int { return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.cost, b.cost)) })
	return tried
}

// open scores the affordable baskets that are still to run, and returns them with the likeliest first.
func (s *screening) open() (open []*basket) {
	for _, b := range s.all {
		if b.buffers == nil && b.cost <= s.money {
			b.score, open = s.expect(b), append(open, b)
		}
	}
	slices.SortStableFunc(open, func(a, b *basket) int { return cmp.Compare(b.score, a.score) })
	return open
}

// promising returns those of them that have the capacity to win.
func (s *screening) promising() []*basket {
	const noise = 0.02
	floor := math.Log(cmp.Or(s.Throughput*(1-1e-9), (1-noise)*s.ranked()[0].throughput))
	return slices.DeleteFunc(s.open(), func(b *basket) bool { return b.capacities[0] < floor })
}

// breed meets sets near the best that have run and the likeliest that have not, and at first far from them too.
func (s *screening) breed(random *rand.Rand, explores bool) {
	const generations, parents, children = 3, 6, 12
	for range generations {
		for _, best := range [][]*basket{s.ranked(), s.open()} {
			for _, parent := range best[:min(len(best), parents)] {
				for child := range children {
					added := random.IntN(3)
					if explores && child%2 == 0 {
						added = random.IntN(len(s.Options))
					}
					s.mutate(parent.set, added, s.money, random)
				}
			}
		}
	}
}
