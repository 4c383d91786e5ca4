//go:build !linux

package markov

func preferHugePages([]float64) {}
