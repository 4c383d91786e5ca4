package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

const (
	headSize     = 5.0
	returnOffset = 7.0 // from where other arrows touch a station or a buffer
	turnRadius   = 7.0
)

// An Arrow is a hop as it is drawn. Path and Head are SVG path data; there is a head only where one is needed.
type Arrow struct {
	Path, Head string
	Returns    bool

	top, bottom float64
}

// port returns where the hop touches n, one of its ends, on the right (1) or the left (-1).
func (h *hop) port(n *Node, side float64) Spot { return Spot{n.X + side*n.reach, h.level(n)} }

// level returns the Y of a port. That of a returning hop lies towards the track of its other end.
func (h *hop) level(n *Node) float64 {
	if h.returns && n.Frame != nil {
		return n.Y + heading(n.row)*math.Copysign(returnOffset, float64(h.other(n).track-n.track))
	}
	return n.Y
}

// straightOn returns the hop that merely prolongs the one before it at n, or nil. The two are drawn as one arrow.
func (n *Node) straightOn() *hop {
	if n.kind != waypointNode || len(n.before) != 1 || len(n.after) != 1 {
		return nil
	}
	in, out := n.before[0], n.after[0]
	if in.to != n {
		in, out = out, in
	}
	if in.from.row != n.row || out.level(out.to) != n.Y {
		return nil
	}
	return out
}

// arrow completes a path from start to end, which it reaches heading right (1) or left (-1).
func (h *hop) arrow(start Spot, between string, end Spot, heading float64) Arrow {
	a := Arrow{
		Path: fmt.Sprintf("M%.1f %.1f%sL%.1f %.1f", start.X, start.Y, between, end.X, end.Y), Returns: h.returns,
		top: min(start.Y, end.Y), bottom: max(start.Y, end.Y),
	}
	showsWayBack := h.returns && h.to.kind == waypointNode && h.to.row == h.from.row
	if h.to.Frame != nil || h.to.kind == exitNode || showsWayBack {
		const spread = 0.7 * headSize
		a.Head = fmt.Sprintf("M%.1f %.1fl%g %gv%gz", end.X, end.Y, -heading*(headSize+1), -spread, 2*spread)
	}
	return a
}

// curve returns the path data of a line to a, and on by a Bézier curve to d.
func curve(a, b, c, d Spot) string {
	return fmt.Sprintf("L%.1f %.1fC%.1f %.1f %.1f %.1f %.1f %.1f", a.X, a.Y, b.X, b.Y, c.X, c.Y, d.X, d.Y)
}

// arrowsBetween draws the hops between neighbouring columns of a row. They change tracks only in the gap, where no node is.
func arrowsBetween(earlier, later column) (arrows []Arrow) {
	for _, h := range later.hopsBefore() {
		if h.from.straightOn() != nil {
			continue
		}
		from, to := earlier, later
		if h.from.layer > h.to.layer {
			from, to = later, earlier
		}
		heading := math.Copysign(1, to.x-from.x)
		start, end, bend := h.port(h.from, heading), h.port(h.to, -heading), ""
		if start.Y != end.Y {
			leave, arrive := from.x+heading*from.width/2, to.x-heading*(to.width/2+headSize)
			middle := (leave + arrive) / 2
			bend = curve(Spot{leave, start.Y}, Spot{middle, start.Y}, Spot{middle, end.Y}, Spot{arrive, end.Y})
		}
		for h.to.straightOn() != nil {
			h = h.to.straightOn()
		}
		arrows = append(arrows, h.arrow(start, bend, h.port(h.to, -heading), heading))
	}
	return arrows
}

// arrowsAround draws the hops from one row to the first column of the next, as nested turns on the right (1) or the left (-1).
func arrowsAround(first column, side, width float64) (arrows []Arrow) {
	hops, room := first.hopsBefore(), turnWidth(first.hops)
	height := func(h *hop) float64 { return math.Abs(h.level(h.from) - h.level(h.to)) }
	slices.SortStableFunc(hops, func(a, b *hop) int { return cmp.Compare(height(a), height(b)) })
	pitch := (room - turnGap - margin) / float64(max(len(hops)-1, 1))
	for i, h := range hops {
		start, end := h.port(h.from, side), h.port(h.to, side)
		x := width/2 + side*(width/2-room+turnGap+pitch*float64(i))
		inner, dy := x-side*turnRadius, math.Copysign(turnRadius, end.Y-start.Y)
		turn := curve(Spot{inner, start.Y}, Spot{x, start.Y}, Spot{x, start.Y}, Spot{x, start.Y + dy}) +
			curve(Spot{x, end.Y - dy}, Spot{x, end.Y}, Spot{x, end.Y}, Spot{inner, end.Y})
		arrows = append(arrows, h.arrow(start, turn, end, -side))
	}
	return arrows
}

func (c column) hopsBefore() (hops []*hop) {
	for _, n := range c.nodes {
		hops = append(hops, n.before...)
	}
	return hops
}
