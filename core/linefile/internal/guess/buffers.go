package guess

import (
	"cmp"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/internal/sheet"
)

// firstWithBuffer returns the first of the stations whose rows describe buffers.
func (r *meanings) firstWithBuffer() int {
	if r.column(bufferBefore) != nil {
		return 1
	}
	return 0
}

// byBuffer returns a column's number for each buffer, or nil if it is blank. A blank cell is a fault if fallback is negative.
func byBuffer[T int | float64](r *figures, c *column, fallback T, want string) (values []T, err error) {
	for i := r.firstWithBuffer(); !c.blank() && len(values) < len(r.stations)-1; i++ {
		q, cell := c.at(i), r.stations[i].At(c.index)
		if c.role == transit {
			q.Value = r.clock.time(c, q)
		}
		switch {
		case q.Absent && fallback < 0:
			return nil, c.fault(cell, "%s is missing; write 0 for none, or leave the whole column empty", c.role.noun())
		case q.Absent:
			values = append(values, fallback)
		case q.Value != float64(T(q.Value)) || q.Value < 0 || q.Value > core.MaxSlots && !c.role.isOneOf(transit, slotCost):
			return nil, c.fault(cell, "got %s, want %s that is not negative", quote(cell.Text), want)
		default:
			values = append(values, T(q.Value))
		}
	}
	return values, nil
}

func (r *figures) slots(c *column, fallback int) ([]int, error) {
	if c.blank() {
		return nil, nil
	} else if kind := c.unit.Kind; kind == figure.TimeUnit || kind == figure.LengthUnit || kind == figure.ShareUnit {
		return nil, c.fault(c.head, "a buffer is counted in parts, not in %s", quote(c.unit.Text))
	} else if kind != figure.NoUnit && kind != figure.CountUnit {
		r.Warn("%s was read as a number of parts", c)
	}
	return byBuffer(r, c, fallback, "a whole number of slots")
}

// readBuffers gives a line all that is by buffer.
func (r *figures) readBuffers(spec *core.Spec) error {
	c, first := cmp.Or(r.column(bufferAfter), r.column(bufferBefore)), r.firstWithBuffer()
	outside := (1 - first) * (len(r.stations) - 1) // the station whose row describes no buffer
	for i, s := range spec.Stations {
		if first == 1 && !c.blank() && s.Feeds > i+1 {
			return c.fault(c.head, "an assembly has several buffers before it; give the buffer after each station")
		}
	}
	if c.at(outside).Value != 0 && first == 0 && c.at(0).Value == 0 && r.stations[outside].bufferRow == nil {
		return c.fault(r.stations[outside].At(c.index), "the last station has a buffer and the first has none; if each buffer comes before its station, name the column \"Buffer before\"")
	}
	for _, other := range []*column{r.column(transit), c} {
		if other.at(outside).Value != 0 {
			r.Warn("%s at the end of the line, in %s, lies outside it, and was left out", other.role.noun(), r.stations[outside].Row)
		}
	}
	var errs [5]error
	spec.Transit, errs[0] = byBuffer(r, r.column(transit), 0.0, "a time")
	spec.Buffers, errs[1] = r.slots(c, -1)
	spec.MinBuffers, errs[2] = r.slots(r.column(minBuffer), 0)
	spec.MaxBuffers, errs[3] = r.slots(r.column(maxBuffer), core.MaxSlots)
	spec.SlotCosts, errs[4] = byBuffer(r, r.column(slotCost), -1.0, "a cost")
	for i := 0; i < len(r.stations)-1 && cmp.Or(errs[:]...) == nil; i++ {
		switch row, least := r.stations[first+i], r.column(minBuffer); {
		case spec.Transit != nil && spec.Transit[i] > 0 && (spec.Buffers != nil && spec.Buffers[i] == 0 || spec.MaxBuffers != nil && spec.MaxBuffers[i] == 0):
			return r.column(transit).fault(row.At(r.column(transit).index), "a buffer with a transit time needs a slot for the part that travels")
		case spec.MinBuffers != nil && spec.MaxBuffers != nil && spec.MinBuffers[i] > spec.MaxBuffers[i]:
			return least.fault(row.At(least.index), "the fewest slots, %d, are above the most, %d", spec.MinBuffers[i], spec.MaxBuffers[i])
		}
	}
	return cmp.Or(errs[:]...)
}

// addition places the proposed buffers in the table as it was stored.
func (r *figures) addition() sheet.Addition {
	first, c := r.firstWithBuffer(), cmp.Or(r.column(bufferAfter), r.column(bufferBefore), r.pace)
	a := sheet.Addition{Head: r.Rows[r.header.first].At(c.index), Turned: r.header.row.IsColumn}
	if a.Turned {
		a.Head = r.Rows[r.header.first].At(r.pace.index)
	}
	for _, s := range r.stations[first : first+len(r.stations)-1] {
		cell := s.At(c.index)
		if cell.Merged { // which has the place of the row above
			cell.Row = int32(s.Number)
		}
		a.Beside = append(a.Beside, cell)
	}
	return r.Titled(a, r.Rows[r.header.first:r.header.last+1], r.Rows[r.header.last+1:])
}
