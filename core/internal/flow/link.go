package flow

import "math"

// A link describes the two-station line around one buffer. The buffer must cope
// with all variability, and also with the processing times' alone: rare, long
// repairs swamp the variance, yet do not ease the blocking between them.
type link struct {
	whole chain
	noise chain // zero if there are no breakdowns nearby

	handling *handling // nil without conveyors and batches
}

// A chain is a birth-death chain on 0..base+gain·slots, whose stations take a
// constant time shift on top of an exponential one.
type chain struct {
	base, gain, shift float64
}

var plainLink = link{whole: chain{base: 2, gain: 1}}

func (l *link) single() bool { return l.noise == chain{} }

// free returns the slots that help against chance.
func (l *link) free(slots int) float64 {
	if l.handling == nil {
		return float64(slots)
	}
	return l.handling.free(slots)
}

// slotsFor returns the real number of slots that holds the starvation after the buffer
// down to starved, when the station before it can spare blocked. Batches may need more.
func (l *link) slotsFor(theta, blocked, starved float64) float64 {
	slots := l.whole.slotsFor(theta, blocked, starved)
	if !l.single() {
		slots = max(slots, l.noise.slotsFor(theta, blocked, starved))
	}
	if h := l.handling; h != nil && slots > 0 {
		return max(slots+h.reserve, theta*h.travel)
	} else if h != nil {
		return theta * h.travel
	}
	return slots
}

// starvation returns the starvation after a buffer, when the station before it
// can spare blocked, and the effort of finding it in table look-ups.
func (l *link) starvation(theta, blocked float64, slots int) (starved float64, effort int64) {
	var before, after float64
	if h := l.handling; h != nil {
		if before, after = h.waits(slots); blocked <= theta*before || theta > h.limit(slots) {
			return math.Inf(1), 1
		}
	}
	starved, effort = l.whole.starvation(theta, blocked-theta*before, l.free(slots))
	if !l.single() {
		other, more := l.noise.starvation(theta, blocked-theta*before, l.free(slots))
		starved, effort = max(starved, other), effort+more
	}
	return starved + theta*after, effort
}

func (c chain) height(slots float64) float64 { return c.base + c.gain*slots }

// span returns the share of time that is subject to chance at throughput theta.
func (c chain) span(theta float64) float64 { return 1 - theta*c.shift }

func (c chain) slotsFor(theta, blocked, starved float64) float64 {
	span := c.span(theta)
	return (heightFor(blocked/span, starved/span) - c.base) / c.gain
}

func (c chain) starvation(theta, blocked, slots float64) (starved float64, effort int64) {
	curve, span := newCurve(c.height(slots)), c.span(theta)
	starved, _ = curve.at(blocked / span)
	if curve.table == nil {
		return span * starved, 20
	}
	return span * starved, 1
}
