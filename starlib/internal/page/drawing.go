package page

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/starline-lab/starline/starlib/internal/render"
)

// A Branch is stations in series. The line is drawn as a tile for each, and the tiles wrap like words, so that any length fits any width.
type Branch struct {
	Tiles []Tile
	Joins string // the station that it feeds; "" for the one that ends the line
	Mark  string // which stands at its end, and on that station
}

// A Tile is a station, and the buffer after it.
type Tile struct {
	Name     string
	Lines    []string // of the name, as far as they fit
	Machines int
	Marks    string // of the branches that join here

	Share   float64
	Heat    string // how often it is the bottleneck
	Slowest bool

	Last              bool
	Present, Proposed int
	Change            string // "more", "fewer", "same" or "new"
}

// Branches returns the feeding branches, and last the one that ends the line.
func (p *Page) Branches() (branches []Branch) {
	line, feeders, present := p.Line, p.Line.Feeders(), p.Line.Buffers()
	drawn, marks := make([]bool, line.Len()), make([][]string, line.Len())
	var stations [][]int
	for first := range line.Len() {
		if len(feeders[first]) > 0 {
			continue
		}
		var own []int
		i := first
		for ; i < line.Len() && !drawn[i]; i = line.Next(i) {
			own, drawn[i] = append(own, i), true
		}
		var b Branch
		if i < line.Len() {
			b.Joins, b.Mark = p.Names[i], mark(len(branches)-1)
			marks[i] = append(marks[i], b.Mark)
		}
		branches, stations = append(branches, b), append(stations, own)
	}
	for n, own := range stations {
		for _, i := range own {
			t := Tile{Name: p.Names[i], Lines: wrapName(p.Names[i]), Machines: line.Station(i).Machines, Marks: render.Truncate(strings.Join(marks[i], " "), 7),
				Share: p.Shares[i], Heat: p.heat(i), Slowest: i == line.Bottleneck(), Last: i == line.Len()-1, Change: "new"}
			if !t.Last {
				if t.Proposed = p.Proposed.Buffers[i]; present != nil {
					t.Present, t.Change = present[i], []string{"fewer", "same", "more"}[1+cmp.Compare(t.Proposed, present[i])]
				}
			}
			branches[n].Tiles = append(branches[n].Tiles, t)
		}
	}
	return append(branches[1:], branches[0])
}

// mark returns A to Z, and then A2 and so on.
func mark(n int) string {
	if n < 26 {
		return string(rune('A' + n))
	}
	return fmt.Sprint(mark(n%26), n/26+1)
}

func (p *Page) heat(i int) string {
	switch share, most := p.Shares[i], slices.Max(p.Shares); {
	case share >= 0.7*most:
		return "hot"
	case share >= max(0.3*most, 1.2/float64(len(p.Shares))) || share >= 0.15:
		return "warm"
	}
	return "cool"
}

func wrapName(name string) []string {
	const width = 13
	lines := strings.SplitN(render.Wrap(name, width, ""), "\n", 2)
	for i, line := range lines {
		lines[i] = render.Truncate(strings.ReplaceAll(line, "\n", " "), width)
	}
	return lines
}
