package replicate

import (
	"context"

	"github.com/starline-lab/starline/core/internal/simd"
)

// A Run is a group of replications of one allocation. It serves one goroutine.
type Run interface {
	// With returns a run that goes on from this one with other buffers. New slots
	// are empty, and a buffer that is now too full blocks until it has drained.
	With(buffers []int) Run

	// Clock returns how far each lane has come in time: the stations' times, weighted by its Start.
	Clock() simd.Row

	// time returns when station i dealt with the part of the latest step.
	time(i int) simd.Row
}

// A selfDrawn run has its own generators, since each of its stations uses them up at its own pace.
type selfDrawn interface {
	Run
	advance(ctx context.Context, sampler *Sampler, steps int64) error
	measure(ctx context.Context, sampler *Sampler, m *Measurement, made func(parts int64)) error

	// follow advances, and adds to sums for each part what the critical path meets: the
	// stations' time in cycles or, without cycles, the buffers' crossings.
	follow(ctx context.Context, sampler *Sampler, steps int64, cycles bool, sums []float64) error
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

	// walk follows a lane's critical path back from an event until it is before the given step.
	walk(p *path, from event, until int) event
}

func weightedClock(r Run, weights []float64) (clock simd.Row) {
	for i, weight := range weights {
		for lane, time := range r.time(i) {
			clock[lane] += float64(weight * time)
		}
	}
	return clock
}

// setCycles sets row to some cycles after clock.
func setCycles(row, clock *simd.Row, cycles int, cycle float64) {
	for lane, time := range clock {
		row[lane] = max(time+float64(cycles)*cycle, 0)
	}
}

// delay moves a lane's latest finishing times of a bank to the given times after clock, as far as it has rows.
func delay(bank []simd.Row, lane int, clock float64, times []float64) {
	for n, time := range times[:min(len(times), len(bank))] {
		bank[len(bank)-1-n][lane] = clock + time
	}
}
