package markov_test

import (
	"fmt"
	"runtime"
	"testing"

	ref "github.com/starline-lab/starline/core/internal/reference"
)

// BenchmarkExact computes all measures, against plain Gauss-Seidel on the same line.
func BenchmarkExact(b *testing.B) {
	for _, size := range []struct{ stations, slots, runs int }{{12, 1, 1}, {3, 100, 3}} {
		for _, kind := range ref.Kinds {
			b.Run(fmt.Sprintf("%s/%dx%d", kind.Name, size.stations, size.slots), func(b *testing.B) {
				line := kind.Line(b, size.stations)
				buffers := ref.Each(line, size.slots)
				var want float64
				var sweeps, states int
				baseline := ref.Fastest(size.runs, func() { want, sweeps = ref.GaussSeidel(line, buffers, 1e-10) })
				var before, after runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&before)
				for b.Loop() {
					e := evaluate(b, line, buffers)
					ref.Near(b, "throughput", e.Throughput, want, 1e-7)
					states = e.States
				}
				runtime.ReadMemStats(&after)
				b.ReportMetric(1/ref.Ratio(b, baseline), "×faster-than-GS")
				b.ReportMetric(float64(sweeps), "GS-sweeps")
				b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*states), "B/state")
			})
		}
	}
}
