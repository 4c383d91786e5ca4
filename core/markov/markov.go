// Package markov evaluates a line exactly, by solving its Markov chain.
//
// It handles any mix of parallel machines, Erlang processing times,
// exponential stops, assembly, scrap and pallets. The chain grows exponentially with the stations: 12 plain ones
// with a slot between each pair have 2.1 million states.
package markov

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/parallel"
)

// Defaults of an [Evaluator].
const (
	DefaultTolerance = 1e-9
	DefaultMaxStates = 5_000_000
)

const (
	addressableStates = math.MaxInt32
	patientSeconds    = 120 // chains estimated to take longer are refused by default
)

// Evaluator solves the chain. Its zero value is ready, and goroutines may share it.
type Evaluator struct {
	// Tolerance bounds the throughput's error, both absolutely and relative to
	// the throughput, as far as rounding permits. Zero means DefaultTolerance.
	Tolerance float64

	// MaxStates is the largest chain to solve, at about 100 bytes a state. Zero
	// means DefaultMaxStates, and also refuses chains that would take minutes.
	MaxStates int
}

// Name returns "exact".
func (Evaluator) Name() string { return "exact" }

// Evaluate returns all measures, with a proven bound on the throughput's error.
// It refuses a chain that is too large before it takes any memory.
func (m Evaluator) Evaluate(ctx context.Context, line *core.Line, buffers []int) (*core.Evaluation, error) {
	p, err := m.plan(line, buffers)
	if err != nil {
		return nil, err
	}
	tolerance := m.tolerance() / max(1, line.Capacity())
	solved, err := p.solve(ctx, new(stencil), tolerance, func() (s solution, err error) {
		// The throughput's bound and the other measures are independent solves.
		err = parallel.Each(ctx, 2, 2, func(ctx context.Context, _, task int) (err error) {
			if task == 0 {
				s.cycle, err = new(workspace).cycleTime(ctx, p.chain, tolerance, math.Inf(1))
			} else {
				s.times, err = new(workspace).times(ctx, p.chain, m.tolerance()/p.relaxation())
			}
			return err
		})
		return s, err
	})
	if err != nil {
		return nil, err
	}

	e := core.NewEvaluation(line, buffers, m.Name())
	e.States = len(solved.times)
	p.space.measure(normalized(solved.times), e)
	for i, slots := range buffers {
		e.Levels[i] = min(e.Levels[i], float64(slots))
	}
	slowest, fastest := 1/solved.cycle.high, 1/solved.cycle.low
	last := line.Len() - 1
	e.Throughput = e.Busy[last] * line.Station(last).Rate * float64(line.Station(last).Machines) * line.Yield(last)
	e.Throughput = min(max(e.Throughput, slowest), fastest)
	e.Error, e.HasError = max(fastest-e.Throughput, e.Throughput-slowest)+4*roundoff*fastest, true
	e.Total()
	return e, nil
}

// normalized scales times, in place, to sum to 1.
func normalized(times []float64) []float64 {
	for s, time := range times {
		if time < 0 { // rounding in a state that is all but never reached
			times[s] = 0
		}
	}
	floats.Scale(1/floats.Sum(times), times)
	return times
}

func (m Evaluator) tolerance() float64 {
	if m.Tolerance == 0 {
		return DefaultTolerance
	}
	return m.Tolerance
}

// Check returns the error with which Evaluate would refuse its arguments, if any.
func (m Evaluator) Check(line *core.Line, buffers []int) error {
	_, err := m.plan(line, buffers)
	return err
}

// plan returns how to solve the chain, or refuses it.
func (m Evaluator) plan(line *core.Line, buffers []int) (plan, error) {
	if err := line.CheckBuffers("buffers", buffers); err != nil {
		return plan{}, err
	}
	if !(m.Tolerance >= 0 && m.Tolerance < 1) {
		return plan{}, core.ParamErrorf("tol", "got %g, want a number between 0 and 1", m.Tolerance)
	}
	if m.MaxStates < 0 || m.MaxStates > addressableStates {
		return plan{}, core.ParamErrorf("max_states", "got %d, want 1 to %d", m.MaxStates, addressableStates)
	}
	if line.Beyond() != "" {
		return plan{}, core.ParamErrorf("line", "%s, which exact does not hold; use simulate for this line", line.Beyond())
	}
	for i := range line.Len() {
		if cause := unsupported(line.Station(i)); cause != "" {
			return plan{}, core.ParamErrorf("line", "station %d has %s; use simulate for this line", i, cause)
		}
	}
	p := newPlan(line, buffers)
	limit := m.MaxStates
	if limit == 0 {
		limit = DefaultMaxStates
	}
	switch {
	case p.states > float64(limit):
		return plan{}, &TooLargeError{States: p.states, Limit: limit}
	case m.MaxStates == 0 && p.seconds > patientSeconds:
		return plan{}, &TooLargeError{States: p.states}
	}
	return p, nil
}

// unsupported returns what s has that no chain can hold, or "".
func unsupported(s core.Station) string {
	switch {
	case s.Batch > 1:
		return fmt.Sprintf("a batch of %d, but the chain takes one part at a time", s.Batch)
	case s.Transit > 0:
		return "a transit time after it, but the chain has no constant times"
	case !s.Work.IsZero() && s.Work.Family() != core.Gamma:
		return fmt.Sprintf("times from %s(), but the chain needs Erlang times", s.Work.Family())
	case s.Phases() == 0:
		return fmt.Sprintf("cv %g, but the chain needs Erlang times (cv = 1/sqrt(k), or phases=k)", s.CV)
	case !s.Repair.IsZero() && !s.Repair.IsExponential():
		return fmt.Sprintf("an mttr from %s() with cv %.3g, but the chain needs exponential repairs", s.Repair.Family(), s.Repair.CV())
	}
	for _, stop := range s.Stops.List() {
		if stop.Parts > 0 {
			return "stops by parts, but the chain needs stops by mtbf"
		} else if !stop.Time.IsExponential() {
			return fmt.Sprintf("stops whose time is from %s() with cv %.3g, but the chain needs exponential ones", stop.Time.Family(), stop.Time.CV())
		}
	}
	return ""
}

// A TooLargeError refuses a chain.
type TooLargeError struct {
	States float64
	Limit  int // 0 if the chain fits but would converge too slowly
}

func (e *TooLargeError) Error() string {
	size := fmt.Sprintf("%.0f", e.States)
	if e.States > 1e300 {
		size = "more than 1e+300"
	} else if e.States > 1e15 {
		size = fmt.Sprintf("%.3g", e.States)
	}
	if e.Limit == 0 {
		return fmt.Sprintf("the chain has %s states and such long buffers that it would take minutes; set max_states=%s to solve it anyway, or use decompose or simulate", size, size)
	}
	return fmt.Sprintf("the chain has %s states, over the limit of %d; raise max_states, or use decompose or simulate", size, e.Limit)
}

// Cost implements [core.FastEvaluator]. It is infinite where Evaluate refuses.
func (m Evaluator) Cost(line *core.Line, buffers []int) float64 {
	p, err := m.plan(line, buffers)
	if err != nil {
		return math.Inf(1)
	}
	return 5e-6 + p.seconds/2
}

// NewScorer returns a scorer that skips the stationary distribution, and drops
// an allocation as soon as its proven bound is below the floor.
func (m Evaluator) NewScorer(_ context.Context, line *core.Line, typical []int) (core.Scorer, error) {
	if err := m.Check(line, typical); err != nil {
		return nil, err
	}
	return &scorer{evaluator: m, line: line}, nil
}

type scorer struct {
	evaluator Evaluator
	line      *core.Line
	room      stencil
	workspace workspace
}

func (s *scorer) Throughput(ctx context.Context, buffers []int, floor float64) (float64, error) {
	p, err := s.evaluator.plan(s.line, buffers)
	if err != nil {
		return 0, err
	}
	// Finer than Evaluate, so that the ranking of allocations is good to the tolerance.
	tolerance := s.evaluator.tolerance() / 10
	solved, err := p.solve(ctx, &s.room, tolerance, func() (solution, error) {
		cycle, err := s.workspace.cycleTime(ctx, p.chain, tolerance, 1/max(floor, 0))
		return solution{cycle: cycle}, err
	})
	if err != nil {
		return 0, err
	}
	cycle := solved.cycle
	if bound := 1 / cycle.low; bound < floor {
		return bound, nil
	}
	return 2 / (cycle.low + cycle.high), nil
}

// Traits implements [core.DeclaringEvaluator]. With one more slot, every station's n-th finish can only come earlier.
func (m Evaluator) Traits(*core.Line) core.Traits {
	return core.Traits{SlotsNeverHurt: true, Loose: m.Tolerance > DefaultTolerance}
}

// Within returns the evaluator with another tolerance. A branch and bound solves stretches of the line with it.
func (m Evaluator) Within(tolerance float64) core.FastEvaluator {
	m.Tolerance = tolerance
	return m
}
