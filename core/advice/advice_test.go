package advice_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/sim"
)

func TestShortLinesGetTheExactOptimum(t *testing.T) {
	for _, c := range ref.Cases(t, "optimum_exact")[:4] {
		a := ref.Must(advice.Allocate(t.Context(), c.Line(t), c.Slots, 0))(t)
		ref.Near(t, "throughput", a.Proposed.Throughput, c.Throughput, 1e-9)
		fewest := ref.Must(advice.Reach(t.Context(), c.Line(t), c.Throughput*(1-1e-6), 0))(t)
		if !a.Proven || a.Proposed.Method != "exact" || core.Slots(fewest.Proposed.Buffers) != c.Slots {
			t.Errorf("got %+v, and %v for its throughput", a.Proposed, fewest.Proposed.Buffers)
		}
	}
}

func realLine(t ref.T, k int) *core.Line {
	random := rand.New(rand.NewPCG(1, 1))
	stations := make([]core.Station, k)
	for i := range stations {
		machines, mttr := 1+random.IntN(2), 3+17*random.Float64()
		stations[i] = core.Station{
			Machines: machines, Rate: (0.8 + 0.4*random.Float64()) / float64(machines),
			CV: random.Float64(), MTTR: mttr, MTBF: mttr * (6 + 40*random.Float64()),
		}
	}
	return ref.Must(core.NewLine(stations))(t)
}

func TestAGoodPresentAllocationIsKept(t *testing.T) {
	// This line is its own mirror image, so an even split is as good as any.
	station := core.Station{Rate: 1, CV: 0.4}
	line := ref.Must(ref.Must(core.NewLine([]core.Station{station, station, station}))(t).WithBuffers([]int{2, 1}))(t)
	for seed := range uint64(4) {
		a := ref.Must(advice.Allocate(t.Context(), line, 3, seed))(t)
		if a.Proposed.Throughput < a.Baseline.Throughput || !slices.Equal(a.Baseline.Buffers, []int{2, 1}) || a.Proposed.Method != "simulate" || a.Proven {
			t.Errorf("got %+v against %+v", a.Proposed, a.Baseline)
		}
	}
}

func TestASimulatedTargetHoldsOnAnotherRun(t *testing.T) {
	line := realLine(t, 3)
	target := 0.93 * line.Station(line.Bottleneck()).Capacity()
	buffers := ref.Must(advice.Reach(t.Context(), line, target, 0))(t).Proposed.Buffers
	got := ref.Must(sim.Evaluator{Seed: 99, Precision: 0.001}.Evaluate(t.Context(), line, buffers))(t).Throughput
	if got < target || got > 1.02*target {
		t.Errorf("%v gives %g for the target %g", buffers, got, target)
	}
}

// BenchmarkAdvice is the work of "starline optimize" on 30 real stations.
func BenchmarkAdvice(b *testing.B) {
	sweep, line := ref.SweepSolve(b), realLine(b, 30)
	line = ref.Must(line.WithBuffers(ref.Each(line, 8)))(b)
	var a *advice.Advice
	b.Run("slots", func(b *testing.B) {
		for b.Loop() {
			a = ref.Must(advice.Allocate(b.Context(), line, 8*29, 0))(b)
		}
		b.ReportMetric(ref.Ratio(b, sweep), "sweep-solves")
		b.ReportMetric(100*(a.Proposed.Throughput/a.Baseline.Throughput-1), "%-gain")
	})
	b.Run("target", func(b *testing.B) {
		for b.Loop() {
			ref.Must(advice.Reach(b.Context(), line, 0.9*line.Station(line.Bottleneck()).Capacity(), 0))(b)
		}
		b.ReportMetric(ref.Ratio(b, sweep), "sweep-solves")
	})
}
