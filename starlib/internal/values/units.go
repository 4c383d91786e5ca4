package values

import (
	"maps"
	"slices"
	"sync"

	"go.starlark.net/starlark"
)

// Units finds the unit of time that some results share. Goroutines may add to it together.
type Units struct {
	mu   sync.Mutex
	seen map[string]bool
}

// Add takes note of a result. Only evaluations and solutions have a unit.
func (u *Units) Add(result starlark.Value) {
	unit := ""
	switch result := result.(type) {
	case Evaluation:
		unit = result.Evaluation.Line.TimeUnit()
	case Solution:
		unit = result.Solution.Evaluation.Line.TimeUnit()
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.seen == nil {
		u.seen = map[string]bool{}
	}
	u.seen[unit] = true
}

// Common returns the unit, or "" if there are several or none.
func (u *Units) Common() string {
	u.mu.Lock()
	defer u.mu.Unlock()
	if len(u.seen) != 1 {
		return ""
	}
	return slices.Collect(maps.Keys(u.seen))[0]
}
