package flow

// A link describes the two-station line around one buffer. The buffer must cope
// with all variability, and also with the processing times' alone: rare, long
// repairs swamp the variance, yet do not ease the blocking between them.
type link struct {
	whole chain
	noise chain // zero if there are no breakdowns nearby
}

// A chain is a birth-death chain on 0..base+gain·slots, whose stations take a
// constant time shift on top of an exponential one.
type chain struct {
	base, gain, shift float64
}

var plainLink = link{whole: chain{base: 2, gain: 1}}

func (l *link) single() bool { return l.noise == chain{} }

// slotsFor returns the real number of slots that holds the starvation after
// the buffer down to starved, when the station before it can spare blocked.
func (l *link) slotsFor(theta, blocked, starved float64) float64 {
	if l.single() {
		return l.whole.slotsFor(theta, blocked, starved)
	}
	return max(l.whole.slotsFor(theta, blocked, starved), l.noise.slotsFor(theta, blocked, starved))
}

// starvation returns the starvation after a buffer, when the station before it
// can spare blocked, and the effort of finding it in table look-ups.
func (l *link) starvation(theta, blocked float64, slots int) (starved float64, effort int64) {
	starved, effort = l.whole.starvation(theta, blocked, slots)
	if l.single() {
		return starved, effort
	}
	other, more := l.noise.starvation(theta, blocked, slots)
	return max(starved, other), effort + more
}

func (c chain) height(slots int) float64 { return c.base + c.gain*float64(slots) }

// span returns the share of time that is subject to chance at throughput theta.
func (c chain) span(theta float64) float64 { return 1 - theta*c.shift }

func (c chain) slotsFor(theta, blocked, starved float64) float64 {
	span := c.span(theta)
	return (heightFor(blocked/span, starved/span) - c.base) / c.gain
}

func (c chain) starvation(theta, blocked float64, slots int) (starved float64, effort int64) {
	curve, span := newCurve(c.height(slots)), c.span(theta)
	starved, _ = curve.at(blocked / span)
	if curve.table == nil {
		return span * starved, 20
	}
	return span * starved, 1
}
