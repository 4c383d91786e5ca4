package builtins

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/values"
)

var annealBuiltins = []engine.Builtin{{
	Name: "anneal", Topic: "Annealing", Long: true,
	Signature: "line, slots, schedule=None, steps=None, move=None, start=None, preset=None, restarts=1, on_level=None, *, " + searchKeywords + ", vary=None",
	Doc: `Search by simulated annealing. The default needs no settings.

schedule  exponential(), logarithmic(), adaptive(), a list of temperatures, or a
          function (state) that returns the next temperature, or None to stop
steps     moves per level; 8 per station by default
move      "unit", "block" (the paper's), or a function (buffers, rng) that
          returns new buffers; those outside the bounds are passed over. With
          a third parameter it gets the state of the level under way
start     the allocation to start from
preset    "classic" is the paper's algorithm; other keywords override its parts
restarts  independent runs, in parallel, of which the best wins
on_level  a function (state) that observes the end of each level

A state has .level (from 0); .temperature, .tried and .accepted; .current and
.best objective; .buffers; .evaluations; and .stalled, the levels since the best
improved. A schedule sees the coming level's number with the figures of the
level before. on_level and .trace get each level's number with its own.` + searchDoc,
	Example: `def cool(state):
    return 0.01 * pow(0.8, state.level) if state.level < 30 else None

print(anneal(line(9), 27, schedule=cool, steps=100).buffers)`,
	Run: anneal,
}, {
	Name: "exponential", Topic: "Annealing", Signature: "t0=None, c=0.9",
	Doc: `The schedule t0 * c^level, which the paper uses.

Without t0 it starts at a temperature that suits the objective. It ends when a
level accepts no move, or after 100 levels.`,
	Example: `print(anneal(line(9), 27, schedule=exponential(0.01, 0.8)).stopped)`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		schedule, err := search.Exponential(engine.Optional(c, "t0", convert.Positive), c.Float("c"))
		return values.Schedule{Schedule: schedule}, err
	},
}, {
	Name: "logarithmic", Topic: "Annealing", Signature: "t0=None",
	Doc: `Boltzmann's schedule t0 * ln(2) / ln(level + 2).

It starts and ends as exponential does.`,
	Example: `print(len(anneal(line(9), 27, schedule=logarithmic(0.01)).trace))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		schedule, err := search.Logarithmic(engine.Optional(c, "t0", convert.Positive))
		return values.Schedule{Schedule: schedule}, err
	},
}, {
	Name: "adaptive", Topic: "Annealing",
	Doc: `A schedule that follows the share of accepted moves, and re-anneals.

It heats up again when it is cold and stalled, and ends after three such tries
in a row find nothing better, or after 100 levels.`,
	Example: `print(anneal(line(9), 27, schedule=adaptive()).throughput)`,
	Run:     func(*engine.Call) (starlark.Value, error) { return values.Schedule{Schedule: search.Adaptive()}, nil },
}, {
	Name: "rng", Topic: "Annealing", Signature: `seed=0, kind="pcg"`,
	Doc: `Make a source of random numbers; kind="knuth" is the paper's.

It has .random(), .uniform(a, b), .randint(a, b) with both ends included,
.choice(items) and .shuffle(list), as in Python.`,
	Example: `r = rng(1)
print(line([round(r.uniform(0.8, 1.2), 2) for i in range(4)]).rates)`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		return newRNG(engine.Read(c, "kind", convert.OneOf("pcg", "knuth")), engine.Read(c, "seed", convert.Seed)), nil
	},
}}

func newRNG(kind string, seed uint64) *values.RNG {
	source := search.NewSource
	if kind == "knuth" {
		source = search.NewKnuthSource
	}
	return values.NewRNG(source(seed, 0), fmt.Sprint(kind, " ", seed))
}

// takesState reports whether a move has a third parameter for the state. One with a default is the script's own, unless it is state=None.
func takesState(move starlark.Callable) bool {
	const third = 2
	fn, ok := move.(*starlark.Function)
	if !ok || engine.NamedParameters(fn)-fn.NumKwonlyParams() <= third {
		return false
	}
	name, _ := fn.Param(third)
	return fn.ParamDefault(third) == nil || name == "state" && fn.ParamDefault(third) == starlark.None
}

func anneal(c *engine.Call) (starlark.Value, error) {
	a := search.AnnealSettings{
		Classic:  engine.Optional(c, "preset", convert.OneOf("default", "classic")) == "classic",
		Steps:    engine.Optional(c, "steps", convert.AtLeast(1)),
		Restarts: engine.Optional(c, "restarts", convert.AtLeast(0)),
	}
	show := func(buffers []int) starlark.Value { return convert.ListOf(buffers, convert.IntValue) }
	accept := func(buffers []int) convert.Func[[]int] {
		return property.Allocation(values.ReadLine(c, "line"), buffers)
	}
	if p := readRegion(c, c.Int("slots")); len(p.Vary) > 0 && c.Err() == nil {
		space, err := p.Space()
		if err != nil {
			return nil, err
		}
		show = func(vector []int) starlark.Value { return values.DesignValue(space.Design(vector)) }
		accept = func(vector []int) convert.Func[[]int] { return values.ToVector(space, vector) }
		a.Start = engine.Optional(c, "start", accept(nil))
	} else if c.Has("start") {
		a.Start = values.ReadBuffers(c, "start", values.ReadLine(c, "line"))
	}
	scripted := false
	if fn, ok := c.Value("schedule").(starlark.Callable); ok {
		a.Schedule, scripted = scriptedSchedule(c, fn), true
	} else {
		a.Schedule = engine.Optional(c, "schedule", toSchedule)
	}
	if fn, ok := c.Value("move").(starlark.Callable); ok {
		move := func(buffers []int, random *rand.Rand, state ...starlark.Value) ([]int, error) {
			args := append([]starlark.Value{show(buffers), &values.RNG{Random: random}}, state...)
			return engine.Ask(c, "move", accept(buffers), fn, args...)
		}
		if scripted = true; takesState(fn) {
			a.LevelMove = func(buffers []int, random *rand.Rand, level search.Level) ([]int, error) {
				return move(buffers, random, values.State{Level: level, Begun: true})
			}
		} else {
			a.Move = func(buffers []int, random *rand.Rand) ([]int, error) { return move(buffers, random) }
		}
	} else {
		a.Moves = map[string]search.MoveKind{"unit": search.UnitMoves, "block": search.BlockMoves}[engine.Optional(c, "move", convert.OneOf("unit", "block"))]
	}
	if fn := engine.Optional(c, "on_level", convert.Callable); fn != nil {
		a.OnLevel, scripted = func(level search.Level) error {
			_, err := c.Callback("on_level", fn, values.State{Level: level})
			return err
		}, true
	}
	return runSearch(c, c.Int("slots"), func(ctx context.Context, p search.Problem, s search.Settings) (*search.Solution, error) {
		if a.Settings = s; scripted {
			a.Workers = 1
		}
		return search.Anneal(ctx, p, a)
	})
}

func toSchedule(v starlark.Value) (search.Schedule, error) {
	if builtin, ok := v.(values.Schedule); ok {
		return builtin.Schedule, nil
	}
	if _, isList := v.(starlark.Iterable); !isList {
		return search.Schedule{}, convert.WrongType(v, "exponential(), logarithmic(), adaptive(), a list of temperatures or a function")
	}
	temperatures, err := convert.EachOf("temperature", convert.Float)(v)
	if err != nil {
		return search.Schedule{}, err
	}
	schedule, err := search.Temperatures(temperatures)
	return schedule, errors.Unwrap(err) // the caller names the parameter
}

func scriptedSchedule(c *engine.Call, fn starlark.Callable) search.Schedule {
	if d := c.Session.Engine.DeclarationOf(fn); d != nil && d.Topic == "Annealing" {
		c.Failf("schedule", "got the function %[1]s; call it, as in %[1]s()", d.Name)
	}
	return search.ScheduleFunc(func(coming search.Level) (temperature float64, more bool, err error) {
		temperature, err = engine.Ask(c, "schedule", func(v starlark.Value) (float64, error) {
			more = v != starlark.None
			return convert.OrNone(convert.Float)(v)
		}, fn, values.State{Level: coming})
		return temperature, more, err
	})
}
