package sim

import (
	"errors"
	"math"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/replicate"
)

// Gain returns the throughput of proposed over that of baseline, less 1, and its
// 95% half-width. Both must be simulations of one line with equal parts. With
// one seed they share their random numbers, and the interval is far narrower than either's own.
func Gain(proposed, baseline *core.Evaluation) (gain, halfWidth float64, err error) {
	if proposed.Parts != baseline.Parts || len(proposed.Cycles) < 2 || len(proposed.Cycles) != len(baseline.Cycles) {
		return 0, 0, errors.New("a gain needs two simulations of equal parts")
	}
	// A throughput that was cut to the capacity no longer shares the other's luck.
	ratio := replicate.Sum(baseline.Cycles) / replicate.Sum(proposed.Cycles)
	residuals := make([]float64, len(proposed.Cycles))
	for i, cycle := range proposed.Cycles {
		residuals[i] = baseline.Cycles[i] - ratio*cycle
	}
	// A failure that the runs rarely saw would dilute the gain, and cost the two
	// allocations the same but for the time that their differing slots bridge.
	bridged := 0.0
	for i, slots := range proposed.Buffers {
		bridged += math.Abs(float64(slots-baseline.Buffers[i])) / proposed.Throughput
	}
	unseen := (ratio-1)*(ratio-1)*unseenVariance(proposed, math.Inf(1)) + unseenVariance(proposed, bridged)
	doubt := ratio * (proposed.Doubt/proposed.Throughput + baseline.Doubt/baseline.Throughput)
	return ratio - 1, replicate.HalfWidth(residuals, unseen)*proposed.Throughput + doubt, nil
}
