// Generate writes the assembly of package simd. Each function here follows the
// Go twin of the same name there, operation by operation.
package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes      = 16
	rowBytes   = 8 * lanes
	batchBytes = 4 * 64
)

func main() {
	avo.Package("github.com/starline-lab/starline/core/internal/simd")
	avo.ConstraintExpr("!purego")
	// Working on two registers at a time, or more, hides the instructions' latency.
	for _, set := range []instructionSet{{"AVX2", 32, 2}, {"AVX512", 64, 2}} {
		set.bits()
		set.exponential()
		set.normal()
		set.spanning(set.bytes).gamma()
		set.scaleByExp()
		set.spanning(4 * lanes).survey()
		set.spanning(rowBytes).recursion("advance", "", nothing{})
		set.spanning(rowBytes).recursion("measure", ", idle []Idle", &idleTimes{})
		set.spanning(rowBytes).recursion("trace", ", choices []uint16", &choices{})
		set.spanning(rowBytes).tree("advanceTree", "", nil, nil)
		set.spanning(rowBytes).tree("measureTree", ", idle []Idle", &idleTimes{}, nil)
		set.spanning(rowBytes).tree("traceTree", ", choices []uint16", nil, &choices{})
	}
	avo.Generate()
}

func (s instructionSet) function(name, signature string) {
	avo.TEXT(name+s.suffix, avo.NOSPLIT, "func"+signature)
	avo.Pragma("noescape")
}

func leave() {
	avo.VZEROUPPER()
	avo.RET()
}

// base returns the address of a slice parameter's first element.
func base(name string) operand.Mem {
	return operand.Mem{Base: avo.Load(avo.Param(name).Base(), avo.GP64())}
}

// pointer returns the address in a pointer parameter.
func pointer(name string) operand.Mem {
	return operand.Mem{Base: avo.Load(avo.Param(name), avo.GP64())}
}

// address returns where a number parameter is.
func address(name string) operand.Mem {
	parameter, err := avo.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return parameter.Addr
}

// size returns the bytes of a slice parameter.
func size(name string, elementBytes int) reg.Register {
	length := avo.Load(avo.Param(name).Len(), avo.GP64())
	avo.IMUL3Q(operand.U32(elementBytes), length, length)
	return length
}

// repeat emits a loop that counts from 0 to limit, which must be positive, in the given steps.
func repeat(label string, limit reg.Register, step int, body func(at reg.Register)) {
	at := avo.GP64()
	avo.XORQ(at, at)
	avo.Label(label)
	body(at)
	avo.ADDQ(operand.U32(step), at)
	avo.CMPQ(at, limit)
	avo.JB(operand.LabelRef(label))
}
