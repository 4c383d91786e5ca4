package builtins

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/sim"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/values"
)

const evaluationDoc = `

buffers is a list, a dict by name, one number for all, or None for the line's own.
The evaluation has .throughput, .error, .wip, .sojourn, .levels, the shares
.busy, .blocked, .starved, .down, .waiting and .resting, .crews (their busy
shares), .products (their throughputs), .buffers, .line, .method and .to_dict().`

var evaluatorBuiltins = []engine.Builtin{{
	Name: "decompose", Topic: "Evaluators", Signature: "line, buffers=None",
	Doc: `Evaluate a line by decomposition: an approximation, in microseconds.

It is typically a few percent off, and more with very small buffers or long
repairs, so its .error is None. Check what matters with exact or simulate.
It takes a series without pallets, and refuses the rest by name.` + evaluationDoc,
	Example: `print(decompose(line([1.0, 1.2, 0.9]), [2, 3]))`,
	Run:     func(c *engine.Call) (starlark.Value, error) { return evaluateOrConfigure(c, decomp.Evaluator{}) },
}, {
	Name: "exact", Topic: "Evaluators", Signature: "line=None, buffers=None, tol=1e-9, max_states=None", Long: true,
	Doc: `Evaluate a short line by solving its Markov chain.

.error is a proven bound on the throughput's error, within tol as far as
rounding permits, and .states is the size of the chain. A chain of more than
max_states (5,000,000 by default) is refused. Times must be Erlang and stops
exponential, without batches, transit, routes or people.
Without a line it returns an evaluator with those settings, for a search.` + evaluationDoc,
	Example: `e = exact(line([6, 7, 7]), [11, 7])
print(e.throughput, e.error, e.states)`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		return evaluateOrConfigure(c, markov.Evaluator{Tolerance: engine.Read(c, "tol", convert.Positive), MaxStates: engine.Optional(c, "max_states", convert.AtLeast(1))})
	},
}, {
	Name: "simulate", Topic: "Evaluators", Signature: "line=None, buffers=None, seed=0, parts=None, precision=None, workers=None", Long: true,
	Doc: `Evaluate any line by simulation.

.error is the throughput's 95% half-width. The run goes on until that is below
precision (0.002 by default) times the throughput, or measures the given parts.
It warms up until the line has settled; if it cannot, it widens the error and
warns. One seed gives all allocations the same random numbers.
Without a line it returns an evaluator with those settings, for a search.` + evaluationDoc,
	Example: `shop = line(4, cv=0.3, mtbf=100, mttr=5)
print(simulate(shop, 3, precision=0.01))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		return evaluateOrConfigure(c, sim.Evaluator{
			Seed: engine.Read(c, "seed", convert.Seed), Parts: int64(engine.Optional(c, "parts", convert.AtLeast(sim.MinParts))),
			Precision: engine.Optional(c, "precision", convert.Positive), Workers: c.Workers(),
		})
	},
}, {
	Name: "outputs", Topic: "Evaluators", Signature: "line, period, buffers=None, *, periods=1000, seed=0", Long: true,
	Doc: `List the good parts in each of so many periods in a row, after the warm-up.

The first period begins at a whole round of the line's breaks. Use it for the
chance of making a shift's quota.`,
	Example: `shop = line(times=[50, 55, 48], cv=0.2, mtbf=7200, mttr=600, buffers=4)
shifts = outputs(shop, 8 * 3600)
print(len([parts for parts in shifts if parts >= 420]) / len(shifts))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		line := values.ReadLine(c, "line")
		buffers, period, periods := values.ReadBuffers(c, "buffers", line), engine.Read(c, "period", convert.Positive), engine.Read(c, "periods", convert.AtLeast(1))
		simulation := sim.Evaluator{Seed: engine.Read(c, "seed", convert.Seed)}
		if c.Err() != nil {
			return nil, c.Err()
		}
		outputs, warning, err := simulation.Outputs(c.Context(), line, buffers, period, periods)
		if warning != "" {
			c.Warn(warning)
		}
		return convert.ListOf(outputs, convert.IntValue), err
	},
}}

func evaluateOrConfigure(c *engine.Call, evaluator core.Evaluator) (starlark.Value, error) {
	if !c.Passed("line") {
		if c.Has("buffers") || c.Given() == nil {
			return nil, errors.New("missing argument for line")
		}
		return configuredEvaluator{declaration: c.Declaration, settings: c.Given(), evaluator: evaluator}, nil
	}
	line := values.ReadLine(c, "line")
	buffers := values.ReadBuffers(c, "buffers", line)
	if c.Err() != nil {
		return nil, c.Err()
	}
	e, err := evaluator.Evaluate(c.Context(), line, buffers)
	warnIfUnsettled(c, e)
	return values.Evaluation{Evaluation: e}, err
}

// warnIfUnsettled passes on the warnings of those evaluations that there are.
func warnIfUnsettled(c *engine.Call, evaluations ...*core.Evaluation) {
	for _, e := range evaluations {
		if e != nil && e.Warning != "" {
			c.Warn(e.Warning)
		}
	}
}

// A configuredEvaluator is a built-in evaluator with some of its keywords fixed.
type configuredEvaluator struct {
	values.Immutable
	declaration *engine.Declaration
	settings    []starlark.Tuple
	evaluator   core.Evaluator
}

func (v configuredEvaluator) Type() string { return "evaluator" }
func (v configuredEvaluator) Name() string { return v.declaration.Name }

func (v configuredEvaluator) String() string {
	text := ""
	for _, pair := range v.settings {
		text += fmt.Sprintf(", %s=%s", string(pair[0].(starlark.String)), pair[1])
	}
	return v.Name() + "(" + text[len(", "):] + ")"
}

func (v configuredEvaluator) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	return values.CompareByText(op, v, other)
}

func (v configuredEvaluator) CallInternal(thread *starlark.Thread, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	return v.declaration.Value.CallInternal(thread, args, slices.Concat(v.settings, kwargs))
}

// readEvaluator reads a search's evaluator, and reports whether it runs in the interpreter.
func readEvaluator(c *engine.Call, seed uint64, workers int) (evaluator core.Evaluator, scripted bool) {
	fn := engine.Read(c, "evaluator", convert.As[starlark.Callable]("decompose, exact, simulate or a function"))
	seeded := false
	if configured, ok := fn.(configuredEvaluator); ok {
		evaluator = configured.evaluator
		seeded = slices.ContainsFunc(configured.settings, func(pair starlark.Tuple) bool { return pair[0] == convert.StringValue("seed") })
	} else if d := c.Session.Engine.DeclarationOf(fn); d != nil && d.Topic == "Evaluators" {
		evaluator = map[string]core.Evaluator{"decompose": decomp.Evaluator{}, "exact": markov.Evaluator{}, "simulate": sim.Evaluator{}}[d.Name]
	}
	if simulation, ok := evaluator.(sim.Evaluator); ok {
		if simulation.Workers = workers; !seeded {
			simulation.Seed = seed
		}
		return simulation, false
	}
	if evaluator != nil {
		return evaluator, false
	}
	return scriptedEvaluator{c, fn}, true
}

// A scriptedEvaluator calls a script's function, on the thread of its search.
type scriptedEvaluator struct {
	call *engine.Call
	fn   starlark.Callable
}

func (s scriptedEvaluator) Name() string { return s.fn.Name() }

func (s scriptedEvaluator) Evaluate(ctx context.Context, line *core.Line, buffers []int) (*core.Evaluation, error) {
	defer s.call.Session.Under(ctx)()
	return engine.Ask(s.call, "evaluator", func(v starlark.Value) (*core.Evaluation, error) {
		if e, ok := v.(values.Evaluation); ok {
			return e.Evaluation, nil
		}
		if _, isNumber := starlark.AsFloat(v); !isNumber {
			return nil, convert.WrongType(v, "an evaluation or a number")
		}
		throughput, err := convert.Float(v)
		return &core.Evaluation{Line: line, Buffers: slices.Clone(buffers), Method: s.Name(), Throughput: throughput}, err
	}, s.fn, values.Line{Line: line}, convert.ListOf(buffers, convert.IntValue))
}
