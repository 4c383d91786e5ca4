//go:build !purego

package markov

import "golang.org/x/sys/cpu"

// addScaled adds rate·src to dst, which is as long, and prefetches the memory
// that lies the given number of bytes from each of them.
func addScaled(dst []float64, rate float64, src []float64, ahead int) {
	if cpu.X86.HasAVX {
		addScaledAVX(dst, rate, src[:len(dst)], ahead)
	} else {
		addScaledGo(dst, rate, src)
	}
}

//go:noescape
func addScaledAVX(dst []float64, rate float64, src []float64, ahead int)
