package sim_test

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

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
			name            string
			sections, parts int
		}{{"usual", 12, parts / 2}, {"stations×10", 120, parts / 2}, {"parts×10", 12, 5 * parts}} {
			b.Run(fmt.Sprintf("%s/people=%v", size.name, people), func(b *testing.B) {
				line := ref.NewNetwork(b, people, size.sections, 1)
				for b.ReportAllocs(); b.Loop(); {
					simulate(b, sim.Evaluator{Parts: int64(size.parts), Workers: 1}, line, line.Buffers())
				}
				each := ref.Ratio(b, bare) * float64(size.sections) / float64(line.Len()) // as if the sections were alike
				if usual == 0 {
					usual = each
				}
				b.ReportMetric(each/usual, "×time")
			})
		}
	}
}
