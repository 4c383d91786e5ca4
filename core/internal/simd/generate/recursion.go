package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The offsets of a station's fields, and its size.
const (
	beginField = 8 * iota
	endField
	oldestField
	latestField
	bankEndField
	scaleField
	stationBytes
)

// A recorder is what a variant of the recursion does beside it.
type recorder interface {
	begin()
	beginStep(s instructionSet)
	started(s instructionSet, arrival, free, start vector)
	exchanging(s instructionSet, finish, other vector)
	departed(s instructionSet, finish, departure vector)
}

// eachStation emits the loops over the steps and the stations, of which the last few may be passed over.
func (s instructionSet) eachStation(recordBytes, passedOver int, beginStep func(), body func(record, draws operand.Mem)) {
	first, step, last := base("stations"), base("draws"), size("stations", recordBytes)
	avo.LEAQ(first.Idx(last, 1).Offset(-passedOver*recordBytes), last)
	steps, stride := avo.Load(avo.Param("steps"), avo.GP64()), avo.Load(avo.Param("stride"), avo.GP64())

	avo.Label("step")
	record, draws := base("stations"), operand.Mem{Base: avo.GP64()}
	avo.MOVQ(step.Base, draws.Base)
	beginStep()

	avo.Label("station")
	body(record, draws)
	avo.LEAQ(draws.Idx(stride, 4), draws.Base)
	avo.ADDQ(operand.U8(recordBytes), record.Base)
	avo.CMPQ(record.Base, last)
	avo.JB(operand.LabelRef("station"))
	avo.ADDQ(operand.U8(stepBytes), step.Base)
	avo.DECQ(steps)
	avo.JNZ(operand.LabelRef("step"))
	leave()
}

const stepBytes = 4 * lanes

func field(record operand.Mem, offset int) reg.GPVirtual {
	value := avo.GP64()
	avo.MOVQ(record.Offset(offset), value)
	return value
}

// finish returns start plus the scaled draws.
func (s instructionSet) finish(start vector, draws, scale operand.Mem) vector {
	work := s.convert(avo.VCVTPS2PD, s.each(func(i int) operand.Op { return draws.Offset(i * s.bytes / 2) }))
	avo.PREFETCHT0(draws.Offset(stepBytes))
	work.update(avo.VMULPD, s.broadcast(avo.VBROADCASTSD, scale))
	return s.apply(avo.VADDPD, start, work)
}

// exchange replaces finish by the earliest of itself and the bank's rows, if it has any.
func (s instructionSet) exchange(finish vector, rows operand.Mem, bank reg.Register, end operand.Mem, record recorder) {
	avo.CMPQ(bank, end)
	avo.JE(operand.LabelRef("exchanged"))
	avo.Label("bank")
	other := s.load(rows.Idx(bank, 8))
	record.exchanging(s, finish, other)
	s.memory(rows.Idx(bank, 8)).set(s.apply(avo.VMAXPD, finish, other))
	finish.update(avo.VMINPD, other)
	avo.ADDQ(operand.U8(lanes), bank)
	avo.CMPQ(bank, end)
	avo.JB(operand.LabelRef("bank"))
	avo.Label("exchanged")
}

// recursion needs vectors that span a row.
func (s instructionSet) recursion(name, parameters string, record recorder) {
	s.function(name, "(stations []station, rows []Row, draws []float32, steps, stride int"+parameters+")")
	rows := base("rows")
	record.begin()
	var arrival vector
	beginStep := func() {
		arrival = s.zeros()
		record.beginStep(s)
	}
	s.eachStation(stationBytes, 1, beginStep, func(station, draws operand.Mem) {
		free := s.load(rows.Idx(field(station, latestField), 8))
		start := s.apply(avo.VMAXPD, arrival, free)
		record.started(s, arrival, free, start)
		finish := s.finish(start, draws, station.Offset(scaleField))
		s.exchange(finish, rows, field(station, endField), station.Offset(bankEndField), record)

		departure, room := arrival, s.memory(rows.Idx(field(station, stationBytes+oldestField), 8))
		for i := range departure {
			avo.VMAXPD(room[i], finish[i], departure[i])
		}
		record.departed(s, finish, departure)
		oldest := field(station, oldestField)
		s.memory(rows.Idx(oldest, 8)).set(departure)
		avo.MOVQ(oldest, station.Offset(latestField))
		avo.ADDQ(operand.U8(lanes), oldest)
		avo.CMPQ(oldest, station.Offset(endField))
		avo.CMOVQEQ(station.Offset(beginField), oldest)
		avo.MOVQ(oldest, station.Offset(oldestField))
	})
}

type nothing struct{}

func (nothing) begin()                                         {}
func (nothing) beginStep(instructionSet)                       {}
func (nothing) started(instructionSet, vector, vector, vector) {}
func (nothing) exchanging(instructionSet, vector, vector)      {}
func (nothing) departed(instructionSet, vector, vector)        {}

// idleTimes adds to each station's Idle.
type idleTimes struct {
	nothing
	sums    operand.Mem
	arrival vector // folded
}

// The offsets of an Idle's fields, and its size.
const (
	waitingField = iota * rowBytes / 2
	starvedField
	blockedField
	idleBytes
)

func (s instructionSet) half() instructionSet { return s.spanning(s.span() / 2) }

// fold adds the two halves of a row.
func (s instructionSet) fold(row vector) vector {
	return s.half().apply(avo.VADDPD, row, row[len(row)/2:])
}

func (r *idleTimes) beginStep(s instructionSet) { r.sums, r.arrival = base("idle"), s.half().zeros() }

func (r *idleTimes) started(s instructionSet, _, free, start vector) {
	start = s.fold(start)
	r.add(s.half(), waitingField, r.arrival, start)
	r.add(s.half(), starvedField, s.fold(free), start)
}

func (r *idleTimes) departed(s instructionSet, finish, departure vector) {
	r.arrival.set(s.fold(departure))
	r.add(s.half(), blockedField, s.fold(finish), r.arrival)
	avo.ADDQ(operand.U32(idleBytes), r.sums.Base)
}

func (r *idleTimes) add(half instructionSet, field int, since, until vector) {
	sum := half.memory(r.sums.Offset(field))
	sum.set(half.apply(avo.VADDPD, half.apply(avo.VSUBPD, until, since), sum))
}

// choices writes a word for each comparison.
type choices struct {
	nothing
	next operand.Mem
}

func (r *choices) begin() { r.next = base("choices") }

func (r *choices) started(s instructionSet, arrival, free, _ vector)   { r.write(s, arrival, free) }
func (r *choices) exchanging(s instructionSet, finish, other vector)   { r.write(s, finish, other) }
func (r *choices) departed(s instructionSet, finish, departure vector) { r.write(s, departure, finish) }

// write records in which lanes a is later than b.
func (r *choices) write(s instructionSet, a, b vector) {
	avo.MOVW(s.greater(a, b, 8).As16(), r.next)
	avo.ADDQ(operand.U8(2), r.next.Base)
}
