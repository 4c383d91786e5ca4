package property

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
)

// The keywords takes, gives and pieces.

// eachEntry converts a dict's keys and values, and passes them on in order.
func eachEntry[K, V any](dict *starlark.Dict, toKey convert.Func[K], toValue convert.Func[V], use func(K, V) error) error {
	for key, value := range dict.Entries() {
		k, errKey := toKey(key)
		v, errValue := toValue(value)
		if err := cmp.Or(errKey, errValue); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		} else if err := use(k, v); err != nil {
			return err
		}
	}
	return nil
}

var errEmpty = errors.New("got nothing, want at least one")

func dictOf[T any](items []T, entry func(T) (key, value starlark.Value)) *starlark.Dict {
	dict := starlark.NewDict(len(items))
	for _, item := range items {
		_ = dict.SetKey(entry(item)) // a new dict takes any string
	}
	return dict
}

// ifNamed leaves out of a line's call what follows from its stations' order.
func ifNamed(get func(*core.Line) starlark.Value) func(*core.Line) starlark.Value {
	return func(l *core.Line) starlark.Value {
		if !l.NamesBuffers() {
			return starlark.None
		}
		return get(l)
	}
}

func bufferNames(l *core.Line) starlark.Value {
	return convert.ListOf(l.BufferNames(), convert.StringValue)
}

// spelledOut returns the stations with the routes that they have by default or by feeds.
func spelledOut(l *core.Line) []core.Station {
	stations, names := l.Stations(), append(l.BufferNames(), "")
	for i := range stations {
		s := &stations[i]
		if s.Feeds = 0; s.Gives == (core.Route{}) {
			s.Gives = core.To(names[(l.Outputs(i)[0].Buffer+len(names))%len(names)]) // the exit is the last
		}
		var inputs []core.Input
		for _, link := range l.Inputs(i) {
			inputs = append(inputs, core.Input{Buffer: names[link.Buffer], Count: link.Count})
		}
		s.Takes = core.ListOf(inputs...)
	}
	return stations
}

// spellOutFeeds lets takes and gives be laid over an assembly that feeds made.
func (d *draft) spellOutFeeds(old *core.Line) {
	if old.Assembles() && !old.NamesBuffers() && !d.has("feeds") && (d.has("takes") || d.has("gives") || d.has("pieces")) {
		d.Stations = spelledOut(old)
	}
}

func takes(l *core.Line) starlark.Value {
	return convert.ListOf(spelledOut(l), func(s core.Station) starlark.Value { return takesValue(s.Takes.Items()) })
}

func gives(l *core.Line) starlark.Value { return convert.ListOf(spelledOut(l), stationGives) }

func takesValue(inputs []core.Input) starlark.Value {
	name := func(in core.Input) starlark.Value { return starlark.String(in.Buffer) }
	switch {
	case inputs == nil:
		return starlark.None
	case slices.ContainsFunc(inputs, func(in core.Input) bool { return in.Count > 1 }):
		return dictOf(inputs, func(in core.Input) (_, _ starlark.Value) { return name(in), starlark.MakeInt(max(in.Count, 1)) })
	case len(inputs) == 1:
		return name(inputs[0])
	}
	return convert.ListOf(inputs, name)
}

func toInputs(v starlark.Value) (_ core.List[core.Input], err error) {
	var inputs []core.Input
	add := func(name string, count int) error {
		inputs = append(inputs, core.Input{Buffer: name, Count: count})
		return nil
	}
	switch v := v.(type) {
	case starlark.String:
		err = add(string(v), 1)
	case *starlark.Dict:
		err = eachEntry(v, convert.String, convert.AtLeast(1), add)
	case starlark.Iterable:
		var names []string
		names, err = convert.EachOf("buffer", convert.String)(v)
		for _, name := range names {
			err = cmp.Or(err, add(name, 1))
		}
	default:
		err = convert.WrongType(v, "a buffer's name, a list of names, or a dict of counts")
	}
	if err == nil && inputs == nil {
		err = errEmpty
	}
	return core.ListOf(inputs...), err
}

func outputName(out core.Output) starlark.Value {
	return convert.When(out.Buffer != "", starlark.String(out.Buffer))
}

// toOutputName gives "" for None, which is out of the line.
func toOutputName(v starlark.Value) (string, error) {
	if v == starlark.String("") {
		return "", errors.New("a buffer needs a name; None is out of the line")
	}
	return convert.OrNone(convert.String)(v)
}

// stationGives is "" for the default. With a dict of pieces it lists their buffers.
func stationGives(s core.Station) starlark.Value {
	switch outputs := s.Gives.Outputs.Items(); {
	case outputs == nil:
		return starlark.String("")
	case len(outputs) == 1:
		return outputName(outputs[0])
	case s.Gives.Rule == core.ByChance:
		return dictOf(outputs, func(out core.Output) (_, _ starlark.Value) { return outputName(out), starlark.Float(out.Share) })
	default:
		return convert.ListOf(outputs, outputName)
	}
}

func setGives(d *draft, v starlark.Value) error {
	return setEach(toRoute, func(s *core.Station, route core.Route) {
		// What the attribute says of a dict of pieces changes nothing.
		if s.Gives.Rule != core.ToEach || d.arguments["pieces"] != nil || stationGives(*s).String() != stationGives(core.Station{Gives: route}).String() {
			s.Gives = route
		}
	})(d, v)
}

func toRoute(v starlark.Value) (route core.Route, err error) {
	var outputs []core.Output
	switch v := v.(type) {
	case starlark.NoneType:
		return core.To(""), nil
	case starlark.String:
		if v != "" {
			route = core.To(string(v))
		}
		return route, nil
	case *starlark.Dict:
		err = eachEntry(v, toOutputName, convert.Float, func(name string, share float64) error {
			outputs = append(outputs, core.Output{Buffer: name, Share: share})
			return nil
		})
	case starlark.Iterable:
		var names []string
		names, err = convert.EachOf("buffer", toOutputName)(v)
		for _, name := range names {
			route.Rule, outputs = core.ByRoom, append(outputs, core.Output{Buffer: name})
		}
	default:
		err = convert.WrongType(v, "a buffer's name, None, a dict of chances, or a list of names")
	}
	if route.Outputs = core.ListOf(outputs...); err == nil && outputs == nil {
		err = errEmpty
	}
	return route, err
}

// pieces are so many of one kind, or else some to each buffer.
type pieces struct {
	count  int
	toEach []core.Output
}

func (p pieces) set(s *core.Station) {
	if s.Pieces = p.count; p.toEach != nil {
		s.Gives = core.Route{Rule: core.ToEach, Outputs: core.ListOf(p.toEach...)}
	} else if s.Gives.Rule == core.ToEach {
		s.Gives = core.Route{}
	}
}

func toPieces(v starlark.Value) (p pieces, err error) {
	dict, isDict := v.(*starlark.Dict)
	if !isDict {
		p.count, err = convert.AtLeast(1)(v)
		return p, err
	} else if dict.Len() == 0 {
		return p, errEmpty
	}
	err = eachEntry(dict, toOutputName, convert.AtLeast(1), func(name string, count int) error {
		p.toEach = append(p.toEach, core.Output{Buffer: name, Pieces: count})
		return nil
	})
	return p, err
}

func stationPieces(s core.Station) starlark.Value {
	if s.Gives.Rule != core.ToEach {
		return starlark.MakeInt(max(s.Pieces, 1))
	}
	return dictOf(s.Gives.Outputs.Items(), func(out core.Output) (_, _ starlark.Value) { return outputName(out), starlark.MakeInt(out.Pieces) })
}
