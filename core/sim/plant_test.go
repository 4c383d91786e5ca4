package sim_test

import (
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/sim"
)

// sameWithin is SameMeasures for two simulations, whose levels are much rougher than their shares.
func sameWithin(t ref.T, got, want *core.Evaluation, tolerance float64) {
	t.Helper()
	ref.SameMeasures(t, got, want, 4*tolerance)
	ref.Near(t, "throughput", got.Throughput, want.Throughput, tolerance)
	for i := range want.Busy {
		for _, pair := range [][2][]float64{{got.Busy, want.Busy}, {got.Down, want.Down}, {got.Blocked, want.Blocked}, {got.Starved, want.Starved}} {
			ref.Near(t, "a share, plus 1", 1+pair[0][i], 1+pair[1][i], tolerance)
		}
	}
}

func TestPlantsAgreeWithThePlainestSimulation(t *testing.T) {
	ref.Slow(t)
	for name, has := range map[string]ref.Features{"everything": ref.Everything, "vectorised": ref.Vectorised} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(36) {
				line := ref.NewPlant(t, has, 2+int(seed%5), 3, seed)
				t.Log("seed", seed)
				sameWithin(t, simulate(t, sim.Evaluator{Parts: 200_000}, line, line.Buffers()), ref.SimulateEvents(line, line.Buffers(), 40_000, seed), 0.015)
			}
		})
	}
}

func TestPlantsAgreeWithTheChain(t *testing.T) {
	ref.Slow(t)
	const runs = 200
	covered := 0
	for seed := range uint64(runs) {
		line := ref.NewPlant(t, ref.Markovian, 2+int(seed%3), 2, seed)
		want := ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, line.Buffers()))(t)
		got := simulate(t, sim.Evaluator{Seed: seed, Parts: 100_000}, line, line.Buffers())
		if sameWithin(t, got, want, 0.015); math.Abs(got.Throughput-want.Throughput) <= got.Error {
			covered++
		}
	}
	if t.Logf("%d of %d", covered, runs); covered < 0.90*runs || covered > 0.99*runs {
		t.Errorf("%d of %d intervals cover the exact value", covered, runs)
	}
}

func TestPlantsConserveParts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.DrawPlant(t, rapid.SampledFrom([]ref.Features{ref.Everything, ref.Vectorised}).Draw(t, "features"), 9, 3)
		e := simulate(t, sim.Evaluator{Parts: 20_000, Workers: 1}, line, line.Buffers())
		ref.Lawful(t, e)
		for i, s := range line.Stations() {
			ref.Near(t, "good parts by flow", e.Busy[i]*s.Rate*float64(s.Machines*s.BatchSize())*line.Yield(i), e.Throughput, 0.03)
		}
		if pallets := float64(line.Pallets()); pallets > 0 && e.Sojourn*e.Throughput > pallets*1.001 {
			t.Fatalf("%g parts on %g pallets", e.Sojourn*e.Throughput, pallets)
		}
		if two := simulate(t, sim.Evaluator{Parts: 20_000, Workers: 2}, line, line.Buffers()); !reflect.DeepEqual(e, two) {
			t.Fatalf("one worker gives %+v, two give %+v", e, two)
		}
	})
}

// BenchmarkPlant measures 30 stations in three branches, on one worker, for each part and station.
func BenchmarkPlant(b *testing.B) {
	const parts, k = 1_000_000, 30
	bare := ref.Fastest(3, func() { bareRecursion(ref.Balanced(b, k), 3, parts) })
	for name, has := range map[string]ref.Features{"vectorised": ref.Vectorised, "everything": ref.Everything} {
		var usual float64
		for _, size := range []struct {
			name     string
			k, parts int
		}{{"30", k, parts}, {"stations×10", 10 * k, parts}, {"parts×10", k, 10 * parts}} {
			b.Run(name+"/"+size.name, func(b *testing.B) {
				line := ref.NewPlant(b, has, size.k, 4, 1)
				for b.ReportAllocs(); b.Loop(); {
					simulate(b, sim.Evaluator{Parts: int64(size.parts), Workers: 1}, line, line.Buffers())
				}
				if usual == 0 {
					usual = ref.Ratio(b, bare)
					b.ReportMetric(usual, "×bare-recursion")
				} else {
					b.ReportMetric(ref.Ratio(b, bare)/usual, "×time")
				}
			})
		}
	}
}

// Listing the other branch first makes the simulator time that one.
func TestABranchsSojournIsThatOfTheLineThatBeginsThere(t *testing.T) {
	left, right := core.Station{Time: 40, CV: 0.2, Scrap: 0.01, Transit: 10, Feeds: 2}, core.Station{Time: 88, Machines: 2, CV: 0.5, Transit: 20, Feeds: 2}
	run := func(first, second core.Station, buffers ...int) *core.Evaluation {
		line := ref.Must(core.NewLine([]core.Station{first, second, {Time: 45, CV: 0.2, Scrap: 0.02}}))(t)
		return ref.Must(sim.Evaluator{Parts: 200_000}.Evaluate(t.Context(), line, buffers))(t)
	}
	one, other := run(left, right, 6, 2), run(right, left, 2, 6)
	if got := one.Sojourns(); got[0] != one.Sojourn || math.Abs(got[1]/other.Sojourn-1) > 0.01 || math.Abs(other.Sojourns()[1]/one.Sojourn-1) > 0.01 || got[2] != 0 {
		t.Errorf("got %v and %v", got, other.Sojourns())
	}
}
