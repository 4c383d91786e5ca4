package replicate

import (
	"slices"

	"github.com/starline-lab/starline/core/internal/simd"
)

// A treeRun is a recursion in starts.
type treeRun struct {
	*simd.Tree
	buffers []int
	model   *Model
	weights []float64
}

func (m *Model) newTreeRun(buffers []int, weights []float64) *treeRun {
	return &treeRun{simd.NewTree(m.machines, m.scales, m.links, buffers), slices.Clone(buffers), m, weights}
}

func (r *treeRun) time(i int) simd.Row { return *r.Start(i) }
func (r *treeRun) Clock() simd.Row     { return weightedClock(r, r.weights) }

func (r *treeRun) With(buffers []int) Run {
	next := r.model.newTreeRun(buffers, r.weights)
	for i := range r.model.machines {
		*next.Start(i), *next.Finish(i) = *r.Start(i), *r.Finish(i)
		copy(next.Bank(i), r.Bank(i))
	}
	for i, slots := range buffers {
		for age := range slots + 1 {
			*next.Taken(i, age) = *r.Taken(i, min(age, r.buffers[i]))
		}
	}
	return next
}

// flowEvenly is as for a seriesRun. It works back from the last station.
func (r *treeRun) flowEvenly(cycle float64, state startingState) {
	line := r.model.Line
	ahead := 0.0 // so that no time is negative
	for i, station := range line.Stations() {
		if ahead += station.Time*(1+station.Downtime()) + station.Transit; i < len(r.buffers) {
			ahead += float64(r.buffers[i]+1) * cycle
		}
	}
	for i, station := range slices.Backward(line.Stations()) {
		for lane := range Lanes {
			finish := ahead
			if i < len(r.buffers) {
				waited := state.fullness(i) * max(float64(r.buffers[i])*cycle-station.Transit, 0)
				finish = r.Start(line.Next(i))[lane] - station.Transit - waited
			}
			r.Finish(i)[lane] = max(finish, 0)
			r.Start(i)[lane] = max(finish-max(station.Time*(1+station.Downtime())-float64(station.Machines-1)*cycle, 0), 0)
		}
		for j := range r.Bank(i) {
			setCycles(&r.Bank(i)[j], r.Finish(i), j+1, cycle)
		}
		for lane, time := range r.Finish(i) {
			delay(r.Bank(i), lane, time, state.lingering(i))
		}
		for age := 0; i < len(r.buffers) && age <= r.buffers[i]; age++ {
			setCycles(r.Taken(i, age), r.Start(line.Next(i)), -age-1, cycle)
		}
	}
}

// walk's events are starts.
func (r *treeRun) walk(p *path, from event, until int) event {
	const blocked, starved, bank, trailing = 0, 1, 2, 2 // see simd.Tree.Choices
	i, step := from.station, from.step
	for step >= until {
		var waited int // 1 if the station that the path goes to had to wait for a slot
		if p.chose(step, p.first[i]+starved) == 0 {
			waited, step = p.chose(step, p.first[i]+blocked), step-1
		} else if i, step = r.latestFeeder(p, i, step); step >= 0 {
			if waited = p.chose(step, p.first[i+1]-trailing); r.buffers[i] == 0 {
				waited = 0 // it can only tie
			}
		}
		switch {
		case step < 0:
		case waited != 0:
			p.cross(i)
			i, step = r.model.links[i].Next, step-r.buffers[i]
		default:
			step = p.loadingStep(p.first[i]+bank, p.first[i+1]-trailing, step)
			p.pass(i, step)
		}
	}
	return event{i, step}
}

// latestFeeder returns the feeder whose part station i waited for. Parts that come
// together leave no mark in the later step, so it may be that of an earlier one.
func (r *treeRun) latestFeeder(p *path, i, step int) (feeder, itsStep int) {
	for ; step >= 0; step-- {
		for _, feeder := range slices.Backward(r.model.feeders[i]) {
			if p.chose(step, p.first[feeder+1]-1) != 0 {
				return feeder, step
			}
		}
	}
	return i, step
}
