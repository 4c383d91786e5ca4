package advice_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/internal/stretch"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
)

func optionOf(t testing.TB, line *core.Line, name string, cost float64, change func(*core.Spec)) core.Option {
	spec := line.Spec()
	change(&spec)
	return core.Option{Name: name, Cost: cost, Line: ref.Must(spec.Line())(t)}
}

func chosenNames(a *advice.Advice) (names []string) {
	for _, option := range a.Purchase.Chosen {
		names = append(names, option.Name)
	}
	return names
}

// twins has two near bottlenecks. Each of their options alone gains less than the cheaper one elsewhere.
func twins(t testing.TB) advice.Request {
	line := ref.Must(core.Spec{
		Stations: []core.Station{{Time: 0.8, CV: 0.5}, {Time: 1, CV: 0.5}, {Time: 0.99, CV: 0.5}}, Buffers: []int{1, 3}, MaxBuffers: []int{3, 4}, SlotCosts: []float64{4, 4},
	}.Line())(t)
	faster := func(i int, cost, time float64) core.Option {
		return optionOf(t, line, fmt.Sprint(i, "@", time), cost, func(s *core.Spec) { s.Stations[i].Rate, s.Stations[i].Time = 0, time })
	}
	return advice.Request{Line: line, Effort: 0.03, Options: []core.Option{faster(0, 15, 0.4), faster(1, 30, 0.75), faster(2, 30, 0.75), faster(2, 70, 0.5)}}
}

// eachSet yields the line and the cost of every set of options that go together.
func eachSet(r advice.Request, yield func(line *core.Line, cost float64)) {
	for mask := range 1 << len(r.Options) {
		var chosen []core.Option
		cost := 0.0
		for n, option := range r.Options {
			if mask>>n&1 == 1 {
				chosen, cost = append(chosen, option), cost+option.Cost
			}
		}
		if line, err := r.Line.WithOptions(chosen); err == nil {
			yield(line, cost)
		}
	}
}

func TestPurchasesAreThoseOfTryingEverythingUnderTheChain(t *testing.T) {
	ref.Slow(t)
	t.Parallel()
	r := twins(t)
	var costs, throughputs []float64
	eachSet(r, func(line *core.Line, cost float64) {
		for _, buffers := range [][]int{{1, 3}, {2, 3}, {3, 3}, {1, 4}, {2, 4}, {3, 4}} {
			costs = append(costs, cost+4*float64(core.Slots(buffers)-4))
			throughputs = append(throughputs, ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, buffers))(t).Throughput)
		}
	})
	for _, want := range []struct{ spend, throughput float64 }{{spend: 0}, {spend: 9}, {spend: 50}, {spend: 68}, {spend: 1e6}, {throughput: 0.5}, {throughput: 0.94}, {throughput: 1.15}} {
		most, least := 0.0, math.Inf(1)
		for n, cost := range costs {
			if cost <= want.spend {
				most = max(most, throughputs[n])
			}
			if throughputs[n] >= want.throughput {
				least = min(least, cost)
			}
		}
		if r.Spend, r.Throughput = nil, want.throughput; want.throughput == 0 {
			r.Spend = &want.spend
		}
		a := ref.Must(advice.Advise(t.Context(), r))(t)
		got := ref.Must(markov.Evaluator{}.Evaluate(t.Context(), a.Proposed.Line, a.Proposed.Buffers))(t).Throughput
		if r.Spend != nil && (a.Cost > want.spend || got < 0.999*most) || r.Spend == nil && (a.Cost != least || got < want.throughput) {
			t.Errorf("%+v: %q and %v make %g for %g; the best makes %g, and the cheapest costs %g", want, chosenNames(a), a.Proposed.Buffers, got, a.Cost, most, least)
		}
		if gain := got/throughputs[0] - 1; math.Abs(a.Gain-gain) > 2*a.GainError+1e-12 {
			t.Errorf("%+v: the gain is %g ± %g, want %g", want, a.Gain, a.GainError, gain)
		}
	}
}

func TestWhatGainsNothingIsNotBought(t *testing.T) {
	ref.Slow(t)
	t.Parallel()
	line := ref.Must(core.Spec{Stations: []core.Station{{Time: 1, CV: 0.1}, {Time: 2, CV: 0.1}, {Time: 1, CV: 0.1}}, Buffers: []int{3, 3}}.Line())(t)
	r := advice.Request{Line: line, Spend: new(1e9), Effort: 0.02, Options: []core.Option{
		optionOf(t, line, "idle", 5, func(s *core.Spec) { s.Stations[0].Machines = 2 }),
		optionOf(t, line, "useful", 50, func(s *core.Spec) { s.Stations[1].Rate, s.Stations[1].Time = 0, 1.6 }),
	}}
	if a := ref.Must(advice.Advise(t.Context(), r))(t); !slices.Equal(chosenNames(a), []string{"useful"}) || a.Cost != 50 {
		t.Errorf("bought %q and %v for %g", chosenNames(a), a.Purchase.Added, a.Cost)
	}
}

func TestAPurchaseIsTheSameOnAnyWorkersAndSurvivesAnInterruption(t *testing.T) {
	t.Parallel()
	r := twins(t)
	r.Spend, r.Workers = new(68.0), 1
	one := ref.Must(advice.Advise(t.Context(), r))(t)
	if r.Workers = 3; ref.Must(advice.Advise(t.Context(), r))(t).Gain != one.Gain {
		t.Error("three workers give another gain than one")
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	a, err := advice.Advise(core.WithProgress(ctx, func(p core.Progress) {
		if p.Fraction > 0.4 {
			cancel()
		}
	}), r)
	if !errors.Is(err, context.Canceled) || a == nil || a.Solution.Stopped != search.Interrupted || a.Baseline != nil || !slices.Equal(chosenNames(a), chosenNames(one)) {
		t.Errorf("got %+v, %v", a, err)
	}
}

func TestAThroughputBeyondAllOptionsIsRefused(t *testing.T) {
	r := twins(t)
	r.Throughput = 1.4
	if _, err := advice.Advise(t.Context(), r); err == nil || !strings.Contains(err.Error(), "1.333") {
		t.Errorf("got %v, want the capacity with the best options", err)
	}
}

func TestManyOptionsThatPayOnlyTogetherAreFound(t *testing.T) {
	ref.Slow(t)
	t.Parallel()
	line := ref.Must(core.Spec{Stations: slices.Repeat([]core.Station{{Time: 1, CV: 0.05}}, 15), Buffers: slices.Repeat([]int{2}, 14), MaxBuffers: slices.Repeat([]int{2}, 14)}.Line())(t)
	r := advice.Request{Line: line, Effort: 0.01}
	for i := range line.Len() {
		r.Options = append(r.Options,
			optionOf(t, line, fmt.Sprint("faster ", i), 10, func(s *core.Spec) { s.Stations[i].Rate, s.Stations[i].Time = 0, 0.8 }),
			optionOf(t, line, fmt.Sprint("steadier ", i), 7, func(s *core.Spec) { s.Stations[i].CV = 0.04 }))
	}
	for _, r.Throughput = range []float64{0, 1.2} {
		if r.Spend = nil; r.Throughput == 0 {
			r.Spend = new(150.0)
		}
		if a := ref.Must(advice.Advise(t.Context(), r))(t); a.Cost != 150 || a.Proposed.Throughput < 1.2 {
			t.Errorf("for the throughput %g: %q make %g for %g", r.Throughput, chosenNames(a), a.Proposed.Throughput, a.Cost)
		}
	}
}

// drawOffer gives a line options, mostly at its slower stations, and money for some of them.
func drawOffer(t testing.TB, line *core.Line, options int, seed uint64) advice.Request {
	random := rand.New(rand.NewPCG(seed, 22))
	spec, order := line.Spec(), random.Perm(line.Len())
	spec.Buffers, spec.SlotCosts = ref.Each(line, 3), nil
	for range line.NumBuffers() {
		spec.SlotCosts = append(spec.SlotCosts, float64(1+random.IntN(3)*int(seed%2)))
	}
	r := advice.Request{Line: ref.Must(spec.Line())(t), Spend: new(float64(60 + 4*options))}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(line.CapacityOf(i), line.CapacityOf(j)) })
	for len(r.Options) < options {
		spec, kind := r.Line.Spec(), random.IntN(5)
		s, cost := stretch.Station{Station: &spec.Stations[order[int(math.Pow(random.Float64(), 1.5)*float64(len(order)))]]}, 8+16*random.Float64()
		switch {
		case kind == 0:
			s.Machines, cost = s.Machines+1, 2*cost
		case kind == 1:
			s.Cycles(0.75+0.2*random.Float64(), 1)
		case kind == 2 && s.Fails():
			s.Scale(&s.MTTR, &s.Repair, 0.4)
		case kind == 3 && s.CV > 0.2:
			s.Cycles(1, 0.5)
		case kind == 4 && spec.Crews != nil:
			spec.Crews[random.IntN(len(spec.Crews))].Members++
		default:
			continue
		}
		r.Options = append(r.Options, core.Option{Name: fmt.Sprint(len(r.Options)), Cost: math.Round(cost), Line: ref.Must(spec.Line())(t)})
	}
	return r
}

// tryEverySet advises roughly on every affordable set that has the capacity to win, and fully on the best.
func tryEverySet(b *testing.B, r advice.Request, work float64) (best float64) {
	var requests []advice.Request
	rough := map[*core.Line]float64{}
	eachSet(r, func(line *core.Line, cost float64) {
		if cost <= *r.Spend {
			requests = append(requests, advice.Request{Line: line, Budget: new(*r.Spend - cost + line.Cost(line.Buffers())), Lower: line.Buffers(), Seed: 1, Effort: 0.04})
		}
	})
	slices.SortFunc(requests, func(a, b advice.Request) int { return cmp.Compare(b.Line.Capacity(), a.Line.Capacity()) })
	for _, r := range requests {
		if r.Line.Capacity() >= 0.99*best {
			rough[r.Line] = ref.Must(advice.Advise(b.Context(), r))(b).Proposed.Throughput
			best = max(best, rough[r.Line])
		}
	}
	best = 0
	slices.SortFunc(requests, func(a, b advice.Request) int { return cmp.Compare(rough[b.Line], rough[a.Line]) })
	for _, r := range requests[:5] {
		r.Effort = 1
		best = max(best, truth(b, r.Line, ref.Must(advice.Advise(b.Context(), r))(b).Proposed.Buffers, work).Throughput)
	}
	return best
}

// BenchmarkPurchase gives the loss against trying every set of 10 options, and with 30 against three times the effort.
// It also asks for nearly the same throughput, which should cost no more.
func BenchmarkPurchase(b *testing.B) {
	const work = 1e8
	network := func(people bool, seed uint64) (line *core.Line) {
		for seed *= 100; line == nil || line.Len() < 8 || line.Len() > 10; seed++ {
			line = ref.NewNetwork(b, people, 4, seed)
		}
		return line
	}
	lines := []*core.Line{ref.NewPlant(b, ref.Everything, 9, 3, 1), network(false, 1), network(true, 2), network(true, 3)}
	for n, family := range ref.Families {
		lines = append(lines, ref.NewRealCase(b, family, 8+n%3, 70).Line)
	}
	for n, line := range lines {
		for _, options := range []int{10, 30} {
			b.Run(fmt.Sprintf("options=%d/line=%d", options, n), func(b *testing.B) {
				r, best := drawOffer(b, line, options, uint64(n)), 0.0
				a, reverse := timed(b, r), r
				reverse.Spend, reverse.Throughput = nil, 0.995*a.Proposed.Throughput
				b.ReportMetric(ref.Must(advice.Advise(b.Context(), reverse))(b).Cost/a.Cost, "cost-of-99.5%")
				if r.Effort, r.Seed = 3, 1; options == 10 {
					best = tryEverySet(b, r, work)
				} else {
					more := ref.Must(advice.Advise(b.Context(), r))(b).Proposed
					best = truth(b, more.Line, more.Buffers, work).Throughput
				}
				b.ReportMetric(100*(1-truth(b, a.Proposed.Line, a.Proposed.Buffers, work).Throughput/best), "%-loss")
				b.ReportMetric(100*a.Gain, "%-gain")
			})
		}
	}
}
