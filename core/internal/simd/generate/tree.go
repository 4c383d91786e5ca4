package main

import (
	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The offsets of a node's fields, and its size.
const (
	nodeBegin = 8 * iota
	nodeEnd
	nodeOldest
	nodeBankEnd
	nodeNext
	nodeScale
	nodeTransit
	nodeBytes
)

// The offsets of a node's own rows.
const (
	finishRow = iota * rowBytes
	startRow
	arrivalRow
	bankRows
)

// tree needs vectors that span a row. At most one of idle and trace is not nil.
func (s instructionSet) tree(name, parameters string, idle *idleTimes, trace *choices) {
	s.function(name, "(stations []node, rows []Row, draws []float32, steps, stride int"+parameters+")")
	rows, record := base("rows"), recorder(nothing{})
	if trace != nil {
		record = trace
	}
	record.begin()
	beginStep := func() {
		if idle != nil {
			idle.sums = base("idle")
		}
	}
	raise := func(a, b vector) vector {
		if trace != nil {
			trace.write(s, a, b)
		}
		return s.apply(avo.VMAXPD, a, b)
	}
	s.eachStation(nodeBytes, 0, beginStep, func(node, draws operand.Mem) {
		advance := func(at reg.Register) {
			avo.ADDQ(operand.U8(lanes), at)
			avo.CMPQ(at, node.Offset(nodeEnd))
			avo.CMOVQEQ(node.Offset(nodeBegin), at)
		}
		own, next, at := rows.Idx(field(node, nodeEnd), 8), rows.Idx(field(node, nodeNext), 8), field(node, nodeOldest)
		taken := s.load(next.Offset(startRow))
		s.memory(rows.Idx(at, 8)).set(taken)
		advance(at)
		avo.MOVQ(at, node.Offset(nodeOldest))
		if idle != nil {
			taken = s.fold(taken)
		}
		finish := s.load(own.Offset(finishRow))
		free := raise(s.load(rows.Idx(at, 8)), finish)
		start := raise(s.load(own.Offset(arrivalRow)), free)
		s.memory(own.Offset(startRow)).set(start)
		if idle != nil {
			free = s.fold(free)
			idle.add(s.half(), blockedField, s.fold(finish), free)
			idle.add(s.half(), waitingField, free, taken)
			idle.add(s.half(), starvedField, free, s.fold(start))
			avo.ADDQ(operand.U32(idleBytes), idle.sums.Base)
		}

		finish = s.finish(start, draws, node.Offset(nodeScale))
		bank := field(node, nodeEnd)
		avo.ADDQ(operand.U8(bankRows/8), bank)
		s.exchange(finish, rows, bank, node.Offset(nodeBankEnd), record)
		s.memory(own.Offset(finishRow)).set(finish)

		advance(at)
		ready := raise(s.load(rows.Idx(at, 8)), finish)
		ready.update(avo.VADDPD, s.broadcast(avo.VBROADCASTSD, node.Offset(nodeTransit)))
		s.memory(next.Offset(arrivalRow)).set(raise(ready, s.memory(next.Offset(arrivalRow))))
	})
}
