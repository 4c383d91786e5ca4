package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core"
)

// AnnealSettings control [Anneal]. The zero value is the tuned default.
// If pools vary, the start and the moves' buffers are vectors of the problem's [Space].
type AnnealSettings struct {
	Settings

	// Classic selects the algorithm of the paper's Figure 4, as docs/methods.md
	// completes it. The other fields override parts of either preset.
	Classic bool

	Schedule Schedule
	Steps    int // moves per level; 0 means 8 per station, or 100 if Classic
	Moves    MoveKind
	Start    []int // nil means the preset's

	// Move, unless nil, replaces Moves. It returns the allocation to try after
	// buffers, which it may change. One outside the bounds is passed over.
	Move func(buffers []int, random *rand.Rand) ([]int, error)

	// LevelMove, unless nil, is a Move that also sees the level so far, with its
	// temperature. A schedule that measures its start then does so with Moves.
	LevelMove func(buffers []int, random *rand.Rand, level Level) ([]int, error)

	// Restarts is the number of independent runs, of which the best wins; 0
	// means 1. They share the workers and MaxEvaluations.
	Restarts int

	// OnLevel, unless nil, observes the end of each level of each run.
	OnLevel func(Level) error
}

const (
	maxRestarts = 100_000

	// The default takes at most 400 evaluations a station, measuring its scale included.
	defaultLevels  = 49
	defaultSteps   = 8
	defaultSeconds = 60 // slow evaluators get fewer steps

	shortDesign      = 12  // stations, up to which a design can be melted and formed again
	leastDesignSteps = 600 // since even a short line has many designs

	// tie is the relative change in the objective that counts as none.
	tie = 1e-12
)

// Anneal searches by simulated annealing, and returns the best allocation seen.
//
// The default rounds the best allocation of fractional slots for its start, measures
// how much a move changes the objective, and cools from there. It needs no
// settings, and does not depend on the unit of time.
func Anneal(ctx context.Context, p Problem, s AnnealSettings) (*Solution, error) {
	r, err := startIn(ctx, "anneal", p, s.Settings)
	if err != nil {
		return nil, err
	}
	defer r.release()
	if err := s.check(r.space); err != nil {
		return nil, err
	}
	t := r.newTracker()
	return t.finish(t.anneal(s))
}

// anneal leaves the best of its runs in the tracker.
func (t *tracker) anneal(s AnnealSettings) (_ outcome, err error) {
	r, given := t.run, s.Start != nil
	successes := s.fillIn(r)
	if !given && !r.varies() {
		s.Start, _ = r.revive(r.space.regions[0], s.Start)
	}
	if s.Start == nil {
		err = t.startDesign()
		s.Start = slices.Clone(t.best.buffers)
	} else {
		_, err = t.first(s.Start)
	}
	if err != nil || r.space.regions.Single() {
		return outcome{reason: Complete}, err
	}
	first := t.best.value
	left := t.budget - t.count
	chains := make([]*chain, s.Restarts)
	err = t.fork(s.Restarts, func(part *tracker, task int) error {
		restarts := int64(s.Restarts)
		if part.budget = left / restarts; int64(task) < left%restarts {
			part.budget++
		}
		source := NewSource
		if s.Classic {
			source = NewKnuthSource
		}
		chains[task] = &chain{
			tracker: part, settings: &s, successes: successes, task: task,
			random: rand.New(source(s.Seed, uint64(task))), buffers: slices.Clone(s.Start), current: first,
		}
		return chains[task].anneal()
	})
	winner := chains[0]
	for _, c := range chains {
		if c != nil && c.best.buffers != nil && c.best.value == t.best.value {
			winner = c
			break
		}
	}
	var natural outcome
	if winner != nil {
		natural.reason, t.best.trace = winner.ended, winner.trace
	}
	return natural, err
}

func (s *AnnealSettings) check(space *Space) error {
	switch {
	case s.Steps < 0:
		return core.ParamErrorf("steps", "got %d, want at least 1", s.Steps)
	case s.Restarts < 0 || s.Restarts > maxRestarts:
		return core.ParamErrorf("restarts", "got %d, want 1 to %d", s.Restarts, maxRestarts)
	case s.Start != nil:
		return space.checkWithin("start", s.Start)
	}
	return nil
}

// fillIn applies the preset, and returns the accepted moves that end a level early. It leaves the default start of a design open.
func (s *AnnealSettings) fillIn(r *run) (successes int) {
	reg, k := r.space.regions[0], r.Line.NumBuffers()+1
	s.Restarts = max(s.Restarts, 1)
	if !s.Classic {
		if s.Schedule.begin == nil {
			hot, cold := 1.0, 3e-5
			if s.Start == nil && r.maximisesDecomposition() && (!r.varies() || k > shortDesign) {
				hot = 0.05 // more heat would melt a start that is made for this objective
			}
			s.Schedule = scaled("default", 0, defaultLevels, func(level float64) float64 {
				return hot * math.Pow(cold/hot, level/(defaultLevels-1))
			})
			s.Schedule.freezes = false
		}
		if steps := defaultSteps * k; s.Steps == 0 {
			seconds := float64(defaultSeconds)
			if r.varies() {
				steps, seconds = max(steps*len(r.space.regions), leastDesignSteps), designSeconds
			}
			s.Steps = int(max(min(float64(steps), seconds/(defaultLevels*r.cost)), 10))
		}
		if s.Start == nil && !r.varies() {
			s.Start = guess(r.timed, reg, r.model)
		}
		return math.MaxInt
	}
	if s.Schedule.begin == nil {
		s.Schedule, _ = Exponential(0.5, 0.9)
	}
	if s.Steps == 0 {
		s.Steps = 100 * k
	}
	if s.Moves == PresetMoves {
		s.Moves = BlockMoves
	}
	if s.Start == nil {
		s.Start = slices.Repeat([]int{reg.Slots / k}, k-1)
		s.Start[(k-1)/2] += reg.Slots - core.Slots(s.Start)
		s.Start = append(reg.Fit(s.Start), r.space.regions[1:].Even()...)
	}
	return 10 * k
}
