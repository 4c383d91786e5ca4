package main

import (
	"fmt"
	"math"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An instructionSet hides the differences between AVX2 and AVX-512.
type instructionSet struct {
	suffix    string
	bytes     int // of a register
	registers int // in a vector
}

// A vector has an operand for each register's share of some consecutive numbers.
type vector []operand.Op

type instruction = func(...operand.Op)

// spanning returns the set with vectors of the given bytes.
func (s instructionSet) spanning(bytes int) instructionSet {
	s.registers = bytes / s.bytes
	return s
}

func (s instructionSet) span() int { return s.bytes * s.registers }

func (s instructionSet) hasMasks() bool { return s.bytes == 64 }

func (s instructionSet) register() reg.VecVirtual {
	if s.hasMasks() {
		return avo.ZMM()
	}
	return avo.YMM()
}

// each returns the vector of the given parts.
func (s instructionSet) each(part func(i int) operand.Op) (v vector) {
	for i := range s.registers {
		v = append(v, part(i))
	}
	return v
}

func (s instructionSet) same(op operand.Op) vector {
	return s.each(func(int) operand.Op { return op })
}

func (s instructionSet) memory(from operand.Mem) vector {
	return s.each(func(i int) operand.Op { return from.Offset(i * s.bytes) })
}

// apply returns new registers with the result of a op b. Only b may be memory.
func (s instructionSet) apply(op instruction, a, b vector) vector {
	return s.each(func(i int) operand.Op {
		result := s.register()
		op(b[i], a[i], result) // Go's assembler lists the operands backwards
		return result
	})
}

// convert returns new registers with the result of op on a.
func (s instructionSet) convert(op instruction, a vector) vector {
	return s.each(func(i int) operand.Op {
		result := s.register()
		op(a[i], result)
		return result
	})
}

// update sets v to v op other.
func (v vector) update(op instruction, other vector) {
	for i, part := range v {
		op(other[i], part, part)
	}
}

// set copies from into v, either of which may be memory.
func (v vector) set(from vector) {
	for i, part := range v {
		avo.VMOVUPS(from[i], part)
	}
}

func (s instructionSet) load(from operand.Mem) vector { return s.convert(avo.VMOVUPS, s.memory(from)) }

func (s instructionSet) shift(op instruction, a vector, bits uint8) vector {
	return s.apply(op, a, s.same(operand.U8(bits)))
}

// broadcast returns a vector full of one number. Its parts share a register.
func (s instructionSet) broadcast(op instruction, from operand.Mem) vector {
	result := s.register()
	op(from, result)
	return s.same(result)
}

var constants = map[uint32]operand.Mem{}

func constant(bits uint32) operand.Mem {
	if _, known := constants[bits]; !known {
		constants[bits] = avo.ConstData(fmt.Sprintf("x%08x", bits), operand.U32(bits))
	}
	return constants[bits]
}

func (s instructionSet) integers(n uint32) vector { return s.broadcast(avo.VBROADCASTSS, constant(n)) }
func (s instructionSet) floats(x float32) vector  { return s.integers(math.Float32bits(x)) }

// zeros returns separate registers, which may be updated.
func (s instructionSet) zeros() vector { return s.convert(avo.VBROADCASTSS, s.same(constant(0))) }

// greater returns a general register with a bit for each number in which a exceeds b.
func (s instructionSet) greater(a, b vector, numberBytes int) (word reg.GPVirtual) {
	const greaterThan = operand.U8(0x1e)
	compare, moveMask := avo.VCMPPS, avo.VMOVMSKPS
	if numberBytes == 8 {
		compare, moveMask = avo.VCMPPD, avo.VMOVMSKPD
	}
	for i := range a {
		var mask operand.Op = s.register()
		if s.hasMasks() {
			mask, moveMask = avo.K(), avo.KMOVW
		}
		bits := avo.GP32()
		compare(greaterThan, b[i], a[i], mask)
		if moveMask(mask, bits); i == 0 {
			word = bits
		} else {
			avo.SHLL(operand.U8(i*s.bytes/numberBytes), bits)
			avo.ORL(bits, word)
		}
	}
	return word
}
