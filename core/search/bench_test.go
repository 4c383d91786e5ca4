package search_test

import (
	"runtime"
	"testing"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

func BenchmarkOptimize(b *testing.B) {
	sweep := ref.SweepSolve(b)
	for _, kind := range ref.Kinds {
		var short float64
		b.Run(kind.Name+"/400", func(b *testing.B) {
			for p := (search.Problem{Line: kind.Line(b, 400), Slots: 1200}); b.Loop(); {
				optimize(b, p)
			}
			short = ref.Ratio(b, sweep)
			b.ReportMetric(short, "sweep-solves")
		})
		b.Run(kind.Name+"/4000", func(b *testing.B) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for p := (search.Problem{Line: kind.Line(b, 4000), Slots: 12_000}); b.Loop(); {
				optimize(b, p)
			}
			runtime.ReadMemStats(&after)
			b.ReportMetric(ref.Ratio(b, sweep)/short, "×time-for-400")
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N)/1e6, "MB-allocated")
		})
	}
}

func BenchmarkAnneal(b *testing.B) {
	sweep := ref.SweepSolve(b)
	for _, name := range []string{"anneal", "classic"} {
		for _, kind := range ref.Kinds {
			b.Run(name+"/"+kind.Name, func(b *testing.B) {
				p := search.Problem{Line: kind.Line(b, 400), Slots: 1200}
				var got *search.Solution
				for b.Loop() {
					got = solve(b, methods[name], p, search.Settings{})
				}
				b.ReportMetric(ref.Ratio(b, sweep), "sweep-solves")
				b.ReportMetric(100*(1-got.Throughput/optimize(b, p).Throughput), "%-below-optimum")
				b.ReportMetric(float64(got.Evaluations), "evaluations")
			})
		}
	}
}

func BenchmarkAnnealUnderSimulation(b *testing.B) {
	file := ref.Must(linefile.Read(b.Context(), "../../scripts/sample-line.csv", ""))(b)
	sweep, p := ref.SweepSolve(b), search.Problem{Line: file.Line, Slots: 30, Evaluator: sim.Evaluator{}}
	for b.Loop() {
		solve(b, methods["anneal"], p, search.Settings{})
	}
	b.ReportMetric(ref.Ratio(b, sweep), "sweep-solves")
}

func BenchmarkBranchAndBound(b *testing.B) {
	p := search.Problem{Line: ref.Balanced(b, 9), Slots: 12, Evaluator: markov.Evaluator{}}
	var got *search.Solution
	for b.Loop() {
		got = optimize(b, p)
	}
	baseline := ref.Fastest(3, func() { ref.GaussSeidel(p.Line, got.Buffers, 1e-10) })
	b.ReportMetric(ref.Ratio(b, baseline), "GS-solves")
	b.ReportMetric(float64(got.Evaluations), "evaluations")
}

func BenchmarkEnumerate(b *testing.B) {
	p := search.Problem{Line: ref.Balanced(b, 9), Slots: 27}
	serial := ref.Fastest(2, func() { solve(b, search.Enumerate, p, search.Settings{Workers: 1}) })
	var got *search.Solution
	for b.Loop() {
		got = solve(b, search.Enumerate, p, search.Settings{Workers: 2})
	}
	b.ReportMetric(1/ref.Ratio(b, serial), "×one-worker")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(got.Evaluations), "ns/allocation")
}

// BenchmarkLongBuffers is the fewest slots under the decomposition for a bottling line, which needs about a thousand in each buffer.
func BenchmarkLongBuffers(b *testing.B) {
	var stations []core.Station
	for _, s := range [][3]float64{{780, 20, 1.5}, {700, 30, 1}, {600, 25, 2}, {720, 10, 1}, {760, 12, 1.5}} {
		stations = append(stations, core.Station{Rate: s[0], MTBF: s[1], MTTR: s[2]})
	}
	line, sweep := ref.Must(core.NewLine(stations))(b), ref.SweepSolve(b)
	for b.Loop() {
		best := ref.Must(search.MinSlots(b.Context(), search.Problem{Line: line}, 32000.0/60, search.Settings{}))(b)
		if b.ReportMetric(float64(core.Slots(best.Buffers)), "slots"); !best.Proven {
			b.Error("not proven")
		}
	}
	b.ReportMetric(ref.Ratio(b, sweep), "sweep-solves")
}
