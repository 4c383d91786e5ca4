package builtins

import (
	"context"
	"errors"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/values"
)

const (
	searchKeywords = "evaluator=decompose, objective=None, lower=0, upper=None, seed=0, workers=None, max_evaluations=None, time_limit=None, target=None"
	searchDoc      = "\n\nFor the other keywords and the solution, see help(\"searches\")."
)

// searchesTopic is the help that all searches share.
const searchesTopic = `All searches take these keywords, and advise some of them:

evaluator        decompose, exact, simulate, or a function (line, buffers) that
                 returns an evaluation or a throughput. Left out, it is decompose,
                 with a warning on lines where that is rough, and simulate on
                 lines that it refuses
objective        a function of an evaluation, to maximise in place of throughput
lower, upper     bounds on each buffer: one number, a list or a dict; by default
                 the line's min_buffers and max_buffers
seed             the same seed gives the same result on any number of workers
workers          all cores by default; one when a script's function is called
max_evaluations  stop after this many, and return the best so far
time_limit       likewise after this many seconds; the first allocation and the
                 winner are always evaluated in full
target           likewise when the objective reaches this
vary             for anneal, optimize and enumerate: a dict of pools, by "machines",
                 "rates" or "times", to share out with the slots; see pool

A solution has .buffers, .slots, .throughput, .objective, .evaluation, .line,
.method, .evaluator, .seconds, .evaluations (allocations tried), .stopped (why it
ended), .trace, .to_dict() and .proven. That is True only when no allocation is
better by more than a relative 1e-9 under the same evaluator, which for
decompose is an approximate model of the line.`

var searchBuiltins = []engine.Builtin{{
	Name: "optimize", Topic: "Searches", Signature: "line, slots, *, " + searchKeywords + ", vary=None", Long: true,
	Doc: `Find the best allocation, with a proof where there can be one.

Under decompose it proves the optimum of that approximation for lines of any
length. Under exact it proves the true optimum of a short line, by branch and
bound. Under simulate it searches as advise does. With a function as the
evaluator, or an objective, it climbs from the decomposition's optimum. Neither
of those is proven. With vary it proves what takes seconds, and else anneals.` + searchDoc,
	Example: `print(optimize(line([1.27, 1.21, 0.7, 0.83, 1.25, 0.98]), 14))`,
	Run:     searchBy(search.Optimize),
}, {
	Name: "min_slots", Topic: "Searches", Signature: "line, throughput, *, " + searchKeywords, Long: true,
	Doc: `Find the fewest slots that reach a throughput, and their best allocation.

Under simulate the slots are few, and reach it with a margin for the error.
An objective only chooses among the allocations of those slots that reach it.` + searchDoc,
	Example: `print(min_slots(line(6), 0.75).slots)`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		throughput := engine.Read(c, "throughput", convert.Positive)
		return runSearch(c, 0, func(ctx context.Context, p search.Problem, s search.Settings) (*search.Solution, error) {
			solution, err := search.MinSlots(ctx, p, throughput, s)
			if err == nil {
				warnIfShort(c, "min_slots", solution, throughput)
			}
			return solution, err
		})
	},
}, {
	Name: "frontier", Topic: "Searches", Signature: "line, slots, *, " + searchKeywords, Long: true,
	Doc: `List the best solutions for 0, 1, ... slots.

With lower bounds the list starts at their sum. The limits apply to the whole
list, and cut it short.` + searchDoc,
	Example: `for best in frontier(line(4), 5):
    print(best.slots, best.buffers, round(best.throughput, 4))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		p, s := readProblem(c, c.Int("slots"))
		if c.Err() != nil {
			return nil, c.Err()
		}
		solutions, err := search.Frontier(c.Context(), p, s)
		for _, solution := range solutions {
			warnIfUnsettled(c, solution.Evaluation)
		}
		return keep(c, convert.ListOf(solutions, values.SolutionOf), len(solutions) > 0, err)
	},
}, {
	Name: "enumerate", Topic: "Searches", Signature: "line, slots=None, reduced=False, *, " + searchKeywords + ", start=None, vary=None", Long: true,
	Doc: `Try every allocation: the paper's complete or reduced enumeration.

With reduced=True it goes from the best for n slots to that for n+1, trying all
allocations within one slot of it in each buffer; that proves nothing. A search
of over half an hour is refused unless max_evaluations or time_limit is set.
When its first argument is not a line, it is Python's enumerate(items, start=0).` + searchDoc,
	Example: `best = enumerate(line(5), 6, evaluator=exact)
print(best.buffers, best.evaluations, best.proven)`,
	Run: enumerate,
}, {
	Name: "search", Topic: "Searches", Signature: "line, slots, method, *, " + searchKeywords, Long: true,
	Doc: `Run a search that is written in Starlark.

method(problem) gets .line, .slots, .lower, .upper, .start, .rng,
.evaluate(buffers), which returns the objective, and .done(). search counts the
evaluations and keeps the best. Past a limit, 20,000 evaluations if none is set,
.evaluate ends the method. searches.star has genetic, tabu and hooke_jeeves.` + searchDoc,
	Example: `load("searches.star", "tabu")
print(search(line(8), 12, tabu, max_evaluations=500).buffers)`,
	Run: customSearch,
}, {
	Name: "pool", Topic: "Searches", Signature: "total, step=1, lower=None, upper=None",
	Doc: `Describe machines, rates or times for a search to share out, through vary.

Each station gets a multiple of step, from lower (by default one step) to upper,
and they add up to total. A bound is one number, or a list by station. A time that
is a distribution keeps its shape. The solution's .line has the winning values, and
.design lists them. start and a move then take and give such a dict of lists, in
which what is left out stays as it is, and a state has one as .design.`,
	Example: `best = optimize(line(3), 18, evaluator=exact, vary={"rates": pool(20)})
print(best.line.rates, best.buffers, best.proven)`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		pool := search.Pool{Total: c.Float("total"), Step: c.Float("step"), Lower: engine.Optional(c, "lower", toNumbers), Upper: engine.Optional(c, "upper", toNumbers)}
		return values.Pool{Pool: pool}, pool.Check()
	},
}, {
	Name: "count_allocations", Topic: "Searches", Signature: "line, slots, *, lower=0, upper=None",
	Doc:     `Count the ways to allocate the slots, exactly.`,
	Example: `print(count_allocations(line(15), 30))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		p := readRegion(c, c.Int("slots"))
		if c.Err() != nil {
			return nil, c.Err()
		}
		count, err := search.Count(c.Context(), p)
		if err != nil {
			return nil, err
		}
		return starlark.MakeBigInt(count), nil
	},
}, {
	Name: "even", Topic: "Searches", Signature: "line, slots, *, lower=0, upper=None",
	Doc:     `Split the slots as evenly as the bounds allow, as a list.`,
	Example: `print(even(line(5), 10))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		p := readRegion(c, c.Int("slots"))
		if c.Err() != nil {
			return nil, c.Err()
		}
		buffers, err := search.Even(p)
		return convert.ListOf(buffers, convert.IntValue), err
	},
}}

func enumerate(c *engine.Call) (starlark.Value, error) {
	if _, isLine := c.Value("line").(values.Line); !isLine {
		return enumerateItems(c)
	}
	if c.Passed("start") {
		return nil, errors.New("start is for anneal; an enumeration tries every allocation")
	}
	if !c.Passed("slots") {
		return nil, errors.New("missing argument for slots")
	}
	if c.Bool("reduced") {
		return searchBy(search.EnumerateReduced)(c)
	}
	return searchBy(search.Enumerate)(c)
}

// enumerateItems is Python's enumerate.
func enumerateItems(c *engine.Call) (starlark.Value, error) {
	items, isList := c.Value("line").(starlark.Iterable)
	if !isList {
		return nil, convert.WrongType(c.Value("line"), "iterable, or a line such as line(9)")
	}
	args := starlark.Tuple{items}
	for _, pair := range c.Given()[1:] {
		if name := string(pair[0].(starlark.String)); name != "slots" && name != "start" {
			return nil, core.ParamErrorf("line", "got %s, but %s is for searches; write line(rates)", items.Type(), name)
		}
		args = append(args, pair[1])
	}
	result, err := starlark.Universe["enumerate"].(*starlark.Builtin).CallInternal(c.Thread, args, nil)
	return result, withoutName(c, err)
}

func customSearch(c *engine.Call) (starlark.Value, error) {
	fn := engine.Read(c, "method", convert.Callable)
	return runSearch(c, c.Int("slots"), func(ctx context.Context, p search.Problem, s search.Settings) (*search.Solution, error) {
		return search.Custom(ctx, p, s, fn.Name(), func(trial *search.Trial) error {
			problem := values.NewProblem(trial, c.Value("line"), p.Slots, newRNG("pcg", s.Seed))
			defer problem.Close()
			_, err := c.Callback("method", fn, problem)
			return err
		})
	})
}

// toNumbers accepts a list of numbers, or one as a list of one.
func toNumbers(v starlark.Value) ([]float64, error) {
	if _, isList := v.(starlark.Iterable); !isList {
		v = starlark.Tuple{v}
	}
	return convert.EachOf("value", convert.Float)(v)
}
