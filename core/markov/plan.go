package markov

import (
	"context"
	"errors"
	"slices"

	"github.com/starline-lab/starline/core"
)

// A plan chooses how to solve a chain from its size alone.
type plan struct {
	line    *core.Line
	buffers []int
	states  float64
	seconds float64 // a rough estimate
	longest int     // the buffer with the most slots
	direct  bool    // by banded elimination, not by iteration

	// The sweeps after which iteration gives way to elimination, or 0 if that does not fit.
	patience int

	// Set by build.
	space space
	chain chain
}

const (
	secondsPerStateStep = 25e-9
	secondsPerProduct   = 0.6e-9
	secondsPerBuild     = 400e-9
	secondsPerExplored  = 3e-6
	maxBandEntries      = 150e6
)

func newPlan(line *core.Line, buffers []int) plan {
	p, explored := plan{line: line, buffers: buffers}, needsExploring(line)
	if explored {
		p.buffers = usableBuffers(line, buffers)
		p.states, buffers = boundStates(line, p.buffers), p.buffers
	} else {
		p.states = countStates(line, buffers)
	}
	p.longest = slices.Index(buffers, slices.Max(buffers))
	length := float64(buffers[p.longest])
	steps := 30 + 1.6*length
	if side := coarseSide(buffers, p.states); side > 0 && line.Plain() {
		steps = min(steps, 30+10*float64(side))
	}
	p.seconds = p.states * steps * secondsPerStateStep

	width := 1.5 * p.states / (length + 3)
	directly := p.states * (width*width*secondsPerProduct + secondsPerBuild)
	if explored {
		p.seconds, directly = p.seconds+p.states*secondsPerExplored, directly+p.states*secondsPerExplored
	}
	// With pallets the levels' shares of the states are too uneven for a narrow band.
	if 2*width*p.states <= maxBandEntries && (line.Pallets() == 0 || p.states*p.states <= maxBandEntries/100) {
		p.patience = int(2*steps*directly/p.seconds) + 1
		// Elimination is indifferent to the slow modes of repairs, so it is worth a little more there.
		if directly < p.seconds/2 || directly < 1e-3 && !line.Plain() {
			p.direct, p.seconds = true, directly
		}
	}
	return p
}

// relaxation estimates by how much an error in the measures can exceed the
// residual of the balance equations.
func (p *plan) relaxation() float64 {
	factor := 10.0
	for _, slots := range p.buffers {
		factor += float64(slots+1) * float64(slots+1) / 4
	}
	capacity := p.line.Capacity()
	for i := range p.line.Len() {
		for _, stop := range p.line.Station(i).AllStops() {
			factor += 10 * stop.Time.Mean() * capacity / p.line.Yield(i)
		}
	}
	return factor
}

// solve builds the chain and runs iterate or, if that is or proves to be the
// slower way, eliminates.
func (p *plan) solve(ctx context.Context, room *stencil, tolerance float64, iterate func() (solution, error)) (solution, error) {
	if err := p.build(ctx, room); err != nil {
		return solution{}, err
	}
	if p.direct {
		return p.solveDirectly(ctx, tolerance)
	}
	solved, err := iterate()
	if errors.Is(err, errCreeping) {
		p.direct = true
		return p.solve(ctx, room, tolerance, nil)
	}
	return solved, err
}

// A solution holds the time between departures and, up to a factor, the time in each state.
type solution struct {
	cycle bracket
	times []float64
}

// build makes the chain. That of a plain line reuses the memory of room.
func (p *plan) build(ctx context.Context, room *stencil) error {
	facts := chainFacts{size: int(p.states), shortest: 1 / p.line.Capacity()}
	for i := range p.line.Len() {
		s := p.line.Station(i)
		facts.events += float64(s.Phases()) / p.line.Yield(i)
		for _, stop := range s.AllStops() {
			facts.events += 2 * s.Time / stop.MTBF / p.line.Yield(i)
		}
	}
	facts.returns, facts.patience = facts.events, p.patience
	if p.line.Plain() && !p.direct {
		space := newPlainSpace(p.line, p.buffers)
		p.space, p.chain, room.chainFacts = space, room, facts
		return space.fill(ctx, room)
	}
	if needsExploring(p.line) {
		space, chain := newPlantSpace(p.line, p.buffers), &sparse{chainFacts: facts}
		p.space, p.chain = space, chain
		return space.fill(ctx, chain)
	}
	space, chain := newGeneralSpace(p.line, p.buffers), &sparse{chainFacts: facts}
	p.space, p.chain = space, chain
	return space.fill(ctx, chain)
}
