package core

import "context"

// Progress describes a long call that is under way.
type Progress struct {
	Task     string  // such as "anneal"
	Fraction float64 // the share that is done, or 0 if unknown
	Best     float64 // the best objective or estimate so far, if HasBest
	HasBest  bool
}

type progressKey struct{}

// WithProgress returns a context under which long calls tell report how they
// are doing. They call it often and from any goroutine. A nil report silences them.
func WithProgress(ctx context.Context, report func(Progress)) context.Context {
	return context.WithValue(ctx, progressKey{}, report)
}

// Report passes p to the function set by [WithProgress], if any.
func Report(ctx context.Context, p Progress) {
	if report, _ := ctx.Value(progressKey{}).(func(Progress)); report != nil {
		report(p)
	}
}
