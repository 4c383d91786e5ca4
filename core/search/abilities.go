package search

import (
	"reflect"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/sampling"
)

// An evaluator opens a stronger search than climbing by implementing one of these.
type (
	// A decomposer's optimum is proven by dynamic programming.
	decomposer interface {
		Model(*core.Line) *flow.Model
	}

	// A bounder gives the true throughput of any stretch of a line, which a branch and bound needs.
	bounder interface {
		Within(tolerance float64) core.FastEvaluator
	}

	// A simulator measures the line that package simopt searches.
	simulator interface {
		core.SamplingEvaluator
		Check(*core.Line, []int) error
		Runs() (seed uint64, parts int64, precision float64)
		WithParts(int64) core.SamplingEvaluator
	}
)

// abilities are all that a search knows of its evaluator. Each interface may be nil.
type abilities struct {
	core.Traits
	fast       core.FastEvaluator
	decomposer decomposer
	bounder    bounder
	simulator  simulator

	fresh core.Evaluator  // for the winner
	watch *sampling.Watch // nil if the evaluator has declared that it samples
}

func abilitiesOf(e core.Evaluator, line *core.Line) (a abilities) {
	a.fast, _ = e.(core.FastEvaluator)
	a.watch = new(sampling.Watch)
	if a.fresh = a.watch.Fresh(e); embedsEvaluator(e) {
		return a
	}
	if declaring, ok := e.(core.DeclaringEvaluator); ok {
		a.Traits = declaring.Traits(line)
	}
	if sampler, ok := e.(core.SamplingEvaluator); ok {
		a.fresh, a.watch = sampler.Fresh(), nil
	}
	a.decomposer, _ = e.(decomposer)
	a.simulator, _ = e.(simulator)
	if a.SlotsNeverHurt {
		a.bounder, _ = e.(bounder)
	}
	return a
}

// embedsEvaluator reports whether e inherits another's methods. What those declare need not hold for e's own answers.
func embedsEvaluator(e core.Evaluator) bool {
	t := reflect.TypeOf(e)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.Kind() == reflect.Struct && slices.ContainsFunc(reflect.VisibleFields(t), func(field reflect.StructField) bool {
		return field.Anonymous && field.Type.Implements(reflect.TypeFor[core.DeclaringEvaluator]())
	})
}

// sampled reports whether the evaluator's answers so far came from random numbers.
func (a *abilities) sampled() bool { return a.watch == nil || a.watch.Sampled() }
