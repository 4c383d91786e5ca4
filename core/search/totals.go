package search

import (
	"math"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/mention"
)

// A probe leaves an allocation of reg in the tracker, and returns the throughput that it can count on.
type probe func(reg region) (outcome, float64, error)

// A sample is the throughput of a total of slots.
type sample struct {
	slots      int
	throughput float64
}

// fewest is the one search over totals of slots. It starts at a guess, and closes in by the
// secant method, with bisection as a safeguard, until a total that reaches the throughput is
// within one slot, or a tolerance as a share, of one that misses. It leaves that one in the tracker.
func (d *totalSearch) fewest(slots int, tolerance float64, try probe) (result outcome, err error) {
	least := core.Slots(d.bounds.lower)
	misses, reaches := least-1, math.MaxInt
	var kept candidate
	var before sample
	missProven, gallop, width := true, 1, math.MaxInt
	for probes := 0; ; probes++ {
		solved, throughput, err := try(d.bounds.withSlots(slots))
		reached := err == nil && throughput >= d.throughput
		if reached || reaches == math.MaxInt && d.best.buffers != nil && (d.best.value != noFloor || kept.buffers == nil) {
			kept, result = d.best, solved
		}
		switch {
		case err != nil:
			d.best = kept
			return outcome{}, err
		case reached:
			reaches = slots
		case slots == d.most() || d.stalls(before, sample{slots, throughput}):
			return outcome{}, d.unreachable(slots)
		default:
			misses, missProven = slots, solved.proven
		}
		resolution := max(int(tolerance*float64(slots)), 1)
		if misses+resolution >= reaches {
			break
		}

		now := sample{slots, throughput}
		if probes > 0 {
			d.measureExponent(before, now)
		}
		before, slots = now, d.nextTotal(now)
		if bracketed := misses >= least && reaches < math.MaxInt; !bracketed && probes >= 2 {
			gallop *= 2
		} else if bracketed && probes%3 == 0 {
			if reaches-misses > width/2 {
				slots = misses + (reaches-misses)/2
			}
			width = reaches - misses
		}
		// A step of the resolution beyond the last total may end the search, and a smaller one would not.
		if reached {
			slots = max(min(slots, reaches-gallop*resolution), misses+1)
		} else {
			slots = min(max(slots, misses+gallop*resolution), reaches-1, d.most())
		}
		if misses >= least && reaches < math.MaxInt {
			gallop = 1
		}
	}
	d.best, result.proven = kept, result.proven && missProven
	return result, nil
}

// stalls reports that far more slots than the pallets can fill have gained next to nothing.
func (d *totalSearch) stalls(before, now sample) bool {
	line := d.run.Line
	const ample, gain = 100, 1e-6
	return line.Pallets() > 0 && before.slots > (line.Pallets()+ample)*line.Len() && now.slots > before.slots && now.throughput < before.throughput*(1+gain)
}

// An unreachableError says that the most slots miss the throughput.
type unreachableError struct{ error }

func (e unreachableError) Unwrap() error { return e.error }

func (d *totalSearch) unreachable(slots int) error {
	wanted, most := mention.Throughput(d.throughput), mention.Throughput(d.best.value)
	if slots < d.most() {
		return unreachableError{core.ParamErrorf("throughput", "no buffers surely reach %g: with %d pallets the line makes about %.4g at most", wanted, d.run.Line.Pallets(), most)}
	}
	if slots >= d.limit {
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

func (d *totalSearch) places(slots int) float64 { return float64(slots + d.run.Line.Len()) }

func (d *totalSearch) logLoss(throughput float64) float64 {
	return math.Log(max(d.ceiling/max(throughput, 1e-300)-1, 1e-16))
}

func (d *totalSearch) measureExponent(a, b sample) {
	if exponent := (d.logLoss(a.throughput) - d.logLoss(b.throughput)) / math.Log(d.places(b.slots)/d.places(a.slots)); exponent > 0 && finite(exponent) {
		d.exponent = exponent
	}
}

// nextTotal estimates from a sample the total that just reaches the throughput.
func (d *totalSearch) nextTotal(from sample) int {
	exponent := d.exponent
	if exponent == 0 {
		exponent = firstExponent
	}
	factor := math.Exp((d.logLoss(from.throughput) - d.logLoss(d.throughput)) / exponent)
	return int(math.Ceil(d.places(from.slots)*min(max(factor, 1.0/maxStep), maxStep))) - d.run.Line.Len()
}
