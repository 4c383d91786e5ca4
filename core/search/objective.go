package search

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
)

// An objectiveScorer computes the objective for one worker, by the quickest way that the
// evaluator offers.
type objectiveScorer struct {
	run      *run
	prepared bool
	fast     core.Scorer // nil if whole evaluations are needed

	// A scorer that is slow has its results remembered.
	memory map[string]remembered
	key    []byte

	designs [2]designScorer // the latest first, if pools vary
}

// A designScorer serves the vectors with the same values of the pools.
type designScorer struct {
	core.Scorer
	values []int
}

// scorerOf returns the scorer for a vector, and its slots.
func (o *objectiveScorer) scorerOf(vector []int) (_ core.Scorer, buffers []int, err error) {
	r := o.run
	if !r.varies() {
		return o.fast, vector, nil
	}
	buffers = r.space.slots(vector)
	if values := vector[len(buffers):]; !slices.Equal(o.designs[0].values, values) {
		if o.designs[0], o.designs[1] = o.designs[1], o.designs[0]; !slices.Equal(o.designs[0].values, values) {
			line, _, err := r.split(vector)
			if err != nil {
				return nil, nil, err
			}
			scorer, err := r.fast.NewScorer(r.untimed, line, r.typical)
			if err != nil {
				return nil, nil, err
			}
			o.designs[0] = designScorer{scorer, slices.Clone(values)}
		}
	}
	return o.designs[0], buffers, nil
}

type remembered struct {
	value   float64
	isBound bool
}

const maxRemembered = 1 << 18

func (r *run) newScorer() (core.Scorer, error) {
	return r.fast.NewScorer(r.untimed, r.Line, r.typical)
}

// A sharer is a scorer that makes others more cheaply than its evaluator does.
type sharer interface{ Share() core.Scorer }

func (o *objectiveScorer) prepare() (err error) {
	o.prepared = true
	if o.run.fast == nil || o.run.Objective != nil {
		return nil
	}
	if o.run.decomposer == nil {
		o.memory = map[string]remembered{}
	}
	if o.fast, err = o.run.firstScorer(); err != nil {
		return err
	}
	if first, ok := o.fast.(sharer); ok {
		o.fast = first.Share()
	} else if o != &o.run.scorers[0] {
		o.fast, err = o.run.newScorer()
	}
	return err
}

// score returns the objective of buffers, and the evaluation if it made one. A
// result below floor may be just an upper bound.
func (o *objectiveScorer) score(ctx context.Context, buffers []int, floor float64) (float64, *core.Evaluation, error) {
	if !o.prepared {
		if err := o.prepare(); err != nil {
			return 0, nil, err
		}
	}
	if o.fast == nil {
		value, e, err := o.run.evaluate(ctx, o.run.Evaluator, buffers)
		if !core.IsStandstill(err) || o.run.Line.Standstill() != nil {
			return value, e, err
		} else if o.run.Objective != nil {
			return -math.MaxFloat64, nil, nil
		}
		return 0, nil, nil
	}
	if o.memory != nil {
		o.key = appendKey(o.key[:0], buffers)
		if known, ok := o.memory[string(o.key)]; ok && (!known.isBound || known.value < floor) {
			return known.value, nil, nil
		}
	}
	scorer, slots, err := o.scorerOf(buffers)
	if err != nil {
		return 0, nil, err
	}
	value, err := scorer.Throughput(ctx, slots, max(floor, 0))
	if err == nil && o.memory != nil && len(o.memory) < maxRemembered {
		o.memory[string(o.key)] = remembered{value, value < floor}
	}
	return value, nil, err
}

func (r *run) evaluate(ctx context.Context, evaluator core.Evaluator, vector []int) (float64, *core.Evaluation, error) {
	line, buffers, err := r.split(vector)
	if err != nil {
		return 0, nil, err
	}
	e, err := evaluator.Evaluate(ctx, line, buffers)
	switch {
	case err != nil:
		return 0, nil, err
	case e == nil:
		return 0, nil, core.ParamErrorf("evaluator", "returned no evaluation for %v", buffers)
	case !finite(e.Throughput):
		return 0, nil, core.ParamErrorf("evaluator", "returned %g for %v, want a finite number", e.Throughput, buffers)
	case r.Objective == nil:
		return e.Throughput, e, nil
	}
	value, err := r.Objective(e)
	if err == nil && !finite(value) {
		err = core.ParamErrorf("objective", "returned %g for %v, want a finite number", value, buffers)
	}
	return value, e, err
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func appendKey(key []byte, numbers []int) []byte {
	for _, n := range numbers {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return key
}
