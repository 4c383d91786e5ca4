package reference

import (
	"math"
	"testing"
)

// Allocations returns how often f allocates. Go counts for the whole process, in which the
// runtime now and then allocates for a timer or a thread. That only adds, so the least count is f's own.
func Allocations(f func()) int {
	least := math.Inf(1)
	for range 8 {
		least = min(least, testing.AllocsPerRun(1, f))
	}
	return int(least)
}
