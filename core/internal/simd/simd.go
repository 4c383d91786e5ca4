// Package simd holds the simulator's inner loops: random numbers, and the
// recursion of departure times for 16 replications at once.
//
// Each loop exists in Go, AVX2 and AVX-512, and all three give the same bits.
// So none may fuse a multiplication with an addition: in Go, every product that
// feeds a sum is converted explicitly, which forbids it.
package simd

//go:generate go run ./generate -out kernels_amd64.s -stubs kernels_amd64.go -pkg simd

const (
	// Lanes is the number of replications that run together.
	Lanes = 16

	// Batch divides the length of every slice of random numbers.
	Batch = 64
)

// A Row has a time for each lane.
type Row [Lanes]float64

// kernels are the loops for one instruction set. Their Go twins state what they do.
type kernels struct {
	name string

	bits        func(source *Source, dst []uint32)
	exponential func(dst []float32, bits []uint32)
	normal      func(dst []float32, bits []uint32)
	gamma       func(x []float32, bits []uint32, shape *Shape) int
	scaleByExp  func(dst, exponents []float32, factor float32)
	survey      func(x []float32, totals *Survey)

	// These are nil for Go, whose twins are methods of State and Tree.
	advance func(stations []station, rows []Row, draws []float32, steps, stride int)
	measure func(stations []station, rows []Row, draws []float32, steps, stride int, idle []Idle)
	trace   func(stations []station, rows []Row, draws []float32, steps, stride int, choices []uint16)

	advanceTree func(nodes []node, rows []Row, draws []float32, steps, stride int)
	measureTree func(nodes []node, rows []Row, draws []float32, steps, stride int, idle []Idle)
	traceTree   func(nodes []node, rows []Row, draws []float32, steps, stride int, choices []uint16)
}

var portable = kernels{
	name: "go", bits: bitsGo, exponential: exponentialGo, normal: normalGo,
	gamma: gammaGo, scaleByExp: scaleByExpGo, survey: surveyGo,
}

// active is the fastest set that this processor runs.
var active = supported()[0]
