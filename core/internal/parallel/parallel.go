// Package parallel runs work on several goroutines without letting a panic in
// one of them end the process.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Workers returns how many goroutines to use when a user asks for requested,
// where 0 means one for each core.
func Workers(requested int) int {
	if requested > 0 {
		return min(requested, 4*runtime.GOMAXPROCS(0))
	}
	return runtime.GOMAXPROCS(0)
}

// Each calls do for tasks 0 to n-1, in that order of starting, on up to workers
// goroutines, which it numbers from 0. The first error cancels the others and
// is returned. A single worker is the calling goroutine.
func Each(ctx context.Context, workers, n int, do func(ctx context.Context, worker, task int) error) error {
	var next atomic.Int64
	work := func(ctx context.Context, worker int) (err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal error: %v", cause)
			}
		}()
		for task := int(next.Add(1) - 1); task < n && err == nil; task = int(next.Add(1) - 1) {
			if err = ctx.Err(); err == nil {
				err = do(ctx, worker, task)
			}
		}
		return err
	}
	if min(workers, n) <= 1 {
		return work(ctx, 0)
	}
	group, ctx := errgroup.WithContext(ctx)
	for worker := range min(workers, n) {
		group.Go(func() error { return work(ctx, worker) })
	}
	return group.Wait()
}
