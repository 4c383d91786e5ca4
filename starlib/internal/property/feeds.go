package property

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/spell"
	"github.com/starline-lab/starline/starlib/internal/convert"
)

func feeds(l *core.Line) starlark.Value {
	if !l.IsTree() {
		return starlark.None
	}
	next := make([]starlark.Value, l.Len())
	for i := range next {
		next[i] = convert.When(i < l.Len()-1, starlark.MakeInt(l.Next(i)))
	}
	return starlark.NewList(next)
}

// fedStation returns the station that gets station i's parts, by its name if it has one.
func fedStation(l *core.Line, i int) starlark.Value {
	if i == l.Len()-1 {
		return starlark.None
	}
	if name := l.Station(l.Next(i)).Name; name != "" {
		return starlark.String(name)
	}
	return starlark.MakeInt(l.Next(i))
}

func setFeeds(d *draft, v starlark.Value) error {
	for i := range d.Stations {
		if d.Stations[i].Feeds = 0; v != starlark.None && d.arguments["stations"] == nil { // in place of the old line's routes
			d.Stations[i].Takes, d.Stations[i].Gives = core.List[core.Input]{}, core.Route{}
		}
	}
	if v == starlark.None {
		return nil
	}
	targets, err := convert.EachOf("station", convert.Value)(v)
	if err == nil && len(targets) != len(d.Stations) {
		err = fmt.Errorf("got %d values, want %d: one for each station, with None for the last", len(targets), len(d.Stations))
	}
	indexes := map[string][]int{}
	for i, s := range d.Stations {
		indexes[s.Name] = append(indexes[s.Name], i)
	}
	for i := 0; err == nil && i < len(targets); i++ {
		if d.Stations[i].Feeds, err = d.fed(i, targets[i], indexes); err != nil && d.Stations[i].Name != "" {
			err = fmt.Errorf("station %d (%q): %w", i, d.Stations[i].Name, err)
		} else if err != nil {
			err = fmt.Errorf("station %d: %w", i, err)
		}
	}
	return err
}

// fed returns the index of the station that station i's entry in feeds means.
func (d *draft) fed(i int, target starlark.Value, indexes map[string][]int) (next int, err error) {
	last := len(d.Stations) - 1
	switch name, isName := target.(starlark.String); {
	case i == last && target == starlark.None:
		return 0, nil
	case i == last:
		return 0, fmt.Errorf("got %s, but it is the last, so it feeds no other; want None", target)
	case target == starlark.None:
		return 0, errors.New("got None, so its parts would go nowhere; only the last station feeds no other")
	case !isName:
		next, err = convert.Int(target)
	case name == "" || indexes[string(name)] == nil:
		err = fmt.Errorf("no station is called %s%s", name, spell.Suggest(string(name), slices.Sorted(maps.Keys(indexes))))
	case len(indexes[string(name)]) > 1:
		err = fmt.Errorf("several stations are called %s; give its index", name)
	default:
		next = indexes[string(name)][0]
	}
	if err == nil && next <= i {
		err = fmt.Errorf("got %s, which points back; parts go to a later station, so list a feeder before the station that it feeds", target)
	} else if err == nil && next > last {
		err = fmt.Errorf("got %d, but the last station is %d", next, last)
	}
	return next, err
}
