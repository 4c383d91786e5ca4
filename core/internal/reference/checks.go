package reference

import (
	"math"
	"slices"
	"testing"

	"github.com/starline-lab/starline/core"
)

// T is what the checks need of a test, plain or property-based.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Must unwraps a result, as in Must(f())(t).
func Must[V any](value V, err error) func(T) V {
	return func(t T) V {
		t.Helper()
		if err != nil {
			t.Fatalf("unexpected error: %v", err)
		}
		return value
	}
}

// Near fails unless got is within a relative tolerance of want.
func Near(t T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Fatalf("%s = %.15g, want %.15g within %g", what, got, want, tolerance)
	}
}

// SameMeasures fails unless every measure that want has is within tolerance in got: relatively for
// throughput, WIP, sojourn and levels above 1, relative to the throughput for products, and else absolutely.
func SameMeasures(t T, got, want *core.Evaluation, tolerance float64) {
	t.Helper()
	Near(t, "throughput", got.Throughput, want.Throughput, tolerance)
	Near(t, "wip", got.WIP, want.WIP, tolerance)
	Near(t, "sojourn", got.Sojourn, want.Sojourn, tolerance)
	for _, list := range []struct {
		name      string
		got, want []float64
		unit      float64
	}{
		{"levels", got.Levels, want.Levels, 1}, {"busy", got.Busy, want.Busy, 1}, {"down", got.Down, want.Down, 1},
		{"blocked", got.Blocked, want.Blocked, 1}, {"starved", got.Starved, want.Starved, 1},
		{"waiting", got.Waiting, want.Waiting, 1}, {"resting", got.Resting, want.Resting, 1},
		{"crews", got.Crews, want.Crews, 1}, {"products", got.Products, want.Products, want.Throughput},
	} {
		if len(list.want) > 0 && len(list.got) != len(list.want) {
			t.Fatalf("%s has %d values, want %d", list.name, len(list.got), len(list.want))
		}
		for i, value := range list.want {
			if !(math.Abs(list.got[i]-value) <= tolerance*max(list.unit, value)) {
				t.Fatalf("%s[%d] = %.15g, want %.15g within %g", list.name, i, list.got[i], value, tolerance)
			}
		}
	}
}

// Lawful fails unless e obeys the laws that hold for every evaluator.
func Lawful(t T, e *core.Evaluation) {
	t.Helper()
	line, overfills := e.Line, make([]bool, e.Line.NumBuffers())
	for i := range line.Len() {
		lawfulShares(t, e, i)
		for _, output := range line.Outputs(i) {
			if output.Returns {
				overfills[output.Buffer] = true
			}
		}
	}
	for b, level := range e.Levels {
		if !(level >= 0 && (level <= float64(e.Buffers[b]) || overfills[b])) {
			t.Fatalf("level %d = %g in a buffer of %d", b, level, e.Buffers[b])
		}
	}
	lawfulPeople(t, e)
	if line.Beyond() == "" && !line.Assembles() && line.Yield(0) == 1 { // elsewhere the sojourn may be measured on its own
		Near(t, "wip by Little's law", e.Sojourn*e.Throughput, e.WIP, 1e-12)
	}
}

func lawfulShares(t T, e *core.Evaluation, i int) {
	t.Helper()
	line, s, outputs := e.Line, e.Line.Station(i), e.Line.Outputs(i)
	if !(min(e.Busy[i], e.Blocked[i], e.Starved[i], e.Down[i], e.Waiting[i], e.Resting[i]) >= 0) {
		t.Fatalf("station %d has a share that is not >= 0: %+v", i, e)
	}
	Near(t, "sum of shares", e.Busy[i]+e.Blocked[i]+e.Starved[i]+e.Down[i]+e.Waiting[i]+e.Resting[i], 1, 1e-9)
	blocks := slices.ContainsFunc(outputs, func(output core.Link) bool { return !neverBlocks(output) })
	if s.Gives.Rule == core.ByRoom {
		blocks = !slices.ContainsFunc(outputs, neverBlocks)
	}
	needsCrew := s.Operators != "" || slices.ContainsFunc(s.Stops.List(), func(stop core.Stop) bool { return stop.Crew != "" })
	switch {
	case e.Starved[i] != 0 && len(line.Inputs(i)) == 0 && (i > 0 || line.Pallets() == 0):
		t.Fatalf("station %d is a source, but is starved: %+v", i, e)
	case e.Blocked[i] != 0 && !blocks:
		t.Fatalf("the parts of station %d can always leave or return, but it is blocked: %+v", i, e)
	case e.Waiting[i] != 0 && !needsCrew:
		t.Fatalf("station %d needs no crew, but waits for one: %+v", i, e)
	case e.Resting[i] != 0 && s.Rest() == 0:
		t.Fatalf("station %d has no breaks, but rests: %+v", i, e)
	}
}

func lawfulPeople(t T, e *core.Evaluation) {
	t.Helper()
	if crews, products := len(e.Line.Crews()), len(e.Line.Mix().Products); len(e.Crews) != crews || len(e.Products) != products {
		t.Fatalf("got %d crews and %d products, want %d and %d", len(e.Crews), len(e.Products), crews, products)
	}
	for c, busy := range e.Crews {
		if !(busy >= 0 && busy <= 1+1e-9) {
			t.Fatalf("crew %d is busy for the share %g", c, busy)
		}
	}
	total := 0.0
	for p, throughput := range e.Products {
		if total += throughput; !(throughput >= 0) {
			t.Fatalf("product %d has the throughput %g", p, throughput)
		}
	}
	if len(e.Products) > 0 {
		Near(t, "sum of products", total, e.Throughput, 1e-9)
	}
}

// Slow skips a long numerical test under -short, as when the race detector runs.
func Slow(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
}
