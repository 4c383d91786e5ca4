package guess

import (
	"cmp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"

	"github.com/starline-lab/starline/core/internal/sheet"
)

// foldBufferRows moves what the rows of buffers say to the stations before them.
func (r *roster) foldBufferRows() error {
	isBuffer, slots := r.findBufferRows()
	if !slices.Contains(isBuffer, true) {
		return nil
	}
	for i, s := range r.stations { // a station's own capacity is no buffer
		if x, _ := figure.Roughly(s.At(slots.index)); slots.role == capacity && !isBuffer[i] && x > 0 {
			if r.stations[i].Row = s.With(slots.index, sheet.Cell{Row: int32(s.Number), Column: int32(slots.index)}); x > 1 && r.column(machines) == nil {
				r.Doubt("%s: the capacity of the station in %s was left out; if it counts machines, give it in a column Machines", slots, s.Row)
			}
		}
	}
	if slots.role != bufferAfter {
		delete(r.used, meaning{role: slots.role})
		slots.role, r.used[meaning{role: bufferAfter}] = bufferAfter, slots
	}
	var stations []station
	for i, s := range r.stations {
		switch last := len(stations) - 1; {
		case !isBuffer[i]:
			stations = append(stations, s)
		case last < 0:
			r.Warn("%s: the buffer before the first station lies outside the line, and was left out", s.Row)
		case stations[last].bufferRow != nil || r.hasNumber(stations[last].Row, slots):
			return slots.fault(s.At(slots.index), "the station before has a buffer already; give each buffer once")
		default:
			r.attachBuffer(&stations[last], s.Row)
		}
	}
	for i, s := range stations[:max(len(stations)-1, 0)] {
		if cell := s.At(slots.index); s.bufferRow == nil && !r.hasNumber(s.Row, slots) {
			cell.Text, cell.Display = "0", nil
			stations[i].Row = s.With(slots.index, cell)
		}
	}
	r.stations = stations
	r.Convert("buffers have rows of their own, and stations without one between them have no slots")
	return nil
}

func (r *roster) hasNumber(row sheet.Row, c *column) bool {
	x, _ := figure.Roughly(row.At(c.index))
	return figure.IsNumber(row.At(c.index)) && x != 0
}

func (r *roster) attachBuffer(s *station, row sheet.Row) {
	s.bufferRow = &row
	for _, c := range r.header.columns {
		if c.role.isOneOf(bufferAfter, minBuffer, maxBuffer, slotCost, transit) && (c.role == bufferAfter || !row.At(c.index).Blank()) {
			s.Row = s.With(c.index, row.At(c.index))
		}
	}
	if r.hasNumber(row, r.pace) {
		r.Doubt("%s is a buffer, and its %s was left out; if parts take that long to pass, put it in a column \"Transit time\"", row, strings.TrimPrefix(r.pace.role.noun(), "the "))
	}
}

// findBufferRows returns which rows are buffers, and the column of their slots. Such a row has slots, and no time or a name like "Buffer 1".
// If the stations have slots too, it needs both.
func (r *roster) findBufferRows() (isBuffer []bool, slots *column) {
	slots = cmp.Or(r.column(bufferAfter), r.column(bufferBefore))
	if i := slices.IndexFunc(r.header.columns, func(c *column) bool { return c.role.isOneOf(capacity, stock) }); slots == nil && i >= 0 {
		slots = r.header.columns[i]
	}
	if slots == nil {
		return nil, nil
	}
	timed := func(s station) bool {
		cell := s.At(r.pace.index) // a call that cannot be read is a time too, whose error should be shown
		return r.hasNumber(s.Row, r.pace) || !figure.IsNumber(cell) && strings.ContainsAny(cell.Text, "0123456789") || r.column(rate) != nil && r.hasNumber(s.Row, r.column(rate))
	}
	named := func(s station) bool {
		return slices.ContainsFunc(s.Cells[:min(len(s.Cells), slots.index)], func(c sheet.Cell) bool { _, found := beginsWith(c.Text, bufferRow); return found })
	}
	stationsHaveSlots := slices.ContainsFunc(r.stations, func(s station) bool { return timed(s) && r.hasNumber(s.Row, slots) && !named(s) })
	for _, s := range r.stations {
		isBuffer = append(isBuffer, figure.IsNumber(s.At(slots.index)) && (!timed(s) && (!stationsHaveSlots || named(s)) || !stationsHaveSlots && r.hasNumber(s.Row, slots) && named(s) && len(r.stations) > 2))
	}
	return isBuffer, slots
}
