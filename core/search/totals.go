package search

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/mention"
	"github.com/starline-lab/starline/core/internal/region"
)

// A probe leaves an allocation of reg in the tracker, and returns the throughput that it can count on.
type probe func(reg region.Region) (outcome, float64, error)

// A sample is the throughput of a total.
type sample struct{ total, throughput float64 }

// fewest is the one search over totals, of slots or of money. It starts at a guess, and closes in by the
// secant method, with bisection as a safeguard, until the total just below one that reaches the throughput
// misses it, or one within a tolerance, as a share. It leaves the one that reaches in the tracker.
func (d *totalSearch) fewest(total, tolerance float64, try probe) (result outcome, err error) {
	least, step, unknown := d.least(), d.bounds.LeastPrice(), math.Inf(1)
	misses, reaches := d.bounds.Below(least), unknown
	var kept candidate
	var before sample
	missProven, gallop, width := true, 1.0, unknown
	for probes := 0; ; probes++ {
		solved, throughput, err := try(d.bounds.WithTotal(total))
		now, reached := sample{total, throughput}, err == nil && throughput >= d.throughput
		if reached || reaches == unknown && d.best.buffers != nil && (d.best.value != noFloor || kept.buffers == nil) {
			kept, result = d.best, solved
		}
		switch {
		case err != nil:
			d.best = kept
			return outcome{}, err
		case reached:
			reaches = d.bounds.Cost(d.best.buffers)
		case total == d.most() || d.stalls(before, now):
			return outcome{}, d.unreachable(total)
		default:
			misses, missProven = total, solved.proven
			if reaches == unknown {
				if err := d.checkAmple(total); err != nil {
					return outcome{}, err
				}
			}
		}
		below := unknown
		if reaches < unknown {
			below = d.bounds.Below(reaches)
		}
		if misses >= min(below, reaches-tolerance*total) {
			break
		}

		if probes > 0 {
			d.measureExponent(before, now)
		}
		stride := max(math.Floor(tolerance*total/step), 1) * step
		before, total = now, d.nextTotal(now)
		bracketed := misses >= least && reaches < unknown
		if !bracketed && probes >= 2 {
			gallop *= 2
		} else if bracketed && probes%3 == 0 {
			if reaches-misses > width/2 {
				total = misses + math.Floor((reaches-misses)/2/step)*step
			}
			width = reaches - misses
		}
		// A stride beyond the last total may end the search, and less would not.
		if reached {
			total = min(total, reaches-gallop*stride)
		} else {
			total = max(total, misses+gallop*stride)
		}
		if total = max(total, least); misses >= least {
			total = max(total, misses+step)
		}
		if total = min(total, below, d.most()); bracketed {
			gallop = 1
		}
	}
	d.best, result.proven = kept, result.proven && missProven
	return result, nil
}

// stalls reports that far more than ample slots have gained next to nothing.
func (d *totalSearch) stalls(before, now sample) bool {
	const gain = 1e-6
	return d.ample != nil && before.total > d.bounds.Cost(d.ample.buffers) && now.total > before.total && now.throughput < before.throughput*(1+gain)
}

// An unreachableError says that the most slots miss the throughput.
type unreachableError struct{ error }

func (e unreachableError) Unwrap() error { return e.error }

func (d *totalSearch) unreachable(total float64) error {
	wanted, most, slots := mention.Throughput(d.throughput), mention.Throughput(d.best.value), core.Slots(d.best.buffers)
	switch {
	case total < d.most():
		return unreachableError{d.refusal(*d.ample, d.best.value)}
	case total < d.bounds.Cost(d.bounds.Upper) || slots >= d.limit:
		return unreachableError{core.ParamErrorf("throughput", "no number of slots reaches %g under this evaluator; the most, %d, give %g", wanted, slots, most)}
	}
	return unreachableError{core.ParamErrorf("throughput", "the bounds allow %d slots at most, which reach %g, not %g", slots, most, wanted)}
}

// The secant method takes the time lost per part, beyond the bottleneck's, to
// fall as a power of the places in the line: its slots and its stations.
const (
	firstExponent = 2
	maxStep       = 4 // the factor by which the places may change at once
)

// onMachines returns what the stations' own places would add to a total.
func (d *totalSearch) onMachines() float64 {
	return d.bounds.Cost(slices.Repeat([]int{1}, len(d.bounds.Lower))) + d.bounds.LeastPrice()
}

func (d *totalSearch) places(total float64) float64 { return total + d.onMachines() }

func (d *totalSearch) logLoss(throughput float64) float64 {
	return math.Log(max(d.ceiling/max(throughput, 1e-300)-1, 1e-16))
}

func (d *totalSearch) measureExponent(a, b sample) {
	if exponent := (d.logLoss(a.throughput) - d.logLoss(b.throughput)) / math.Log(d.places(b.total)/d.places(a.total)); exponent > 0 && finite(exponent) {
		d.exponent = exponent
	}
}

// nextTotal estimates from a sample the total that just reaches the throughput.
func (d *totalSearch) nextTotal(from sample) float64 {
	exponent := d.exponent
	if exponent == 0 {
		exponent = firstExponent
	}
	factor := math.Exp((d.logLoss(from.throughput) - d.logLoss(d.throughput)) / exponent)
	step := d.bounds.LeastPrice()
	return math.Ceil(d.places(from.total)*min(max(factor, 1.0/maxStep), maxStep)/step)*step - d.onMachines()
}
