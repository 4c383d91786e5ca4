package values

import (
	"fmt"
	"maps"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/plain"
)

// A Pool is what pool makes.
type Pool struct {
	Immutable
	Pool search.Pool
}

func (v Pool) Type() string { return "pool" }

func (v Pool) String() string {
	text := fmt.Sprintf("pool(%v, step=%v", v.Pool.Total, v.Pool.Step)
	for n, bounds := range [][]float64{v.Pool.Lower, v.Pool.Upper} {
		if bounds != nil {
			text += fmt.Sprintf(", %s=%s", []string{"lower", "upper"}[n], convert.ListOf(bounds, convert.FloatValue))
		}
	}
	return text + ")"
}

func (v Pool) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	return CompareByText(op, v, other)
}

// DesignValue returns a new dict of lists. Slots and machines are ints.
func DesignValue(d search.Design) *starlark.Dict {
	dict := starlark.NewDict(len(d))
	for _, key := range slices.Sorted(maps.Keys(d)) {
		value := convert.FloatValue
		if key == search.Buffers || key == search.Machines {
			value = func(x float64) starlark.Value { return convert.IntValue(int(x)) }
		}
		_ = dict.SetKey(starlark.String(key), convert.ListOf(d[key], value)) // a new dict takes any string
	}
	return dict
}

// ToKeyed accepts a dict by what a search allocates.
func ToKeyed[T any](want string, conversion convert.Func[T]) convert.Func[map[search.Key]T] {
	return func(v starlark.Value) (map[search.Key]T, error) {
		dict, err := convert.As[*starlark.Dict](want)(v)
		if err != nil {
			return nil, err
		}
		keyed := map[search.Key]T{}
		for key, value := range dict.Entries() {
			if keyed[search.Key(plain.Label(key))], err = conversion(value); err != nil {
				return nil, fmt.Errorf("%s: %w", plain.Label(key), err)
			}
		}
		return keyed, nil
	}
}

// ToVector accepts a design of a space. What it leaves out is as in the other vector.
func ToVector(space *search.Space, other []int) convert.Func[[]int] {
	return func(v starlark.Value) ([]int, error) {
		design, err := ToKeyed(`a dict of lists, such as {"buffers": [...], "machines": [...]}`, convert.EachOf("value", convert.Float))(v)
		if err != nil {
			return nil, err
		}
		return space.Vector(design, other)
	}
}
