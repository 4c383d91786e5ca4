package page

import (
	"maps"
	"slices"
)

// Distances in a drawing, in pixels.
const (
	margin                  = 2.0 // for the thick frame
	straightGap, slantedGap = 15.0, 32.0
	trackGap, rowGap        = 10.0, 20.0
	turnGap                 = 14.0 // from a row's end to the innermost turn
	turnPitch, widestTurn   = 7.0, 42.0
	tallestStrip            = 400.0
)

// A column is a layer with its place in a row.
type column struct {
	nodes      []*Node
	width, gap float64 // the gap is that before it
	hops       int     // to the column before
	x          float64 // of its centre
}

func (g layered) columns() []column {
	columns := make([]column, len(g)+1) // the last is empty
	for i, layer := range g {
		c := column{nodes: layer, gap: straightGap}
		for _, n := range layer {
			c.width, c.hops = max(c.width, n.width), c.hops+len(n.before)
			for _, h := range n.before {
				if climb := max(n.track-h.other(n).track, h.other(n).track-n.track); climb > 0 {
					c.gap = max(c.gap, slantedGap+min(4*float64(climb-1), slantedGap))
				}
			}
		}
		columns[i] = c
	}
	return columns
}

// turnWidth returns the room beside two rows for the hops between them. Many hops move closer together.
func turnWidth(hops int) float64 {
	if hops == 0 {
		return margin
	}
	return turnGap + min(turnPitch*float64(hops-1), widestTurn) + margin
}

// A row is columns side by side. Every other row is turned by half a circle, so that the line
// winds down the page, and its arrows pass from row to row without crossing.
type row struct {
	columns     []column
	entry, exit float64 // the room for the turns
	length      float64 // with those, and the least gaps
}

// breakRows fills rows of the given width. A station stays with its captions, unless no row can hold them together.
func breakRows(columns []column, width float64) (rows []row) {
	endsWell := func(i int) bool {
		if i == len(columns)-2 {
			return true
		}
		own, next := columns[i].nodes[0].layer, columns[i+1].nodes[0].layer
		return own%layersPerStation == stationToBuffer || next%layersPerStation == stationToBuffer
	}
	for first := 0; first < len(columns)-1; {
		r := row{entry: turnWidth(columns[first].hops)}
		length, hasGoodEnd := r.entry-columns[first].gap, false
		for i := first; i < len(columns)-1; i++ {
			length += columns[i].gap + columns[i].width
			if exit := turnWidth(columns[i+1].hops); length+exit > width && r.columns != nil {
				break
			} else if endsWell(i) || !hasGoodEnd {
				hasGoodEnd = endsWell(i)
				r.columns, r.exit, r.length = columns[first:i+1], exit, length+exit
			}
		}
		rows, first = append(rows, r), first+len(r.columns)
	}
	return rows
}

// heading returns 1 for a row that runs to the right, and -1 for one that runs to the left.
func heading(row int) float64 { return float64(1 - 2*(row%2)) }

// placeAlong sets the X of the nodes of the row with the given index. If it is to fill the width, its gaps grow.
func (r row) placeAlong(index int, width float64, fill bool) {
	spare, at := 0.0, r.entry
	if fill && len(r.columns) > 1 {
		spare = (width - r.length) / float64(len(r.columns)-1)
	}
	for i := range r.columns {
		c := &r.columns[i]
		if i > 0 {
			at += c.gap + spare
		}
		if c.x = at + c.width/2; heading(index) < 0 {
			c.x = width - c.x
		}
		for _, n := range c.nodes {
			n.X, n.row = c.x, index
		}
		at += c.width
	}
}

// placeAcross sets the Y of the row's nodes, from y down. It returns where the row may be cut without harm, and last its end.
func (r row) placeAcross(index int, y float64) (cuts []float64) {
	byTrack := map[int][]*Node{}
	for _, c := range r.columns {
		for _, n := range c.nodes {
			byTrack[n.track] = append(byTrack[n.track], n)
		}
	}
	tracks := slices.Sorted(maps.Keys(byTrack))
	if heading(index) < 0 {
		slices.Reverse(tracks)
	}
	lastCut := y
	y += (rowGap - trackGap) / 2
	for i, track := range tracks {
		above, below := headSize, headSize
		for _, n := range byTrack[track] {
			above, below = max(above, n.above), max(below, n.below)
		}
		if i > 0 && y+above+below-lastCut > tallestStrip {
			cuts, lastCut = append(cuts, y), y
		}
		for _, n := range byTrack[track] {
			n.Y = y + trackGap/2 + above
		}
		y += above + below + trackGap
	}
	return append(cuts, y+(rowGap-trackGap)/2)
}
