package main

import (
	"fmt"
	"math"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	mantissaBits  = 23
	sqrtHalfBits  = 0x3f3504f3
	exponentLimit = 60
	rounder       = 3 << (mantissaBits - 1)
)

func (s instructionSet) add(a, b vector) vector      { return s.apply(avo.VADDPS, a, b) }
func (s instructionSet) subtract(a, b vector) vector { return s.apply(avo.VSUBPS, a, b) }
func (s instructionSet) multiply(a, b vector) vector { return s.apply(avo.VMULPS, a, b) }
func (s instructionSet) xor(a, b vector) vector      { return s.apply(avo.VXORPS, a, b) }

// polynomial is Horner's scheme, from the highest coefficient down.
func (s instructionSet) polynomial(x vector, coefficients ...float32) vector {
	sum := s.floats(coefficients[0])
	for _, coefficient := range coefficients[1:] {
		sum = s.add(s.multiply(sum, x), s.floats(coefficient))
	}
	return sum
}

func (s instructionSet) rotate(x vector, by uint8) vector {
	if s.hasMasks() {
		return s.shift(avo.VPROLQ, x, by)
	}
	return s.xor(s.shift(avo.VPSLLQ, x, by), s.shift(avo.VPSRLQ, x, 64-by))
}

func (s instructionSet) bits() {
	const wordBytes = 8 * lanes // of one word of all generators
	s.function("bits", "(source *Source, dst []uint32)")
	source, dst, limit := pointer("source"), base("dst"), size("dst", 4)
	for first := 0; first < wordBytes; first += s.span() {
		home := func(word int) operand.Mem { return source.Offset(word*wordBytes + first) }
		a, b, c, d := s.load(home(0)), s.load(home(1)), s.load(home(2)), s.load(home(3))
		repeat(fmt.Sprint("from", first), limit, wordBytes, func(at reg.Register) {
			s.memory(dst.Idx(at, 1).Offset(first)).set(s.apply(avo.VPADDQ, s.rotate(s.apply(avo.VPADDQ, a, d), 23), a))
			shifted := s.shift(avo.VPSLLQ, b, 17)
			for _, pair := range [][2]vector{{c, a}, {d, b}, {b, c}, {a, d}, {c, shifted}} {
				pair[0].update(avo.VXORPS, pair[1])
			}
			d.set(s.rotate(d, 45))
		})
		for word, state := range []vector{a, b, c, d} {
			s.memory(home(word)).set(state)
		}
	}
	leave()
}

// whole returns the upper 31 of some random bits as a number.
func (s instructionSet) whole(bits vector) vector {
	return s.convert(avo.VCVTDQ2PS, s.shift(avo.VPSRLD, bits, 1))
}

func (s instructionSet) uniform(bits vector) vector {
	return s.multiply(s.add(s.whole(bits), s.floats(0.5)), s.floats(0x1p-31))
}

func (s instructionSet) logarithm(x vector) vector {
	sqrtHalf, one := s.integers(sqrtHalfBits), s.floats(1)
	shifted := s.apply(avo.VPSUBD, x, sqrtHalf)
	m := s.apply(avo.VPADDD, s.apply(avo.VANDPS, shifted, s.integers(1<<mantissaBits-1)), sqrtHalf)
	z := s.apply(avo.VDIVPS, s.subtract(m, one), s.add(m, one))
	power := s.multiply(s.convert(avo.VCVTDQ2PS, s.shift(avo.VPSRAD, shifted, mantissaBits)), s.floats(math.Ln2))
	return s.add(s.multiply(s.polynomial(s.multiply(z, z), 2.0/7, 2.0/5, 2.0/3, 2), z), power)
}

func (s instructionSet) exponential() {
	s.function("exponential", "(dst []float32, bits []uint32)")
	dst, bits, zero := base("dst"), base("bits"), s.floats(0)
	repeat("next", size("dst", 4), s.span(), func(at reg.Register) {
		s.memory(dst.Idx(at, 1)).set(s.subtract(zero, s.logarithm(s.uniform(s.load(bits.Idx(at, 1))))))
	})
	leave()
}

func (s instructionSet) normal() {
	s.function("normal", "(dst []float32, bits []uint32)")
	dst, bits := base("dst"), base("bits")
	repeat("next", size("dst", 4), batchBytes, func(at reg.Register) {
		for first := 0; first < batchBytes/2; first += s.span() {
			second := first + batchBytes/2
			random := s.load(bits.Idx(at, 1).Offset(first))
			radius := s.convert(avo.VSQRTPS, s.multiply(s.logarithm(s.uniform(random)), s.floats(-2)))
			angle := s.multiply(s.convert(avo.VCVTDQ2PS, s.memory(bits.Idx(at, 1).Offset(second))), s.floats(math.Pi/4*0x1p-31))
			square := s.multiply(angle, angle)
			sine := s.multiply(s.polynomial(square, 1.0/362880, -1.0/5040, 1.0/120, -1.0/6, 1), angle)
			cosine := s.polynomial(square, 1.0/40320, -1.0/720, 1.0/24, -1.0/2, 1)
			twice := s.add(sine, sine)
			across := s.multiply(radius, s.subtract(s.floats(1), s.multiply(twice, sine)))
			s.memory(dst.Idx(at, 1).Offset(first)).set(s.xor(across, s.shift(avo.VPSLLD, random, 31)))
			s.memory(dst.Idx(at, 1).Offset(second)).set(s.multiply(radius, s.multiply(twice, cosine)))
		}
	})
	leave()
}

// gamma works on one register at a time, since it branches on all of its numbers.
func (s instructionSet) gamma() {
	s.function("gamma", "(x []float32, bits []uint32, shape *Shape) int")
	x, bits, shape := base("x"), base("bits"), pointer("shape")
	field := func(index int) vector { return s.broadcast(avo.VBROADCASTSS, shape.Offset(4*index)) }
	spread, weight, squeeze, one := field(0), field(1), field(2), s.floats(1)
	count := avo.GP64()
	avo.XORQ(count, count)
	repeat("next", size("x", 4), s.bytes, func(at reg.Register) {
		y, random := s.multiply(spread, s.memory(x.Idx(at, 1))), s.load(bits.Idx(at, 1))
		t, yy := s.add(y, one), s.multiply(y, y)
		accepted := s.greater(s.multiply(s.whole(random), s.apply(avo.VPMINSD, t, one)), s.multiply(s.multiply(yy, yy), squeeze), 4)
		cube := s.multiply(s.multiply(t, t), t)
		kept := avo.GP32()
		avo.MOVL(operand.U32(s.bytes/4), kept)
		avo.CMPL(accepted, operand.U32(1<<(s.bytes/4)-1))
		avo.JE(operand.LabelRef("store"))

		y = s.subtract(t, one)
		logChance := s.add(s.subtract(s.logarithm(t), y), s.multiply(s.polynomial(y, -1.0/3, 0.5), s.multiply(y, y)))
		tested := s.greater(s.multiply(logChance, weight), s.logarithm(s.uniform(s.xor(random, s.integers(math.MaxUint32)))), 4)
		avo.ANDL(s.greater(t, s.floats(0), 4), tested)
		avo.ORL(tested, accepted)
		s.compress(cube[0], accepted)
		avo.POPCNTL(accepted, kept)

		avo.Label("store")
		s.memory(x.Idx(count, 4)).set(cube)
		avo.ADDQ(kept.As64(), count)
	})
	avo.Store(count, avo.ReturnIndex(0))
	leave()
}

// compress packs the numbers in register x that have their bit set at its front.
func (s instructionSet) compress(x operand.Op, bits reg.GPVirtual) {
	if s.hasMasks() {
		mask := avo.K()
		avo.KMOVW(bits, mask)
		avo.VCOMPRESSPS(x, mask, x)
		return
	}
	packings, positions := operand.Mem{Base: avo.GP64()}, s.register()
	avo.LEAQ(operand.NewDataAddr(operand.Symbol{Name: "·packings"}, 0), packings.Base)
	avo.VPMOVZXBD(packings.Idx(bits.As64(), 8), positions)
	avo.VPERMPS(x, positions, x)
}

func (s instructionSet) scaleByExp() {
	s.function("scaleByExp", "(dst, exponents []float32, factor float32)")
	dst, exponents := base("dst"), base("exponents")
	factor := s.broadcast(avo.VBROADCASTSS, address("factor"))
	repeat("next", size("dst", 4), s.span(), func(at reg.Register) {
		x := s.multiply(factor, s.memory(exponents.Idx(at, 1)))
		x = s.apply(avo.VMINPS, s.apply(avo.VMAXPS, x, s.floats(-exponentLimit)), s.floats(exponentLimit))
		rounded := s.add(s.multiply(x, s.floats(math.Log2E)), s.floats(rounder))
		rest := s.subtract(x, s.multiply(s.subtract(rounded, s.floats(rounder)), s.floats(math.Ln2)))
		series := s.polynomial(rest, 1.0/720, 1.0/120, 1.0/24, 1.0/6, 1.0/2, 1, 1)
		power := s.apply(avo.VPADDD, series, s.shift(avo.VPSLLD, rounded, mantissaBits))
		s.memory(dst.Idx(at, 1)).set(s.multiply(power, s.memory(dst.Idx(at, 1))))
	})
	leave()
}

func (s instructionSet) survey() {
	s.function("survey", "(x []float32, totals *Survey)")
	x, sums, most := base("x"), s.zeros(), s.zeros()
	repeat("next", size("x", 4), s.span(), func(at reg.Register) {
		numbers := s.load(x.Idx(at, 1))
		sums.update(avo.VADDPS, numbers)
		most.update(avo.VPMAXUD, numbers)
	})
	totals := pointer("totals")
	s.memory(totals).set(sums)
	s.memory(totals.Offset(s.span())).set(most)
	leave()
}
