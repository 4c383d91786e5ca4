package study

import (
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
	"github.com/starline-lab/starline/starlib/internal/table"
)

// maxCases bounds a sweep.
const maxCases = 1_000_000

// A grid is the cases of a sweep, numbered with the last axis varying fastest.
type grid struct {
	names  []string
	values [][]starlark.Value
	cases  int
}

func newGrid(axes []starlark.Tuple) (*grid, error) {
	if len(axes) == 0 {
		return nil, fmt.Errorf("the grid is missing; give keywords with lists of values, as in sweep(f, k=[5, 9])")
	}
	g, size := &grid{cases: 1}, 1.0
	for _, axis := range axes {
		size *= float64(max(starlark.Len(axis[1]), 0))
	}
	if size > maxCases {
		return nil, fmt.Errorf("the grid has %.0f cases, over the limit of %d; sweep a part at a time, or loop inside the function", size, maxCases)
	}
	for _, axis := range axes {
		name := string(axis[0].(starlark.String))
		values, err := convert.EachOf("value", convert.Value)(axis[1])
		if err != nil {
			return nil, core.ParamErrorf(name, "%w; for a single value write [x]", err)
		}
		g.names, g.values, g.cases = append(g.names, name), append(g.values, values), g.cases*len(values)
		if g.cases > maxCases {
			return nil, fmt.Errorf("the grid is over the limit of %d cases", maxCases)
		}
	}
	return g, nil
}

// position returns a case's place on each axis.
func (g *grid) position(index int) []int {
	position := make([]int, len(g.values))
	for axis, values := range slices.Backward(g.values) {
		position[axis], index = index%len(values), index/len(values)
	}
	return position
}

func (g *grid) keywords(index int) []starlark.Tuple {
	keywords := make([]starlark.Tuple, len(g.names))
	for axis, place := range g.position(index) {
		keywords[axis] = starlark.Tuple{starlark.String(g.names[axis]), g.values[axis][place]}
	}
	return keywords
}

// describe returns a case as "k=5, n=3".
func (g *grid) describe(index int) string {
	var parts []string
	for axis, pair := range g.keywords(index) {
		text := plain.Label(pair[1])
		if _, isString := pair[1].(starlark.String); isString {
			text = pair[1].String()
		}
		parts = append(parts, g.names[axis]+"="+render.Truncate(text, 60))
	}
	return strings.Join(parts, ", ")
}

// A result is a case's cells as name, value, name, value. It is nil until computed.
type result []starlark.Value

func resultOf(row *starlark.Dict) result {
	cells := make(result, 0, 2*row.Len())
	for name, value := range row.Entries() {
		cells = append(cells, name, value)
	}
	return cells
}

// table joins the grid with the results so far. A result's column that has an axis's
// name is dropped if it only repeats the axis, and renamed if not.
func (g *grid) table(results []result) *table.Table {
	differs, taken := map[string]bool{}, map[string]bool{}
	for index, cells := range results {
		for pair := range slices.Chunk(cells, 2) {
			name := string(pair[0].(starlark.String))
			taken[name] = true
			if axis := slices.Index(g.names, name); axis >= 0 && !differs[name] {
				differs[name] = plain.Label(g.keywords(index)[axis][1]) != plain.Label(pair[1])
			}
		}
	}
	t := table.New(g.names...)
	t.Grow(len(results))
	for index, cells := range results {
		if cells == nil {
			continue
		}
		t.Add()
		for axis, place := range g.position(index) {
			t.Set(g.names[axis], g.values[axis][place])
		}
		for pair := range slices.Chunk(cells, 2) {
			name := string(pair[0].(starlark.String))
			if differs[name] {
				for name = "result_" + name; taken[name] || slices.Contains(g.names, name); {
					name = "result_" + name
				}
				t.Set(name, pair[1])
			} else if !slices.Contains(g.names, name) {
				t.Set(name, pair[1])
			}
		}
	}
	return t
}
