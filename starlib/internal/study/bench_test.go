package study_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

// cost returns the least time and the memory allocated in five runs of a script.
func cost(b *testing.B, script func() string) (seconds, bytes float64) {
	seconds = 1e9
	for range 5 {
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		start := time.Now()
		scripttest.MustRun(b, script())
		seconds = min(seconds, time.Since(start).Seconds())
		runtime.ReadMemStats(&after)
		bytes = float64(after.TotalAlloc - before.TotalAlloc)
	}
	return seconds, bytes
}

func BenchmarkSweepOnTwoWorkers(b *testing.B) {
	for name, function := range map[string]string{
		"solver":      "def f(i): return anneal(line(30), 90, seed=i, preset='classic', max_evaluations=20000)",
		"interpreter": "def f(i):\n  total = 0\n  for n in range(400000): total = (total + n) // 2\n  return total",
	} {
		b.Run(name, func(b *testing.B) {
			with := func(workers int) float64 {
				seconds, _ := cost(b, func() string { return fmt.Sprintf("%s\nsweep(f, workers=%d, i=range(32))", function, workers) })
				return seconds
			}
			for b.Loop() {
				b.ReportMetric(with(1)/with(2), "×one-worker")
			}
		})
	}
}

func BenchmarkSweepTenTimesLarger(b *testing.B) {
	for name, checkpoint := range map[string]func() string{
		"plain":      func() string { return "None" },
		"checkpoint": func() string { return fmt.Sprintf("%q", b.TempDir()) },
	} {
		b.Run(name, func(b *testing.B) {
			of := func(cases int) (float64, float64) {
				return cost(b, func() string {
					return fmt.Sprintf("sweep(lambda i: i, checkpoint=%s, i=range(%d))", checkpoint(), cases)
				})
			}
			for b.Loop() {
				smallTime, smallMemory := of(10_000)
				largeTime, largeMemory := of(100_000)
				b.ReportMetric(largeTime/smallTime, "×time")
				b.ReportMetric(largeMemory/smallMemory, "×memory")
				b.ReportMetric(largeTime*1e6/100_000, "µs/case")
			}
		})
	}
}
