package replicate

import "github.com/starline-lab/starline/core/internal/simd"

// A Run is a group of replications of one allocation. It serves one goroutine.
type Run interface {
	// With returns a run that goes on from this one with other buffers. New slots
	// are empty, and a buffer that is now too full blocks until it has drained.
	With(buffers []int) Run

	// Clock returns how far each lane has come in time.
	Clock() simd.Row
}

// Since returns the time that has passed in each lane since an earlier clock.
func Since(r Run, earlier simd.Row) simd.Row {
	elapsed := r.Clock()
	for lane := range elapsed {
		elapsed[lane] -= earlier[lane]
	}
	return elapsed
}

// A recursion is a vectorised run.
type recursion interface {
	Run
	Advance(simd.Times)
	Measure(simd.Times, []simd.Idle)
	Trace(simd.Times, []uint16)
	Choices() int

	// latest returns the time of station i's latest event.
	latest(i int) *simd.Row

	// walk follows a lane's critical path back from an event until it is before the given step.
	walk(p *path, from event, until int) event
}

// meanClock returns each lane's latest events, averaged over the stations. That
// depends much less on the starting state than the time at the last station does.
func meanClock(r recursion, stations int) (clock simd.Row) {
	for i := range stations {
		for lane, time := range r.latest(i) {
			clock[lane] += time
		}
	}
	for lane := range clock {
		clock[lane] /= float64(stations)
	}
	return clock
}

// setCycles sets row to some cycles after clock.
func setCycles(row, clock *simd.Row, cycles int, cycle float64) {
	for lane, time := range clock {
		row[lane] = max(time+float64(cycles)*cycle, 0)
	}
}
