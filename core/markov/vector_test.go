package markov

import (
	"math"
	"slices"
	"testing"
)

func TestVectorKernelMatchesPureGo(t *testing.T) {
	for n := range 40 {
		got, src := slices.Clone(shadow[:n+2]), shadow[100:100+n]
		want := slices.Clone(got)
		addScaled(got[1:n+1], 0.3, src, prefetchBytes)
		addScaledGo(want[1:n+1], 0.3, src)
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }) {
			t.Fatalf("length %d: got %v, want %v", n, got, want)
		}
	}
}
