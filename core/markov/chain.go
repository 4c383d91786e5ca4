package markov

// A chain is a line's jump chain with the time spent in each state. Its states
// are numbered so that the movement of parts leads up, and only departures and
// repairs lead down.
type chain interface {
	facts() *chainFacts

	// sweepBias makes one Gauss-Seidel sweep, downwards, over the Poisson
	// equation h = clock·hold - charge·departs + Ph, where hold is the mean time
	// until the next jump and departs the probability that a part leaves with it.
	sweepBias(h []float64, clock, charge float64)

	// sweepMass moves a distribution on until each share of it has made one jump
	// down. If times is not nil, it receives the time spent in each state.
	sweepMass(mass, times []float64)
}

type chainFacts struct {
	size     int
	degree   int     // the most jumps from a state
	events   float64 // the mean number of jumps per part
	returns  float64 // at least the mean number of those that lead down
	shortest float64 // the bottleneck's time per part
	patience int     // the most sweeps to spend, or 0 for any number
	coarse   *coarse // nil unless long buffers make it pay
}

func (f *chainFacts) facts() *chainFacts { return f }

// resized returns a slice of length n with any contents, in s if that has room.
func resized[E int32 | float64](s []E, n int) []E {
	if cap(s) < n {
		return make([]E, n)
	}
	return s[:n]
}
