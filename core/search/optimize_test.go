package search_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
)

func optimize(t ref.T, p search.Problem) *search.Solution {
	t.Helper()
	got := solve(t, search.Optimize, p, search.Settings{})
	if !got.Proven {
		t.Fatalf("not proven: %+v", got)
	}
	return got
}

func TestOptimizeMatchesReferenceOptima(t *testing.T) {
	ref.Slow(t)
	for group, evaluator := range map[string]core.Evaluator{"optimum_decompose": nil, "optimum_exact": markov.Evaluator{}} {
		for _, c := range ref.Cases(t, group) {
			ref.Near(t, group, optimize(t, search.Problem{Line: c.Line(t), Slots: c.Slots, Evaluator: evaluator}).Throughput, c.Throughput, 1e-9)
		}
	}
}

func TestOptimizeEqualsEnumeration(t *testing.T) {
	for name, draw := range map[string]func(*rapid.T) search.Problem{
		"plain":        func(t *rapid.T) search.Problem { return drawProblem(t, ref.DrawPlain(t, 2, 8), 16) },
		"long buffers": func(t *rapid.T) search.Problem { return drawProblem(t, ref.DrawPlain(t, 2, 4), 150) },
		"real":         func(t *rapid.T) search.Problem { return drawProblem(t, ref.DrawReal(t, 5, 3, 0, 0.3, 1, 2), 20) },
		"exact": func(t *rapid.T) search.Problem {
			p := drawProblem(t, ref.DrawPlain(t, 2, 6), 6)
			p.Evaluator = markov.Evaluator{}
			return p
		},
		"exact plants": func(t *rapid.T) search.Problem {
			p := drawProblem(t, ref.DrawPlant(t, ref.Markovian, 4, 0), 4)
			p.Evaluator = markov.Evaluator{}
			return p
		},
		"series plants": func(t *rapid.T) search.Problem {
			line := ref.DrawPlant(t, ref.Features{Scrap: true, Batches: true, Conveyors: true, AnyTimes: true}, 5, 0)
			return search.Problem{Line: line, Slots: core.Slots(line.LeastBuffers()) + rapid.IntRange(0, 15).Draw(t, "slots")}
		},
		"exact and real": func(t *rapid.T) search.Problem {
			p := drawProblem(t, ref.DrawReal(t, 4, 2, 1), 4)
			p.Evaluator = markov.Evaluator{}
			return p
		},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			p := draw(t)
			ref.Near(t, "throughput", optimize(t, p).Throughput, solve(t, search.Enumerate, p, search.Settings{}).Throughput, 1e-9)
		}))
	}
}

// A frontier starts from a poor guess, so here the proof has to do the work.
func TestFrontierEqualsEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, ref.DrawPlain(t, 2, 6), 25)
		frontier := ref.Must(search.Frontier(t.Context(), p, search.Settings{}))(t)
		if len(frontier) != p.Slots-core.Slots(p.Lower)+1 {
			t.Fatalf("%d solutions", len(frontier))
		}
		for i, got := range frontier {
			p.Slots = core.Slots(p.Lower) + i
			ref.Near(t, "throughput", got.Throughput, solve(t, search.Enumerate, p, search.Settings{}).Throughput, 1e-9)
			if !got.Proven || core.Slots(got.Buffers) != p.Slots {
				t.Fatalf("for %d slots: %+v", p.Slots, got)
			}
		}
	})
}

func TestNoSearchBeatsOptimize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, ref.DrawPlain(t, 2, 25), 200)
		best := optimize(t, p)
		for name, m := range methods {
			if got := solve(t, m, p, search.Settings{MaxEvaluations: 1000}); got.Throughput > best.Throughput*(1+1e-9) {
				t.Fatalf("%s finds %.15g, above the proven %.15g", name, got.Throughput, best.Throughput)
			}
		}
	})
}

func TestOptimizeWithVeryManySlots(t *testing.T) {
	ref.Slow(t)
	p := search.Problem{Line: ref.Balanced(t, 4), Slots: 900}
	ref.Near(t, "throughput", optimize(t, p).Throughput, solve(t, search.Enumerate, p, search.Settings{}).Throughput, 1e-9)
	// With three equal stations the halves are best, by symmetry.
	if got := optimize(t, search.Problem{Line: ref.Balanced(t, 3), Slots: 1e6}); math.Abs(float64(got.Buffers[0])-5e5) > 5e3 {
		t.Errorf("got %v", got.Buffers)
	}
	optimize(t, search.Problem{Line: ref.Balanced(t, 5), Slots: 1e6})
	line := ref.Uneven(t, 30, 1)
	ref.Near(t, "slots to spare", optimize(t, search.Problem{Line: line, Slots: 1e9}).Throughput, line.Station(line.Bottleneck()).Rate, 1e-9)
}

func TestOptimizeClimbsAnObjective(t *testing.T) {
	p := search.Problem{Line: ref.Balanced(t, 6), Slots: 12, Objective: func(e *core.Evaluation) (float64, error) {
		return -math.Abs(float64(e.Buffers[0]-9)) - math.Abs(float64(e.Buffers[4]-3)), nil
	}}
	if got := solve(t, search.Optimize, p, search.Settings{}); got.Objective != 0 || got.Proven || got.Stopped != search.LocalOptimum {
		t.Errorf("got %+v", got)
	}
}

func TestMinSlotsIsTight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, ref.Uneven(t, rapid.IntRange(2, 20).Draw(t, "k"), rapid.Uint64().Draw(t, "seed")), 60)
		if p.Line.Len() <= 4 && p.Slots < 15 {
			p.Evaluator = markov.Evaluator{}
		}
		target := optimize(t, p).Throughput * rapid.SampledFrom([]float64{1, 0.999, 0.9}).Draw(t, "share")
		got := ref.Must(search.MinSlots(t.Context(), p, target, search.Settings{}))(t)
		if got.Throughput < target || !got.Proven || core.Slots(got.Buffers) > p.Slots {
			t.Fatalf("for %.15g: %+v", target, got)
		}
		if p.Slots = core.Slots(got.Buffers) - 1; p.Slots >= core.Slots(p.Lower) && optimize(t, p).Throughput >= target {
			t.Fatalf("%d slots reach %.15g too", p.Slots, target)
		}
	})
}

func TestMinSlotsRefusesTheUnreachable(t *testing.T) {
	line := ref.Must(core.PlainLine(1, 0.8, 1))(t)
	for want, p := range map[float64]search.Problem{0.8: {Line: line}, 0.79: {Line: line, Upper: []int{2, 2}}} {
		_, err := search.MinSlots(t.Context(), p, want, search.Settings{})
		cause := map[float64]string{0.8: "station 1, has a rate of 0.8", 0.79: "4 slots at most"}[want]
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
