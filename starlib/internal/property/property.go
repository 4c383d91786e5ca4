// Package property declares each property of a line once. The keywords and help of
// line and replace, the attributes, the checkpoints' fingerprints, the printed table
// and the reports of starline optimize all follow from the list in properties.go.
package property

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/pyfmt"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// A Property is an attribute of a line and, if it has set, a keyword too.
type Property struct {
	name string
	get  func(*core.Line) starlark.Value

	// For a keyword.
	usual string // its default, as code
	help  string
	set   func(*draft, starlark.Value) error // lays the argument over the line so far
	each  bool                               // a list gives the number of stations

	// byBuffer means that it is set once the buffers are known.
	byBuffer bool

	// verbatim means that a list of equal values is not the same as one of them.
	verbatim bool

	// given, unless nil, makes it a keyword of station too, and returns the argument that a station had.
	given func(core.Station) starlark.Value

	// written, unless nil, is the argument that makes the line, where the attribute would not.
	written func(*core.Line) starlark.Value

	// shown, unless nil, says whether the call that makes a line needs this keyword, if it is not as usual.
	shown func(*core.Line) bool

	// A property that the first release lacked is left out of a line's dict while it is as
	// usual. So it changes no fingerprint of a stored result, and no row of a table.
	later bool

	column *Column // in tables of the stations, if any
}

// A Column is a property in a table with a row for each station or, in a network, for each buffer.
type Column struct {
	Key    string // in JSON, and the heading in a terminal
	IsTime bool   // it is in the line's unit

	// Cell is None where the station has no such value.
	Cell func(station int) starlark.Value

	cells  func(*core.Line) func(int) starlark.Value // makes Cell
	digits int                                       // that a terminal shows of a float
}

func find(name string) *Property {
	for i := range properties {
		if properties[i].name == name {
			return &properties[i]
		}
	}
	return nil
}

// Names returns the names of the attributes.
func Names() (names []string) {
	for _, p := range properties {
		names = append(names, p.name)
	}
	return names
}

// Keywords returns the names of the keywords.
func Keywords() []string {
	return slices.DeleteFunc(Names(), func(name string) bool { return find(name).set == nil })
}

// Get returns an attribute, or nil.
func Get(line *core.Line, name string) starlark.Value {
	if p := find(name); p != nil {
		return p.get(line)
	}
	return nil
}

// Dict returns the attributes. It determines the line.
func Dict(line *core.Line) *starlark.Dict {
	dict := starlark.NewDict(len(properties))
	for _, p := range properties {
		if !p.later || p.argument(line) != p.usual {
			_ = dict.SetKey(starlark.String(p.name), p.get(line)) // a new dict takes any string
		}
	}
	return dict
}

// Signature returns the parameters of line.
func Signature() string {
	parameters := []string{"stations=None", "*"}
	for _, name := range Keywords() {
		parameters = append(parameters, name+"="+find(name).usual)
	}
	return strings.Join(parameters, ", ")
}

// Help returns a line on each parameter.
func Help() string {
	width := len(slices.MaxFunc(Keywords(), func(a, b string) int { return len(a) - len(b) })) + 2
	var text strings.Builder
	for _, p := range properties {
		if p.help != "" {
			text.WriteString(render.Wrap(fmt.Sprintf("%-*s%s", width, p.name, p.help), 80, strings.Repeat(" ", width)) + "\n")
		}
	}
	return text.String()
}

// argument returns the property's value as short code: one value if all of a list are the same.
func (p *Property) argument(line *core.Line) string {
	value := p.get(line)
	if p.written != nil {
		value = p.written(line)
	}
	text, _ := pyfmt.Repr(value) // an attribute is never deep
	if list, ok := value.(*starlark.List); ok && !p.verbatim && list.Len() > 0 {
		if first, _ := pyfmt.Repr(list.Index(0)); text == "["+strings.Repeat(first+", ", list.Len()-1)+first+"]" {
			text = first
		}
	}
	if text == p.usual+".0" || text == "[]" && p.byBuffer {
		return p.usual
	}
	return text
}

// Call returns the call that makes the line, so different lines read differently in a table.
func Call(line *core.Line) string {
	arguments := []string{strconv.Itoa(line.Len())}
	for _, name := range []string{"rates", "times"} {
		if text := find(name).argument(line); !find(name).shown(line) || text == "1.0" {
			continue
		} else if name == "rates" && text[0] == '[' {
			arguments[0] = text
		} else {
			arguments = append(arguments, name+"="+text)
		}
	}
	for _, name := range Keywords() {
		p := find(name)
		if name != "rates" && name != "times" && (p.shown == nil || p.shown(line)) && p.argument(line) != p.usual {
			arguments = append(arguments, name+"="+p.argument(line))
		}
	}
	return "line(" + strings.Join(arguments, ", ") + ")"
}
