package reference

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/starline-lab/starline/core"
)

// Sweeps solves the decomposition of a plain line by forward and backward
// sweeps, until the buffers' cycle times agree to a relative tolerance. It
// returns the throughput and each buffer's upstream and downstream mean time.
func Sweeps(line *core.Line, buffers []int, tolerance float64) (throughput float64, s, d []float64) {
	n := len(buffers)
	t := make([]float64, n+1)
	for i := range t {
		t[i] = line.Station(i).Time
	}
	s, d = slices.Clone(t[:n]), slices.Clone(t[1:])
	for {
		for i := 1; i < n; i++ {
			s[i] = t[i] + cycle(s[i-1], d[i-1], buffers[i-1]) - d[i-1]
		}
		least, most := math.Inf(1), 0.0
		for i := n - 1; i >= 0; i-- {
			c := cycle(s[i], d[i], buffers[i])
			least, most = min(least, c), max(most, c)
			if i > 0 {
				d[i-1] = t[i] + c - s[i]
			}
		}
		if most-least <= tolerance*most {
			return 1 / most, s, d
		}
	}
}

// cycle returns the mean time between departures of a two-station line.
func cycle(s, d float64, slots int) float64 {
	sum, power := 1.0, 1.0
	for range slots + 1 {
		power *= s
		sum = sum*d + power
	}
	return d + power*s/sum
}

// SweepSolve returns the time of the baseline "one sweep solve": 400 balanced
// stations with 3 slots each, to 1e-10. It is the fastest of three runs.
func SweepSolve(b *testing.B) time.Duration {
	if sweepSolve == 0 {
		line := Balanced(b, 400)
		sweepSolve = Fastest(3, func() { Sweeps(line, Each(line, 3), 1e-10) })
	}
	return sweepSolve
}

var sweepSolve time.Duration

// Fastest returns the least time that f takes in the given number of runs.
func Fastest(runs int, f func()) time.Duration {
	least := time.Duration(math.MaxInt64)
	for range runs {
		start := time.Now()
		f()
		least = min(least, time.Since(start))
	}
	return least
}

// Ratio returns the benchmark's time per operation over the baseline's.
func Ratio(b *testing.B, baseline time.Duration) float64 {
	return float64(b.Elapsed()) / float64(b.N) / float64(baseline)
}
