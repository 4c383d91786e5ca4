package lang

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/pyfmt"
)

// A Describer is a value whose String does not tell all that it holds.
type Describer interface {
	// Describe returns text that determines the value, with the values inside it.
	Describe() (string, []starlark.Value)
}

// A Stateful value changes as it is used, until it is frozen.
type Stateful interface{ State() string }

// Dependencies are everything that some values lead to, through the variables of functions too.
type Dependencies struct {
	digest  hash.Hash
	seen    map[starlark.Value]int // mutable values and functions, by order of discovery
	open    map[*starlark.Function]bool
	mutable []starlark.Value
	states  []string
	globals []string // of the main script, which a glance lists and does not follow
	budget  int      // the values that a glance may yet visit; negative for no limit

	// Starlark's Freeze never returns from a closure that refers to itself.
	selfReference, functionInContainer bool
}

// Explore follows the given values.
func Explore(roots ...starlark.Value) (*Dependencies, error) {
	d := newDependencies()
	return d, d.visitAll(roots, 0, false)
}

func newDependencies() *Dependencies {
	return &Dependencies{digest: sha256.New(), seen: map[starlark.Value]int{}, open: map[*starlark.Function]bool{}, budget: -1}
}

// Fingerprint returns a digest of all the code and data that was reached. A frozen
// generator cannot be used, so its state counts only withState.
func (d *Dependencies) Fingerprint(withState bool) string {
	sum := d.digest.Sum(nil)
	if withState && len(d.states) > 0 {
		all := sha256.Sum256(fmt.Appendf(sum, "%q", d.states))
		sum = all[:]
	}
	return hex.EncodeToString(sum[:16])
}

// CanFreeze reports whether Freeze does anything.
func (d *Dependencies) CanFreeze() bool { return !d.selfReference || !d.functionInContainer }

// Freeze makes what was reached immutable, and so safe to share among threads, and nothing else.
func (d *Dependencies) Freeze() {
	if d.CanFreeze() {
		for _, v := range d.mutable {
			v.Freeze()
		}
	}
}

func (d *Dependencies) note(kind, text string) {
	fmt.Fprintf(d.digest, "%s %d %s\n", kind, len(text), text)
}

func (d *Dependencies) visitAll(values []starlark.Value, depth int, contained bool) error {
	d.note("items", fmt.Sprint(len(values)))
	for _, v := range values {
		if err := d.visit(v, depth+1, contained); err != nil {
			return err
		}
	}
	return nil
}

func (d *Dependencies) visit(v starlark.Value, depth int, contained bool) error {
	if depth > pyfmt.MaxDepth || d.budget == 0 {
		return pyfmt.ErrTooDeep
	}
	if d.budget > 0 {
		d.budget--
	}
	if stateful, ok := v.(Stateful); ok {
		d.states = append(d.states, stateful.State())
	}
	if fn, ok := v.(*starlark.Function); ok {
		d.functionInContainer = d.functionInContainer || contained
		d.selfReference = d.selfReference || d.open[fn] && fn.NumFreeVars() > 0
	}
	switch v.(type) {
	case *starlark.List, *starlark.Dict, *starlark.Set, *starlark.Function:
		if order, ok := d.seen[v]; ok {
			d.note("again", fmt.Sprint(order))
			return nil
		}
		d.seen[v] = len(d.seen)
	}

	text, inside := "", []starlark.Value(nil)
	switch v := v.(type) {
	case nil: // a variable that has no value yet
		d.note("unset", "")
		return nil
	case *starlark.Function:
		d.open[v] = true
		defer delete(d.open, v)
		text, inside = functionParts(v)
		if space, info := describe(v); d.budget >= 0 && info != nil && space == space.in.Main {
			d.globals, inside = append(d.globals, info.globals...), inside[:len(inside)-len(info.globals)]
		}
		contained = false
	case *starlark.Builtin:
		text, inside = v.Name(), []starlark.Value{v.Receiver()}
	case starlark.Tuple:
		inside = v
	case *starlark.Dict:
		for key, value := range v.Entries() {
			inside = append(inside, key, value)
		}
		d.mutable, contained = append(d.mutable, v), true
	case *starlark.List, *starlark.Set:
		for item := range starlark.Elements(v.(starlark.Iterable)) {
			inside = append(inside, item)
		}
		d.mutable, contained = append(d.mutable, v), true
	case Describer:
		if d.budget < 0 {
			text, inside = v.Describe()
		} else {
			text = v.(starlark.Value).String()
		}
		d.mutable, contained = append(d.mutable, v.(starlark.Value)), true
	case starlark.Int, starlark.Float, starlark.String, starlark.Bool, starlark.NoneType:
		text = v.String()
	default:
		text, d.mutable = v.String(), append(d.mutable, v)
	}
	d.note(v.Type(), text)
	return d.visitAll(inside, depth, contained)
}

// functionParts returns a function's source, and the values that it can see.
func functionParts(fn *starlark.Function) (source string, values []starlark.Value) {
	for i := range fn.NumParams() {
		values = append(values, fn.ParamDefault(i))
	}
	for i := range fn.NumFreeVars() {
		_, value := fn.FreeVar(i)
		values = append(values, value)
	}
	space, info := describe(fn)
	if info == nil {
		globals := fn.Globals()
		for _, name := range globals.Keys() {
			values = append(values, globals[name])
		}
		return fn.Position().String(), values
	}
	for _, name := range info.globals {
		values = append(values, space.Get(name))
	}
	return info.source, values
}
