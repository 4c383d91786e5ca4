package core

import (
	"slices"
)

// An Evaluation holds the long-run measures of a line with one allocation.
// An evaluator that knows only the throughput leaves Levels and the shares nil.
type Evaluation struct {
	Line    *Line
	Buffers []int
	Method  string // the evaluator's name

	Throughput float64 // good parts per unit of time

	// Error is a proven bound on the throughput's error for the Markov chain,
	// and the 95% half-width for a simulation. It is valid only if HasError.
	Error    float64
	HasError bool

	WIP     float64   // mean parts on machines and in buffers; an assembly is one part
	Sojourn float64   // a good part's mean time from its loading at station 0 to its leaving the line
	Levels  []float64 // mean parts waiting or travelling in each buffer

	// The shares of a machine's time at each station. They sum to 1, with Waiting, for a crew, and Resting, in breaks.
	Busy, Blocked, Starved, Down, Waiting, Resting []float64

	Crews    []float64 // the share of a member's time that each of the line's crews is busy
	Products []float64 // the throughput of each product of its mix

	States int   // the size of the Markov chain, if one was solved
	Parts  int64 // the parts measured, if the line was simulated

	// Sampled means that the measures are estimates from a simulation.
	Sampled bool

	// Cycles holds each replication's mean time per part, if the line was simulated.
	Cycles []float64

	// Doubt is the part of Error that allows for a simulation which had not settled. Warning says why, if that matters.
	Doubt   float64
	Warning string
}

// Reaches reports whether the throughput is at least target, but for rounding and the proven bound of a Markov chain.
func (e *Evaluation) Reaches(target float64) bool {
	const rounding, inLongRun = 1e-12, 1e-9
	if e.Sampled {
		return e.Throughput*(1+inLongRun) >= target
	}
	return e.Throughput*(1+rounding)+min(e.Error, inLongRun*target) >= target
}

// SurelyReaches is [Evaluation.Reaches] for the lower end of a simulation's interval.
func (e *Evaluation) SurelyReaches(target float64) bool {
	if e.Sampled {
		target += e.Error
	}
	return e.Reaches(target)
}

// NewEvaluation returns an evaluation with room for every measure. The caller
// fills in the throughput, levels and shares, and then calls [Evaluation.Total].
func NewEvaluation(line *Line, buffers []int, method string) *Evaluation {
	k := line.Len()
	room := make([]float64, 6*k+line.NumBuffers())
	return &Evaluation{
		Line: line, Buffers: slices.Clone(buffers), Method: method,
		Busy: room[:k:k], Blocked: room[k : 2*k : 2*k], Starved: room[2*k : 3*k : 3*k],
		Down: room[3*k : 4*k : 4*k], Waiting: room[4*k : 5*k : 5*k], Resting: room[5*k : 6*k : 6*k], Levels: room[6*k:],
	}
}

// Total derives WIP and Sojourn from the other measures. The shares do not tell how many
// parts a batch's machine holds while it fills and empties, so it takes that to be half full.
func (e *Evaluation) Total() {
	if line := e.Line; !line.assembles && line.yields[0] == 1 && !line.batches {
		e.WIP = 0
		for _, level := range e.Levels {
			e.WIP += level
		}
		for i := range e.Busy {
			e.WIP += float64(line.stations[i].Machines) * (e.Busy[i] + e.Blocked[i] + e.Down[i])
		}
		e.Sojourn = e.WIP / e.Throughput
		return
	}
	e.TotalFrom(func(i int) (loaded, held float64) {
		s := &e.Line.stations[i]
		machines, batch := float64(s.Machines), float64(s.BatchSize())
		return machines*(e.Busy[i]+e.Down[i])*batch + min(machines*e.Starved[i], 1)*(batch-1)/2, machines * e.Blocked[i] * (batch + 1) / 2
	})
}

// TotalFrom is Total, given the mean parts on a station's machines that are not finished yet, and that are.
func (e *Evaluation) TotalFrom(onMachines func(station int) (loaded, held float64)) {
	// A part's fate does not depend on its past, so Little's law gives a good part's time at each place.
	line, main, weighted := e.Line, 0, 0.0
	e.WIP = 0
	for i := range e.Busy {
		loaded, held := onMachines(i)
		if i < len(e.Levels) {
			held += e.Levels[i]
		}
		if e.WIP += loaded + held; i == main {
			weighted, main = weighted+line.yields[i]*(loaded+held/(1-line.stations[i].Scrap)), line.Next(i)
		}
	}
	e.Sojourn = weighted / e.Throughput
}
