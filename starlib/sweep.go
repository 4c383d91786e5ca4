package starlib

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"go.starlark.net/starlark"
	"golang.org/x/sync/errgroup"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/lang"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// A sweeper computes the cases of one sweep.
type sweeper struct {
	call    *Call
	fn      starlark.Callable
	grid    *grid
	workers int
	results []result
	store   *store // nil without a checkpoint
}

func sweep(c *Call) (starlark.Value, error) {
	s := &sweeper{call: c, fn: read(c, "fn", toCallable), workers: c.workers()}
	directory := optional(c, "checkpoint", toString)
	if c.Has("checkpoint") && directory == "" {
		c.failf("checkpoint", "want the name of a directory")
	}
	var err error
	if s.grid, err = newGrid(c.Kwargs); err != nil || c.Err() != nil {
		return nil, err
	}
	engine := c.session.engine
	sharded := engine.options.Shard.Count > 0 && !c.session.inSweep
	if sharded && directory == "" && !engine.shardedAny {
		return nil, errors.New(`--shard needs a place for its results; add checkpoint="directory"`)
	}
	s.results = make([]result, s.grid.cases)
	if directory != "" {
		if s.store, err = openStore(s, directory); err != nil {
			return nil, &core.ParamError{Param: "checkpoint", Cause: err}
		}
	}
	missing := s.missing()
	share := missing
	if sharded = sharded && directory != ""; sharded {
		engine.shardedAny = true
		share = slices.DeleteFunc(slices.Clone(missing), func(index int) bool { return !engine.options.Shard.has(index) })
	}
	if err := s.compute(share); err != nil {
		return nil, err
	}
	if sharded && len(missing) > 0 {
		engine.console.Note(fmt.Sprintf("shard %v: computed %s into %s; run without --shard to gather the table",
			engine.options.Shard, render.Count(int64(len(share)), "case"), directory))
		return nil, &Exit{}
	}
	return tableValue{table: s.grid.table(s.results)}, nil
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
	reach, err := lang.Explore(slices.Concat(append(slices.Clone(s.grid.values), []starlark.Value{s.fn})...)...)
	if err != nil {
		return err
	}
	if s.workers == 0 {
		s.workers = runtime.GOMAXPROCS(0)
	}
	if s.workers = min(s.workers, len(cases), 16*runtime.GOMAXPROCS(0)); !reach.Freeze() && s.workers > 1 {
		s.call.session.engine.console.Warn("sweep runs on one core, because its function uses both a recursive inner function and a list or dict of functions")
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
			worker, thread := s.newWorker(ctx)
			defer lang.CancelWith(ctx, thread)()
			for n := next.Add(1); n <= int64(len(cases)); n = next.Add(1) {
				if err := s.computeCase(worker, thread, cases[n-1]); err != nil {
					return fmt.Errorf("case %s: %w", s.grid.describe(cases[n-1]), err)
				}
				core.Report(s.call.Context(), core.Progress{Task: "sweep", Fraction: float64(done.Add(1)) / float64(len(cases))})
			}
			return nil
		})
	}
	return group.Wait()
}

func (s *sweeper) newWorker(ctx context.Context) (*session, *starlark.Thread) {
	parent := s.call.session
	worker := &session{
		engine: parent.engine, ctx: ctx, busy: true, depth: parent.depth, inSweep: true,
		crowded: parent.crowded || s.workers > 1, fileRead: parent.fileRead,
	}
	return worker, worker.newThread()
}

func (s *sweeper) computeCase(worker *session, thread *starlark.Thread, index int) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	if err := worker.ctx.Err(); err != nil {
		return err
	}
	var files *fileSet
	if s.store != nil {
		files = &fileSet{parent: s.call.session.fileRead}
		worker.fileRead = files.add
	}
	value, err := starlark.Call(thread, s.fn, nil, s.grid.keywords(index))
	if err != nil {
		return err
	}
	row, err := toRow(value)
	if err == nil && hasNaN(row) {
		err = errors.New("got nan, which is not a number; return None for a missing value")
	}
	if err != nil {
		return fmt.Errorf("the result of %s: %w", s.fn.Name(), err)
	}
	if s.results[index] = resultOf(row); s.store != nil {
		return s.store.save(index, row, files.digests)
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
