package replicate

import "math"

// A moment is a time that is not negative, with the last link in the chain of its causes.
// Such times compare as their bits do, which lets the compiler choose between two without a branch.
type moment struct {
	bits  uint64
	cause int64 // an index in the plant's causes, or 0
}

const never = math.MaxUint64

func (m moment) time() float64 { return math.Float64frombits(m.bits) }

func (m moment) plus(time float64) moment { return moment{math.Float64bits(m.time() + time), m.cause} }

// since returns the time from an earlier moment.
func (m moment) since(earlier moment) float64 { return m.time() - earlier.time() }

// later returns m if the two tie.
func (m moment) later(other moment) moment {
	if other.bits > m.bits {
		m = other
	}
	return m
}

// A machine is at the moment when it finishes, or when it became free.
type machine struct {
	moment
	made int64 // parts, as the changeovers count
}

// A heap has its earliest first. Those of package container box every item.
type heap []machine

func (h heap) earliest() uint64 {
	if len(h) == 0 {
		return never
	}
	return h[0].bits
}

func (h *heap) push(m machine) {
	*h = append(*h, m)
	items, at := *h, len(*h)-1
	for ; at > 0 && m.bits < items[(at-1)/2].bits; at = (at - 1) / 2 {
		items[at] = items[(at-1)/2]
	}
	items[at] = m
}

func (h *heap) pop() machine {
	items := *h
	first, last, at := items[0], items[len(items)-1], 0
	items = items[:len(items)-1]
	for child := 1; child < len(items); at, child = child, 2*child+1 {
		if child+1 < len(items) && items[child+1].bits < items[child].bits {
			child++
		}
		if last.bits <= items[child].bits {
			break
		}
		items[at] = items[child]
	}
	(*h)[at], *h = last, items
	return first
}
