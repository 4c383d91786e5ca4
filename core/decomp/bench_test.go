package decomp_test

import (
	"testing"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
)

// BenchmarkDecompose solves from a cold start, with all measures.
func BenchmarkDecompose(b *testing.B) {
	sweep := ref.SweepSolve(b)
	for _, kind := range ref.Kinds {
		short, long := kind.Line(b, 400), kind.Line(b, 4000)
		run := func(b *testing.B, line *core.Line) {
			buffers := ref.Each(line, 3)
			for b.Loop() {
				evaluate(b, line, buffers)
			}
		}
		var shortRatio float64
		b.Run(kind.Name+"/400", func(b *testing.B) {
			run(b, short)
			shortRatio = ref.Ratio(b, sweep)
			b.ReportMetric(1/shortRatio, "×faster-than-sweeps")
			b.ReportMetric(sweep.Seconds(), "s/sweep-solve")
		})
		b.Run(kind.Name+"/4000", func(b *testing.B) {
			run(b, long)
			b.ReportMetric(ref.Ratio(b, sweep)/shortRatio, "×time-for-400")
		})
	}
}
