package advice_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
)

// shortLine draws one that the Markov chain can solve, and a twin that it cannot, though no run could tell them apart.
func shortLine(t testing.TB, seed uint64, plant bool) (line, twin *core.Line) {
	random := rand.New(rand.NewPCG(seed, 13))
	stations := make([]core.Station, 3+seed%2)
	for i := range stations {
		stations[i] = core.Station{Time: 0.8 + 0.4*random.Float64(), CV: 1}
		if i%2 == 0 {
			stations[i].MTBF, stations[i].MTTR = 50+100*random.Float64(), 3+10*random.Float64()
		}
	}
	if seed%3 == 0 {
		stations[0].Feeds = 2
	}
	if seed == 2 {
		stations[1].Stops = ref.Must(core.NewStops(core.Stop{Time: ref.Must(core.NewDistribution(core.Gamma, 4, 1))(t), MTBF: 20}))(t)
	}
	if plant {
		stations[1].Scrap = 0.1
	}
	line = ref.Must(core.NewLine(stations))(t)
	stations[1].CV = 1 + 1e-6
	return line, ref.Must(core.NewLine(stations))(t)
}

func TestImprovementsAgreeWithTheChain(t *testing.T) {
	for seed := range uint64(5) {
		line, twin := shortLine(t, seed, seed == 4)
		buffers := ref.Each(line, 2)
		exact := ref.Must(advice.Improvements(t.Context(), advice.Survey{Line: line, Buffers: buffers, By: 0.2}))(t)
		simulated := ref.Must(advice.Improvements(t.Context(), advice.Survey{Line: twin, Buffers: buffers, By: 0.2, Effort: 0.1}))(t)
		if !exact.Exact || simulated.Exact || len(exact.Improvements) != len(simulated.Improvements) {
			t.Fatalf("got %+v and %+v", exact, simulated)
		}
		for _, got := range simulated.Improvements {
			want := exact.Improvements[slices.IndexFunc(exact.Improvements, func(row advice.Improvement) bool { return row.Station == got.Station && row.Change == got.Change })]
			if math.Abs(got.Gain-want.Gain) > got.Error || got.Error > 0.03 {
				t.Errorf("line %d: got %+v, want %g", seed, got, want.Gain)
			}
		}
		// A station's share of the critical path is the elasticity of the throughput by all of its times.
		base := ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, buffers))(t).Throughput
		for i, share := range exact.Bottlenecks {
			const step = 1e-3
			stations := line.Stations()
			s := &stations[i]
			s.Rate, s.Time, s.MTBF, s.MTTR = 0, s.Time*(1-step), s.MTBF*(1-step), s.MTTR*(1-step)
			faster := ref.Must(markov.Evaluator{}.Evaluate(t.Context(), ref.Must(core.NewLine(stations))(t), buffers))(t).Throughput
			if want := (faster/base - 1) / step; math.Abs(share-want) > 0.015 {
				t.Errorf("line %d, station %d: got a share of %g, want %g", seed, i, share, want)
			}
		}
	}
}

func TestImprovementsOfASteadyLine(t *testing.T) {
	line := ref.Must(core.NewLine([]core.Station{{Time: 7}, {Time: 10}, {Time: 8}}))(t)
	r := ref.Must(advice.Improvements(t.Context(), advice.Survey{Line: line, Buffers: []int{1, 1}, Effort: 0.01}))(t)
	for i, want := range []float64{10.0/8 - 1, 10.0/9 - 1, 0} {
		if got := r.Improvements[i]; math.Abs(got.Gain-want) > got.Error || got.Error > 1e-3 {
			t.Errorf("row %d: got %+v, want %g", i, got, want)
		}
	}
	if r.Bottlenecks[1] < 0.999 {
		t.Errorf("got shares of %v", r.Bottlenecks)
	}
}

func TestShorterChangeoversAtABottleneck(t *testing.T) {
	stops := ref.Must(core.NewStops(core.Stop{Time: ref.Must(core.NewDistribution(core.Gamma, 50, 0))(t), Parts: 100}))(t)
	line := ref.Must(core.NewLine([]core.Station{{Time: 1, CV: 0.1, Stops: stops}, {Time: 0.2}}))(t)
	rows := ref.Must(advice.Improvements(t.Context(), advice.Survey{Line: line, Buffers: []int{1}, Effort: 0.05}))(t).Improvements
	row := rows[slices.IndexFunc(rows, func(row advice.Improvement) bool { return row.Change == advice.ShorterStops })]
	if want := 1.5/1.45 - 1; math.Abs(row.Gain-want) > row.Error || row.Error > 1e-3 {
		t.Errorf("got %+v, want %g", row, want)
	}
}

func TestFreeSlotsReachAThroughput(t *testing.T) {
	line := ref.Must(ref.Must(ref.Balanced(t, 3).WithLimits(nil, []int{4, 4}))(t).WithSlotCosts([]float64{0, 0}))(t)
	if a := advise(t, advice.Request{Line: line, Throughput: 0.6}); a.Cost != 0 || a.Proposed.Throughput < 0.6 {
		t.Errorf("got %+v", a.Solution)
	}
}

// everyAllocation visits those with up to most slots in each buffer.
func everyAllocation(buffers []int, from, most int, visit func()) {
	if from == len(buffers) {
		visit()
		return
	}
	for buffers[from] = 0; buffers[from] <= most; buffers[from]++ {
		everyAllocation(buffers, from+1, most, visit)
	}
}

// pricedLoss returns by how much advice under simulation falls short of the best that a budget
// affords, and how much more than the least it pays for a throughput and its safety margin. It requires the chain's to be the best.
func pricedLoss(t testing.TB, seed uint64, effort float64) (loss, excess float64) {
	const most = 7
	line, twin := shortLine(t, seed, false)
	random, costs := rand.New(rand.NewPCG(seed, 14)), make([]float64, line.Len()-1)
	for i := range costs {
		costs[i] = math.Round(100 * math.Pow(9, random.Float64()))
	}
	line, twin = ref.Must(line.WithSlotCosts(costs))(t), ref.Must(twin.WithSlotCosts(costs))(t)
	throughput := func(buffers []int) float64 {
		return ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, buffers))(t).Throughput
	}
	budget, target, buffers := line.Cost(ref.Each(line, 3)), 0.999*throughput(ref.Each(line, 3)), ref.Each(line, 0)
	best, costOf := 0.0, map[float64]float64{} // by throughput
	everyAllocation(buffers, 0, most, func() {
		made, cost := throughput(buffers), line.Cost(buffers)
		if costOf[made] = cost; cost <= budget {
			best = max(best, made)
		}
	})
	cheapest := func(target float64) float64 {
		least := math.Inf(1)
		for made, cost := range costOf {
			if made >= target {
				least = min(least, cost)
			}
		}
		return least
	}
	ask := func(line *core.Line, budget *float64, target, effort float64) *advice.Advice {
		return ref.Must(advice.Advise(t.Context(), advice.Request{Line: line, Budget: budget, Throughput: target, Upper: ref.Each(line, most), Effort: effort}))(t)
	}
	if a, b := ask(line, &budget, 0, 1), ask(line, nil, target, 1); a.Proposed.Throughput != best || b.Cost != cheapest(target) || !a.Proven || !b.Proven {
		t.Errorf("line %d: got %g and a cost of %g, want %g and %g", seed, a.Proposed.Throughput, b.Cost, best, cheapest(target))
	}
	spent, reached := ask(twin, &budget, 0, effort), ask(twin, nil, target, effort)
	if spent.Cost > budget || !spent.Proposed.Sampled || throughput(reached.Proposed.Buffers) < target {
		t.Errorf("line %d: got %v for %g, and %v for the throughput", seed, spent.Proposed.Buffers, budget, reached.Proposed.Buffers)
	}
	return 1 - throughput(spent.Proposed.Buffers)/best, reached.Cost/cheapest(target+2*reached.Proposed.Error) - 1
}

func TestSlotsThatCost(t *testing.T) {
	for seed := range uint64(4) {
		if loss, excess := pricedLoss(t, seed, 0.2); loss > 0.0015 || excess > 0.01 {
			t.Errorf("line %d: a budget loses %g, and a throughput costs %g too much", seed, loss, excess)
		}
	}
}

func TestBadBudgets(t *testing.T) {
	line, _ := shortLine(t, 2, false)
	free := ref.Must(line.WithSlotCosts([]float64{0, 5}))(t)
	for want, r := range map[string]advice.Request{
		"not negative":      {Line: line, Budget: new(-1.0)},
		"must have cost 4":  {Line: line, Budget: new(3.0), Lower: []int{2, 2}},
		"has free slots":    {Line: free, Budget: new(10.0)},
		"no upper bound":    {Line: free, Throughput: 0.5},
		"only one of":       {Line: line, Budget: new(3.0), Slots: new(3)},
		"more than the lim": {Line: line, Budget: new(1e300)},
	} {
		if _, err := advice.Advise(t.Context(), r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if a := ref.Must(advice.Advise(t.Context(), advice.Request{Line: free, Budget: new(12.0), Upper: []int{4, 9}}))(t); !slices.Equal(a.Proposed.Buffers, []int{4, 2}) || a.Cost != 10 {
		t.Errorf("got %v for %g", a.Proposed.Buffers, a.Cost)
	}
}

// BenchmarkBudget gives the worst of 30 short lines.
func BenchmarkBudget(b *testing.B) {
	var loss, excess float64
	for b.Loop() {
		for seed := range uint64(30) {
			l, e := pricedLoss(b, 100+seed, 1)
			loss, excess = max(loss, l), max(excess, e)
		}
	}
	b.ReportMetric(100*loss, "%-loss")
	b.ReportMetric(100*excess, "%-excess-cost")
}

// BenchmarkImprovements gives the greatest error among the ten best rows.
func BenchmarkImprovements(b *testing.B) {
	cases := map[string]ref.RealCase{}
	for _, c := range ref.RealCases(b) {
		if c.Line.Len() == 30 {
			drawn := ref.NewRealCase(b, c.Family, 30, 1)
			drawn.Best = ref.Each(drawn.Line, drawn.Slots/29)
			cases["known/"+c.Name()], cases["drawn/"+c.Name()] = c, drawn
		}
	}
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		c := cases[name]
		b.Run(name, func(b *testing.B) {
			sweep, worst := ref.SweepSolve(b), 0.0
			for b.Loop() {
				r := ref.Must(advice.Improvements(b.Context(), advice.Survey{Line: c.Line, Buffers: c.Best}))(b)
				for _, row := range r.Improvements[:10] {
					worst = max(worst, row.Error)
				}
			}
			b.ReportMetric(ref.Ratio(b, sweep), "sweep-solves")
			b.ReportMetric(100*worst, "%-error")
		})
	}
}
