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

// Reach is everything that some values lead to, through the variables of functions too.
type Reach struct {
	digest  hash.Hash
	seen    map[starlark.Value]int // mutable values and functions, by order of discovery
	open    map[*starlark.Function]bool
	mutable []starlark.Value

	// Starlark's Freeze never returns from a closure that refers to itself.
	selfReference, functionInContainer bool
}

// Explore follows the given values.
func Explore(roots ...starlark.Value) (*Reach, error) {
	r := &Reach{digest: sha256.New(), seen: map[starlark.Value]int{}, open: map[*starlark.Function]bool{}}
	return r, r.visitAll(roots, 0, false)
}

// Fingerprint returns a digest of all the code and data that was reached.
func (r *Reach) Fingerprint() string { return hex.EncodeToString(r.digest.Sum(nil)[:16]) }

// Freeze makes what was reached immutable, and so safe to share among threads,
// and nothing else. It reports false, and does nothing, if that cannot be done.
func (r *Reach) Freeze() bool {
	if r.selfReference && r.functionInContainer {
		return false
	}
	for _, v := range r.mutable {
		v.Freeze()
	}
	return true
}

func (r *Reach) note(kind, text string) { fmt.Fprintf(r.digest, "%s %d %s\n", kind, len(text), text) }

func (r *Reach) visitAll(values []starlark.Value, depth int, contained bool) error {
	r.note("items", fmt.Sprint(len(values)))
	for _, v := range values {
		if err := r.visit(v, depth+1, contained); err != nil {
			return err
		}
	}
	return nil
}

func (r *Reach) visit(v starlark.Value, depth int, contained bool) error {
	if depth > pyfmt.MaxDepth {
		return pyfmt.ErrTooDeep
	}
	if fn, ok := v.(*starlark.Function); ok {
		r.functionInContainer = r.functionInContainer || contained
		r.selfReference = r.selfReference || r.open[fn] && fn.NumFreeVars() > 0
	}
	switch v.(type) {
	case *starlark.List, *starlark.Dict, *starlark.Set, *starlark.Function:
		if order, ok := r.seen[v]; ok {
			r.note("again", fmt.Sprint(order))
			return nil
		}
		r.seen[v] = len(r.seen)
	}

	text, inside := "", []starlark.Value(nil)
	switch v := v.(type) {
	case nil: // a variable that has no value yet
		r.note("unset", "")
		return nil
	case *starlark.Function:
		r.open[v] = true
		defer delete(r.open, v)
		text, inside = functionParts(v)
		contained = false
	case *starlark.Builtin:
		text, inside = v.Name(), []starlark.Value{v.Receiver()}
	case starlark.Tuple:
		inside = v
	case *starlark.Dict:
		for key, value := range v.Entries() {
			inside = append(inside, key, value)
		}
		r.mutable, contained = append(r.mutable, v), true
	case *starlark.List, *starlark.Set:
		for item := range starlark.Elements(v.(starlark.Iterable)) {
			inside = append(inside, item)
		}
		r.mutable, contained = append(r.mutable, v), true
	case Describer:
		text, inside = v.Describe()
		r.mutable, contained = append(r.mutable, v.(starlark.Value)), true
	case starlark.Int, starlark.Float, starlark.String, starlark.Bool, starlark.NoneType:
		text = v.String()
	default:
		text, r.mutable = v.String(), append(r.mutable, v)
	}
	r.note(v.Type(), text)
	return r.visitAll(inside, depth, contained)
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
