package search_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
)

var designers = []method{search.Enumerate, search.Optimize, annealing(search.AnnealSettings{})}

// Li, Fan and Hong (arXiv 2303.02951) give the best of these 3,249 designs.
func TestThePublishedDesignOfThreeStations(t *testing.T) {
	p := search.Problem{Line: ref.Balanced(t, 3), Slots: 18, Evaluator: markov.Evaluator{}, Vary: map[search.Key]search.Pool{search.Rates: {Total: 20, Step: 1}}}
	for _, m := range designers {
		s := solve(t, m, p, search.Settings{})
		ref.Near(t, s.Method, s.Throughput, 5.77612175146353, 1e-9)
		if s.Proven != (s.Method != "anneal") || s.Method == "enumerate" && s.Evaluations != 3249 {
			t.Errorf("%s: proven is %v after %d evaluations", s.Method, s.Proven, s.Evaluations)
		}
	}
}

func TestDesignsAgreeWithEnumeration(t *testing.T) {
	ref.Slow(t)
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		k := rapid.IntRange(2, 4).Draw(t, "stations")
		machines, shared := search.Pool{Total: float64(k + rapid.IntRange(0, 2).Draw(t, "extra")), Step: 1}, search.Pool{Total: float64(k), Step: 0.5, Upper: []float64{2}}
		p := drawProblem(t, ref.Uneven(t, k, rapid.Uint64().Draw(t, "seed")), 3)
		p.Evaluator, p.Vary = decomp.Evaluator{}, rapid.SampledFrom([]map[search.Key]search.Pool{
			{search.Machines: machines}, {search.Times: shared}, {search.Rates: shared}, {search.Machines: machines, search.Times: shared}, {search.Machines: machines, search.Rates: shared},
		}).Draw(t, "pools")
		if k < 4 && rapid.Bool().Draw(t, "exact") {
			p.Evaluator = markov.Evaluator{}
		}
		best := solve(t, search.Enumerate, p, search.Settings{})
		for n, m := range designers[1:] {
			s := solve(t, m, p, search.Settings{})
			ref.Near(t, s.Method, s.Throughput, best.Throughput, []float64{1e-8, 1e-3}[n])
			for key, pool := range p.Vary {
				sum := 0.0
				for i, station := range s.Evaluation.Line.Stations() {
					value := map[search.Key]float64{search.Machines: float64(station.Machines), search.Times: station.Time, search.Rates: station.Rate}[key]
					if sum += value; value != s.Design[key][i] || math.Mod(value, pool.Step) != 0 || pool.Upper != nil && value > slices.Max(pool.Upper) {
						t.Errorf("%s: station %d has the %s %g, in the design %v", s.Method, i, key, value, s.Design)
					}
				}
				ref.Near(t, string(key), sum, pool.Total, 1e-12)
			}
		}
	})
}

// BenchmarkDesign anneals slots, machines and times on 60 stations, and gives the loss against a run 20 times as long.
func BenchmarkDesign(b *testing.B) {
	failing := ref.Balanced(b, 60).Stations()
	for i := range failing {
		failing[i].MTBF, failing[i].MTTR = float64(50+7*(i*i%11)), 5
	}
	for n, c := range []struct {
		line           *core.Line
		slots          int
		machines, time float64
	}{{ref.Balanced(b, 60), 180, 120, 60}, {ref.Balanced(b, 60), 60, 70, 6}, {ref.Must(core.NewLine(failing))(b), 300, 90, 60}} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			p := search.Problem{Line: c.line, Slots: c.slots, Vary: map[search.Key]search.Pool{search.Machines: {Total: c.machines, Step: 1}, search.Times: {Total: c.time, Step: 0.01}}}
			sweep, usual := ref.SweepSolve(b), new(search.Solution)
			for b.Loop() {
				usual = solve(b, designers[2], p, search.Settings{})
			}
			b.ReportMetric(ref.Ratio(b, sweep), "sweep-solves")
			long := solve(b, annealing(search.AnnealSettings{Steps: 20 * usual.Trace[0].Tried}), p, search.Settings{Seed: 5})
			b.ReportMetric(100*(1-usual.Throughput/long.Throughput), "%-loss")
		})
	}
}
