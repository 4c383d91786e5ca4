// Package python supplies what Python has and Starlark lacks, with Python's meaning.
package python

import (
	"errors"
	"fmt"
	"maps"
	"math"

	starjson "go.starlark.net/lib/json"
	starmath "go.starlark.net/lib/math"
	startime "go.starlark.net/lib/time"
	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"github.com/starline-lab/starline/starlib/internal/pyfmt"
)

// Modules returns math, json and time, with the members that Python users miss first.
func Modules() starlark.StringDict {
	return starlark.StringDict{
		"math": extended(starmath.Module, starlark.StringDict{
			"inf": starlark.Float(math.Inf(1)), "log10": logarithm("log10", math.Log10), "log2": logarithm("log2", math.Log2),
			"isclose": starlark.NewBuiltin("isclose", isClose),
			"round":   qualified(starmath.Module, "round"), "pow": qualified(starmath.Module, "pow"),
		}),
		"json": extended(starjson.Module, starlark.StringDict{
			"encode": depthChecked(starjson.Module.Members["encode"]), "encode_indent": depthChecked(starjson.Module.Members["encode_indent"]),
			"decode": nestingChecked(starjson.Module.Members["decode"]),
		}),
		"time": extended(startime.Module, starlark.StringDict{"time": starlark.NewBuiltin("time", makeTime)}),
	}
}

func extended(module *starlarkstruct.Module, members starlark.StringDict) *starlarkstruct.Module {
	all := maps.Clone(module.Members)
	maps.Copy(all, members)
	return &starlarkstruct.Module{Name: module.Name, Members: all}
}

// qualified returns a module's function under its full name. Tables and checkpoints
// know a builtin by its name, so it must not be that of another.
func qualified(module *starlarkstruct.Module, name string) *starlark.Builtin {
	return starlark.NewBuiltin(module.Name+"."+name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		return module.Members[name].(*starlark.Builtin).CallInternal(thread, args, kwargs)
	})
}

// A number unpacks an int or a float.
type number float64

func (n *number) Unpack(v starlark.Value) error {
	x, ok := starlark.AsFloat(v)
	if !ok {
		return fmt.Errorf("got %s, want a number", v.Type())
	}
	*n = number(x)
	return nil
}

func logarithm(name string, log func(float64) float64) *starlark.Builtin {
	return starlark.NewBuiltin(name, func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		var x number
		if err := starlark.UnpackPositionalArgs(name, args, kwargs, 1, &x); err != nil {
			return nil, err
		}
		if !(x > 0) {
			return nil, fmt.Errorf("%s: got %g, want a positive number", name, x)
		}
		return starlark.Float(log(float64(x))), nil
	})
}

func isClose(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	var a, b, absolute number
	relative := number(1e-9)
	err := starlark.UnpackArgs("isclose", args, kwargs, "a", &a, "b", &b, "rel_tol?", &relative, "abs_tol?", &absolute)
	gap := max(a-b, b-a)
	return starlark.Bool(a == b || gap <= max(relative*max(a, -a, b, -b), absolute) && !math.IsInf(float64(gap), 0)), err
}

// makeTime is Starlark's time.time(year=...), but refuses Python's time.time(),
// for which it would return the year 0.
func makeTime(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	if len(args)+len(kwargs) == 0 {
		return nil, errors.New("time.time() is not the clock here; write start = time.now(), and then (time.now() - start).seconds")
	}
	return startime.Module.Members["time"].(*starlark.Builtin).CallInternal(thread, args, kwargs)
}

// guarded returns the builtin inner, with a check on its first argument.
func guarded(inner starlark.Value, check func(starlark.Value) error) *starlark.Builtin {
	builtin := inner.(*starlark.Builtin)
	return starlark.NewBuiltin(builtin.Name(), func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		if len(args) > 0 {
			if err := check(args[0]); err != nil {
				return nil, fmt.Errorf("%s: %w", builtin.Name(), err)
			}
		}
		return builtin.CallInternal(thread, args, kwargs)
	})
}

func depthChecked(encode starlark.Value) *starlark.Builtin {
	var check func(v starlark.Value, depth int) error
	check = func(v starlark.Value, depth int) error {
		var items []starlark.Value
		switch v := v.(type) {
		case *starlark.Dict:
			for _, item := range v.Entries() {
				items = append(items, item)
			}
		case *starlark.List, starlark.Tuple:
			for item := range starlark.Elements(v.(starlark.Iterable)) {
				items = append(items, item)
			}
		}
		for _, item := range items {
			if depth > pyfmt.MaxDepth {
				return fmt.Errorf("%w, or contains itself", pyfmt.ErrTooDeep)
			}
			if err := check(item, depth+1); err != nil {
				return err
			}
		}
		return nil
	}
	return guarded(encode, func(v starlark.Value) error { return check(v, 0) })
}

func nestingChecked(decode starlark.Value) *starlark.Builtin {
	return guarded(decode, func(v starlark.Value) error {
		text, _ := starlark.AsString(v)
		depth, inString := 0, false
		for i := 0; i < len(text) && depth <= pyfmt.MaxDepth; i++ {
			switch c := text[i]; {
			case c == '\\':
				i++
			case c == '"':
				inString = !inString
			case !inString && (c == '[' || c == '{'):
				depth++
			case !inString && (c == ']' || c == '}'):
				depth--
			}
		}
		if depth > pyfmt.MaxDepth {
			return pyfmt.ErrTooDeep
		}
		return nil
	})
}
