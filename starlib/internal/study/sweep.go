// Package study computes sweeps: their grids, their shards and their checkpoints.
package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"go.starlark.net/starlark"
	"golang.org/x/sync/errgroup"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/lang"
	"github.com/starline-lab/starline/starlib/internal/render"
	"github.com/starline-lab/starline/starlib/internal/values"
)

// A Runner runs the sweeps of one engine.
type Runner struct {
	Shard   Shard // zero means all cases
	Refresh bool  // stored cases from another revision of the solvers are computed again
	Rescue  bool  // a sweep without a checkpoint that is cut short writes its finished cases to a file
	sharded bool
}

// Sharded reports whether some sweep has been shared out.
func (r *Runner) Sharded() bool { return r.sharded }

// A Shard is the cases whose number leaves the same remainder by Count as Index does.
type Shard struct{ Index, Count int }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

func (s Shard) has(index int) bool { return index%s.Count == s.Index%s.Count }

// A sweeper computes the cases of one sweep.
type sweeper struct {
	call    *engine.Call
	fn      starlark.Callable
	grid    *grid
	units   values.Units // of the cases that were computed; a checkpoint does not hold them
	workers int
	frozen  bool // what the cases use can be frozen
	results []result
	store   *store // nil without a checkpoint

	filling sync.Mutex // for the results, which a signal may rescue at any time
}

// Sweep is the builtin of that name.
func (r *Runner) Sweep(c *engine.Call) (starlark.Value, error) {
	s := &sweeper{call: c, fn: engine.Read(c, "fn", convert.Callable), workers: c.Workers()}
	directory := engine.Optional(c, "checkpoint", convert.String)
	if c.Has("checkpoint") && directory == "" {
		c.Failf("checkpoint", "want the name of a directory")
	}
	var err error
	if s.grid, err = newGrid(c.Kwargs); err != nil || c.Err() != nil {
		return nil, err
	}
	sharded := r.Shard.Count > 0 && !c.Session.InSweep
	if sharded && directory == "" && !r.sharded {
		return nil, errors.New(`--shard needs a place for its results; add checkpoint="directory"`)
	}
	dependencies, err := lang.Explore(slices.Concat(append(slices.Clone(s.grid.values), []starlark.Value{s.fn})...)...)
	if err != nil {
		return nil, err
	}
	s.frozen = dependencies.CanFreeze()
	s.results = make([]result, s.grid.cases)
	if directory != "" {
		if s.store, err = openStore(s, directory, r.Refresh); err != nil {
			return nil, &core.ParamError{Param: "checkpoint", Cause: err}
		}
	}
	missing := s.missing()
	share := missing
	if sharded = sharded && directory != ""; sharded {
		r.sharded = true
		share = slices.DeleteFunc(slices.Clone(missing), func(index int) bool { return !r.Shard.has(index) })
	}
	dependencies.Freeze()
	compute := s.compute
	if r.Rescue && s.store == nil && !c.Session.InSweep {
		compute = s.computeOrRescue
	}
	if err := compute(share); err != nil {
		if c.Context().Err() != nil && len(s.missing()) < len(s.results) {
			c.Session.Unfinished = s.table()
		}
		return nil, err
	}
	if sharded && len(missing) > 0 {
		c.Session.Engine.Console.Note(fmt.Sprintf("shard %v: computed %s into %s; run without --shard to gather the table",
			r.Shard, render.Count(int64(len(share)), "case"), directory))
		return nil, &engine.Exit{}
	}
	return s.table(), nil
}

func (s *sweeper) missing() []int {
	indexes := make([]int, 0, len(s.results))
	for index, cells := range s.results {
		if cells == nil {
			indexes = append(indexes, index)
		}
	}
	return indexes
}

// compute fills in the results of the given cases.
func (s *sweeper) compute(cases []int) (err error) {
	if s.workers == 0 {
		s.workers = runtime.GOMAXPROCS(0)
	}
	if s.workers = min(s.workers, len(cases), 16*runtime.GOMAXPROCS(0)); !s.frozen && s.workers > 1 {
		s.call.Warn("sweep runs on one core, because its function uses both a recursive inner function and a list or dict of functions")
		s.workers = 1
	}
	if s.store != nil && len(cases) > 0 {
		if err := s.store.log.Start(); err != nil {
			return &core.ParamError{Param: "checkpoint", Cause: err}
		}
		defer func() {
			if failure := s.store.log.Close(); err == nil {
				err = failure
			}
		}()
	}

	var next, done atomic.Int64
	group, ctx := errgroup.WithContext(core.WithProgress(s.call.Context(), nil))
	for range s.workers {
		group.Go(func() error {
			worker := s.call.Session.NewWorker(ctx, s.workers)
			thread := worker.NewThread()
			defer lang.CancelWith(ctx, thread)()
			for n := next.Add(1); n <= int64(len(cases)); n = next.Add(1) {
				if err := s.computeCase(ctx, worker, thread, cases[n-1]); err != nil {
					return fmt.Errorf("case %s: %w", s.grid.describe(cases[n-1]), err)
				}
				core.Report(s.call.Context(), core.Progress{Task: "sweep", Fraction: float64(done.Add(1)) / float64(len(cases))})
			}
			return nil
		})
	}
	return group.Wait()
}

func (s *sweeper) computeCase(ctx context.Context, worker *engine.Session, thread *starlark.Thread, index int) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	if err := ctx.Err(); err != nil {
		return err
	}
	if s.store != nil {
		worker.Inputs = &engine.Inputs{Outer: s.call.Session.Inputs}
	}
	value, err := starlark.Call(thread, s.fn, nil, s.grid.keywords(index))
	if err != nil {
		return err
	}
	s.units.Add(value)
	row, err := values.ToRow(value)
	if err == nil && hasNaN(row) {
		err = errors.New("got nan, which is not a number; return None for a missing value")
	}
	if err != nil {
		return fmt.Errorf("the result of %s: %w", s.fn.Name(), err)
	}
	cells := resultOf(row)
	s.filling.Lock()
	s.results[index] = cells
	s.filling.Unlock()
	if s.store != nil && !worker.Inputs.FailedToWrite() {
		return s.store.save(index, row, worker.Inputs)
	}
	return nil
}

// hasNaN searches plain data.
func hasNaN(v starlark.Value) bool {
	switch v := v.(type) {
	case starlark.Float:
		return math.IsNaN(float64(v))
	case *starlark.List:
		return slices.ContainsFunc(slices.Collect(v.Elements()), hasNaN)
	case *starlark.Dict:
		for _, item := range v.Entries() {
			if hasNaN(item) {
				return true
			}
		}
	}
	return false
}

func (s *sweeper) table() values.Table {
	t := s.grid.table(s.results)
	t.Unit = s.units.Common()
	return values.Table{Table: t}
}
