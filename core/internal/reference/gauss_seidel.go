package reference

import (
	"math"

	"github.com/starline-lab/starline/core"
)

// GaussSeidel is the baseline for the chain of a plain line. It builds the
// sparse generator and sweeps from the uniform vector, in the direction of the
// parts' flow, until the L1 change is within tolerance.
func GaussSeidel(line *core.Line, buffers []int, tolerance float64) (throughput float64, sweeps int) {
	k := line.Len()
	// A state's digit i counts the parts finished by station i but not by station i+1.
	strides := make([]int, k)
	strides[0] = 1
	for i, slots := range buffers {
		strides[i+1] = strides[i] * (slots + 3)
	}
	// working returns the set of busy stations, which is empty for an impossible state.
	working := func(code int) (busy uint32) {
		blocked := 0
		for i := k - 2; i >= 0; i-- {
			digit, top := code/strides[i], buffers[i]+2-blocked
			code -= digit * strides[i]
			if digit > top {
				return 0
			}
			if digit > 0 && blocked == 0 {
				busy |= 2 << i
			}
			if blocked = 0; digit == top {
				blocked = 1
			}
		}
		return busy | uint32(1-blocked)
	}
	busy, index := make([]uint32, strides[k-1]), make([]int32, strides[k-1])
	var codes []int
	for code := range busy {
		if busy[code] = working(code); busy[code] != 0 {
			index[code] = int32(len(codes))
			codes = append(codes, code)
		}
	}

	n := len(codes)
	starts, holds := make([]int32, n+1), make([]float64, n)
	sources, rates := make([]int32, 0, n*k*2/3), make([]float64, 0, n*k*2/3)
	for s, code := range codes {
		out := 0.0
		for i := k - 1; i >= 0; i-- {
			from, rate := code, line.Station(i).Rate
			if i < k-1 {
				from -= strides[i]
			}
			if i > 0 {
				from += strides[i-1]
			}
			if from >= 0 && from < len(busy) && busy[from]>>i&1 == 1 {
				sources, rates = append(sources, index[from]), append(rates, rate)
			}
			out += rate * float64(busy[code]>>i&1)
		}
		starts[s+1], holds[s] = int32(len(sources)), 1/out
	}

	p := make([]float64, n)
	for s := range p {
		p[s] = 1 / float64(n)
	}
	for change, total := 1.0, 1.0; change > tolerance*total; sweeps++ {
		change, total, throughput = 0, 0, 0
		for s := range p {
			in, weights := 0.0, rates[starts[s]:starts[s+1]]
			for j, source := range sources[starts[s]:starts[s+1]] {
				in += weights[j] * p[source]
			}
			in *= holds[s]
			change, total, p[s] = change+math.Abs(in-p[s]), total+in, in
		}
	}
	var total float64
	for s, code := range codes {
		total += p[s]
		throughput += p[s] * float64(busy[code]>>(k-1))
	}
	return throughput / total * line.Station(k-1).Rate, sweeps
}
