package advice_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// truth simulates on random numbers that no advice has seen, the same for every allocation.
func truth(t testing.TB, line *core.Line, buffers []int, partsTimesStations float64) *core.Evaluation {
	s := sim.Evaluator{Seed: 20_000_093, Parts: int64(partsTimesStations) / int64(line.Len())}
	return ref.Must(s.Evaluate(t.Context(), line, buffers))(t)
}

// timed reports the time of a request in sweep solves.
func timed(b *testing.B, r advice.Request) (a *advice.Advice) {
	sweep := ref.SweepSolve(b)
	for b.Loop() {
		a = ref.Must(advice.Advise(b.Context(), r))(b)
	}
	b.ReportMetric(ref.Ratio(b, sweep), "sweep-solves")
	return a
}

const truthWork = 1.5e9

// BenchmarkAdvise gives the loss against the best allocation known. A negative one beats it.
func BenchmarkAdvise(b *testing.B) {
	for _, c := range ref.RealCases(b) {
		b.Run(c.Name(), func(b *testing.B) {
			a := timed(b, advice.Request{Line: c.Line, Slots: &c.Slots})
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			gain, halfWidth, err := sim.Gain(truth(b, c.Line, a.Proposed.Buffers, truthWork), truth(b, c.Line, c.Best, truthWork))
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(-100*gain, "%-loss")
			b.ReportMetric(100*halfWidth, "%-loss-error")
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
}

// BenchmarkEffort gives what five times the effort gains on drawn lines. The
// optimiser's constants were chosen on these, and not on the lines above.
func BenchmarkEffort(b *testing.B) {
	for _, family := range ref.Families {
		c := ref.NewRealCase(b, family, 30, 1)
		b.Run(c.Name(), func(b *testing.B) { benchmarkEffort(b, advice.Request{Line: c.Line, Slots: &c.Slots}, 5) })
	}
}

// BenchmarkAdvisePlant has 30 stations in three branches, with everything.
func BenchmarkAdvisePlant(b *testing.B) {
	for seed := range uint64(3) {
		b.Run(fmt.Sprint(seed), func(b *testing.B) {
			benchmarkEffort(b, advice.Request{Line: ref.NewPlant(b, ref.Everything, 30, 6, seed)}, 20)
		})
	}
}

func benchmarkEffort(b *testing.B, r advice.Request, effort float64) {
	const work = 2e8
	usual := truth(b, r.Line, timed(b, r).Proposed.Buffers, work)
	r.Effort = effort
	best := truth(b, r.Line, ref.Must(advice.Advise(b.Context(), r))(b).Proposed.Buffers, work)
	b.ReportMetric(100*(1-usual.Throughput/best.Throughput), "%-loss")
}

// BenchmarkTarget asks for 0.3% less than the best allocation known gives.
func BenchmarkTarget(b *testing.B) {
	for _, c := range ref.RealCases(b) {
		b.Run(c.Name(), func(b *testing.B) {
			benchmarkTarget(b, c.Line, 0.997*truth(b, c.Line, c.Best, truthWork).Throughput, c.Slots, truthWork)
		})
	}
	b.Run("bottling", func(b *testing.B) { benchmarkTarget(b, bottling(b), 32000.0/60, 4050, 20*truthWork) })
	b.Run("fast-packer", func(b *testing.B) { benchmarkTarget(b, fastPacker(b), 3400.0/3600, 450, 2*truthWork) })
}

func benchmarkTarget(b *testing.B, line *core.Line, throughput float64, slots int, work float64) {
	buffers := timed(b, advice.Request{Line: line, Throughput: throughput}).Proposed.Buffers
	b.ReportMetric(100*(truth(b, line, buffers, work).Throughput/throughput-1), "%-above-target")
	b.ReportMetric(float64(core.Slots(buffers)), "slots")
	b.ReportMetric(float64(slots), "slots-known")
}

// bottling makes 15,000 parts between failures. Its times are in minutes.
func bottling(t ref.T) *core.Line {
	return ref.Must(core.NewLine([]core.Station{
		{Rate: 780, MTBF: 20, MTTR: 1.5}, {Rate: 700, MTBF: 30, MTTR: 1}, {Rate: 600, MTBF: 25, MTTR: 2},
		{Rate: 720, MTBF: 10, MTTR: 1}, {Rate: 760, MTBF: 12, MTTR: 1.5},
	}))(t)
}

// fastPacker is a line on which the decomposition's count of slots is far off. Its times are in seconds.
func fastPacker(t ref.T) *core.Line {
	return ref.Must(core.NewLine([]core.Station{{Time: 1}, {Time: 0.7, MTBF: 3600, MTTR: 600}}))(t)
}

// BenchmarkDecomposition gives what the decomposition's proven optimum loses on the lines
// of up to 50 stations, and against advice on as many that are drawn like them.
func BenchmarkDecomposition(b *testing.B) {
	known := slices.DeleteFunc(ref.RealCases(b), func(c ref.RealCase) bool { return c.Line.Len() > 50 })
	b.Run("known", func(b *testing.B) { benchmarkDecomposition(b, known) })
	b.Run("drawn", func(b *testing.B) {
		var drawn []ref.RealCase
		for i, like := range known {
			c := ref.NewRealCase(b, like.Family, like.Line.Len(), 900+uint64(i))
			c.Best = ref.Must(advice.Allocate(b.Context(), c.Line, c.Slots, 0))(b).Proposed.Buffers
			drawn = append(drawn, c)
		}
		benchmarkDecomposition(b, drawn)
	})
}

func benchmarkDecomposition(b *testing.B, cases []ref.RealCase) {
	const work = 2e8
	for b.Loop() {
		var sum, worst float64
		for _, c := range cases {
			best := ref.Must(search.Optimize(b.Context(), search.Problem{Line: c.Line, Slots: c.Slots}, search.Settings{}))(b)
			loss := 1 - truth(b, c.Line, best.Buffers, work).Throughput/truth(b, c.Line, c.Best, work).Throughput
			if sum, worst = sum+loss, max(worst, loss); !best.Proven {
				b.Errorf("%s is not proven", c.Name())
			}
		}
		b.ReportMetric(100*sum/float64(len(cases)), "%-mean-loss")
		b.ReportMetric(100*worst, "%-worst-loss")
	}
}
