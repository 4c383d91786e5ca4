package events

import (
	"math/bits"
	"slices"
)

// A queue is a ring that grows when it is full.
type queue[T any] struct {
	items       []T // a power of two
	head, count int
}

func newQueue[T any](room int) queue[T] {
	return queue[T]{items: make([]T, 1<<bits.Len(uint(max(room, 1)-1)))}
}

// at counts from the front.
func (q *queue[T]) at(n int) *T { return &q.items[(q.head+n)&(len(q.items)-1)] }

func (q *queue[T]) push(item T) {
	if q.count == len(q.items) {
		q.grow()
	}
	q.add(item)
}

// add is push for a queue that has room.
func (q *queue[T]) add(item T) {
	q.items[(q.head+q.count)&(len(q.items)-1)] = item
	q.count++
}

func (q *queue[T]) grow() {
	q.items, q.head = slices.Concat(q.items[q.head:], q.items[:q.head], q.items), 0
}

func (q *queue[T]) pop() T {
	item := q.items[q.head]
	q.head, q.count = (q.head+1)&(len(q.items)-1), q.count-1
	return item
}

// remove takes out the nth item, in a time that grows with n.
func (q *queue[T]) remove(n int) T {
	item := *q.at(n)
	for ; n > 0; n-- {
		*q.at(n) = *q.at(n - 1)
	}
	q.pop()
	return item
}

func (q *queue[T]) detach() { q.items = slices.Clone(q.items) }
