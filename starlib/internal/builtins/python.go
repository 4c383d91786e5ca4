package builtins

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/starlib/internal/atomicfile"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/lang"
	"github.com/starline-lab/starline/starlib/internal/pyfmt"
	"github.com/starline-lab/starline/starlib/internal/python"
)

const pythonTopic = "As in Python"

var pythonBuiltins = []engine.Builtin{{
	Name: "print", Topic: pythonTopic, Signature: `*values, sep=" ", end="\n"`,
	Doc: `Write values to standard output.`, Example: `print("throughput", 0.5, sep=" = ")`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		sep, end := c.String("sep"), c.String("end")
		texts := make([]string, len(c.Args))
		for i, value := range c.Args {
			var err error
			if texts[i], err = c.Session.Engine.Text(value); err != nil || c.Err() != nil {
				return nil, err
			}
		}
		return nil, c.Session.Engine.Console.Print(strings.Join(texts, sep) + end)
	},
}, {
	Name: "warn", Topic: pythonTopic, Signature: "text",
	Doc: `Write a warning to standard error, unless the same one was written before.`, Example: `for stops in [48, 31]:
    if stops < 20:
        warn("only %d stops were measured" % stops)
    print(stops, "stops")`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		if text := c.String("text"); c.Err() == nil {
			c.Warn(text)
		}
		return nil, c.Err()
	},
}, {
	Name: "format", Topic: pythonTopic, Signature: `value, spec=""`,
	Doc:     `Format a value. "%8.4f" % x and "{:>8.3f}".format(x) work too.`,
	Example: `print(format(1234.5678, ",.2f"))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		return asString(pyfmt.Format(c.Value("value"), c.String("spec")))
	},
}, {
	Name: "str", Topic: pythonTopic, Signature: `value=""`,
	Doc: `Return a value as print shows it.`, Example: `print("slots: " + str(12))`,
	Run: func(c *engine.Call) (starlark.Value, error) { return asString(pyfmt.Str(c.Value("value"))) },
}, {
	Name: "repr", Topic: pythonTopic, Signature: "value",
	Doc: `Return a value as it shows inside a list.`, Example: `print(repr(line(3)), repr("text"))`,
	Run: func(c *engine.Call) (starlark.Value, error) { return asString(pyfmt.Repr(c.Value("value"))) },
}, {
	Name: "sum", Topic: pythonTopic, Signature: "items, start=0",
	Doc: `Add the items to start.`, Example: `print(sum([2, 4, 4]))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		items := engine.Read(c, "items", convert.Iterable)
		if c.Err() != nil {
			return nil, c.Err()
		}
		return python.Sum(c.Context(), items, c.Value("start"))
	},
}, {
	Name: "round", Topic: pythonTopic, Signature: "number, ndigits=None",
	Doc:     `Round to ndigits decimals, or to an int. Ties go to the even side.`,
	Example: `print(round(0.71083, 3), round(2.5))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		number, digits := engine.Read(c, "number", toNumber), engine.Optional(c, "ndigits", convert.Int)
		if c.Err() != nil || c.Has("ndigits") {
			return python.Round(number, digits), c.Err()
		}
		return starlark.NumberToInt(python.Round(number, 0))
	},
}, {
	Name: "pow", Topic: pythonTopic, Signature: "base, exp, mod=None",
	Doc: `Raise base to the power exp; there is no ** operator.`, Example: `print(pow(2, 10), pow(0.9, 2.5))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		var modulus *big.Int
		if c.Has("mod") {
			modulus = engine.Read(c, "mod", convert.As[starlark.Int]("int")).BigInt()
		}
		return python.Pow(engine.Read(c, "base", toNumber), engine.Read(c, "exp", toNumber), modulus)
	},
}, {
	Name: "range", Topic: pythonTopic, Signature: "*start_stop_step",
	Doc: `Return a sequence of up to 100,000,000 ints.`, Example: `print(list(range(0, 10, 3)))`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		numbers, err := convert.EachOf("argument", convert.Int)(c.Args)
		if err != nil {
			return nil, err
		}
		args := make(starlark.Tuple, len(numbers))
		for i, n := range numbers {
			if args[i] = convert.IntValue(n); max(int64(n), -int64(n)) > 1<<61 {
				return nil, fmt.Errorf("%d is too large", n)
			}
		}
		result, err := starlark.Universe["range"].(*starlark.Builtin).CallInternal(c.Thread, args, nil)
		if err == nil && starlark.Len(result) > lang.MaxLength {
			err = fmt.Errorf("%d items are over the limit of %d; for a longer loop use while", starlark.Len(result), lang.MaxLength)
		}
		return result, withoutName(c, err)
	},
}, {
	Name: "catch", Topic: pythonTopic, Signature: "*fn_and_args, **kwargs",
	Doc: `Call fn(*args, **kwargs), and catch its failure, as try and except would.

It returns (value, None), or (None, message). Ctrl-C and exit pass through.`,
	Example: `best, problem = catch(min_slots, line([1, 0.8]), 0.9)
print(problem or best.slots)`,
	Run: catch,
}, {
	Name: "exit", Topic: pythonTopic, Signature: "status=0",
	Doc: `End the script or the REPL. To stop with a message, use fail("why").`,
	Example: `if len(argv) > 9:
    exit(2)`,
	Run: func(c *engine.Call) (starlark.Value, error) {
		status := c.Int("status")
		if status < 0 || status > 255 {
			c.Failf("status", "got %d, want 0 to 255", status)
		}
		return nil, &engine.Exit{Status: status}
	},
}}

// catch takes fn from its *args, so that every keyword is fn's, even one called fn.
func catch(c *engine.Call) (starlark.Value, error) {
	if len(c.Args) == 0 {
		return nil, errors.New("missing argument for fn")
	}
	fn, err := convert.Callable(c.Args[0])
	if err != nil {
		return nil, core.ParamErrorf("fn", "%w; write catch(f, x), not catch(f(x))", err)
	}
	value, err := starlark.Call(c.Thread, fn, c.Args[1:], c.Kwargs)
	switch {
	case err == nil:
		return starlark.Tuple{value, starlark.None}, nil
	case c.Context().Err() != nil || errors.As(err, new(*engine.Exit)) || search.IsStop(err):
		return nil, err
	case errors.Is(err, atomicfile.ErrWrite):
		c.Session.Inputs.FailToWrite()
	}
	return starlark.Tuple{starlark.None, starlark.String(lang.Message(err))}, nil
}

// toNumber returns an int or a float, which is 0 after an error.
func toNumber(v starlark.Value) (starlark.Value, error) {
	v = pyfmt.AsNumber(v)
	if _, ok := starlark.AsFloat(v); !ok {
		return convert.IntValue(0), convert.WrongType(v, "a number")
	}
	return v, nil
}

func asString(text string, err error) (starlark.Value, error) { return starlark.String(text), err }

// withoutName takes the builtin's name off an error from Starlark's own, as the wrapper adds it.
func withoutName(c *engine.Call, err error) error {
	if err == nil {
		return nil
	}
	return errors.New(strings.TrimPrefix(err.Error(), c.Declaration.Name+": "))
}
