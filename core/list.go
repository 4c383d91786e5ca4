package core

import "unique"

// A List is an immutable one that can be compared, so that a [Station] can be. The zero value is empty.
type List[T comparable] struct{ handle unique.Handle[cell[T]] }

type cell[T comparable] struct {
	first T
	rest  List[T]
}

// ListOf returns the list of some items.
func ListOf[T comparable](items ...T) (l List[T]) {
	for i := len(items) - 1; i >= 0; i-- {
		l = List[T]{unique.Make(cell[T]{items[i], l})}
	}
	return l
}

// IsZero reports whether the list is empty.
func (l List[T]) IsZero() bool { return l == List[T]{} }

// Items returns a copy of the items.
func (l List[T]) Items() (items []T) {
	for !l.IsZero() {
		c := l.handle.Value()
		items, l = append(items, c.first), c.rest
	}
	return items
}
