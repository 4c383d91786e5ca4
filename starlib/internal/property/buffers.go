package property

import (
	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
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

// Least accepts lower bounds for n buffers, or None for no such list.
func Least(n int) convert.Func[[]int] {
	return convert.OrNone(convert.OneOrEach(n, "buffer", convert.OrNone(convert.Int)))
}

// Most accepts upper bounds for n buffers, any of which may be None, or None for no such list.
func Most(n int) convert.Func[[]int] {
	return convert.OrNone(convert.OneOrEach(n, "buffer", func(v starlark.Value) (int, error) {
		if v == starlark.None {
			return core.MaxSlots, nil
		}
		most, err := convert.Int(v)
		return min(most, core.MaxSlots), err
	}))
}
