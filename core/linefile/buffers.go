package linefile

import (
	"cmp"
	"math"

	"github.com/starline-lab/starline/core"
)

// bufferRows returns the first of the stations whose rows describe buffers, and the one whose row does not.
func (r *reader) bufferRows() (first, outside int) {
	if r.column(bufferBefore) != nil {
		return 1, 0
	}
	return 0, len(r.stations) - 1
}

func (r *reader) readTransit(stations []core.Station) error {
	c := r.column(transit)
	if c.blank() {
		return nil
	}
	first, outside := r.bufferRows()
	for i := range len(stations) - 1 {
		if stations[i].Transit = r.clock.time(c, c.at(first+i)); stations[i].Transit < 0 {
			cell := r.stations[first+i].At(c.index)
			return c.fault(cell, "got %s, want a time that is not negative", quote(cell.Text))
		}
	}
	if c.at(outside).value != 0 {
		r.warn("%s: the transit at the end of the line lies outside it, and was left out", r.stations[outside].Row)
	}
	return nil
}

// slots returns a column's whole number for each buffer, or nil if it is blank. A blank cell is a fault if fallback is negative.
func (r *reader) slots(c *column, fallback int) (slots []int, err error) {
	if c.blank() {
		return nil, nil
	}
	if kind := c.unit.kind; kind == timeUnit || kind == lengthUnit || kind == shareUnit {
		return nil, c.fault(c.head, "a buffer is counted in parts, not in %s", quote(c.unit.text))
	} else if kind != noUnit && kind != countUnit {
		r.warn("%s was read as a number of parts", c)
	}
	first, _ := r.bufferRows()
	for i := first; i < first+len(r.stations)-1; i++ {
		switch q, cell := c.at(i), r.stations[i].At(c.index); {
		case q.absent && fallback < 0:
			return nil, c.fault(cell, "the buffer is missing; write 0 for none, or leave the whole column empty")
		case q.absent:
			slots = append(slots, fallback)
		case q.value != math.Trunc(q.value) || q.value < 0 || q.value > core.MaxSlots:
			return nil, c.fault(cell, "got %s, want a whole number of slots that is not negative", quote(cell.Text))
		default:
			slots = append(slots, int(q.value))
		}
	}
	return slots, nil
}

func (r *reader) readBuffers() error {
	c := cmp.Or(r.column(bufferAfter), r.column(bufferBefore))
	if c.blank() {
		return nil
	}
	first, outside := r.bufferRows()
	if first == 1 && r.file.Line.Assembles() {
		return c.fault(c.head, "an assembly has several buffers before it; give the buffer after each station")
	}
	if c.at(outside).value != 0 {
		if first == 0 && c.at(0).value == 0 && r.stations[outside].bufferRow == nil {
			return c.fault(r.stations[outside].At(c.index), "the last station has a buffer and the first has none; if each buffer comes before its station, name the column \"Buffer before\"")
		}
		r.warn("%s: the buffer at the end of the line lies outside it, and was left out", r.stations[outside].Row)
	}
	buffers, err := r.slots(c, -1)
	if err != nil {
		return err
	}
	for i, least := range r.file.Line.LeastBuffers() {
		if buffers[i] < least {
			return c.fault(r.stations[first+i].At(c.index), "a buffer with a transit time needs a slot for the part that travels")
		}
	}
	r.file.Line, err = r.file.Line.WithBuffers(buffers)
	return err
}

func (r *reader) readLimits() error {
	least, err := r.slots(r.column(minBuffer), 0)
	most, errMost := r.slots(r.column(maxBuffer), core.MaxSlots)
	if err = cmp.Or(err, errMost); err != nil {
		return err
	}
	first, _ := r.bufferRows()
	for i := range min(len(least), len(most)) {
		if c := r.column(minBuffer); least[i] > most[i] {
			return c.fault(r.stations[first+i].At(c.index), "the fewest slots, %d, are above the most, %d", least[i], most[i])
		}
	}
	r.file.Line, err = r.file.Line.WithLimits(least, most)
	return err
}

func (r *reader) readCosts() (err error) {
	c := r.column(slotCost)
	if c.blank() {
		return nil
	}
	first, _ := r.bufferRows()
	costs := make([]float64, len(r.stations)-1)
	for i := range costs {
		q, cell := c.at(first+i), r.stations[first+i].At(c.index)
		if costs[i] = q.value; q.absent || q.value < 0 {
			return c.fault(cell, "got %s, want the cost of a slot, which is not negative", quote(cell.Text))
		}
	}
	r.file.Line, err = r.file.Line.WithSlotCosts(costs)
	return err
}
