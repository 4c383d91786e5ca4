package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
)

// A Level describes annealing at the end of a temperature level. A schedule
// sees it before the next level, so there Index is one higher, and at Index 0
// Temperature, Tried and Accepted are zero.
type Level struct {
	Index       int
	Temperature float64
	Tried       int // moves
	Accepted    int // moves that were accepted and changed the objective

	Current, Best float64 // objectives
	Buffers       []int   // the current allocation
	Design        Design  // with it, if pools vary
	Evaluations   int64
	Stalled       int // levels since Best last improved
}

// A Cooling gives the temperature for the coming level, or more = false to end the run.
type Cooling func(coming Level) (temperature float64, more bool, err error)

// A Schedule sets the temperatures of annealing. The zero value is the preset's.
type Schedule struct {
	name string

	// begin returns the cooling for one run. scale measures a temperature that
	// suits the objective, at the cost of some evaluations.
	begin func(scale func() (float64, error)) (Cooling, error)

	levels  int  // the most that it has, or 0 if unknown
	freezes bool // the run also ends after a level that accepted nothing
}

func (s Schedule) String() string { return s.name }

// maxLevels ends the built-in schedules.
const maxLevels = 100

func checkTemperature(param string, t float64) error {
	if !(t >= 0 && finite(t)) {
		return core.ParamErrorf(param, "got the temperature %g, want a finite number that is not negative", t)
	}
	return nil
}

// scaled returns the schedule with temperature t0·shape(level). A t0 of 0 is measured.
func scaled(name string, t0 float64, levels int, shape func(level float64) float64) Schedule {
	return Schedule{name: name, levels: levels, freezes: true, begin: func(scale func() (float64, error)) (_ Cooling, err error) {
		t0 := t0
		if t0 == 0 {
			t0, err = scale()
		}
		return func(coming Level) (float64, bool, error) {
			return t0 * shape(float64(coming.Index)), coming.Index < levels, nil
		}, err
	}}
}

func describeStart(t0 float64) string {
	if t0 == 0 {
		return "None"
	}
	return fmt.Sprint(t0)
}

// Exponential returns the schedule t0·c^level, which the paper uses. A t0 of 0
// is chosen to suit the objective. It ends when a level accepts no move, or
// after 100 levels.
func Exponential(t0, c float64) (Schedule, error) {
	if !(c > 0 && c < 1) {
		return Schedule{}, core.ParamErrorf("c", "got %g, want a cooling factor between 0 and 1", c)
	}
	name := fmt.Sprintf("exponential(%s, %g)", describeStart(t0), c)
	return scaled(name, t0, maxLevels, func(level float64) float64 { return math.Pow(c, level) }), checkTemperature("t0", t0)
}

// Logarithmic returns Boltzmann's schedule t0·ln 2/ln(level+2). It starts and
// ends as [Exponential] does.
func Logarithmic(t0 float64) (Schedule, error) {
	name := fmt.Sprintf("logarithmic(%s)", describeStart(t0))
	return scaled(name, t0, maxLevels, func(level float64) float64 { return math.Ln2 / math.Log(level+2) }), checkTemperature("t0", t0)
}

// Adaptive returns a schedule that measures its start, cools quickly while
// many moves are accepted and slowly after that, and re-anneals from a higher
// temperature when it is both cold and stalled. It ends after three
// re-annealings in a row that find nothing better, or after 100 levels.
func Adaptive() Schedule {
	return Schedule{name: "adaptive()", levels: maxLevels, begin: func(scale func() (float64, error)) (Cooling, error) {
		hot, err := scale()
		fruitless, reheatedAt := 0, 0
		return func(coming Level) (float64, bool, error) {
			if coming.Index == 0 {
				return hot, true, nil
			}
			if coming.Stalled == 0 {
				fruitless = 0
			}
			next, acceptance := 0.85*coming.Temperature, float64(coming.Accepted)/float64(max(coming.Tried, 1))
			switch {
			case acceptance > 0.3:
				next = 0.6 * coming.Temperature
			case (acceptance < 0.01 || next < hot/300) && min(coming.Stalled, coming.Index-reheatedAt) >= 5:
				next, reheatedAt = hot*math.Pow(2, float64(fruitless-1)), coming.Index
				fruitless++
			}
			return next, fruitless <= 3 && coming.Index < maxLevels, nil
		}, err
	}}
}

// Temperatures returns the schedule with one level for each temperature.
func Temperatures(temperatures []float64) (Schedule, error) {
	temperatures = slices.Clone(temperatures)
	if len(temperatures) == 0 {
		return Schedule{}, core.ParamErrorf("schedule", "got no temperatures, want at least one")
	}
	for _, t := range temperatures {
		if err := checkTemperature("schedule", t); err != nil {
			return Schedule{}, err
		}
	}
	schedule := ScheduleFunc(func(coming Level) (float64, bool, error) {
		if coming.Index == len(temperatures) {
			return 0, false, nil
		}
		return temperatures[coming.Index], true, nil
	})
	schedule.levels = len(temperatures)
	return schedule, nil
}

// ScheduleFunc returns the schedule in which cooling alone decides. Restarts share it.
func ScheduleFunc(cooling Cooling) Schedule {
	return Schedule{name: "custom", begin: func(func() (float64, error)) (Cooling, error) { return cooling, nil }}
}
