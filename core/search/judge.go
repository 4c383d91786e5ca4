package search

import (
	"context"
	"encoding/binary"
	"math"

	"github.com/starline-lab/starline/core"
)

// A judge computes the objective for one worker, by the quickest way that the
// evaluator offers.
type judge struct {
	run      *run
	prepared bool
	scorer   core.Scorer // nil if whole evaluations are needed

	// A scorer that is slow has its results remembered.
	memory map[string]remembered
	key    []byte
}

type remembered struct {
	value   float64
	isBound bool
}

const maxRemembered = 1 << 18

func (r *run) newScorer() (core.Scorer, error) {
	return r.Evaluator.(core.FastEvaluator).NewScorer(r.untimed, r.Line, r.typical)
}

// A sharer is a scorer that makes others more cheaply than its evaluator does.
type sharer interface{ Share() core.Scorer }

func (j *judge) prepare() (err error) {
	j.prepared = true
	if _, fast := j.run.Evaluator.(core.FastEvaluator); !fast || j.run.Objective != nil {
		return nil
	}
	if !j.run.decomposes() {
		j.memory = map[string]remembered{}
	}
	if j.scorer, err = j.run.firstScorer(); err != nil {
		return err
	}
	if first, ok := j.scorer.(sharer); ok {
		j.scorer = first.Share()
	} else if j != &j.run.judges[0] {
		j.scorer, err = j.run.newScorer()
	}
	return err
}

// score returns the objective of buffers, and the evaluation if it made one. A
// result below floor may be just an upper bound.
func (j *judge) score(ctx context.Context, buffers []int, floor float64) (float64, *core.Evaluation, error) {
	if !j.prepared {
		if err := j.prepare(); err != nil {
			return 0, nil, err
		}
	}
	if j.scorer == nil {
		return j.evaluate(ctx, buffers)
	}
	if j.memory != nil {
		j.key = appendKey(j.key[:0], buffers)
		if known, ok := j.memory[string(j.key)]; ok && (!known.isBound || known.value < floor) {
			return known.value, nil, nil
		}
	}
	value, err := j.scorer.Throughput(ctx, buffers, max(floor, 0))
	if err == nil && j.memory != nil && len(j.memory) < maxRemembered {
		j.memory[string(j.key)] = remembered{value, value < floor}
	}
	return value, nil, err
}

func (j *judge) evaluate(ctx context.Context, buffers []int) (float64, *core.Evaluation, error) {
	e, err := j.run.Evaluator.Evaluate(ctx, j.run.Line, buffers)
	switch {
	case err != nil:
		return 0, nil, err
	case e == nil:
		return 0, nil, core.ParamErrorf("evaluator", "returned no evaluation for %v", buffers)
	case !finite(e.Throughput):
		return 0, nil, core.ParamErrorf("evaluator", "returned %g for %v, want a finite number", e.Throughput, buffers)
	case j.run.Objective == nil:
		return e.Throughput, e, nil
	}
	value, err := j.run.Objective(e)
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
