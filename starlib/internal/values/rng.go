package values

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/convert"
)

// An RNG is a source of random numbers, with Python's methods.
type RNG struct {
	Immutable
	Random *rand.Rand
	frozen bool
	source *countingSource // nil if a search lent the generator
}

// A countingSource knows its state without looking into it.
type countingSource struct {
	rand.Source
	origin string
	drawn  uint64
}

func (s *countingSource) Uint64() uint64 {
	s.drawn++
	return s.Source.Uint64()
}

// NewRNG returns a generator. Sources of the same origin give the same numbers.
func NewRNG(source rand.Source, origin string) *RNG {
	counting := &countingSource{Source: source, origin: origin}
	return &RNG{Random: rand.New(counting), source: counting}
}

// State implements [lang.Stateful]. That of a lent generator is unknown, and so never the same twice.
func (v *RNG) State() string {
	if v.source == nil {
		return fmt.Sprint(rand.Uint64())
	}
	return fmt.Sprint(v.source.origin, " ", v.source.drawn)
}

var rngMethods = map[string]struct {
	arity int
	run   func(*rand.Rand, starlark.Tuple) (starlark.Value, error)
}{
	"random": {0, func(r *rand.Rand, _ starlark.Tuple) (starlark.Value, error) {
		return convert.FloatValue(r.Float64()), nil
	}},
	"uniform": {2, uniform},
	"randint": {2, randint},
	"choice":  {1, choice},
	"shuffle": {1, shuffle},
}

func (v *RNG) Type() string        { return "rng" }
func (v *RNG) String() string      { return "<rng>" }
func (v *RNG) AttrNames() []string { return slices.Sorted(maps.Keys(rngMethods)) }

func (v *RNG) Freeze() {
	if !v.frozen { // a nested sweep freezes it again, from several threads
		v.frozen = true
	}
}

func (v *RNG) Attr(name string) (starlark.Value, error) {
	m, ok := rngMethods[name]
	if !ok {
		return nil, nil
	}
	return method(name, m.arity, func(args starlark.Tuple) (starlark.Value, error) {
		if v.frozen {
			return nil, errors.New("this rng is shared with a sweep, whose rows would then depend on their order; make one inside the function, as in rng(seed)")
		}
		return m.run(v.Random, args)
	}).BindReceiver(v), nil
}

func uniform(r *rand.Rand, args starlark.Tuple) (starlark.Value, error) {
	ends, err := convert.EachOf("argument", convert.Float)(args)
	if err != nil {
		return nil, err
	}
	u := r.Float64()
	if x := ends[0] + u*(ends[1]-ends[0]); !math.IsInf(x, 0) && !math.IsNaN(x) {
		return convert.FloatValue(x), nil
	}
	return convert.FloatValue((1-u)*ends[0] + u*ends[1]), nil
}

func randint(r *rand.Rand, args starlark.Tuple) (starlark.Value, error) {
	ends, err := convert.EachOf("argument", convert.Int)(args)
	if err != nil {
		return nil, err
	}
	count := uint64(ends[1]-ends[0]) + 1
	if ends[1] < ends[0] || count == 0 {
		return nil, fmt.Errorf("cannot draw from the range %d to %d", ends[0], ends[1])
	}
	return convert.IntValue(ends[0] + int(r.Uint64N(count))), nil
}

func choice(r *rand.Rand, args starlark.Tuple) (starlark.Value, error) {
	items, err := convert.As[starlark.Indexable]("a list")(args[0])
	if err != nil {
		return nil, err
	}
	if items.Len() == 0 {
		return nil, errors.New("cannot choose from an empty list")
	}
	return items.Index(r.IntN(items.Len())), nil
}

func shuffle(r *rand.Rand, args starlark.Tuple) (starlark.Value, error) {
	list, err := convert.As[*starlark.List]("a list")(args[0])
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
