//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// supported returns the kernels that this processor runs, the fastest first.
func supported() (sets []kernels) {
	avx2 := cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT
	if avx2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		sets = append(sets, kernels{
			"avx512", bitsAVX512, exponentialAVX512, normalAVX512, gammaAVX512, scaleByExpAVX512, surveyAVX512,
			advanceAVX512, measureAVX512, traceAVX512, advanceTreeAVX512, measureTreeAVX512, traceTreeAVX512,
		})
	}
	if avx2 {
		sets = append(sets, kernels{
			"avx2", bitsAVX2, exponentialAVX2, normalAVX2, gammaAVX2, scaleByExpAVX2, surveyAVX2,
			advanceAVX2, measureAVX2, traceAVX2, advanceTreeAVX2, measureTreeAVX2, traceTreeAVX2,
		})
	}
	return append(sets, portable)
}

// packings stands in for the instruction that AVX2 lacks to compress a vector:
// for each mask it lists the positions of the set bits.
//
//lint:ignore U1000 the assembly reads it
var packings = func() (table [256][8]uint8) {
	for mask := range table {
		packed := table[mask][:0]
		for bit := range uint8(8) {
			if mask>>bit&1 == 1 {
				packed = append(packed, bit)
			}
		}
	}
	return table
}()
