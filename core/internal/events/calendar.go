package events

import (
	"math"
	"math/bits"
)

// A calendar is a tournament among a fixed set of tasks, each of which is due at one time or never. A key is a time with
// the task's number in place of its last bits: times that are not negative compare as their bits do, so no match needs a branch.
type calendar struct {
	keys []uint64 // the winner at 1, and the tasks' own in the second half
	mask uint64
}

const never = math.MaxUint64

func newCalendar(tasks int) calendar {
	size := 1 << bits.Len(uint(max(tasks, 2)-1))
	c := calendar{make([]uint64, 2*size), uint64(size - 1)}
	for i := range c.keys {
		c.keys[i] = never
	}
	return c
}

// first returns the task that is due first, or false if there is none.
func (c *calendar) first() (task int32, found bool) {
	return int32(c.keys[1] & c.mask), c.keys[1] != never
}

func (c *calendar) set(task int32, time float64) {
	c.play(task, math.Float64bits(time)&^c.mask|uint64(task))
}

func (c *calendar) clear(task int32) { c.play(task, never) }

func (c *calendar) play(task int32, key uint64) {
	keys := c.keys
	at := uint(len(keys)/2) + uint(task)
	for ; at > 1; at /= 2 {
		keys[at] = key
		key = min(key, keys[at^1])
	}
	keys[1] = key
}

// resolution returns the share of a time within which the calendar may mistake the order.
func (c *calendar) resolution() float64 { return float64(c.mask+1) * 0x1p-52 }
