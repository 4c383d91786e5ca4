package markov_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
)

func evaluate(t ref.T, line *core.Line, buffers []int) *core.Evaluation {
	t.Helper()
	return ref.Must(markov.Evaluator{}.Evaluate(context.Background(), line, buffers))(t)
}

func TestReferenceValues(t *testing.T) {
	for _, c := range slices.Concat(ref.Cases(t, "exact"), ref.Cases(t, "exact_other_stations")) {
		e := evaluate(t, c.Line(t), c.Buffers)
		ref.SameMeasures(t, e, c.Evaluation(), 2e-9)
		if e.States != c.States || !e.HasError || e.Error > 1e-9 {
			t.Errorf("rates %v: %d states (want %d), error %g", c.Rates, e.States, c.States, e.Error)
		}
	}
}

func TestErrorBoundHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.Uneven(t, rapid.IntRange(2, 5).Draw(t, "k"), rapid.Uint64().Draw(t, "seed"))
		buffers := ref.DrawBuffers(t, line, 0, 1, 2, 4)
		want, _ := ref.GaussSeidel(line, buffers, 1e-14)
		tolerance := rapid.SampledFrom([]float64{0.1, 1e-3, 1e-6, 1e-9}).Draw(t, "tolerance")
		e := ref.Must(markov.Evaluator{Tolerance: tolerance}.Evaluate(t.Context(), line, buffers))(t)
		if math.Abs(e.Throughput-want) > e.Error+1e-12 || e.Error > tolerance {
			t.Fatalf("throughput %.15g ± %g, want %.15g within %g", e.Throughput, e.Error, want, tolerance)
		}
	})
}

func checkLaws(t *rapid.T, line *core.Line, buffers []int) {
	e := evaluate(t, line, buffers)
	ref.Lawful(t, e)
	single := true
	for i, s := range line.Stations() {
		ref.Near(t, "busy share by flow", 1+e.Busy[i], 1+e.Throughput*s.Time/float64(s.Machines), 2e-9)
		ref.Near(t, "down share by flow", 1+e.Down[i], 1+e.Busy[i]*s.Downtime(), 2e-9)
		single = single && s.Machines == 1
	}
	if e.Error > 1e-9*e.Throughput {
		t.Fatalf("error %g for throughput %g", e.Error, e.Throughput)
	}
	if single {
		mirrored, mirroredBuffers := ref.Mirror(t, line, buffers)
		ref.Near(t, "mirror image", evaluate(t, mirrored, mirroredBuffers).Throughput, e.Throughput, 2e-9)
	}
	ref.Near(t, "in a slower clock", 60*evaluate(t, ref.Rescale(t, line, 60), buffers).Throughput, e.Throughput, 2e-9)
	buffers[rapid.IntRange(0, len(buffers)-1).Draw(t, "grown")]++
	if more := evaluate(t, line, buffers); more.Throughput+more.Error < e.Throughput-e.Error {
		t.Fatalf("a slot more lowers the throughput from %.16g to %.16g", e.Throughput, more.Throughput)
	}
}

func TestLawsOnPlainLines(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.DrawPlain(t, 2, 6)
		checkLaws(t, line, ref.DrawBuffers(t, line, 0, 1, 2, 4))
	})
}

func TestLawsWithLongBuffers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.DrawPlain(t, 3, 3)
		checkLaws(t, line, ref.DrawBuffers(t, line, 0, 10, 30, 70))
	})
}

func TestLawsOnRealLines(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.DrawReal(t, 3, 2, 1, math.Sqrt(0.5))
		checkLaws(t, line, ref.DrawBuffers(t, line, 0, 1, 3))
	})
}

func TestLawsOnPlants(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.DrawPlant(t, ref.Markovian, 4, 2)
		buffers := line.Buffers()
		e := evaluate(t, line, buffers)
		ref.Lawful(t, e)
		for i, s := range line.Stations() {
			ref.Near(t, "good parts by flow", e.Busy[i]*s.Rate*float64(s.Machines)*line.Yield(i), e.Throughput, 1e-8)
			ref.Near(t, "down share by flow", 1+e.Down[i], 1+e.Busy[i]*s.Downtime(), 2e-9)
		}
		if err := (markov.Evaluator{MaxStates: e.States - 1}).Check(line, buffers); err == nil || e.Error > 1e-9 {
			t.Fatalf("its %d states were counted as fewer, or the error is %g", e.States, e.Error)
		}
		buffers[rapid.IntRange(0, len(buffers)-1).Draw(t, "grown")]++
		if more := evaluate(t, line, buffers); more.Throughput+more.Error < e.Throughput-e.Error {
			t.Fatalf("a slot more lowers the throughput from %.16g to %.16g", e.Throughput, more.Throughput)
		}
	})
}

// Parts that never block each other in a loop of k equal stations have the throughput n/(n+k-1).
func TestALongLoopWithFewPallets(t *testing.T) {
	line := ref.Must(ref.Balanced(t, 40).WithPallets(3))(t)
	ref.Near(t, "throughput", evaluate(t, line, ref.Each(line, 1e9)).Throughput, 3.0/42, 1e-9)
}

func TestTwoStationsEqualTheDecomposition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.DrawPlain(t, 2, 2)
		buffers := ref.DrawBuffers(t, line, 0, 1, 5, 100, 3000)
		want := ref.Must(decomp.Evaluator{}.Evaluate(t.Context(), line, buffers))(t)
		ref.SameMeasures(t, evaluate(t, line, buffers), want, 1e-8)
	})
}

func TestScorerHonoursItsFloor(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := ref.DrawPlain(t, 2, 5)
		buffers := ref.DrawBuffers(t, line, 0, 1, 3)
		want := evaluate(t, line, buffers)
		floor := want.Throughput * rapid.Float64Range(0, 1.5).Draw(t, "floor")
		scorer := ref.Must(markov.Evaluator{}.NewScorer(t.Context(), line, buffers))(t)
		got := ref.Must(scorer.Throughput(t.Context(), buffers, floor))(t)
		if isBound := got >= want.Throughput-want.Error && got < floor; !isBound {
			ref.Near(t, "throughput", got, want.Throughput, 1e-9)
		}
	})
}

func TestRefusals(t *testing.T) {
	smooth := ref.Must(core.NewLine([]core.Station{core.Exponential(1), {Rate: 1, CV: 0.3}}))(t)
	for _, c := range []struct {
		line  *core.Line
		slots int
		want  string
	}{
		{ref.Balanced(t, 13), 1, "7865521 states, over the limit of 5000000; raise max_states"},
		{ref.Balanced(t, 10_000), 1e9, "more than 1e+300 states"},
		{ref.Must(core.NewLine(slices.Repeat([]core.Station{{Rate: 1, CV: 1, Machines: 2}}, 3)))(t), 2000, "would take minutes"},
		{smooth, 1, "use simulate"},
	} {
		_, err := markov.Evaluator{}.Evaluate(t.Context(), c.line, ref.Each(c.line, c.slots))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx = core.WithProgress(ctx, func(core.Progress) { cancel() })
	line := ref.Balanced(t, 8)
	if _, err := (markov.Evaluator{}).Evaluate(ctx, line, ref.Each(line, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
}

// Two equal bottlenecks far apart make iteration creep. The middle buffer is
// then, by symmetry, nearly half full.
func TestOneVeryLongBuffer(t *testing.T) {
	e := evaluate(t, ref.Must(core.PlainLine(1, 3, 3, 1))(t), []int{1, 3000, 1})
	ref.Lawful(t, e)
	ref.Near(t, "level", e.Levels[1], 1500, 1e-3)
	ref.Near(t, "flow", e.Busy[0], e.Throughput, 1e-9)
}

// The stations are balanced, so the share of lost time follows from Erlang's loss formula.
func TestThousandsOfMachines(t *testing.T) {
	ref.Slow(t)
	const machines = 3000
	station := core.Station{Rate: 1, CV: 1, Machines: machines}
	loss := 1.0
	for n := 1.0; n < machines; n++ {
		loss = machines * loss / (n + machines*loss)
	}
	e := evaluate(t, ref.Must(core.NewLine([]core.Station{station, station}))(t), []int{0})
	ref.Near(t, "idle share", 1-e.Busy[0], 1/(2/loss+1), 1e-6)
}
