package sim_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/sim"
)

// bareRecursion is the baseline: the departure times of a plain line with the
// same slots in each buffer, and no statistics. It returns the throughput.
func bareRecursion(line *core.Line, slots, parts int) float64 {
	k := line.Len()
	random := rand.New(rand.NewPCG(1, 2))
	times, rows := make([]float64, k), make([][]float64, slots+2)
	for i := range times {
		times[i] = line.Station(i).Time
	}
	for i := range rows {
		rows[i] = make([]float64, k+1)
	}
	var departure float64
	for n := range parts {
		now, before, old := rows[n%len(rows)][:k], rows[(n+slots+1)%len(rows)][:k], rows[(n+1)%len(rows)][1:k+1]
		departure = 0
		for i, time := range times {
			departure = max(max(departure, before[i])+time*random.ExpFloat64(), old[i])
			now[i] = departure
		}
	}
	return float64(parts) / departure
}

// BenchmarkSimulate measures a million parts on one worker, warm-up included.
func BenchmarkSimulate(b *testing.B) {
	const parts = 1_000_000
	s := sim.Evaluator{Parts: parts, Workers: 1}
	short, long := ref.Balanced(b, 50), ref.Balanced(b, 500)
	var want, shortRatio float64
	bare := ref.Fastest(3, func() { want = bareRecursion(short, 3, parts) })
	b.Run("50", func(b *testing.B) {
		for b.Loop() {
			ref.Near(b, "throughput", simulate(b, s, short, ref.Each(short, 3)).Throughput, want, 0.005)
		}
		shortRatio = ref.Ratio(b, bare)
		b.ReportMetric(1/shortRatio, "×faster-than-bare")
	})
	b.Run("50-failing", func(b *testing.B) {
		line := ref.Must(core.NewLine(slices.Repeat([]core.Station{{Rate: 1, CV: 0.3, MTBF: 60, MTTR: 5}}, 50)))(b)
		for b.Loop() {
			simulate(b, s, line, ref.Each(line, 3))
		}
		b.ReportMetric(1/ref.Ratio(b, bare), "×faster-than-bare")
	})
	b.Run("500", func(b *testing.B) {
		for b.Loop() {
			simulate(b, s, long, ref.Each(long, 3))
		}
		b.ReportMetric(ref.Ratio(b, bare)/shortRatio, "×time-for-50")
	})
}
