package plant

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/internal/sheet"
	"github.com/starline-lab/starline/core/spell"
)

// fieldsByBuffer returns the fields that give one property of the buffers: in a column of the stations, or in one of the table Buffers.
func (r *reader) fieldsByBuffer(line *core.Line, after, own *column) map[int]field {
	fields, names, indexes := map[int]field{}, line.BufferNames(), map[string]int{}
	for b, name := range names {
		indexes[name] = b
	}
	add := func(b int, f field) {
		if other, given := fields[b]; given && (other.Cell.Text != f.Cell.Text || other.table != f.table) {
			f.faultf(f.column, "%s of the %s gives another for the buffer %s; give it once", other.record.Row, strings.ToLower(other.table.form.name), sheet.Quote(names[b]))
		}
		fields[b], r.bufferRows[b] = f, f.record
	}
	addNamed := func(name string, in *column, f field) {
		if b, known := indexes[name]; !known {
			f.faultf(in, "no station gives to a buffer %s%s", sheet.Quote(name), cmp.Or(spell.Suggest(name, names), "; a buffer has the name of the station that takes from it"))
		} else if f.has(f.column) {
			add(b, f)
		}
	}
	for i, row := range r.tables[stationsForm.name].rows() {
		outputs := slices.DeleteFunc(slices.Clone(line.Outputs(i)), func(l core.Link) bool { return l.Buffer == core.Exit })
		switch {
		case !row.has(after):
		case row.isList(after):
			for _, i := range row.list(after) {
				addNamed(i.name, after, row.valueOf(after, i))
			}
		case len(outputs) == 1:
			add(outputs[0].Buffer, row.field(after))
		case len(outputs) > 1:
			row.faultf(after, "the station gives to several buffers; name each, as in %q", written(names[outputs[0].Buffer])+": 2, "+written(names[outputs[1].Buffer])+": 1")
		case row.cell(after).Text != "0":
			row.faultf(after, "the station's parts leave the line, so it has no buffer after it")
		}
	}
	for _, row := range r.tables[buffersForm.name].rows() {
		addNamed(row.name(buffer), buffer, row.field(own))
	}
	return fields
}

// byBuffer lays some fields over a list by buffer. A buffer that has none gets the fallback, unless that is negative.
func byBuffer[T int | float64](line *core.Line, values []T, fields map[int]field, fallback T, read func(field) T) []T {
	if len(fields) == 0 {
		return values
	} else if values == nil {
		values = slices.Repeat([]T{fallback}, line.NumBuffers())
	}
	for b := range values {
		if f, given := fields[b]; given {
			values[b] = read(f)
		} else if values[b] < 0 {
			first := fields[slices.Min(slices.Collect(maps.Keys(fields)))]
			first.failf(first.table.Table, "the buffer %s has no value under %q; write 0 for none, or give none for any buffer", sheet.Quote(line.BufferNames()[b]), first.column.title)
			return nil
		}
	}
	return values
}

func (r *reader) readBuffers(spec *core.Spec, line *core.Line) {
	count := func(f field) int { return f.count(0) }
	spec.Transit = byBuffer(line, spec.Transit, r.fieldsByBuffer(line, transit, transit), 0, field.time)
	spec.SlotCosts = byBuffer(line, spec.SlotCosts, r.fieldsByBuffer(line, cost, cost), -1, field.amount)
	spec.MinBuffers = byBuffer(line, spec.MinBuffers, r.fieldsByBuffer(line, minAfter, minSlots), 0, count)
	spec.MaxBuffers = byBuffer(line, spec.MaxBuffers, r.fieldsByBuffer(line, maxAfter, maxSlots), core.MaxSlots, func(f field) int {
		if figure.IsUnlimited(f.Cell.Text) {
			return core.MaxSlots
		}
		return count(f)
	})
	spec.Buffers = byBuffer(line, spec.Buffers, r.fieldsByBuffer(line, bufferAfter, slots), -1, count)
}

// addition places the proposed buffers in a table, if each has a row of its own there.
func (t *table) addition(line *core.Line) (a sheet.Addition, ok bool) {
	c, rows, names := slots, make([]*record, line.NumBuffers()), map[string]*record{}
	for _, row := range t.records {
		names[row.name(buffer)] = row
	}
	for b, name := range line.BufferNames() {
		if rows[b] = names[name]; t.form.name == stationsForm.name {
			c, rows[b] = bufferAfter, t.records[line.Buffer(b).Givers[0]]
		}
		if rows[b] == nil || b > 0 && rows[b] == rows[b-1] {
			return a, false
		}
		a.Beside = append(a.Beside, sheet.Cell{Row: int32(rows[b].Number), Column: int32(t.places[c].index)})
	}
	a.Head = t.Rows[t.head].At(t.places[c].index)
	return t.Titled(a, t.Rows[t.head:t.head+1], t.Rows[t.head+1:]), true
}
