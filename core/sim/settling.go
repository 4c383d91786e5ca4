package sim

import (
	"context"
	"math"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/replicate"
)

// Whether a run has settled, and what its interval must allow for if it has not.

// settled measures the given parts, after ever longer warm-ups for as long as the run drifts.
func (x *experiment) settled(ctx context.Context, parts int64) (*core.Evaluation, error) {
	const growth = 6
	for {
		e, err := x.run(ctx, parts)
		if err != nil {
			return nil, err
		}
		steps := parts / int64(len(e.Cycles))
		longest := max(x.longestWarmUp, 2*steps)
		if e.Warning == "" || x.warmUp >= longest || !replicate.IsRandom(e.Line) {
			return e, nil
		}
		x.warmUp = min(max(growth*x.warmUp, steps), longest)
	}
}

// judge gives a throughput its error, with the doubt about a run that drifted, and keeps it within the line's capacity.
func (x *experiment) judge(e *core.Evaluation, groups []replicate.Measurement) {
	const rounding, negligible = 1e-9, 1e-4
	var drift replicate.Drift
	for _, m := range groups {
		drift.Merge(m.Drift)
	}
	verdict, capacity := drift.Verdict(), e.Line.Capacity()
	if replicate.IsRandom(e.Line) {
		cycle, variance := replicate.MeanVariance(e.Cycles)
		variance += float64(x.start.StationVariance(&drift) * cycle * cycle)
		e.Error = replicate.HalfWidth(e.Cycles, max(variance, unseenVariance(e, math.Inf(1)))) * e.Throughput * e.Throughput
		e.Error = max(e.Error, conveyorError(e))
	} else if e.Throughput*(1+rounding) > capacity {
		e.Throughput = capacity
	}
	if excess := e.Throughput - capacity; excess > 2*e.Error { // which only a run that has not settled can show
		verdict.Behind = max(verdict.Behind, excess/capacity)
	}
	verdict.Trend += x.start.Unforgotten(x.warmUp) / 2
	// A drift of less than a batch comes from where the run was cut, and no warm-up ends it.
	cut := float64(x.model.Lump()*len(e.Cycles)) / float64(e.Parts)
	if verdict.Aimless > negligible || verdict.Size() > max(e.Error/e.Throughput/2, negligible, cut) {
		e.Warning = "the simulation had not settled: " + verdict.Reason(e.Line) + ". Its interval allows for that, but its levels may be far off"
	}
	e.Doubt = verdict.Doubt() * e.Throughput
	e.Throughput, e.Error = min(e.Throughput, capacity), e.Error+max(e.Doubt, drift.Suspicion().Behind*e.Throughput)
}

// keepApart reports whether a longer run has brought its replications far less close than it should. If so,
// it widens the run's interval to their own spread, since the pace that they would all come to may be that of any.
func keepApart(shorter, e *core.Evaluation) bool {
	spread := func(e *core.Evaluation) float64 {
		cycle, variance := replicate.MeanVariance(e.Cycles)
		return math.Sqrt(variance*float64(len(e.Cycles))) / cycle
	}
	growth := float64(e.Parts) / float64(len(e.Cycles)) / (float64(shorter.Parts) / float64(len(shorter.Cycles)))
	// Events that the shorter run had yet to see raise the spread too, but its error allowed for those.
	expected := max(spread(shorter), shorter.Error/shorter.Throughput*math.Sqrt(float64(len(shorter.Cycles)))/2) / math.Sqrt(growth)
	if spread(e) < 2*expected {
		return false
	}
	e.Doubt, e.Error = e.Doubt+spread(e)*e.Throughput, e.Error+spread(e)*e.Throughput
	e.Warning = "the simulation had not settled: its replications keep to different paces for very long. Its interval allows for that"
	return true
}
