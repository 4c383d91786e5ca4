package replicate

import (
	"slices"

	"github.com/starline-lab/starline/core/internal/simd"
)

// RunBytes returns the memory that a run with the given slots takes.
func (m *Model) RunBytes(slots int) int { return 8 * Lanes * (slots + m.totalMachines) }

// A Run is a group of replications of one allocation. It serves one goroutine.
type Run struct {
	*simd.State
	Buffers []int
	model   *Model
}

func (m *Model) newRun(buffers []int) *Run {
	return &Run{simd.NewState(m.machines, m.scales, buffers), slices.Clone(buffers), m}
}

// remembered returns how many of station i's departures the run keeps.
func (r *Run) remembered(i int) int {
	if i == 0 {
		return 1
	}
	return r.Buffers[i-1] + 1
}

// With returns a run that goes on from r with other buffers. New slots are
// empty, and a buffer that is now too full blocks until it has drained.
func (r *Run) With(buffers []int) *Run {
	next := r.model.newRun(buffers)
	for i := range r.model.machines {
		oldest := r.remembered(i) - 1
		for age := range next.remembered(i) {
			*next.Departure(i, age) = *r.Departure(i, min(age, oldest))
		}
		copy(next.Crew(i), r.Crew(i))
	}
	return next
}

// Clock returns each lane's latest departure, averaged over the stations. Its
// advance depends much less on the starting state than that of the last station does.
func (r *Run) Clock() (clock simd.Row) {
	for i := range r.model.machines {
		for lane, time := range r.Departure(i, 0) {
			clock[lane] += time
		}
	}
	for lane := range clock {
		clock[lane] /= float64(len(r.model.machines))
	}
	return clock
}

// Since returns the time that has passed in each lane since an earlier clock.
func (r *Run) Since(earlier simd.Row) simd.Row {
	elapsed := r.Clock()
	for lane := range elapsed {
		elapsed[lane] -= earlier[lane]
	}
	return elapsed
}
