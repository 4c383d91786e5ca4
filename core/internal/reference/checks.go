package reference

import (
	"math"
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

// SameMeasures fails unless every measure of got is within tolerance of want:
// relatively for throughput, WIP, sojourn and levels above 1, else absolutely.
func SameMeasures(t T, got, want *core.Evaluation, tolerance float64) {
	t.Helper()
	Near(t, "throughput", got.Throughput, want.Throughput, tolerance)
	Near(t, "wip", got.WIP, want.WIP, tolerance)
	Near(t, "sojourn", got.Sojourn, want.Sojourn, tolerance)
	for name, pair := range map[string][2][]float64{
		"levels": {got.Levels, want.Levels}, "busy": {got.Busy, want.Busy}, "down": {got.Down, want.Down},
		"blocked": {got.Blocked, want.Blocked}, "starved": {got.Starved, want.Starved},
	} {
		for i, value := range pair[1] {
			if !(math.Abs(pair[0][i]-value) <= tolerance*max(1, value)) {
				t.Fatalf("%s[%d] = %.15g, want %.15g within %g", name, i, pair[0][i], value, tolerance)
			}
		}
	}
}

// Lawful fails unless e obeys the laws that hold for every evaluator.
func Lawful(t T, e *core.Evaluation) {
	t.Helper()
	for i := range e.Busy {
		if !(min(e.Busy[i], e.Blocked[i], e.Starved[i], e.Down[i]) >= 0) {
			t.Fatalf("station %d has a share that is not >= 0: %+v", i, e)
		}
		Near(t, "sum of shares", e.Busy[i]+e.Blocked[i]+e.Starved[i]+e.Down[i], 1, 1e-9)
	}
	for i, level := range e.Levels {
		if !(level >= 0 && level <= float64(e.Buffers[i])) {
			t.Fatalf("level %d = %g in a buffer of %d", i, level, e.Buffers[i])
		}
	}
	if e.Starved[0] != 0 && e.Line.Pallets() == 0 || e.Blocked[len(e.Levels)] != 0 {
		t.Fatalf("the first station is starved or the last is blocked: %+v", e)
	}
	if !e.Line.Assembles() && e.Line.Yield(0) == 1 {
		Near(t, "wip by Little's law", e.Sojourn*e.Throughput, e.WIP, 1e-12)
	}
}

// Slow skips a long numerical test under -short, as when the race detector runs.
func Slow(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
}
