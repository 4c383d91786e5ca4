package search_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// A wrapper hides what its evaluator declares.
type wrapper struct{ core.Evaluator }

// An heir has the decomposition's methods, and might have changed any.
type heir struct{ decomp.Evaluator }

func TestOnlyAnEvaluatorsOwnDeclarationsCount(t *testing.T) {
	line := ref.Must(ref.Balanced(t, 4).WithSlotCosts([]float64{1, 2, 3}))(t)
	for evaluator, declares := range map[core.Evaluator]bool{decomp.Evaluator{}: true, wrapper{decomp.Evaluator{}}: false, heir{}: false} {
		p := search.Problem{Line: line, Slots: 6, Evaluator: evaluator}
		placed, bought := solve(t, search.Optimize, p, search.Settings{}), ref.Must(search.Spend(t.Context(), p, 12, search.Settings{}))(t)
		if placed.Proven != declares || bought.Proven != declares || line.Cost(bought.Buffers) != 12 {
			t.Errorf("%T: got %+v and %+v", evaluator, placed, bought)
		}
	}
}

func TestAHiddenSimulationGetsAFreshRun(t *testing.T) {
	s := sim.Evaluator{Parts: 2000}
	p := search.Problem{Line: ref.Balanced(t, 3), Slots: 4, Evaluator: wrapper{s}}
	got := solve(t, search.Enumerate, p, search.Settings{})
	if want := ref.Must(s.Fresh().Evaluate(context.Background(), p.Line, got.Buffers))(t); got.Proven || got.Throughput != want.Throughput {
		t.Errorf("got %+v, want %g", got, want.Throughput)
	}
}

func TestCountedWorkEndsAProofAtOnePoint(t *testing.T) {
	p := search.Problem{Line: ref.Balanced(t, 7), Slots: 9, Evaluator: markov.Evaluator{}}
	one, two := solve(t, search.Optimize, p, search.Settings{MaxWork: 0.02, Workers: 1}), solve(t, search.Optimize, p, search.Settings{MaxWork: 0.02, Workers: 2})
	if one.Stopped != search.ProofLimit || one.Proven || one.Evaluations != two.Evaluations || !slices.Equal(one.Buffers, two.Buffers) {
		t.Errorf("one worker gives %+v, and two give %+v", one, two)
	}
}

// BenchmarkProofWork gives the time that a counted second of a branch and bound takes on one core.
func BenchmarkProofWork(b *testing.B) {
	const work = 2
	for name, p := range map[string]search.Problem{
		"balanced": {Line: ref.Balanced(b, 9), Slots: 14}, "uneven": {Line: ref.Uneven(b, 8, 1), Slots: 20},
		"long buffers": {Line: ref.Balanced(b, 5), Slots: 50}, "plant": {Line: ref.NewPlant(b, ref.Markovian, 6, 0, 3), Slots: 12},
	} {
		b.Run(name, func(b *testing.B) {
			for p.Evaluator = (markov.Evaluator{}); b.Loop(); {
				if got := solve(b, search.Optimize, p, search.Settings{MaxWork: work, Workers: 1}); got.Stopped != search.ProofLimit {
					b.Fatalf("the proof needs less: %+v", got)
				}
			}
			b.ReportMetric(ref.Ratio(b, work*time.Second), "seconds-each")
		})
	}
}
