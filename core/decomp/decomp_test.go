package decomp_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
)

var wildSizes = []int{0, 0, 1, 2, 3, 7, 40, 300, 1e6, 1e9}

func evaluate(t ref.T, line *core.Line, buffers []int) *core.Evaluation {
	t.Helper()
	return ref.Must(decomp.Evaluator{}.Evaluate(context.Background(), line, buffers))(t)
}

func TestReferenceValues(t *testing.T) {
	for _, c := range slices.Concat(ref.Cases(t, "decompose"), ref.Cases(t, "optimum_decompose")) {
		ref.Near(t, "throughput", evaluate(t, c.Line(t), c.Buffers).Throughput, c.Throughput, 1e-9)
	}
}

func TestMeasuresMatchSweeps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.Uneven(t, rapid.IntRange(2, 12).Draw(t, "k"), rapid.Uint64().Draw(t, "seed"))
		buffers := ref.DrawBuffers(t, line, 0, 1, 2, 5, 9)
		throughput, s, d := ref.Sweeps(line, buffers, 1e-14)
		want := core.NewEvaluation(line, buffers, "sweeps")
		want.Throughput = throughput
		for i, b := range buffers {
			want.Blocked[i], want.Starved[i+1] = 1-s[i]*throughput, 1-d[i]*throughput
			for n := range b + 3 {
				want.Levels[i] += float64(min(max(n-1, 0), b)) * want.Starved[i+1] * math.Pow(d[i]/s[i], float64(n))
			}
		}
		for i := range want.Busy {
			want.Busy[i] = throughput * line.Station(i).Time
		}
		want.Total()
		ref.SameMeasures(t, evaluate(t, line, buffers), want, 1e-8)
	})
}

func checkLaws(t *rapid.T, line *core.Line) {
	buffers := ref.DrawBuffers(t, line, wildSizes...)
	e := evaluate(t, line, buffers)
	ref.Lawful(t, e)
	if capacity := line.Station(line.Bottleneck()).Capacity(); !(e.Throughput > 0 && e.Throughput <= capacity) {
		t.Fatalf("throughput %g with a bottleneck of %g", e.Throughput, capacity)
	}

	mirrored, mirroredBuffers := ref.Mirror(t, line, buffers)
	ref.Near(t, "mirror image", evaluate(t, mirrored, mirroredBuffers).Throughput, e.Throughput, 1e-12)
	ref.Near(t, "in a slower clock", 60*evaluate(t, ref.Rescale(t, line, 60), buffers).Throughput, e.Throughput, 1e-12)

	buffers[rapid.IntRange(0, len(buffers)-1).Draw(t, "grown")]++
	if more := evaluate(t, line, buffers).Throughput; more < e.Throughput*(1-1e-12) {
		t.Fatalf("a slot more lowers the throughput from %.16g to %.16g", e.Throughput, more)
	}
}

func TestLaws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkLaws(t, ref.DrawPlain(t, 2, 60)) })
}

func TestLawsOnVeryLongLines(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, line := range []*core.Line{ref.Balanced(t, 10_000), ref.Uneven(t, 10_000, 1)} {
		wild := ref.Each(line, 0)
		for i := range wild {
			wild[i] = wildSizes[random.IntN(len(wildSizes))]
		}
		for _, buffers := range [][]int{ref.Each(line, 0), ref.Each(line, 3), ref.Each(line, 1e6), wild} {
			e := evaluate(t, line, buffers)
			ref.Lawful(t, e)
			mirrored, mirroredBuffers := ref.Mirror(t, line, buffers)
			ref.Near(t, "mirror image", evaluate(t, mirrored, mirroredBuffers).Throughput, e.Throughput, 1e-12)
		}
	}
}

func TestEqualBottlenecksGiveSymmetricMeasures(t *testing.T) {
	line := ref.Must(core.PlainLine(1, 2, 2, 2, 1))(t)
	for _, slots := range []int{4, 20, 35, 50, 1000, 1e6} {
		e := evaluate(t, line, ref.Each(line, slots))
		ref.Near(t, "blocked against starved", 1+e.Blocked[1], 1+e.Starved[3], 1e-9)
		ref.Near(t, "parts against holes", e.Levels[0]+e.Levels[3], float64(slots), 1e-9)
	}
}

func TestScorerHonoursItsFloor(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.DrawPlain(t, 2, 30)
		buffers := ref.DrawBuffers(t, line, wildSizes...)
		want := evaluate(t, line, buffers).Throughput
		floor := want * rapid.Float64Range(0, 1.5).Draw(t, "floor")
		scorer := ref.Must(decomp.Evaluator{}.NewScorer(t.Context(), line, buffers))(t)
		got := ref.Must(scorer.Throughput(t.Context(), buffers, floor))(t)
		if isBound := got >= want && got < floor; !isBound {
			ref.Near(t, "throughput", got, want, 1e-12)
		}
	})
}

func TestScorerAllocatesNothing(t *testing.T) {
	ctx, line := t.Context(), ref.Uneven(t, 50, 1)
	buffers := ref.Each(line, 3)
	scorer := ref.Must(decomp.Evaluator{}.NewScorer(ctx, line, buffers))(t)
	allocations := testing.AllocsPerRun(100, func() {
		buffers[7] = (buffers[7] + 1) % 4
		if _, err := scorer.Throughput(ctx, buffers, 0); err != nil {
			t.Fatal(err)
		}
	})
	if allocations != 0 {
		t.Errorf("%g allocations per evaluation", allocations)
	}
}

func TestLawsOnRealLines(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkLaws(t, ref.DrawReal(t, 30, 50, 0, 0, 1e-6, 0.3, 1, 10)) })
}

// The chain of two balanced stations of exponential machines is a birth-death
// chain, so this is the Erlang loss formula on both sides.
func TestParallelMachinesOnTwoStations(t *testing.T) {
	line := ref.Must(core.NewLine([]core.Station{{Rate: 0.5, CV: 1, Machines: 2}, {Time: 3, CV: 1, Machines: 3}}))(t)
	ref.Near(t, "throughput", evaluate(t, line, []int{4}).Throughput, 1-1/(1.5+5+17.0/9), 1e-12)
}

func TestNearTheChainOnRealLines(t *testing.T) {
	for _, c := range ref.Cases(t, "exact_other_stations") {
		got := evaluate(t, c.Line(t), c.Buffers)
		ref.Near(t, "throughput", got.Throughput, c.Throughput, 0.04)
		ref.SameMeasures(t, got, c.Evaluation(), 0.15)
	}
}

func TestNearlyPlainLinesGiveNearlyPlainMeasures(t *testing.T) {
	line := ref.Uneven(t, 8, 5)
	stations := line.Stations()
	stations[2].CV, stations[5].MTBF, stations[5].MTTR = 1-1e-10, 1e12, 5
	ref.SameMeasures(t, evaluate(t, ref.Must(core.NewLine(stations))(t), ref.Each(line, 4)), evaluate(t, line, ref.Each(line, 4)), 1e-7)
}

func TestConstantTimesGiveTheBottleneck(t *testing.T) {
	line := ref.Must(core.NewLine([]core.Station{{Rate: 2}, {Rate: 0.7}, {Rate: 0.35, Machines: 2}, {Rate: 3}}))(t)
	ref.Near(t, "throughput", evaluate(t, line, []int{0, 0, 2}).Throughput, 0.7, 1e-14)
}

func TestRareLongRepairsDoNotHideTheNoise(t *testing.T) {
	for _, mttr := range []float64{0.01, 20, 100, 10_000} {
		station := core.Station{Rate: 1, CV: 1, MTBF: 50 * mttr, MTTR: mttr}
		line := ref.Must(core.NewLine([]core.Station{station, station}))(t)
		for _, slots := range []int{0, 2, 10} {
			want := ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, []int{slots}))(t)
			ref.Near(t, "throughput", evaluate(t, line, []int{slots}).Throughput, want.Throughput, 0.03)
		}
	}
}

func TestLawsAtTheLimits(t *testing.T) {
	magnitude := rapid.Map(rapid.Float64Range(-9, 9), func(e float64) float64 { return math.Pow(10, e) })
	rapid.Check(t, func(t *rapid.T) {
		stations := ref.DrawReal(t, 12, core.MaxMachines, 0, 1e-200, 1e-5, 1, core.MaxCV).Stations()
		for i := range stations {
			s := &stations[i]
			if rapid.Bool().Draw(t, "wild") {
				s.Rate, s.Time, s.MTBF = magnitude.Draw(t, "rate"), 0, magnitude.Draw(t, "mtbf")
				s.MTTR = s.MTBF * magnitude.Draw(t, "downtime") / 2
			}
		}
		checkLaws(t, ref.Must(core.NewLine(stations))(t))
	})
}

// Koren's textbook has 0.72 for the first, and simulation 0.716. The second needs 128 slots for 57 an hour.
func TestShortRepairsAndOverSpeed(t *testing.T) {
	steady := ref.Must(core.NewLine(slices.Repeat([]core.Station{{Time: 1, MTBF: 9, MTTR: 1}}, 4)))(t)
	ref.Near(t, "short repairs", evaluate(t, steady, []int{0, 0, 0}).Throughput, 0.716, 0.04)
	fast := ref.Must(core.NewLine([]core.Station{{Time: 60, CV: 0.5}, {Time: 30, CV: 0.5, MTBF: 7200, MTTR: 3600}}))(t)
	for slots, perHour := range map[int]float64{3: 48.5, 128: 57} {
		ref.Near(t, "over-speed", 3600*evaluate(t, fast, []int{slots}).Throughput/perHour, 1, 0.03)
	}
}

func TestTwoFailingStationsAreNearTheChain(t *testing.T) {
	random, sum := rand.New(rand.NewPCG(2, 14)), 0.0
	const lines = 100
	for range lines {
		stations := make([]core.Station, 2)
		for i := range stations {
			mttr, availability := 0.5*math.Pow(200, random.Float64()), 0.6+0.38*random.Float64()
			stations[i] = core.Station{Time: 0.4 + 0.6*random.Float64(), CV: 1 / math.Sqrt(float64(1+random.IntN(9))), MTTR: mttr, MTBF: mttr * availability / (1 - availability)}
		}
		line, buffers := ref.Must(core.NewLine(stations))(t), []int{random.IntN(21)}
		sum += math.Abs(evaluate(t, line, buffers).Throughput/ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, buffers))(t).Throughput - 1)
	}
	if sum/lines > 0.02 {
		t.Errorf("the mean error is %g", sum/lines)
	}
}

// Such a conveyor carries its slots over its time, whatever the stations do.
func TestAConveyorFarPastItsLimitSetsThePace(t *testing.T) {
	for _, transit := range []float64{30, 100, 1000} {
		stations := slices.Repeat([]core.Station{{Time: 1, CV: 1, Transit: transit}}, 5)
		stations[4].Transit = 0
		line := ref.Must(core.NewLine(stations))(t)
		ref.Near(t, "throughput", ref.Must(decomp.Evaluator{}.Evaluate(t.Context(), line, ref.Each(line, 10)))(t).Throughput, 10/transit, 0.03)
	}
}
