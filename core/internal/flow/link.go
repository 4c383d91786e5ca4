package flow

import "math"

// A link describes the two-station line around one buffer. Rare, long repairs swamp the variance, yet do
// not ease the blocking between them. So the buffer must cope with a chain for each scale of time.
type link struct {
	chains   []chain
	handling *handling // nil without conveyors and batches
}

// A chain is a birth-death chain, whose stations take a constant time on top of an exponential one.
type chain struct {
	modes []mode
	shift float64 // the constant time
}

// A mode is a kind of delay. Alone, it would give a chain the height base + gain·slots.
type mode struct{ weight, base, gain float64 }

var plainLink = link{chains: []chain{{modes: []mode{{1, 2, 1}}}}}

// linear reports whether the link is one chain whose height is linear in the slots.
func (l *link) linear() bool {
	return len(l.chains) == 1 && len(l.chains[0].modes) == 1 && l.handling == nil
}

// free returns the slots that help against chance.
func (l *link) free(theta float64, slots int) float64 {
	if l.handling == nil {
		return float64(slots)
	}
	return l.handling.free(theta, slots)
}

// slotsFor returns the real number of slots that holds the starvation after the buffer
// down to starved, when the station before it can spare blocked. It errs low, and batches may need more.
func (l *link) slotsFor(theta, blocked, starved float64) float64 {
	return l.slotsUpTo(math.Inf(1), theta, blocked, starved, new(0))
}

// slotsUpTo is slotsFor, but may stop at any number that is above enough. It tries the likely chain first, and updates that.
func (l *link) slotsUpTo(enough, theta, blocked, starved float64, likely *int) float64 {
	slots := math.Inf(-1)
	for n, first := 0, *likely; n < len(l.chains) && slots <= enough; n++ {
		i := (first + n) % len(l.chains)
		c := &l.chains[i]
		span := 1 - theta*c.shift
		if height := heightFor(blocked/span, starved/span); slots < 0 || height > c.height(slots) {
			slots, *likely = max(slots, c.slotsAt(height, positive(slots))), i
		}
	}
	if h := l.handling; h != nil && slots > 0 {
		return slots + theta*h.travel + h.reserve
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
		if before, after = h.waits(theta, slots); blocked <= theta*before || theta > h.limit(slots) {
			return math.Inf(1), 1
		}
	}
	if l.linear() {
		if curve := newCurve(l.chains[0].height(float64(slots))); curve.table != nil {
			starved, _ = curve.at(blocked)
			return starved, 1
		}
	}
	var chains [scales]sized
	for i := range l.chains {
		chains[i] = l.chains[i].with(l.free(theta, slots))
	}
	return worst(chains[:len(l.chains)], theta, blocked-theta*before, new(0)).value + theta*after, 10 + 10*int64(len(l.chains))
}

// A sized is a chain with its slots.
type sized struct{ height, shift float64 }

func (c *chain) with(slots float64) sized { return sized{c.height(slots), c.shift} }

// An idleness is a share of time, with its partial derivatives.
type idleness struct{ value, bySpare, byTheta float64 }

// worst returns the most idleness that any of the chains passes on, when the station on their other side
// can spare some time. It tries the likely chain first, since ruling one out is quicker than solving it, and updates that.
func worst(chains []sized, theta, spare float64, likely *int) (most idleness) {
	first := *likely
	for n := range chains {
		i := (first + n) % len(chains)
		span := 1 - theta*chains[i].shift
		p := spare / span
		if p >= 1 || most.value > 0 && heightFor(p, most.value/span) < chains[i].height*(1-1e-9) {
			continue
		}
		if q, slope := solveCurve(chains[i].height, p); span*q > most.value {
			most, *likely = idleness{span * q, slope, -chains[i].shift * (q - p*slope)}, i
		}
	}
	return most
}

// height is the harmonic mean of the modes', since their losses add up.
func (c *chain) height(slots float64) float64 {
	if len(c.modes) == 1 {
		return c.modes[0].base + c.modes[0].gain*slots
	}
	sum := 0.0
	for _, m := range c.modes {
		sum += m.weight / (m.base + m.gain*slots)
	}
	return 1 / sum
}

// slotsAt inverts height by Newton's method, which from its start stays below the root of a concave function. Below no slots it goes on in a straight line.
func (c *chain) slotsAt(height, slots float64) float64 {
	if len(c.modes) == 1 {
		return (height - c.modes[0].base) / c.modes[0].gain
	}
	for range 30 {
		var sum, slope float64
		for _, m := range c.modes {
			inverse := 1 / (m.base + m.gain*slots)
			sum, slope = sum+m.weight*inverse, slope+m.weight*m.gain*inverse*inverse
		}
		step := (height*sum - 1) * sum / slope
		if slots += step; !(step > 1e-4*math.Abs(slots)) || math.IsInf(slots, 1) {
			break
		}
	}
	return slots
}
