//go:build !amd64 || purego

package markov

func addScaled(dst []float64, rate float64, src []float64, _ int) { addScaledGo(dst, rate, src) }
