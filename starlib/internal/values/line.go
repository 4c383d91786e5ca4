package values

import (
	"errors"
	"fmt"
	"reflect"
	"sync"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/internal/atomicfile"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// A Line has the attributes of package property.
type Line struct {
	Immutable
	Line *core.Line
}

// ArgumentsOf returns those that a call gave.
func ArgumentsOf(c *engine.Call) property.Arguments {
	arguments := property.Arguments{}
	for _, pair := range c.Given() {
		arguments[string(pair[0].(starlark.String))] = pair[1]
	}
	return arguments
}

// NewLine makes a line from the call's keywords, laid over old if that is not nil.
func NewLine(c *engine.Call, old *core.Line) (starlark.Value, error) {
	line, err := property.Build(ArgumentsOf(c), old)
	return Line{Line: line}, err
}

// ReadLine accepts a line.
func ReadLine(c *engine.Call, name string) *core.Line {
	return engine.Read(c, name, convert.As[Line]("a line, such as line(9) or line([1.0, 1.2, 0.9])")).Line
}

// ReadBuffers accepts an allocation for line: a list, a dict by name, one number for every buffer,
// or None for the line's present allocation.
func ReadBuffers(c *engine.Call, name string, line *core.Line) []int {
	if line == nil {
		return nil
	}
	if !c.Has(name) {
		if line.Buffers() == nil {
			c.Failf(name, "missing, and the line has no buffers of its own; give a list of %d, or one number for all", line.NumBuffers())
		}
		return line.Buffers()
	}
	present := line.Buffers()
	if present == nil {
		present = line.LeastBuffers()
	}
	buffers := engine.Read(c, name, property.ByBuffer(line, present, 0, convert.Int))
	c.Fail(line.CheckBuffers(name, buffers))
	return buffers
}

var lineMethods = sync.OnceValue(func() map[string]*engine.Declaration {
	methods := map[string]*engine.Declaration{}
	for _, b := range []engine.Builtin{{Name: "replace", Signature: property.Signature(), Run: replace}, {Name: "save", Signature: "path", Run: save}} {
		var err error
		if methods[b.Name], err = engine.Declare(b, nil); err != nil {
			panic(err) // a fault in a property, which every test would show
		}
	}
	return methods
})

// replace takes the keywords of line, and lays them over the line's own.
func replace(c *engine.Call) (starlark.Value, error) {
	if c.Passed("stations") {
		return nil, errors.New("want keywords, as in replace(buffers=3); for another number of stations make a new line")
	}
	return NewLine(c, c.Receiver.(Line).Line)
}

func save(c *engine.Call) (starlark.Value, error) {
	path := c.String("path")
	if c.Err() != nil {
		return nil, c.Err()
	}
	content, err := (&linefile.File{Line: c.Receiver.(Line).Line}).Encode(c.Context(), path, nil)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return nil, atomicfile.Write(path, atomicfile.Bytes(content))
}

func (v Line) Attr(name string) (starlark.Value, error) {
	switch name {
	case "replace", "save":
		return lineMethods()[name].Bind(v), nil
	case toDictName:
		return toDict(v), nil
	}
	return property.Get(v.Line, name), nil
}

func (v Line) Type() string                 { return "line" }
func (v Line) String() string               { return property.Call(v.Line) }
func (v Line) AttrNames() []string          { return append(property.Names(), "replace", "save", toDictName) }
func (v Line) Dict() *starlark.Dict         { return property.Dict(v.Line) }
func (v Line) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v Line) Summary() string              { return v.Draw(render.Plain) }
func (v Line) Draw(s render.Style) string   { return property.Table(s, v.Line, render.Listed(v.Line)) }

func (v Line) Describe() (string, []starlark.Value) { return v.Dict().String(), nil }

func (v Line) Hash() (uint32, error) { return starlark.Float(v.Line.Station(0).Rate).Hash() }

// CompareSameType takes a line without a unit of time to be in any unit.
func (v Line) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	a, b := v.Line, other.(Line).Line
	if op != syntax.EQL && op != syntax.NEQ {
		return false, errors.New("lines have no order")
	}
	if a.TimeUnit() == "" || b.TimeUnit() == "" {
		a, b = a.WithTimeUnit(""), b.WithTimeUnit("")
	}
	return reflect.DeepEqual(a, b) == (op == syntax.EQL), nil
}
