package replicate

import (
	"slices"

	"github.com/starline-lab/starline/core/internal/simd"
)

// A seriesRun is a recursion in departures.
type seriesRun struct {
	*simd.State
	buffers []int
	model   *Model
	weights []float64
}

func (m *Model) newSeriesRun(buffers []int, weights []float64) *seriesRun {
	return &seriesRun{simd.NewState(m.machines, m.scales, buffers), slices.Clone(buffers), m, weights}
}

// remembered returns how many of station i's departures the run keeps.
func (r *seriesRun) remembered(i int) int {
	if i == 0 {
		return 1
	}
	return r.buffers[i-1] + 1
}

func (r *seriesRun) time(i int) simd.Row { return *r.Departure(i, 0) }
func (r *seriesRun) Clock() simd.Row     { return weightedClock(r, r.weights) }

func (r *seriesRun) With(buffers []int) Run {
	next := r.model.newSeriesRun(buffers, r.weights)
	for i := range r.model.machines {
		oldest := r.remembered(i) - 1
		for age := range next.remembered(i) {
			*next.Departure(i, age) = *r.Departure(i, min(age, oldest))
		}
		copy(next.Bank(i), r.Bank(i))
	}
	return next
}

// flowEvenly sets the run to make a part each cycle, from a state that is drawn anew for each lane.
func (r *seriesRun) flowEvenly(cycle float64, state startingState) {
	var clock simd.Row
	for i, machines := range r.model.machines {
		station := r.model.Line.Station(i)
		empty, full := station.Time*(1+station.Downtime())-float64(machines-1)*cycle, float64(r.remembered(i))*cycle
		for lane := range clock {
			if i == 0 {
				clock[lane] = cycle * float64(r.model.totalMachines) // so that no departure is negative
			} else {
				clock[lane] += empty + state.fullness(i-1)*(full-empty)
			}
		}
		for age := range r.remembered(i) {
			setCycles(r.Departure(i, age), &clock, -age, cycle)
		}
		for j := range r.Bank(i) {
			setCycles(&r.Bank(i)[j], &clock, j+1, cycle)
		}
		for lane, time := range clock {
			delay(r.Bank(i), lane, time, state.lingering(i))
		}
	}
}

// walk's events are departures.
func (r *seriesRun) walk(p *path, from event, until int) event {
	i, step := from.station, from.step
	for step >= until {
		first, last := p.first[i], p.first[i+1]-1
		if p.chose(step, last) != 0 { // blocked
			p.cross(i)
			i, step = i+1, step-r.buffers[i]-1
			continue
		}
		if step = p.loadingStep(first+1, last, step); step < 0 {
			break
		}
		p.pass(i, step)
		starved := p.chose(step, first)
		i, step = i-starved, step-1+starved
	}
	return event{i, step}
}
