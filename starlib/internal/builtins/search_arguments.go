package builtins

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/values"
)

// roughWarning is one text for all searches, so that a run shows it once.
const roughWarning = "this search uses decompose, which is rough unless all stations are single, reliable, exponential machines, " +
	"so its best allocation may lose several percent. Use advise for the real line, or write evaluator=decompose to silence this."

type searchFunc func(context.Context, search.Problem, search.Settings) (*search.Solution, error)

func searchBy(run searchFunc) func(*engine.Call) (starlark.Value, error) {
	return func(c *engine.Call) (starlark.Value, error) { return runSearch(c, c.Int("slots"), run) }
}

func runSearch(c *engine.Call, slots int, run searchFunc) (starlark.Value, error) {
	p, s := readProblem(c, slots)
	if c.Err() != nil {
		return nil, c.Err()
	}
	solution, err := run(c.Context(), p, s)
	if solution != nil {
		warnIfUnsettled(c, solution.Evaluation)
	}
	return keep(c, values.SolutionOf(solution), solution != nil, err)
}

// keep returns a search's result, and saves it for the user if the search was interrupted.
func keep(c *engine.Call, result starlark.Value, present bool, err error) (starlark.Value, error) {
	if tooLarge := new(markov.TooLargeError); errors.As(err, &tooLarge) && !errors.As(err, new(*starlark.EvalError)) {
		err = fmt.Errorf("%w (in a search, write evaluator=exact(max_states=N))", err)
	}
	if c.Context().Err() != nil && present {
		c.Session.Unfinished = result
	}
	return result, err
}

// readRegion reads the line and the bounds.
func readRegion(c *engine.Call, slots int) search.Problem {
	p := search.Problem{Line: values.ReadLine(c, "line"), Slots: slots}
	if p.Line == nil {
		return p
	}
	if c.Passed("lower") && c.Has("lower") {
		p.Lower = engine.Read(c, "lower", property.Least(p.Line, p.Line.MinBuffers()))
	}
	p.Upper = engine.Read(c, "upper", property.Most(p.Line, p.Line.MaxBuffers()))
	if c.Declaration.Takes("vary") {
		p.Vary = engine.Optional(c, "vary", values.ToKeyed(`a dict of pools, such as {"machines": pool(12)}`, func(v starlark.Value) (search.Pool, error) {
			pool, err := convert.As[values.Pool]("a pool, such as pool(12)")(v)
			return pool.Pool, err
		}))
	}
	return p
}

func toDuration(v starlark.Value) (time.Duration, error) {
	const maxSeconds = 1e9 // within a time.Duration
	seconds, err := convert.Positive(v)
	return max(time.Duration(min(seconds, maxSeconds)*float64(time.Second)), 1), err
}

// warnIfShort tells the user that a limit has ended a search below its throughput.
func warnIfShort(c *engine.Call, name string, solution *search.Solution, throughput float64) {
	if !solution.Evaluation.Reaches(throughput) {
		c.Warn(fmt.Sprintf("%s stopped (%s) at a throughput of %.6g, short of %g", name, solution.Stopped, solution.Throughput, throughput))
	}
}

// readProblem reads the keywords that all searches share.
func readProblem(c *engine.Call, slots int) (search.Problem, search.Settings) {
	p := readRegion(c, slots)
	s := search.Settings{Seed: engine.Read(c, "seed", convert.Seed), Workers: c.Workers(), MaxEvaluations: int64(engine.Optional(c, "max_evaluations", convert.AtLeast(1)))}
	s.TimeLimit = engine.Optional(c, "time_limit", toDuration)
	if c.Has("target") {
		target := c.Float("target")
		s.Target = &target
	}
	var scripted bool
	p.Evaluator, scripted = readEvaluator(c, s.Seed, s.Workers)
	if objective := engine.Optional(c, "objective", convert.Callable); objective != nil {
		scripted, p.Objective = true, func(e *core.Evaluation) (float64, error) {
			return engine.Ask(c, "objective", convert.Float, objective, values.Evaluation{Evaluation: e})
		}
	}
	if scripted {
		s.Workers = 1
	}
	switch {
	case c.Err() != nil || c.Passed("evaluator") || p.Line.Plain() && p.Vary[search.Machines].Total == 0:
	case (decomp.Evaluator{}).Check(p.Line) != nil:
		p.Evaluator = sim.Evaluator{Seed: s.Seed, Workers: c.Workers()}
	default:
		c.Warn(roughWarning)
	}
	return p, s
}
