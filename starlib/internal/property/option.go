package property

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/spell"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/plain"
)

// An Option is what option makes: keywords of station or of line, with a price.
type Option struct {
	name    string
	cost    float64
	station starlark.Value // None, a name or an index
	changes Arguments
}

// NewOption checks what it can without a line. It keeps copies of the lists and dicts that it is given.
func NewOption(name string, cost float64, station starlark.Value, changes []starlark.Tuple) (*Option, error) {
	o, known, whose := &Option{name, cost, station, Arguments{}}, Keywords(), "line"
	if station != starlark.None {
		known, whose = Station{}.AttrNames()[1:], "station"
	}
	for _, pair := range changes {
		keyword := plain.Label(pair[0])
		if o.changes[keyword] = copied(pair[1], 4); slices.Contains(known, keyword) {
			continue
		} else if whose == "line" && slices.Contains(Station{}.AttrNames(), keyword) {
			return nil, fmt.Errorf("%q: %s is a keyword of station, so say which station", name, keyword)
		}
		return nil, fmt.Errorf("%q: %s has no keyword %s%s", name, whose, keyword, spell.Suggest(keyword, known))
	}
	if len(changes) == 0 {
		return nil, fmt.Errorf("%q changes nothing; give keywords such as machines=2", name)
	}
	return o, nil
}

// copied returns a value whose lists and dicts are new, to some depth.
func copied(v starlark.Value, depth int) starlark.Value {
	if list, ok := v.(*starlark.List); ok && depth > 0 {
		return convert.ListOf(slices.Collect(list.Elements()), func(item starlark.Value) starlark.Value { return copied(item, depth-1) })
	} else if dict, ok := v.(*starlark.Dict); ok && depth > 0 {
		return dictOf(dict.Items(), func(pair starlark.Tuple) (_, _ starlark.Value) { return pair[0], copied(pair[1], depth-1) })
	}
	return v
}

// OptionsFor accepts a list of options, and applies each to a line.
func OptionsFor(line *core.Line) convert.Func[[]core.Option] {
	return func(v starlark.Value) ([]core.Option, error) {
		given, err := convert.EachOf("option", convert.As[*Option]("what option makes"))(v)
		options := make([]core.Option, len(given))
		for n := 0; err == nil && line != nil && n < len(given); n++ {
			if options[n], err = given[n].on(line); err != nil {
				err = fmt.Errorf("%q: %w", given[n].name, err)
			}
		}
		return options, err
	}
}

func (o *Option) on(line *core.Line) (option core.Option, err error) {
	option, arguments := core.Option{Name: o.name, Cost: o.cost}, maps.Clone(o.changes)
	if o.station != starlark.None {
		return o.onStation(option, line)
	}
	option.Sets = slices.DeleteFunc(slices.Sorted(maps.Keys(arguments)), func(keyword string) bool { return keyword == "crews" })
	if changed, ok := arguments["crews"].(*starlark.Dict); ok { // the other crews stay
		for _, name := range changed.Keys() {
			option.Sets = append(option.Sets, "crew "+name.String())
		}
		if all, ok := crews(line).(*starlark.Dict); ok {
			arguments["crews"] = all.Union(changed)
		}
	}
	option.Line, err = Build(arguments, line)
	return option, err
}

func (o *Option) onStation(option core.Option, line *core.Line) (_ core.Option, err error) {
	stations := line.Stations()
	i, err := o.index(stations)
	if err != nil {
		return option, err
	}
	for _, keyword := range slices.Sorted(maps.Keys(o.changes)) {
		option.Sets = append(option.Sets, fmt.Sprint(i, keyword))
	}
	d := &draft{arguments: o.changes, alone: true, Spec: core.Spec{Stations: stations[i : i+1]}}
	if err := d.setAlone(); err != nil {
		return option, err
	}
	option.Line, err = line.WithStations(stations)
	return option, err
}

func (o *Option) index(stations []core.Station) (int, error) {
	name, isName := o.station.(starlark.String)
	if !isName {
		i, err := convert.Int(o.station)
		if err != nil || i < 0 || i >= len(stations) {
			return 0, fmt.Errorf("got the station %s, want a name or an index from 0 to %d", o.station, len(stations)-1)
		}
		return i, nil
	}
	var names []string
	for _, s := range stations {
		names = append(names, s.Name)
	}
	i := slices.Index(names, string(name))
	if i < 0 || name == "" {
		return 0, fmt.Errorf("no station is called %s%s", name, spell.Suggest(string(name), names))
	} else if slices.Contains(names[i+1:], names[i]) {
		return 0, fmt.Errorf("several stations are called %s; give an index", name)
	}
	return i, nil
}

// String is the call that makes it.
func (o *Option) String() string {
	arguments := []string{repr(starlark.String(o.name)), repr(starlark.Float(o.cost))}
	if o.station != starlark.None {
		arguments = append(arguments, repr(o.station))
	}
	for _, keyword := range slices.Sorted(maps.Keys(o.changes)) {
		arguments = append(arguments, keyword+"="+repr(o.changes[keyword]))
	}
	return "option(" + strings.Join(arguments, ", ") + ")"
}

func (o *Option) Attr(name string) (starlark.Value, error) {
	changes := dictOf(slices.Sorted(maps.Keys(o.changes)), func(keyword string) (_, _ starlark.Value) {
		return starlark.String(keyword), copied(o.changes[keyword], 4)
	})
	return starlark.StringDict{"name": starlark.String(o.name), "cost": starlark.Float(o.cost), "station": o.station, "changes": changes}[name], nil
}

func (*Option) AttrNames() []string     { return []string{"name", "cost", "station", "changes"} }
func (*Option) Type() string            { return "option" }
func (*Option) Freeze()                 {}
func (*Option) Truth() starlark.Bool    { return true }
func (o *Option) Hash() (uint32, error) { return starlark.String(o.name).Hash() }

// MarshalJSON gives the call.
func (o *Option) MarshalJSON() ([]byte, error) { return plain.JSON(starlark.String(o.String())) }
