package property

import (
	"cmp"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/spell"
	"github.com/starline-lab/starline/starlib/internal/convert"
)

// perBuffer returns a list, or None for nil.
func perBuffer[T any](items []T, wrap func(T) starlark.Value) starlark.Value {
	return convert.When(items != nil, convert.ListOf(items, wrap))
}

func bufferCell[T any](get func(*core.Line) []T, wrap func(T) starlark.Value) func(*core.Line) func(int) starlark.Value {
	return func(l *core.Line) func(int) starlark.Value {
		items := get(l)
		return func(i int) starlark.Value {
			if i >= len(items) {
				return starlark.None
			}
			return wrap(items[i])
		}
	}
}

func limitValue(slots int) starlark.Value {
	return convert.When(slots < core.MaxSlots, convert.IntValue(slots))
}

// ByBuffer accepts a list with a value for each of a line's buffers, one value for all, or a dict by their
// names. Those that a dict leaves out keep their present value or, if there are none, get the usual one.
func ByBuffer[T any](line *core.Line, present []T, usual T, conversion convert.Func[T]) convert.Func[[]T] {
	return func(v starlark.Value) ([]T, error) {
		dict, isDict := v.(*starlark.Dict)
		if !isDict {
			return convert.OneOrEach(line.NumBuffers(), "buffer", conversion)(v)
		}
		all, names := slices.Clone(present), line.BufferNames()
		if present == nil {
			all = slices.Repeat([]T{usual}, len(names))
		}
		return all, eachEntry(dict, convert.String, conversion, func(name string, value T) error {
			b := slices.Index(names, name)
			if b < 0 {
				return fmt.Errorf("there is no buffer %q%s", name, cmp.Or(spell.Suggest(name, names), "; .buffer_names lists them"))
			}
			all[b] = value
			return nil
		})
	}
}

// Allocation accepts a list of slots of any length, or a dict as for ByBuffer.
func Allocation(line *core.Line, present []int) convert.Func[[]int] {
	return func(v starlark.Value) ([]int, error) {
		if _, isDict := v.(*starlark.Dict); !isDict {
			return convert.EachOf("buffer", convert.Int)(v)
		} else if present == nil {
			return ByBuffer(line, line.LeastBuffers(), 0, convert.Int)(v)
		}
		return ByBuffer(line, present, 0, convert.Int)(v)
	}
}

// carryOver keeps what the old line had by buffer. Where the routes have changed, it goes by the buffers' names.
func (d *draft) carryOver(old *core.Line) {
	if old == nil {
		return
	}
	d.Transit = old.Transits()
	if !old.NamesBuffers() && !d.layout.NamesBuffers() {
		return
	}
	before, after := old.BufferNames(), d.layout.BufferNames()
	origins := make([]int, len(after))
	for b, name := range after {
		if origins[b] = slices.Index(before, name); origins[b] < 0 && len(before) == len(after) && !slices.Contains(after, before[b]) {
			origins[b] = b // it has only been renamed
		}
	}
	d.Buffers, d.MinBuffers, d.MaxBuffers = carried(d.Buffers, origins, 0), carried(d.MinBuffers, origins, 0), carried(d.MaxBuffers, origins, core.MaxSlots)
	d.Transit, d.SlotCosts = carried(d.Transit, origins, 0), carried(d.SlotCosts, origins, 1)
}

func carried[T any](old []T, origins []int, usual T) (all []T) {
	for b := 0; b < len(origins) && len(old) > 0; b++ {
		if all = append(all, usual); origins[b] >= 0 {
			all[b] = old[origins[b]]
		}
	}
	return all
}

// giveConveyorsASlot does so where a dict of buffers has left them out.
func (d *draft) giveConveyorsASlot() {
	dict, isDict := d.arguments["buffers"].(*starlark.Dict)
	if !isDict {
		return
	}
	for b, name := range d.layout.BufferNames() {
		if _, given, _ := dict.Get(starlark.String(name)); !given && d.Transit[b] > 0 {
			d.Buffers[b] = max(d.Buffers[b], 1)
		}
	}
}

func transitCell(l *core.Line) func(int) starlark.Value {
	return func(b int) starlark.Value {
		if b >= l.NumBuffers() {
			return starlark.Float(0)
		}
		return starlark.Float(l.Buffer(b).Transit)
	}
}

// Least accepts lower bounds for a line's buffers, or None for no such list.
func Least(line *core.Line, present []int) convert.Func[[]int] {
	return convert.OrNone(ByBuffer(line, present, 0, convert.OrNone(convert.Int)))
}

// Most accepts upper bounds likewise, any of which may be None, or None for no such list.
func Most(line *core.Line, present []int) convert.Func[[]int] {
	return convert.OrNone(ByBuffer(line, present, core.MaxSlots, func(v starlark.Value) (int, error) {
		if v == starlark.None {
			return core.MaxSlots, nil
		}
		most, err := convert.Int(v)
		return min(most, core.MaxSlots), err
	}))
}
