package starlib

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"go.starlark.net/starlark"
)

type rngValue struct {
	immutable
	random *rand.Rand
	frozen bool
}

var rngMethods = map[string]struct {
	arity int
	run   func(*rand.Rand, starlark.Tuple) (starlark.Value, error)
}{
	"random":  {0, func(r *rand.Rand, _ starlark.Tuple) (starlark.Value, error) { return floatValue(r.Float64()), nil }},
	"uniform": {2, uniform},
	"randint": {2, randint},
	"choice":  {1, choice},
	"shuffle": {1, shuffle},
}

func (v *rngValue) Type() string        { return "rng" }
func (v *rngValue) String() string      { return "<rng>" }
func (v *rngValue) AttrNames() []string { return slices.Sorted(maps.Keys(rngMethods)) }

func (v *rngValue) Freeze() {
	if !v.frozen { // a nested sweep freezes it again, from several threads
		v.frozen = true
	}
}

func (v *rngValue) Attr(name string) (starlark.Value, error) {
	m, ok := rngMethods[name]
	if !ok {
		return nil, nil
	}
	return method(name, m.arity, func(args starlark.Tuple) (starlark.Value, error) {
		if v.frozen {
			return nil, errors.New("this rng is shared with a sweep, whose rows would then depend on their order; make one inside the function, as in rng(seed)")
		}
		return m.run(v.random, args)
	}).BindReceiver(v), nil
}

func uniform(r *rand.Rand, args starlark.Tuple) (starlark.Value, error) {
	ends, err := eachOf("argument", toFloat)(args)
	if err != nil {
		return nil, err
	}
	u := r.Float64()
	if x := ends[0] + u*(ends[1]-ends[0]); !math.IsInf(x, 0) && !math.IsNaN(x) {
		return floatValue(x), nil
	}
	return floatValue((1-u)*ends[0] + u*ends[1]), nil
}

func randint(r *rand.Rand, args starlark.Tuple) (starlark.Value, error) {
	ends, err := eachOf("argument", toInt)(args)
	if err != nil {
		return nil, err
	}
	count := uint64(ends[1]-ends[0]) + 1
	if ends[1] < ends[0] || count == 0 {
		return nil, fmt.Errorf("cannot draw from the range %d to %d", ends[0], ends[1])
	}
	return intValue(ends[0] + int(r.Uint64N(count))), nil
}

func choice(r *rand.Rand, args starlark.Tuple) (starlark.Value, error) {
	items, err := as[starlark.Indexable]("a list")(args[0])
	if err != nil {
		return nil, err
	}
	if items.Len() == 0 {
		return nil, errors.New("cannot choose from an empty list")
	}
	return items.Index(r.IntN(items.Len())), nil
}

func shuffle(r *rand.Rand, args starlark.Tuple) (starlark.Value, error) {
	list, err := as[*starlark.List]("a list")(args[0])
	if err != nil {
		return nil, err
	}
	r.Shuffle(list.Len(), func(i, j int) {
		a, b := list.Index(i), list.Index(j)
		if err == nil {
			err = list.SetIndex(i, b)
			_ = list.SetIndex(j, a) // fails only if the one above did
		}
	})
	return starlark.None, err
}
