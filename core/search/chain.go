package search

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A chain is one run of annealing.
type chain struct {
	*tracker
	settings  *AnnealSettings
	successes int // the accepted moves that end a level early
	task      int
	random    *rand.Rand

	buffers, proposal []int
	current           float64
	trace             []Level
	passedOver        int // the caller's moves in a row that were no move or out of bounds
	ended             Reason
}

func (c *chain) anneal() error {
	c.proposal = slices.Clone(c.buffers)
	cooling, err := c.settings.Schedule.begin(c.measureScale)
	if err != nil {
		return err
	}
	level := c.snapshot(Level{})
	for {
		temperature, more, err := cooling(level)
		if err != nil || !more {
			c.ended = ScheduleEnded
			return err
		}
		if err := checkTemperature("schedule", temperature); err != nil {
			return err
		}
		if level, err = c.runLevel(level, temperature); level.Tried > 0 {
			c.trace = append(c.trace, level)
		}
		if err == nil && c.settings.OnLevel != nil {
			err = c.settings.OnLevel(level)
		}
		if err != nil || level.Accepted == 0 && c.settings.Schedule.freezes {
			c.ended = Frozen
			return err
		}
		level.Index++
		if levels := c.settings.Schedule.levels; levels > 0 && c.task%len(c.run.scorers) == 0 {
			together := float64(min(len(c.run.scorers), c.settings.Restarts-c.task))
			c.run.advance((float64(c.task) + together*float64(level.Index)/float64(levels)) / float64(c.settings.Restarts))
		}
	}
}

// snapshot returns level with the chain's present state.
func (c *chain) snapshot(level Level) Level {
	level.Current, level.Best, level.Buffers = c.current, c.best.value, slices.Clone(c.run.space.slots(c.buffers))
	level.Design = c.run.space.Design(c.buffers)
	level.Evaluations = c.count + 1 // the start was evaluated for all runs
	return level
}

func (c *chain) runLevel(before Level, temperature float64) (level Level, err error) {
	level = Level{Index: before.Index, Temperature: temperature, Stalled: before.Stalled}
	for level.Tried < c.settings.Steps && level.Accepted < c.successes {
		var accepted bool
		if accepted, err = c.step(&level); err != nil {
			break
		}
		level.Tried++
		if accepted {
			level.Accepted++
		}
	}
	if level.Stalled = 0; c.best.value <= before.Best+tie*math.Abs(before.Best) {
		level.Stalled = before.Stalled + 1
	}
	return c.snapshot(level), err
}

// step tries one move, and reports whether it changed the objective.
//
// Metropolis accepts a loss d if exp(-d/T) exceeds a random number. Drawing
// that number first gives a floor, below which the evaluator may give up.
func (c *chain) step(level *Level) (bool, error) {
	if moved, err := c.propose(level); !moved {
		return false, err
	}
	margin := tie * math.Abs(c.current)
	floor := c.current - margin - level.Temperature*c.random.ExpFloat64()
	value, err := c.try(c.proposal, floor)
	if err != nil || value < floor {
		return false, err
	}
	changed := math.Abs(value-c.current) > margin
	c.buffers, c.proposal, c.current = c.proposal, c.buffers, value
	return changed, nil
}

// propose sets the proposal, and reports whether it is worth evaluating. Before the first level, level is nil.
func (c *chain) propose(level *Level) (bool, error) {
	copy(c.proposal, c.buffers)
	var moved []int
	var err error
	switch {
	case c.settings.LevelMove != nil && level != nil:
		moved, err = c.settings.LevelMove(c.proposal, c.random, c.snapshot(*level))
	case c.settings.Move != nil:
		moved, err = c.settings.Move(c.proposal, c.random)
	default:
		if !c.run.space.move(c.proposal, c.settings.Moves, c.random) {
			return false, c.ctx.Err()
		}
		return true, nil
	}
	if err == nil {
		err = c.run.space.checkTotal("move", moved)
	}
	if err != nil {
		return false, err
	}
	copy(c.proposal, moved)
	if slices.Equal(c.proposal, c.buffers) || !c.run.space.regions.Holds(c.proposal) {
		if c.passedOver++; c.passedOver == maxPassedOver {
			return false, stop(Frozen)
		}
		return false, c.ctx.Err()
	}
	c.passedOver = 0
	return true, nil
}

// maxPassedOver ends a run whose moves no longer lead to an evaluation, which
// MaxEvaluations would otherwise wait for in vain.
const maxPassedOver = 100_000

// measureScale returns a starting temperature from the mean change that moves
// make to the objective at the start.
func (c *chain) measureScale() (float64, error) {
	total, samples := 0.0, 0
	for range min(defaultSteps*c.run.Line.Len()-1, c.settings.Steps, 200) {
		moved, err := c.propose(nil)
		if moved {
			var value float64
			value, err = c.try(c.proposal, noFloor)
			if change := math.Abs(value - c.current); change < math.MaxFloat64/2 { // and so no standstill
				total, samples = total+change, samples+1
			}
		}
		if err != nil {
			return 0, err
		}
	}
	return 0.3 * total / float64(max(samples, 1)), nil
}
