package page

import (
	"slices"
	"sort"

	"github.com/starline-lab/starline/core"
)

// The widths of the page's text, in pixels.
const sheetWidth, phoneWidth = 788, 340

// A Drawing is the line as one graph, for one width of the page. It is made in stages: nodes, their
// layers along the flow, their order and tracks across it, rows that fit the width, and arrows.
type Drawing struct {
	Class  string
	Width  float64
	Strips []Strip
}

// A Strip is a slice of a drawing that cuts no node, so that a printed page may end after it.
type Strip struct {
	Top, Height float64
	Nodes       []Node
	Arrows      []Arrow
}

// Drawings returns the drawing for a sheet or a large screen, and that for a phone. The style sheet shows one.
func (p *Page) Drawings() []Drawing {
	g := p.layers()
	g.untangle()
	g.assignTracks()
	return []Drawing{g.draw("sheet", sheetWidth), g.draw("phone", phoneWidth)}
}

func (g layered) draw(class string, width float64) Drawing {
	d, rows := Drawing{Class: class, Width: width}, breakRows(g.columns(), width)
	for _, r := range rows {
		d.Width = max(d.Width, r.length)
	}
	y := 0.0
	for i, r := range rows {
		r.placeAlong(i, d.Width, i < len(rows)-1)
		for _, cut := range r.placeAcross(i, y) {
			d.Strips, y = append(d.Strips, Strip{Top: y, Height: cut - y}), cut
		}
	}
	for i, r := range rows {
		d.addArrows(arrowsAround(r.columns[0], -heading(i), d.Width))
		for n, c := range r.columns {
			if d.addNodes(c.nodes); n > 0 {
				d.addArrows(arrowsBetween(r.columns[n-1], c))
			}
		}
	}
	return d
}

func (d *Drawing) stripAt(y float64) int {
	return sort.Search(len(d.Strips), func(i int) bool { return d.Strips[i].Top > y }) - 1
}

func (d *Drawing) addNodes(nodes []*Node) {
	for _, n := range nodes {
		if strip := &d.Strips[d.stripAt(n.Y)]; n.kind != waypointNode {
			strip.Nodes = append(strip.Nodes, *n)
		}
	}
}

// addArrows gives each arrow to all the strips that it passes.
func (d *Drawing) addArrows(arrows []Arrow) {
	for _, a := range arrows {
		for i, last := d.stripAt(a.top), d.stripAt(a.bottom); i <= last; i++ {
			d.Strips[i].Arrows = append(d.Strips[i].Arrows, a)
		}
	}
}

// A Legend says which signs the drawing has that need a word.
type Legend struct{ Shares, Counts, Choices, Returns bool }

// Legend returns that of the drawing.
func (p *Page) Legend() (l Legend) {
	for i := range p.Line.Len() {
		switch forkOf(p.Line, i) {
		case core.ByChance:
			l.Shares = true
		case core.ByRoom:
			l.Choices = true
		case core.ToEach:
			l.Counts = true
		}
		for _, link := range slices.Concat(p.Line.Inputs(i), p.Line.Outputs(i)) {
			l.Counts, l.Returns = l.Counts || link.Count > 1, l.Returns || link.Returns
		}
	}
	return l
}
