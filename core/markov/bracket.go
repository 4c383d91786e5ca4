package markov

import "math"

const roundoff = 0x1p-53

// A bracket is a proven range for the mean time between departures.
//
// Take any charge g and any h, and let each state's residual be
// hold - g·departs + Ph - h. Averaged over the jumps of one part the terms in h
// cancel, so the residuals add up to the true time minus g.
type bracket struct{ low, high float64 }

// newBracket bounds that sum, given that at most count jumps a part have a
// residual, between least and most, and that rounding adds at most slop in all.
func (c *chainFacts) newBracket(charge, count, least, most, slop float64) bracket {
	return bracket{
		low:  max(charge+count*min(least, 0)-slop, c.shortest*(1-8*roundoff)),
		high: charge + count*max(most, 0) + slop,
	}
}

// slop bounds the rounding errors, over one part, of sums whose terms are at
// most size, the errors in the rows' probabilities included.
func (c *chainFacts) slop(size float64) float64 {
	return c.events * float64(2*c.degree+8) * roundoff * size
}

func (b bracket) width() float64 { return (b.high - b.low) / b.low }

// certify returns the bracket for h, and stores the residuals. It works with
// differences of h, so its rounding errors do not grow with the buffers.
func (c *sparse) certify(h []float64, charge float64, residuals []float64) bracket {
	var least, most, size float64
	for s, index := range c.states {
		r := &c.rows[index]
		sum, terms := r.hold-charge*r.departs, r.hold+charge*r.departs
		for _, e := range c.edges[r.start:r.end] {
			term := e.probability * (h[s+e.offset] - h[s])
			sum, terms = sum+term, terms+math.Abs(term)
		}
		residuals[s] = sum
		least, most, size = min(least, sum), max(most, sum), max(size, terms)
	}
	return c.newBracket(charge, c.events, least, most, c.slop(size))
}
