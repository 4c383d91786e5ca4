package sim_test

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/sim"
)

func TestNetworksAgreeWithAnIndependentSimulator(t *testing.T) {
	ref.Slow(t)
	cases, squares, worstLevel := ref.NetworkCases(t), 0.0, 0.0
	for n, c := range cases {
		e := simulate(t, sim.Evaluator{Parts: 200_000}, c.Line, c.Line.Buffers())
		ref.Lawful(t, e)
		miss := (e.Throughput - c.Throughput) / math.Hypot(e.Error/2, c.StandardError)
		if squares += miss * miss; math.Abs(miss) > 3.5 {
			t.Errorf("network %d: got %g ± %g, want %g ± %g", n, e.Throughput, e.Error, c.Throughput, 2*c.StandardError)
		}
		for b, want := range c.Levels {
			if worstLevel = max(worstLevel, math.Abs(e.Levels[b]-want)); math.Abs(e.Levels[b]-want) > 0.05 {
				t.Errorf("network %d, buffer %d: got a level of %g, want %g", n, b, e.Levels[b], want)
			}
		}
	}
	if t.Logf("χ² is %.1f for %d; the worst level is %.3f off", squares, len(cases), worstLevel); squares > 1.7*float64(len(cases)) {
		t.Error("the throughputs miss by too much together")
	}
}

func TestNetworksAgreeWithThePlainestSimulation(t *testing.T) {
	ref.Slow(t)
	for _, people := range []bool{false, true} {
		t.Run(fmt.Sprint("people=", people), func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(24) {
				line := ref.NewNetwork(t, people, 2+int(seed%3), seed)
				t.Log("seed", seed)
				sameWithin(t, simulate(t, sim.Evaluator{Parts: 100_000, Workers: 1}, line, line.Buffers()), ref.SimulateEvents(line, line.Buffers(), 30_000, seed), 0.02)
			}
		})
	}
}

func TestNetworksObeyTheLaws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.NewNetwork(t, rapid.Bool().Draw(t, "people"), rapid.IntRange(2, 5).Draw(t, "sections"), rapid.Uint64().Draw(t, "seed"))
		e := simulate(t, sim.Evaluator{Parts: 2000, Workers: 1}, line, line.Buffers())
		if ref.Lawful(t, e); e.Doubt > 0.05*e.Throughput {
			t.Fatalf("got %+v", e)
		}
		if two := simulate(t, sim.Evaluator{Parts: 2000, Workers: 2}, line, line.Buffers()); !reflect.DeepEqual(e, two) {
			t.Fatalf("one worker gives %+v, two give %+v", e, two)
		}
	})
}

// BenchmarkNetwork gives the time for each good part and station on one worker, warm-up included.
func BenchmarkNetwork(b *testing.B) {
	const parts, k = 500_000, 30
	bare := ref.Fastest(3, func() { bareRecursion(ref.Balanced(b, k), 3, parts) })
	for n, c := range ref.NetworkOptima(b) {
		b.Run(fmt.Sprintf("%d/people=%v", n, c.People), func(b *testing.B) {
			for b.Loop() {
				simulate(b, sim.Evaluator{Parts: parts, Workers: 1}, c.Line, c.Best)
			}
			b.ReportMetric(ref.Ratio(b, bare)*k/float64(c.Line.Len()), "×bare-recursion")
		})
	}
	for _, people := range []bool{false, true} {
		var usual float64
		for _, size := range []struct {
			name         string
			cells, parts int
		}{{"usual", 3, parts}, {"stations×10", 30, parts}, {"parts×10", 3, 10 * parts}} {
			b.Run(fmt.Sprintf("%s/people=%v", size.name, people), func(b *testing.B) {
				line := repeatedCell(b, size.cells, people)
				for b.ReportAllocs(); b.Loop(); {
					simulate(b, sim.Evaluator{Parts: int64(size.parts), Workers: 1}, line, line.Buffers())
				}
				usual = cmp.Or(usual, ref.Ratio(b, bare))
				b.ReportMetric(ref.Ratio(b, bare)/usual, "×time")
			})
		}
	}
}

// repeatedCell returns cells of six stations in a row, each with unlike machines and a repair loop.
func repeatedCell(b *testing.B, cells int, people bool) *core.Line {
	var spec core.Spec
	for n := range cells {
		lathes, test, repair, pack := fmt.Sprint("Lathes", n), fmt.Sprint("Test", n), fmt.Sprint("Repair", n), fmt.Sprint("Pack", n)
		lathe := func(name string, time float64) core.Station {
			s := core.Station{Name: fmt.Sprint(name, n), Time: time, CV: 0.4, Takes: core.ListOf(core.Input{Buffer: lathes, Count: 1}), Gives: core.To(test)}
			if people {
				s.Operators, s.Manual = lathes, 0.3
			}
			return s
		}
		outcomes := core.ListOf(core.Output{Buffer: pack, Share: 0.9}, core.Output{Buffer: repair, Share: 0.1})
		spec.Stations = append(spec.Stations,
			core.Station{Name: fmt.Sprint("Saw", n), Time: 0.9, CV: 0.4, MTBF: 100, MTTR: 4, Gives: core.To(lathes)}, lathe("Old", 2.7), lathe("New", 1.4),
			core.Station{Name: test, Time: 0.8, CV: 0.4, Gives: core.Route{Rule: core.ByChance, Outputs: outcomes}},
			core.Station{Name: repair, Time: 5, CV: 0.4, Gives: core.To(test)}, core.Station{Name: pack, Time: 0.9, CV: 0.4})
		if people {
			spec.Crews = append(spec.Crews, core.Crew{Name: lathes, Members: 1})
		}
	}
	spec.Buffers = slices.Repeat([]int{4}, 5*cells-1)
	return ref.Must(spec.Line())(b)
}
